"""The scorecard, and the sentence that it leads to."""

import math
from dataclasses import replace

from fishind_app.mse.measures import MEASURES, Measure
from fishind_app.mse.objectives.objective import Objective, Score
from fishind_app.mse.outcome import Evaluation, Outcome
from fishind_app.mse.world import AS_BELIEVED
from fishind_app.reports import objectives as words
from fishind_app.reports.comparison.parts import Cell, Matrix, Panel, Section
from fishind_app.reports.comparison.showing import Showing
from fishind_app.reports.lever_cautions import MARK, cautions_for
from fishind_app.reports.sentences import comparison_sentence, left_aside, low_stock, other_future
from fishind_app.reports.values import written, written_change
from fishind_app.units import counted, quoted, share

_TRIFLING = 0.01


def best_row(showing: Showing) -> int:
    """Of those that meet the most objectives, the one with the most profit, or else harvest."""
    key = showing.evaluation.ranking_measure
    return max(
        showing.contending,
        key=lambda row: (showing.card.met(row), showing.outcomes[row].measures[key].estimate),
    )


def answer(showing: Showing) -> str:
    return _verdict(showing) + _narrowed(showing)


def _narrowed(showing: Showing) -> str:
    """The answer is quoted apart from the filters that it rests on."""
    evaluation = showing.evaluation
    said = f" The years measured are only {showing.years}." * bool(evaluation.window)
    if AS_BELIEVED not in (worlds := evaluation.worlds):
        said += (
            " The believed operating model is left out."
            if len(worlds) > 1
            else f" The operating model is not the believed one, but {quoted(worlds[0].name, 200)}."
        )
    return said


def _verdict(showing: Showing) -> str:
    card, evaluation, rows = showing.card, showing.evaluation, showing.contending
    if not card.objectives:
        return comparison_sentence(evaluation)
    row, count = best_row(showing), sum(map(card.meets_all, rows))
    best, word = showing.outcomes[row], MEASURES[evaluation.ranking_measure].label.lower()
    name = quoted(best.name, 80)
    kind = "assumed objective" if showing.aims.objectives is None else "objective"
    every = f"every {kind}{' that could be read' * bool(card.problems)}"
    aside = left_aside(evaluation)
    if not card.met(row):
        opening = f"No scenario meets any {kind}{aside}. {name} gives the most {word}"
    elif not count:
        most = f"{card.met(row)} of {len(card.objectives)}, as many as any"
        opening = f"No scenario meets {every}{aside}. {name} meets {most}"
    elif count == 1:
        opening = f"{'Only ' * (len(rows) > 1)}{name} meets {every}{aside}"
    else:
        everyone = "Both" if count == 2 else f"All {count}"
        some = everyone if count == len(rows) else f"{count} of {len(rows)}"
        opening = f"{some} scenarios meet {every}{aside}. Of those, {name} gives the most {word}"
    gain = _against_status_quo(evaluation, best, is_named=opening.endswith(word))
    sentence = f"{opening}{gain}.{low_stock(best)}"
    if not all(score.is_sure for score in card.scores[row]):
        sentence += " One of its verdicts is too close to call."
    if near := sum(map(card.may_meet_all, set(rows) - {row})):
        fails = "fails" if near == 1 else "fail"
        sentence += f" {counted(near, 'other')} {fails} by less than the Monte Carlo error."
    if count and 1 < (cases := len(evaluation.worlds)) > showing.met_alone[row]:
        failed = cases - showing.met_alone[row]
        sentence += (
            f" But taken one by one, it falls short in {failed} of the {cases} operating models."
        )
    if assumed := other_future(evaluation.fishery, best.procedure):
        sentence += f" It assumes {assumed}."
    return sentence


def _against_status_quo(evaluation: Evaluation, outcome: Outcome, is_named: bool) -> str:
    """It follows a clause, in which the measure `is_named` or not."""
    measure, fishery = MEASURES[evaluation.ranking_measure], evaluation.fishery
    if evaluation.is_status_quo(outcome):
        return ""
    gain = evaluation.difference(outcome, measure.key).estimate
    better, worse = evaluation.better_and_worse(outcome, measure.key)
    joint, word = (":", "") if is_named else (". It gives", f" {measure.label.lower()}")
    if not (better or worse):
        return f"{joint} the same{word} as the status quo"
    amount = written(abs(gain), measure.kind, fishery) + " t" * (measure.kind == "amount")
    still = ""
    if (own := outcome.measures[measure.key].estimate) < 0:
        loss = written(-own, measure.kind, fishery)
        still = f"{', though it' if gain > 0 else '. It'} loses {loss} a year"
    return (
        f"{joint} {amount} a year {'more' if gain > 0 else 'less'}{word} than the status quo, and "
        f"{'' if is_named else 'is '}better in {share(better)} of futures{still}"
    )


def paired(evaluation: Evaluation, outcome: Outcome, measure: Measure) -> Cell:
    better, worse = evaluation.better_and_worse(outcome, measure.key)
    if not (better or worse):
        return Cell("same")
    change = evaluation.difference(outcome, measure.key).estimate
    detail = f"better in {share(better)}"
    if better + worse < 0.99:  # the rest are ties, so one share does not give the other
        detail = f"better in {share(better)}, worse in {share(worse)}"
    tone = "gain" if better >= 0.9 else "loss" if worse >= 0.9 else ""
    if abs(change) < _TRIFLING * abs(evaluation.status_quo.measures[measure.key].estimate):
        tone = ""
    return Cell(written_change(change, measure.kind, evaluation.fishery), detail, tone)


def statements(showing: Showing) -> list[str]:
    evaluation = showing.evaluation
    return [
        words.statement(one, showing.fishery, one.years(evaluation.years, evaluation.window))
        for one in showing.card.objectives
    ]


def _cell(showing: Showing, objective: Objective, score: Score) -> Cell:
    value = words.written_score(objective, score, showing.fishery)
    tone = "unsure" if not score.is_sure else "pass" if score.passes else "fail"
    error = words.written_error(objective, score, showing.fishery)
    return Cell(f"{words.mark(score)} {value}", error, tone)


def replicates_hint(showing: Showing) -> list[str]:
    needed = [
        s.replicates_needed for row in showing.card.scores for s in row if s.replicates_needed
    ]
    if not needed:
        return []
    are = "is" if len(needed) == 1 else "are"
    hint = (
        f"{counted(len(needed), 'verdict')}, marked ?, {are} within Monte Carlo error of the bar."
    )
    within = [n for n in needed if n <= words.MOST_REPLICATES]
    if not within:
        return [
            f"{hint} Even {words.MOST_REPLICATES:,} futures would not settle it: call it a tie."
        ]
    which = "it" if len(needed) == 1 else "them" if within == needed else f"{len(within)} of them"
    return [f"{hint} About {100 * math.ceil(max(within) / 100):,} futures should settle {which}."]


def assumed_note(showing: Showing) -> str:
    note = " These objectives are assumed, as a start. They are nobody’s policy."
    return note if showing.aims.objectives is None else ""


def _gain(evaluation: Evaluation, outcome: Outcome, measure: Measure) -> Cell:
    """It is marked if a caution above the table bears on it."""
    cell, cautions = (
        paired(evaluation, outcome, measure),
        cautions_for(evaluation.fishery, outcome.procedure),
    )
    return replace(cell, text=f"{MARK} {cell.text}") if cautions else cell


def scorecard(showing: Showing) -> Section:
    card, evaluation = showing.card, showing.evaluation
    gain, has_objectives = MEASURES[evaluation.ranking_measure], bool(card.objectives)
    head = [
        Cell("Scenario"),
        *[Cell("Objectives met")] * has_objectives,
        Cell(
            f"{gain.label} over the status quo ({gain.unit})",
            "The median gain, and in how many futures it is better.",
        ),
        *(
            Cell(said, words.definition(one), "long")
            for said, one in zip(statements(showing), card.objectives, strict=True)
        ),
    ]
    rows = [
        [
            showing.name(row),
            *[showing.met(row)] * has_objectives,
            _gain(evaluation, showing.outcomes[row], gain),
            *(_cell(showing, *pair) for pair in zip(card.objectives, scores, strict=True)),
        ]
        for row, scores in enumerate(card.scores)
    ]
    meaning = (
        f"From {showing.futures}, the same for every scenario. Under each objective’s score is its "
        "95% Monte Carlo interval: how far it might move with other random draws. It does not "
        "allow for a wrong model."
    )
    meaning += assumed_note(showing)
    notes = replicates_hint(showing)
    return Section([Panel("Scorecard", meaning, matrix=Matrix(head, rows))], notes=notes)


def differences(showing: Showing) -> Section:
    evaluation = showing.evaluation
    rows = [
        [showing.name(row), *(paired(evaluation, outcome, m) for m in showing.measures)]
        for row, outcome in enumerate(showing.outcomes)
    ]
    meaning = (
        f"Each scenario less the status quo in the very same future, for {showing.years}, so that "
        "shared luck cancels. A value is the median, or for a share of years the mean. Below it is "
        "the share of futures in which the scenario is better. "
        "Blue is a gain and orange a loss, of 1% or more, on which nine futures in ten agree."
    )
    matrix = Matrix([Cell("Scenario"), *map(heading, showing.measures)], rows)
    return Section([Panel("Against the status quo", meaning, matrix=matrix)])


def heading(measure: Measure) -> Cell:
    cell = Cell(measure.label, measure.unit)
    return (
        replace(cell, detail=f"{cell.detail}; less is better") if measure.less_is_better else cell
    )
