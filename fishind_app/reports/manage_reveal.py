"""A game's reveal, in words: who did better at what."""

from typing import Any

import numpy as np

from fishind_app.figures.manage import NAMES
from fishind_app.fishery.levers import Levers
from fishind_app.mse.managing.revealing import RULE, STATUS_QUO, YOU, Reveal, Verdict
from fishind_app.mse.measures import MEASURES
from fishind_app.reports.manage import known_json
from fishind_app.reports.objectives import statement, written_score
from fishind_app.reports.tables import Table
from fishind_app.reports.values import written
from fishind_app.units import counted, listed, quoted, spans

LUCK = "One future is luck as much as skill, and another game may have another winner."
OBJECTIVES_MEANING = (
    "In this one future, over the years played. One that asks for a chance across futures counts "
    "as met if it held in this one."
)
_IN_A_SENTENCE = {YOU: "you", RULE: "the rule", STATUS_QUO: "the status quo"}
_ROWS = {
    "harvest_t": "Mean harvest, t a year",
    "profit": "Mean profit a year",
    "effort": "Mean nights fished a year",
    "relative_effort": "Median effort, of today’s",
    "harvest_variation": "Usual yearly change in harvest",
    "biomass_ratio": "Final biomass, of unfished",
    "egg_ratio": "Final egg production, of unfished",
}
_SERIES = ("harvest_t", "effort", "relative_effort", "profit", "biomass_ratio", "egg_ratio")


def _written(reveal: Reveal, key: str, who: str) -> str:
    return written(reveal.courses[who].values[key], MEASURES[key].kind, reveal.known.fishery)


def opening_sentence(reveal: Reveal) -> str:
    """Results that are written alike count as a tie."""
    feats = {
        "harvest_t": ("caught the most", "caught the same", "{} t a year"),
        "profit": ("made the most profit", "made the same profit", "{} a year"),
        "biomass_ratio": ("left the most stock", "left the same stock", "{} of unfished"),
    }
    by_winners: dict[str, list[str]] = {}
    for key, (feat, tie, unit) in feats.items():
        if key not in reveal.courses[YOU].values:
            continue
        value, best = max((course.values[key], who) for who, course in reveal.courses.items())
        text = _written(reveal, key, best)
        winners = [
            name for who, name in _IN_A_SENTENCE.items() if _written(reveal, key, who) == text
        ]
        feat = "lost the least" if value < 0 else feat
        who, did = ("all three", tie) if len(winners) == len(NAMES) else (listed(winners), feat)
        by_winners.setdefault(who, []).append(f"{did} ({unit.format(text)})")
    said = "; ".join(f"{who} {listed(did)}" for who, did in by_winners.items())
    return f"In game {reveal.known.game.number}, {said}."


def objectives_sentence(reveal: Reveal) -> str:
    tallies = []
    for who, name in _IN_A_SENTENCE.items():
        due = [v.scores[who] for v in reveal.verdicts if v.is_due and v.scores[who].applies]
        if due:
            tallies.append(f"{name} met {sum(score.passes for score in due)} of {len(due)}")
    return f"Of the objectives that apply in these years, {listed(tallies)}." if tallies else ""


def estimate_sentence(reveal: Reveal) -> str:
    """Of the estimates that the player had in hand for a decision."""
    known = reveal.known
    used = slice(-len(known.years) - 1, -1)
    seen, true = known.indicators["biomass"][used], reveal.true_biomass_ratio[used]
    worst = int(np.abs(seen - true).argmax())
    return (
        f"Of the estimates that you decided on, that of {known.years[worst] - 1} was furthest "
        f"out: it was {seen[worst]:.0%} of unfished, and the truth was {true[worst]:.0%}."
        if abs(seen[worst] - true[worst]) >= 0.01
        else "The estimates that you decided on were within a point of the truth."
    )


def rule_sentences(reveal: Reveal) -> list[str]:
    rival, procedure = reveal.rival, reveal.rival.procedure
    rule = procedure.rule
    assert rule
    if rival.is_assumed:
        return [procedure.note]

    def titles(levers: tuple[str, ...]) -> str:
        return listed(quoted(Levers.model_fields[name].title or name, 60) for name in levers)

    found = [f"The rule is that of {quoted(procedure.name, 80)}. {rule.summary}"]
    if not rule.is_yardstick:
        every = "year" if rule.interval_years == 1 else f"{rule.interval_years} years"
        wait = f", after waiting {counted(rule.wait_years, 'year')}" if rule.wait_years else ""
        each = ", region by region" if reveal.known.by_region else ""
        what = "quota" if rule.sets == "quota" else "nights"
        found.append(f"It sets the {what} every {every}{wait}{each}.")
    if set(rule.watches) - {*reveal.known.indicators, "taken", "nominal", "true_msy_effort"}:
        found.append("It reads age samples, which you were not shown.")
    if rival.differs_in:
        found.append(f"Its scenario also differs from your fishery in {titles(rival.differs_in)}.")
    if rival.set_aside:
        found.append(
            f"So that it meets your future, it runs without its {titles(rival.set_aside)}."
        )
    return found


def results_table(reveal: Reveal) -> Table:
    known, courses = reveal.known, reveal.courses
    keys = [key for key in _ROWS if key in courses[YOU].values]
    keys = [key for key in keys if key != "harvest_variation" or len(known.years) > 1]
    rows = [[_ROWS[key], *(_written(reveal, key, who) for who in courses)] for key in keys]
    lowest = (f"{course.series['biomass_ratio'].min():.0%}" for course in courses.values())
    rows.append(["Lowest biomass, of unfished", *lowest])
    for p, region in enumerate(known.fishery.regions):
        ends = (f"{course.series['region_biomass_ratio'][p, 0]:.0%}" for course in courses.values())
        rows.append([f"Final biomass in {region.name}", *ends])
    return Table([spans(known.years), *NAMES.values()], rows)


def _cell(reveal: Reveal, verdict: Verdict, who: str) -> str:
    objective, score = verdict.objective, verdict.scores[who]
    if not score.applies:
        return "No quota"
    detail = f"held in {verdict.shares[who]:.0%} of years"
    if objective.counting == "mean":
        detail = f"mean {written_score(objective, score, reveal.known.fishery)}"
    result = "✓ Met" if score.passes else "✗ Missed"
    return f"{result if verdict.is_due else 'Not due'} ({detail})"


def _statement(reveal: Reveal, verdict: Verdict) -> str:
    if verdict.is_due:
        return statement(verdict.objective, reveal.known.fishery, verdict.years)
    return f"{verdict.objective.text[:1].upper()}{verdict.objective.text[1:]}"


def objectives_table(reveal: Reveal) -> Table:
    rows = [
        [_statement(reveal, v), *(_cell(reveal, v, who) for who in NAMES)] for v in reveal.verdicts
    ]
    return Table(["Objective", *NAMES.values()], rows)


def reveal_json(reveal: Reveal) -> dict[str, Any]:
    document = known_json(reveal.known)
    managers = {
        who: {
            "name": course.procedure.name,
            "measures": course.values,
            "limits": {sets: limits.tolist() for sets, limits in course.limits.items()},
            "series": {k: course.series[k][:, 0].tolist() for k in _SERIES if k in course.values},
        }
        for who, course in reveal.courses.items()
    }
    objectives = [
        {
            "text": verdict.objective.text,
            "years": list(verdict.years),
            "met": {
                who: bool(score.passes) if verdict.is_due and score.applies else None
                for who, score in verdict.scores.items()
            },
        }
        for verdict in reveal.verdicts
    ]
    revealed = {
        "answer": opening_sentence(reveal),
        "true_biomass_ratio": reveal.true_biomass_ratio.tolist(),
        "rule_is_assumed": reveal.rival.is_assumed,
        "about_the_rule": rule_sentences(reveal),
        "managers": managers,
        "objectives": objectives,
    }
    return document | {"reveal": revealed, "warnings": [*document["warnings"], *reveal.warnings]}
