"""Fishing mortality, biomass and eggs from ages, against the target and the limit."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from fishind_app.errors import InputError
from fishind_app.indicators.status.equilibrium import MOST_F_MSY, Points
from fishind_app.tools.ages.days import aged_by_day
from fishind_app.tools.ages.reading import NO_YEAR, menus
from fishind_app.tools.status import shown
from fishind_app.tools.status.example import Truth, simulated_ages
from fishind_app.tools.status.options import Options, from_fishery
from fishind_app.tools.status.samples import Sample, fit_samples, window_of
from fishind_app.tools.status.sensitivity import cases, over_mortality, status_of
from fishind_app.tools.tool import Export, Findings, Given, Need, Tool
from fishind_app.units import spans

_KEYS = {"f": "f", "biomass": "biomass_ratio", "eggs": "egg_ratio"}


def _run(given: Given, options: Options, truth: Truth | None) -> Findings:
    aged = aged_by_day(given, options, options.plus_group)
    max_age = options.greatest_age(int(aged.rows["age"].max()))
    biology, window = options.biology(max_age), window_of(aged, options)
    points = options.points(biology)
    if points.target[0] >= 1:
        cause = f"must be less than {1 / points.biomass_msy[0]:.2f}, which is an unfished stock"
        raise InputError("The settings", {"target": cause})
    samples, doubts = fit_samples(aged, options, biology, window)
    latest, years = samples[-1], sorted({*aged.rows["year"]} - {NO_YEAR})
    when = str(latest.year or (spans(years) if years else "this sample"))
    changed = cases(latest.at_age, options, window)
    if points.f_msy[0] > 0.999 * MOST_F_MSY:
        doubts.append(
            f"Yield is still rising at an F of {MOST_F_MSY:g}, because fish breed before they are "
            "caught. That F stands in for F at MSY, so the target and the limit mean little."
        )
    if options.natural_mortality >= 1:
        doubts.append(
            "Yearly steps are coarse for so short a life. Vulnerability, maturity and weight are "
            "taken at whole ages, so half a year’s error in them can swing the answer."
        )
    if others := [case.change for case in changed if case.status != changed[0].status]:
        doubts.append(
            f"The verdict rests on the assumptions. It changes with: {'; '.join(others)}."
        )
    flat = [_flat(sample, points) for sample in samples]
    references = {name: float(value[0]) for name, value in asdict(points).items()}
    return Findings(
        answer=shown.answer(latest, when, points),
        parts=[
            *shown.over_time(samples, when, points, truth),
            *shown.fitted_ages(samples, when, window),
            shown.reference_points(biology, options, points, latest),
            *shown.assumptions(changed, over_mortality(latest.at_age, options, window), when),
            shown.by_sample(samples, when),
        ],
        document={
            "reference_points": references,
            "first_age": window.first,
            "plus_group": window.last if window.plus else None,
            "max_age": max_age,
            "samples": [
                row | {"observed": sample.observed, "fitted": sample.fitted}
                for row, sample in zip(flat, samples, strict=True)
            ],
            "sensitivity": list(map(asdict, changed)),
        },
        warnings=[*doubts, *aged.cautions],
        exports=[Export("csv", "Status by year", pd.DataFrame(flat))],
    )


def _flat(sample: Sample, points: Points) -> dict[str, Any]:
    row: dict[str, Any] = {"year": sample.year, "fish": sample.observed.sum(), "days": sample.days}
    for name, key in _KEYS.items():
        row |= zip((key, f"{key}_lower", f"{key}_upper"), getattr(sample, name), strict=True)
    return row | {
        "status": status_of(sample.biomass[0], points.target[0], points.limit[0]),
        "dispersion": sample.dispersion,
        "effective_size": sample.effective_size,
        "effective_per_day": sample.effective_per_day,
    }


TOOL = Tool(
    Options,
    (Need("ages", "Age samples", ("ages",), flags=("year", "age", "count", "trip")),),
    _run,
    simulated_ages,
    exports={"csv": "F, biomass and eggs by year"},
    menus=menus,
    from_fishery=from_fishery,
)
