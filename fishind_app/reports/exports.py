"""Results as JSON and CSV. The keys and columns are a public interface: add, but never rename."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, astuple
from typing import Any

from fishind_app.assessment.intervals import Interval, interval
from fishind_app.assessment.reference_points import FleetOptima, ReferencePoints
from fishind_app.assessment.scale_notes import scale_statement
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.stand_in import has_stand_in
from fishind_app.mse.measures import MEASURES, Measure
from fishind_app.mse.outcome import Evaluation, Outcome
from fishind_app.reports import regions
from fishind_app.reports.reference_points import has_intervals
from fishind_app.reports.values import full_unit


def _intervals(values: Mapping[str, Interval]) -> dict[str, dict[str, float]]:
    return {key: asdict(value) for key, value in values.items()}


def _fleet(fishery: Fishery, optima: FleetOptima) -> dict[str, Any]:
    size = {
        "vessels": optima.vessels,
        "fishing_power": optima.fishing_power,
        "most_nights": optima.most_nights,
    }
    return ({} if has_stand_in(fishery) else size) | _intervals(optima.quantities)


def _by_month(fishery: Fishery, rates: Mapping[str, Sequence[Interval]]) -> dict[str, Any]:
    return {key: _intervals(dict(zip(fishery.months, r, strict=True))) for key, r in rates.items()}


def reference_points_json(fishery: Fishery, points: ReferencePoints) -> dict[str, Any]:
    status = points.status
    return {
        "fishery": fishery.name,
        **points.sampling.model_dump(),
        **_fleet(fishery, points.fleet),
        "has_intervals": has_intervals(points),
        "catch_rates": _by_month(fishery, points.fleet.catch_rates),
        "regions": [
            {
                "name": region.name,
                **_intervals(region.quantities),
                "catch_rates": _by_month(fishery, region.catch_rates),
            }
            for region in points.fleet.regions
        ],
        "by_fleet_size": [_fleet(fishery, optima) for optima in points.by_fleet_size],
        "status": {
            "year": status.years[-1],
            "biomass_over_msy": asdict(interval(status.biomass_over_msy[-1])),
            "fishing_over_msy": asdict(interval(status.fishing_over_msy[-1])),
        },
        "warnings": list(points.warnings),
    }


def _by_region(evaluation: Evaluation, outcome: Outcome) -> dict[str, Any]:
    """The chances of closure belong to each region, or without regions to the procedure."""
    fishery, closed = evaluation.fishery, outcome.closed_by_month

    def closures(p: int) -> dict[str, Any]:
        if closed is None:
            return {}
        return {"closed_by_month": dict(zip(fishery.months, closed[:, p].tolist(), strict=True))}

    found = [
        {
            "name": region.name,
            "measures": _intervals(regions.measures(outcome, p)),
            "difference_from_status_quo": _intervals(regions.differences(evaluation, outcome, p)),
            **closures(p),
        }
        for p, region in enumerate(fishery.regions)
    ]
    return {"regions": found} | ({} if found else closures(0))


def evaluation_json(evaluation: Evaluation) -> dict[str, Any]:
    return {
        "fishery": evaluation.fishery.name,
        **evaluation.settings.model_dump(),
        "procedures": [
            {
                "name": outcome.name,
                "measures": _intervals(outcome.measures),
                "difference_from_status_quo": _intervals(
                    {key: evaluation.difference(outcome, key) for key in outcome.values}
                ),
                **_by_region(evaluation, outcome),
            }
            for outcome in evaluation.outcomes
        ],
        "warnings": list(evaluation.warnings),
    }


def measure_rows(evaluation: Evaluation) -> Iterator[list[Any]]:
    """Headings, then a row for each procedure and measure, and then for each region."""
    fishery, settings = evaluation.fishery, evaluation.settings.model_dump()
    bounds = ["estimate", "lower", "upper"]
    stale = [caveat for caveat in fishery.caveats if "out of date" in caveat]
    basis = " ".join(filter(None, [scale_statement(fishery), *stale]))
    made_from = [fishery.name, *settings.values(), "simulated", basis]
    models = " | ".join(world.name for world in evaluation.worlds)
    yield [
        "procedure", "measure", "unit", *bounds, *(f"difference_{bound}" for bound in bounds),
        "fishery", *settings, "origin", "basis", "region", "better_share", "first_year",
        "last_year", "operating_models",
    ]  # fmt: skip

    def start(outcome: Outcome, measure: Measure, *both: Interval) -> list[Any]:
        numbers = [value for part in both for value in astuple(part)]
        return [outcome.name, measure.key, full_unit(measure, fishery), *numbers, *made_from]

    for outcome in evaluation.outcomes:
        for key, values in outcome.measures.items():
            row = start(outcome, MEASURES[key], values, evaluation.difference(outcome, key))
            years = evaluation.years if MEASURES[key].takes_all_years else evaluation.judged_years
            better, _ = evaluation.better_and_worse(outcome, key)
            yield [*row, "", better, years[0], years[-1], models]
    for outcome in evaluation.outcomes:
        for p, region in enumerate(fishery.regions):
            changes = regions.differences(evaluation, outcome, p)
            for key, values in regions.measures(outcome, p).items():
                row = start(outcome, regions.BY_REGION[key], values, changes[key])
                yield [*row, region.name, "", evaluation.years[0], evaluation.years[-1], models]


def evaluation_rows(evaluation: Evaluation) -> list[list[str]]:
    """The same as text, for a CSV file."""
    return [
        [f"{value:z.7g}" if isinstance(value, float) else str(value) for value in row]
        for row in measure_rows(evaluation)
    ]
