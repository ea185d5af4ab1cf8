"""The overview's indicators and steps in words, and the whole as text and as JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from fishind_app.assessment.intervals import interval
from fishind_app.assessment.standing import SAMPLING, Position, Standing
from fishind_app.reports import status as words
from fishind_app.reports.tables import Table
from fishind_app.units import any_size
from fishind_app.workspace.latest import Indicator
from fishind_app.workspace.overview import Overview
from fishind_app.workspace.progress import Step, next_step


def latest_value(indicator: Indicator) -> str:
    ends = " ({} to {})".format(*map(any_size, indicator.interval)) if indicator.interval else ""
    return any_size(indicator.values[indicator.year]) + ends


def change_in(indicator: Indicator) -> str:
    if (earlier := indicator.previous_year) is None:
        return "No earlier value"
    now, then = indicator.values[indicator.year], indicator.values[earlier]
    when = indicator.name_of(earlier)
    if not then:
        return f"Up from 0 in {when}" if now else f"The same as in {when}"
    if abs(change := now / then - 1) < 0.005:
        return f"{'The' if now == then else 'About the'} same as in {when}"
    return f"{'Up' if change > 0 else 'Down'} {abs(change):,.0%} on {when}"


def indicators_table(indicators: Sequence[Indicator]) -> Table:
    def row(one: Indicator) -> list[str]:
        name = f"{one.name} ({one.unit})" if one.unit else one.name
        return [name, one.name_of(one.year), latest_value(one), change_in(one), one.origin]

    head = ["Indicator", "Year", "Latest", "Change", "Origin"]
    return Table(head, [row(one) for one in indicators if one.values])


def step_sentence(step: Step) -> str:
    return f"Next: {step.action[0].lower()}{step.action[1:]}. {step.detail}"


def _all_indicators(overview: Overview) -> list[Indicator]:
    return [*filter(None, [overview.harvest]), *overview.indicators]


def overview_text(overview: Overview) -> str:
    status, indicators = overview.status, _all_indicators(overview)
    parts = [f"{status.case.name}. {' '.join(words.answer(status))}"]
    if standing := status.standing:
        rows = [
            ["Biomass, of unfished", words.biomass_now(standing)],
            *(
                [["Fishing, times its MSY level", words.fishing_now(standing)]]
                if standing.optima
                else []
            ),
            *(
                [n.title(), f"{v}{' (assumed)' * v.is_assumed}"]
                for n, v in status.levels.named.items()
            ),
        ]
        parts.append(Table(["Status", str(standing.years[-1])], rows).as_text())
        parts += [words.parts_table(standing).as_text()] if standing.parts else []
    if (table := indicators_table(indicators)).rows:
        parts.append(table.as_text())
    notes = (f"{i.name}: {i.caution} {i.note}" for i in indicators if i.caution or i.note)
    parts.append("\n".join(" ".join(note.split()) for note in notes))
    parts.append(step_sentence(next_step(overview.steps)))
    parts.append("\n".join(f"{s.state:8}  {s.title}: {s.detail}" for s in overview.steps))
    return "\n\n".join(filter(None, parts))


def overview_json(overview: Overview) -> dict[str, Any]:
    """Its keys are public."""
    status = overview.status
    return {
        "fishery": status.case.name,
        "answer": " ".join(words.answer(status)),
        **{
            name: {"times": level.times, "of": level.of, "assumed": level.is_assumed}
            for name, level in status.levels.named.items()
        },
        "status": _standing_json(status.standing) if status.standing else None,
        "indicators": list(map(_indicator_json, _all_indicators(overview))),
        "next_step": _step_json(next_step(overview.steps)),
        "steps": list(map(_step_json, overview.steps)),
        "warnings": words.cautions(status),
    }


def _standing_json(standing: Standing) -> dict[str, Any]:
    def known(chance: float) -> float | None:
        return chance if standing.has_errors else None

    def position(one: Position) -> dict[str, Any]:
        return {
            "biomass_ratio": asdict(one.biomass),
            "zone": one.zone,
            "chance_below_target": known(one.chance_below_target),
            "chance_below_limit": known(one.chance_below_limit),
        }

    msy = standing.optima.status if standing.optima else None
    return {
        "year": standing.years[-1],
        **SAMPLING.model_dump(),
        "errors_known": standing.has_errors,
        **position(standing.whole),
        "egg_ratio": asdict(standing.eggs) if standing.eggs else None,
        "target_ratio": asdict(standing.target),
        "limit_ratio": asdict(standing.limit),
        "biomass_over_msy": asdict(interval(msy.biomass_over_msy[-1])) if msy else None,
        "fishing_over_msy": asdict(interval(msy.fishing_over_msy[-1])) if msy else None,
        "chance_overfishing": known(msy.chance_overfishing) if msy else None,
        "parts": [{"kind": p.kind, "name": p.name, **position(p)} for p in standing.parts],
        "history": [
            {"year": year, **asdict(biomass)}
            for year, biomass in zip(standing.years, standing.biomass, strict=True)
        ],
    }


def _indicator_json(one: Indicator) -> dict[str, Any]:
    return {
        **{key: getattr(one, key) for key in ("name", "unit", "origin", "note", "caution", "page")},
        "year": one.year if one.values else None,
        "latest": one.values[one.year] if one.values else None,
        "interval": one.interval,
        "values": [{"year": year, "value": value} for year, value in one.values.items()],
    }


def _step_json(step: Step) -> dict[str, str]:
    return {
        key: getattr(step, key) for key in ("key", "title", "state", "detail", "action", "page")
    }
