"""A comparison as it is filtered. The choices are text, as in a page's address."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.figures.options import Option
from fishind_app.figures.theme import scenario_colour
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.comparison import over_years, pooled
from fishind_app.mse.measures import MEASURES, Measure, measures_named
from fishind_app.mse.objectives.scorecard import Scorecard, scorecard
from fishind_app.mse.outcome import Evaluation, Outcome
from fishind_app.reports.comparison.parts import Cell
from fishind_app.reports.sentences import contenders, other_future
from fishind_app.units import counted, quoted
from fishind_app.workspace.aims import Aims
from fishind_app.workspace.comparisons import Comparison

PASSING = "passing"
_ONE_YEAR = "Only one year is measured, so the measures of change from year to year are all 0."
USUAL_MEASURES = (
    "harvest_t", "profit", "catch_rate", "biomass_ratio", "above_msy", "no_overfishing",
    "harvest_variation", "effort",
)  # fmt: skip
MEASURE_SETS = {
    "all": tuple(MEASURES),
    "openmse": (
        "above_tenth_msy", "above_half_msy", "above_msy", "no_overfishing", "green_kobe",
        "short_term_yield", "long_term_yield", "harvest_variation", "effort_variation",
    ),
}  # fmt: skip


@dataclass(frozen=True)
class Showing:
    comparison: Comparison
    evaluation: Evaluation  # of the operating models, scenarios and years that are shown
    options: list[Option]  # one for each of its outcomes
    measures: list[Measure]
    card: Scorecard
    met_alone: list[int]  # in how many of several operating models each outcome meets them all
    aims: Aims
    choices: Mapping[str, str]
    problems: list[str]  # choices that were set aside

    @property
    def fishery(self) -> Fishery:
        return self.evaluation.fishery

    @property
    def outcomes(self) -> tuple[Outcome, ...]:
        return self.evaluation.outcomes

    @cached_property
    def contending(self) -> list[int]:
        """The rows that can fairly be ranked."""
        rivals = set(map(id, contenders(self.evaluation)))
        return [row for row, outcome in enumerate(self.outcomes) if id(outcome) in rivals]

    @property
    def years(self) -> str:
        years = self.evaluation.judged_years
        return f"{years[0]} to {years[-1]}" if len(years) > 1 else str(years[0])

    @property
    def futures(self) -> str:
        settings, cases = self.evaluation.settings, len(self.evaluation.worlds)
        each = f" in each of {cases} operating models, which count equally" * (cases > 1)
        return f"{counted(settings.replicates, 'simulated future')}{each}"

    def measure(self, choice: str, usual: str) -> Measure:
        key = self.choices.get(choice, "")
        return MEASURES[key if key in self.evaluation.status_quo.values else usual]

    def estimates(self, measures: Sequence[Measure]) -> Array:
        """(outcomes, measures), with signs that make more better."""
        return np.array(
            [[m.sign * o.measures[m.key].estimate for m in measures] for o in self.outcomes]
        )

    def name(self, row: int, numbered: bool = False) -> Cell:
        option, procedure = self.options[row], self.outcomes[row].procedure
        assumed = other_future(self.fishery, procedure)
        detail = "a yardstick" if procedure.is_yardstick else ""
        name = f"{option.number}. {option.name}" if numbered else option.name
        return Cell(name, f"assumes {assumed}" if assumed else detail, colour=option.colour)

    def met(self, row: int) -> Cell:
        doubt = "?" * any(not score.is_sure for score in self.card.scores[row])
        cases, alone = len(self.evaluation.worlds), self.met_alone[row]
        detail = f"all, in {alone} of {cases} models" * (cases > 1)
        if self.card.meets_all(row):
            tone = "unsure" if doubt or (detail and alone < cases) else "pass"
            return Cell(f"✓ all{doubt}", detail, tone)
        return Cell(f"{self.card.met(row)} of {len(self.card.objectives)}{doubt}", detail)


def show(
    comparison: Comparison,
    evaluations: Sequence[Evaluation],
    aims: Aims,
    choices: Mapping[str, str],
) -> Showing:
    problems: list[str] = []

    def picked(name: str, known: Collection[str]) -> list[str]:
        typed = [one for one in choices.get(name, "").split(",") if one]
        problems.extend(
            f"{quoted(one)} is not among the {name}." for one in typed if one not in known
        )
        return [one for one in typed if one in known]

    built = {str(n): e for n, e in enumerate(evaluations, 1) if not e.unmet}
    models = [built[n] for n in dict.fromkeys(picked("models", built) or built)]
    whole = pooled(models)
    left_out = [f"Left out: {e.worlds[0].name}. {e.unmet}" for e in evaluations if e.unmet]
    whole = replace(whole, run_warnings=(*whole.run_warnings, *left_out))
    whole = over_years(whole, _window(whole.years, choices, problems))
    if len(whole.judged_years) == 1:
        whole = replace(whole, run_warnings=(*whole.run_warnings, _ONE_YEAR))
    texts = aims.objectives_for(whole.fishery)
    card = scorecard(whole, texts)
    # Pooling can hide a failure in one model behind success in the others.
    cards = [scorecard(replace(e, window=whole.window), texts) for e in models if len(models) > 1]

    numbers = [str(n + 1) for n in range(len(whole.outcomes))]
    wanted = picked("scenarios", [*numbers, PASSING])
    rows = [
        row
        for row, number in enumerate(numbers)
        if not wanted or number in wanted or (PASSING in wanted and card.meets_all(row))
    ]
    if not rows:
        problems.append("No scenario meets every objective, so all are shown.")
        rows = list(range(len(numbers)))

    available = whole.status_quo.values
    named = picked("measures", [*available, *MEASURE_SETS]) or USUAL_MEASURES
    keys = dict.fromkeys(key for name in named for key in MEASURE_SETS.get(name, (name,)))
    return Showing(
        comparison=comparison,
        evaluation=replace(whole, outcomes=tuple(whole.outcomes[row] for row in rows)),
        options=[
            Option(row + 1, whole.outcomes[row].name, scenario_colour(*comparison.marks[row]))
            for row in rows
        ],
        measures=[one for one in measures_named(whole.fishery, keys) if one.key in available],
        card=replace(card, scores=tuple(card.scores[row] for row in rows)),
        met_alone=[sum(one.meets_all(row) for one in cards) for row in rows],
        aims=aims,
        choices=choices,
        problems=problems,
    )


def _window(years: range, choices: Mapping[str, str], problems: list[str]) -> range:
    first, last = choices.get("from") or str(years[0]), choices.get("to") or str(years[-1])
    if {first, last} <= set(map(str, years)) and int(first) <= int(last):
        return range(int(first), int(last) + 1)
    problems.append(
        f"The years from {quoted(first)} to {quoted(last)} are no part of the projection, which "
        f"runs from {years[0]} to {years[-1]}."
    )
    return years
