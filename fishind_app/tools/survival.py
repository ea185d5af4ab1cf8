"""Yearly survival from age samples, by a mixture model or a catch curve."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.figures import survival as figures
from fishind_app.indicators.ages import simulation
from fishind_app.indicators.ages.catch_curves import CatchCurve
from fishind_app.indicators.ages.samples import Mask
from fishind_app.indicators.ages.survival import Plan, Survival
from fishind_app.reports.tables import Table
from fishind_app.tables.reading import Reading
from fishind_app.tools.ages.reading import menus
from fishind_app.tools.ages.sample import Sample, read_sample
from fishind_app.tools.ages.survival_checks import cautions_about, why_none
from fishind_app.tools.ages.survival_methods import (
    CURVES,
    METHODS,
    Options,
    catch_curves,
    estimate,
    plan_of,
)
from fishind_app.tools.tool import Example, Export, Findings, Given, Need, Part, Tool, table_of
from fishind_app.units import number, share

Curves = Mapping[str, tuple[list[CatchCurve], CatchCurve]]
Record = dict[str, Any]

_SHORT = {"chapman-robson": "Chapman–Robson", "regression": "Regression"}
_MEANINGS = {
    "mixture": "Each cohort (a year’s young) is compared with the next, allowing for the lengths "
    "of the fish that were aged. A strong cohort reads as high survival.",
    "mixture-lengths": "Each cohort (a year’s young) is compared with the next, once unaged fish "
    "are shared among ages by size. A strong cohort reads as high survival.",
    "mixture-index": "The index turns shares at age into abundance, which is followed into the "
    "next year. It must count all the fish sampled, by number and not by weight.",
}
_STEADY = "A catch curve assumes steady recruitment and survival, so it lags behind a change."
_KEPT = Reading(
    kind="survival",
    columns={"year": "year", "survival": "estimate"},
    units={"year": "fishing year"},
    decimal="point",
)
_NO_LAST = "The last year has no estimate until the next is sampled."


def _run(given: Given, options: Options, truth: Any) -> Findings:
    sample, method = read_sample(given, options), options.method
    plan = plan_of(sample, options)
    result = estimate(given, sample, options, plan)
    found = result.survival
    is_earlier = found.years < found.sample_years[0]
    records, earlier = _records(sample, found, ~is_earlier), _records(sample, found, is_earlier)
    if not records:
        raise InputError(
            f"No year has an estimate, because {why_none(method, plan)}. A lower first fully "
            "recruited age, or another method, may give one."
        )
    curves = {name: catch_curves(sample, plan, name) for name in CURVES}
    cautions = [*result.cautions, *cautions_about(sample, found, options, plan), *sample.cautions]
    if "index" in given.tables and method != "mixture-index" and truth is None:
        cautions.append("The index is not used. Only the mixture with an index takes one.")

    meaning = (
        f"The share of fish aged {plan.full_age} and over that live another year, with 95% "
        "intervals. Z is total mortality a year, −ln(survival). Catch curves take the aged fish "
        "as a random sample."
    )
    if result.growth:
        values = (number(value, 4) for value in asdict(result.growth).values())
        meaning += " Growth has L∞ {}, K {}, t₀ {} and variance {}.".format(*values)
    parts = [
        *_over_time(sample, found, curves, method, truth),
        *_fit_parts(sample, found, method),
        Part("Estimates", meaning, _table(sample, records, curves, method), wide=True),
    ]
    if earlier:
        table = Table(["Year", "Survival"], [[str(one["year"]), _written(one)] for one in earlier])
        meaning = "From cohorts that were already past the first fully recruited age. Few remain."
        parts.append(Part("Before the first sample", meaning, table, folded=True))
    frame = pd.DataFrame(records).replace(np.inf, np.nan).assign(method=method)
    return Findings(
        answer=_answer(records[-1], plan, method),
        parts=parts,
        document={
            "method": method,
            "full_age": plan.full_age,
            "growth": asdict(result.growth) if result.growth else None,
            "survival": records,
            "earlier": earlier,
            "catch_curves": _curves_document(sample, curves),
            "ages": [
                {"year": sample.year_key(year), "age": age, "observed": seen, "fitted": fitted}
                for year, row, fit in zip(
                    found.sample_years, found.observed, found.fitted, strict=True
                )
                for age, seen, fitted in zip(found.ages, row, fit, strict=True)
                if row.any()
            ],
        },
        warnings=cautions,
        exports=[Export("csv", "Survival by year", frame, _KEPT if records[0]["year"] else None)],
    )


def _records(sample: Sample, found: Survival, chosen: Mask) -> list[Record]:
    return [
        {"year": sample.year_key(found.years[at])}
        | {key: getattr(found, key)[at] for key in ("estimate", "lower", "upper")}
        for at in np.flatnonzero(chosen & ~np.isnan(found.estimate))
    ]


def _over_time(
    sample: Sample, found: Survival, curves: Curves, method: str, truth: Any
) -> Iterator[Part]:
    if len(years := sample.fish.years) > 1:
        beside = {
            _SHORT[name]: np.array([curve.estimate for curve in yearly])
            for name, (yearly, _) in curves.items()
            if name != method
        }
        meaning = _STEADY if method in CURVES else f"{_MEANINGS[method]} {_NO_LAST}"
        figure = figures.by_year(found, METHODS[method], years, beside, truth)
        meaning += " Bars are 95% intervals."
        yield Part("Survival", meaning, figure=figure, height=340, wide=True)


def _answer(latest: Record, plan: Plan, method: str) -> str:
    year, point, lower, upper = latest.values()
    fish = f"fish aged {plan.full_age} and over"
    if point > 1:
        when = "" if year is None else f" for {year}"
        return (
            f"The estimate{when} is {_written(latest)} for {fish}. Being above 1, it cannot be "
            "survival alone." + " Try a catch curve as the method." * (method not in CURVES)
        )
    reach = f"{share(lower)} to {share(upper)}" if upper <= 1 else f"{share(lower)} to over 100%"
    if method in CURVES:
        by = "" if year is None else f", by the ages in {year}"
        return f"About {share(point)} of {fish} survive each year{by} (95% interval {reach})."
    steady = ", if recruitment was steady" * (method != "mixture-index")
    return (
        f"About {share(point)} of {fish} survived from {year} to {year + 1}{steady} (95% interval "
        f"{reach})."
    )


def _written(one: Mapping[str, Any]) -> str:
    if np.isnan(one["estimate"]):
        return "–"
    upper = f"{one['upper']:.2f}" if one["upper"] < 100 else "no limit"
    return f"{one['estimate']:.2f} ({one['lower']:.2f} to {upper})"


def _table(sample: Sample, records: list[Record], curves: Curves, method: str) -> Table:
    others, fish = [name for name in CURVES if name != method], sample.fish
    by_year, aged = {one["year"] or 0: one for one in records}, fish.at_age().sum(axis=1)

    def row(name: str, count: float, own: Record | None, beside: list[CatchCurve]) -> list[str]:
        point = own["estimate"] if own else np.nan
        z = f"{-np.log(point):.2f}" if 0 < point <= 1 else ""
        written = (_written(vars(curve)) for curve in beside)
        return [name, f"{count:,.0f}", _written(own or {"estimate": np.nan}), z, *written]

    rows = [
        row(sample.year_name(year), aged[at], by_year.get(year), [curves[m][0][at] for m in others])
        for at, year in enumerate(fish.years)
        if aged[at] or year in by_year
    ]
    if len(fish.years) > 1:
        own = vars(curves[method][1]) if method in CURVES else None
        rows.append(row("All years", aged.sum(), own, [curves[name][1] for name in others]))
    head = ["Year", "Fish aged", _SHORT.get(method, "Survival"), "Z"]
    return Table([*head, *(_SHORT[name] for name in others)], rows)


def _curves_document(sample: Sample, curves: Curves) -> dict[str, Any]:
    def plain(curve: CatchCurve) -> Record:
        return {key: getattr(curve, key) for key in ("estimate", "se", "lower", "upper")}

    return {
        method.replace("-", "_"): {
            "years": [
                {"year": sample.year_key(year), **plain(curve)}
                for year, curve in zip(sample.fish.years, yearly, strict=True)
                if not np.isnan(curve.estimate)
            ],
            "pooled": plain(pooled),
        }
        for method, (yearly, pooled) in curves.items()
    }


def _fit_parts(sample: Sample, found: Survival, method: str) -> Iterator[Part]:
    is_shared = method in ("mixture-lengths", "mixture-index") and not sample.fish.is_aged.all()
    many = int(found.observed.any(axis=1).sum())
    meaning = "Bars are the sample, and lines are the fit."
    meaning += " Unaged fish are shared among ages by their size." * is_shared
    meaning += f" The latest {figures.MOST_PANELS} years are shown." * (many > figures.MOST_PANELS)
    panels, height = figures.ages_by_year(found, sample.year_name, sample.plus_age)
    yield Part("Observed and fitted ages", meaning, figure=panels, height=height, wide=many > 1)
    yield Part(
        "The fall in numbers with age",
        "All years together. In a random sample, the steady fall starts at the first fully "
        "recruited age.",
        figure=figures.pooled_ages(found, sample.plus_age),
    )
    if many > 1:
        yield Part(
            "Residuals",
            "Larger circles are worse misses. A row of one kind suggests that the gear still "
            "selects by age, and a diagonal that a cohort is unusual.",
            figure=figures.residuals(found, sample.plus_age),
        )


def _example() -> Example:
    rng = np.random.default_rng(2015)
    truth = np.array([0.35] * 6 + [0.4, 0.45, 0.5] + [0.55] * 6)
    stock = simulation.simulate_stock(truth, rng)
    fish = simulation.aged_by_length(simulation.random_fish(stock, 4000, rng), 25)
    frame = pd.DataFrame(vars(fish)).groupby(["year", "age", "length"], dropna=False)["count"].sum()
    index = pd.DataFrame({"year": fish.years, "index": stock.index / stock.index.mean()})
    return Example(
        "simulated",
        "Fish grow like stout whiting, and recruitment is steady. Of 4,000 measured each year, up "
        "to 25 in each half centimetre are aged.",
        {
            "ages": table_of(frame.reset_index(), "Simulated ages", "ages", length="cm"),
            "index": table_of(index, "Simulated index", "index"),
        },
        {
            "full_age": str(simulation.FULL_AGE),
            "growth": ", ".join(map(str, asdict(stock.growth).values())),
        },
        dict(zip(fish.years[:-1].tolist(), truth.tolist(), strict=True)),
    )


TOOL = Tool(
    Options,
    (
        Need("ages", "Age samples", ("ages",), flags=("year", "age", "length", "count")),
        Need("index", "Index of abundance, for model 1", ("index",), optional=True),
    ),
    _run,
    _example,
    exports={"csv": "survival by year"},
    menus=menus,
)
