"""Results as JSON and CSV. The keys and columns are a public interface: add, but never rename."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from fishind_app.assessment.intervals import Interval, interval
from fishind_app.assessment.reference_points import FleetOptima, ReferencePoints
from fishind_app.assessment.scale import scale_statement
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.measures import MEASURES, Measure
from fishind_app.mse.outcome import Evaluation, Outcome
from fishind_app.reports import regions
from fishind_app.reports.sentences import has_intervals
from fishind_app.reports.values import full_unit


def _intervals(values: Mapping[str, Interval]) -> dict[str, dict[str, float]]:
    return {key: asdict(value) for key, value in values.items()}


def _fleet(optima: FleetOptima) -> dict[str, Any]:
    size = {
        "vessels": optima.vessels,
        "fishing_power": optima.fishing_power,
        "most_nights": optima.most_nights,
    }
    return size | _intervals(optima.quantities)


def _by_month(fishery: Fishery, rates: Mapping[str, Sequence[Interval]]) -> dict[str, Any]:
    return {key: _intervals(dict(zip(fishery.months, r, strict=True))) for key, r in rates.items()}


def reference_points_json(fishery: Fishery, points: ReferencePoints) -> dict[str, Any]:
    status = points.status
    return {
        "fishery": fishery.name,
        **points.sampling.model_dump(),
        **_fleet(points.fleet),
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
        "by_fleet_size": [_fleet(optima) for optima in points.by_fleet_size],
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


def evaluation_rows(evaluation: Evaluation) -> list[list[str]]:
    """The CSV's headings, then a row for each procedure and measure, and then for each region."""
    fishery, settings = evaluation.fishery, evaluation.settings.model_dump()
    bounds = ["estimate", "lower", "upper"]
    differences = [f"difference_{bound}" for bound in bounds]
    stale = [caveat for caveat in fishery.caveats if "out of date" in caveat]
    made_from = [
        fishery.name,
        *map(str, settings.values()),
        "simulated",
        " ".join(filter(None, [scale_statement(fishery), *stale])),
    ]
    rows = [
        [
            "procedure",
            "measure",
            "unit",
            *bounds,
            *differences,
            "fishery",
            *settings,
            "origin",
            "basis",
            "region",
        ]
    ]

    def add(outcome: Outcome, measure: Measure, region: str, *both: Interval) -> None:
        numbers = [f"{value:z.7g}" for part in both for value in asdict(part).values()]
        unit = full_unit(measure, fishery)
        rows.append([outcome.name, measure.key, unit, *numbers, *made_from, region])

    for outcome in evaluation.outcomes:
        for key, values in outcome.measures.items():
            add(outcome, MEASURES[key], "", values, evaluation.difference(outcome, key))
    for outcome in evaluation.outcomes:
        for p, region in enumerate(fishery.regions):
            changes = regions.differences(evaluation, outcome, p)
            for key, values in regions.measures(outcome, p).items():
                add(outcome, regions.BY_REGION[key], region.name, values, changes[key])
    return rows
