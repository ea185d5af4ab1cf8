"""Results as JSON and CSV. The keys and columns are a public interface: add, but never rename."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from fishind_app.assessment.intervals import Interval, interval
from fishind_app.assessment.reference_points import FleetOptima, ReferencePoints
from fishind_app.assessment.scale import scale_statement
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.measures import MEASURES
from fishind_app.mse.outcome import Evaluation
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


def reference_points_json(fishery: Fishery, points: ReferencePoints) -> dict[str, Any]:
    status = points.status
    return {
        "fishery": fishery.name,
        **points.sampling.model_dump(),
        **_fleet(points.fleet),
        "catch_rates": {
            key: _intervals(dict(zip(fishery.months, rates, strict=True)))
            for key, rates in points.fleet.catch_rates.items()
        },
        "by_fleet_size": [_fleet(optima) for optima in points.by_fleet_size],
        "status": {
            "year": status.years[-1],
            "biomass_over_msy": asdict(interval(status.biomass_over_msy[-1])),
            "fishing_over_msy": asdict(interval(status.fishing_over_msy[-1])),
        },
        "warnings": list(points.warnings),
    }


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
            }
            for outcome in evaluation.outcomes
        ],
        "warnings": list(evaluation.warnings),
    }


def evaluation_rows(evaluation: Evaluation) -> list[list[str]]:
    """The CSV's headings, then a row for each procedure and measure."""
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
        ]
    ]
    for outcome in evaluation.outcomes:
        for key, values in outcome.measures.items():
            both = (values, evaluation.difference(outcome, key))
            numbers = [f"{value:z.7g}" for part in both for value in asdict(part).values()]
            rows.append(
                [outcome.name, key, full_unit(MEASURES[key], fishery), *numbers, *made_from]
            )
    return rows
