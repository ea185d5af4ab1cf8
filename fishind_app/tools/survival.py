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
from fishind_app.indicators.ages.survival import Plan, Survival
from fishind_app.reports.tables import Table
from fishind_app.tools.aged_fish import Sample, menus, read_sample
from fishind_app.tools.survival_methods import (
    CURVES,
    METHODS,
    Options,
    catch_curves,
    estimate,
    plan_of,
)
from fishind_app.tools.tool import Example, Export, Findings, Given, Need, Part, Tool, table_of
from fishind_app.units import counted, number, share, spans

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
_NO_LAST = "The last year has no estimate until the next is sampled."
_LEAST_EXPECTED, _POOR_FIT = 5, 2


def _run(given: Given, options: Options, truth: Any) -> Findings:
    sample = read_sample(given, options)
    plan = plan_of(sample, options)
    result = estimate(given, sample, options, plan)
    found, years = result.survival, sample.fish.years
    records = [
        {"year": sample.year_key(year), "estimate": point, "lower": lower, "upper": upper}
        for year, point, lower, upper in zip(
            found.years, found.estimate, found.lower, found.upper, strict=True
        )
        if not np.isnan(point)
    ]
    earlier = [one for one in records if (one["year"] or 0) < found.sample_years[0]]
    if not (records := records[len(earlier) :]):
        raise InputError(
            f"No year has an estimate, because {_why_none(options.method, plan)}. A lower first "
            "fully recruited age, or another method, may give one."
        )
    curves = {method: catch_curves(sample, plan, method) for method in CURVES}
    beside = {
        _SHORT[method]: np.array([curve.estimate for curve in yearly])
        for method, (yearly, _) in curves.items()
        if method != options.method
    }
    cautions = [*result.cautions, *_cautions(sample, found, options, plan), *sample.cautions]
    if "index" in given.tables and options.method != "mixture-index" and truth is None:
        cautions.append("The index is not used. Only the mixture with an index takes one.")

    curve = (
        ""
        if not result.growth
        else " Growth is {}, {}, {}, with variance {}.".format(
            *(number(value, 4) for value in asdict(result.growth).values())
        )
    )
    meaning = _STEADY if options.method in CURVES else f"{_MEANINGS[options.method]} {_NO_LAST}"
    over_time = figures.by_year(found, METHODS[options.method], years, beside, truth)
    parts = [
        Part(
            "Survival",
            f"{meaning} Bars are 95% intervals.",
            figure=over_time,
            height=340,
            wide=True,
        )
    ] * (len(years) > 1)
    parts += [
        Part(
            "By year" if len(years) > 1 else "Estimates",
            f"The share of fish aged {plan.full_age} and over that live another year, with 95% "
            f"intervals. Z is total mortality a year, −ln(survival). Catch curves take the aged "
            f"fish as a random sample.{curve}",
            _table(sample, records, curves, options.method),
            wide=True,
        ),
        *_fit_parts(sample, found, options.method),
    ]
    if earlier:
        rows = [[str(one["year"]), _written(one)] for one in earlier]
        meaning = "From cohorts that were already past the first fully recruited age. Few remain."
        parts.append(
            Part("Before the first sample", meaning, Table(["Year", "Survival"], rows), folded=True)
        )
    frame = pd.DataFrame(records).replace(np.inf, np.nan)
    return Findings(
        answer=_answer(records[-1], plan, options.method),
        parts=parts,
        document={
            "method": options.method,
            "full_age": plan.full_age,
            "growth": asdict(result.growth) if result.growth else None,
            "survival": records,
            "earlier": earlier,
            "catch_curves": _curves_document(sample, curves),
            "ages": [
                {"year": sample.year_key(year), "age": age, "observed": seen, "fitted": fitted}
                for year, *rows_ in zip(
                    found.sample_years, found.observed, found.fitted, strict=True
                )
                for age, seen, fitted in zip(found.ages, *rows_, strict=True)
                if rows_[0].any()
            ],
        },
        warnings=cautions,
        exports=[Export("csv", "Survival by year", frame.assign(method=options.method))],
    )


def _answer(latest: Record, plan: Plan, method: str) -> str:
    year, point, lower, upper = latest.values()
    fish = f"fish aged {plan.full_age} and over"
    if point > 1:
        when = "" if year is None else f" for {year}"
        return (
            f"The estimate{when} is {_written(latest)} for {fish}. Being above 1, it cannot be "
            "survival alone."
        )
    reach = f"{share(lower)} to {share(upper)}" if upper <= 1 else f"{share(lower)} to over 100%"
    if method in CURVES:
        by = "" if year is None else f", by the ages in {year}"
        return f"About {share(point)} of {fish} survive each year{by} (95% interval {reach})."
    return (
        f"About {share(point)} of {fish} survived from {year} to {year + 1} (95% interval {reach})."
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
    panels, height = figures.ages_by_year(found, sample.year_name)
    yield Part("Observed and fitted ages", meaning, figure=panels, height=height, wide=many > 1)
    yield Part(
        "The fall in numbers with age",
        "All years together. The steady fall starts at the first fully recruited age.",
        figure=figures.pooled_ages(found),
    )
    if many > 1:
        yield Part(
            "Residuals",
            "Larger circles are worse misses. A row of one kind suggests that the gear still "
            "selects by age, and a diagonal that a cohort is unusual.",
            figure=figures.residuals(found),
        )


def _why_none(method: str, plan: Plan) -> str:
    older = f"aged {plan.full_age} or more"
    return {
        "chapman-robson": f"this curve needs three fish {older}",
        "regression": f"a regression needs three age groups {older} with fish in them",
        "mixture-index": f"it needs fish {older}, and an index, in that year and the next",
    }.get(
        method, f"two neighbouring cohorts must both have fish {older} in the same years’ samples"
    )


def _cautions(sample: Sample, found: Survival, options: Options, plan: Plan) -> Iterator[str]:
    years, is_own = found.years, found.years >= found.sample_years[0]
    if options.full_age is not None and options.full_age < plan.full_age:
        yield f"The youngest fish are aged {plan.full_age}, so the fit starts there."
    if gaps := sorted({*sample.fish.years.tolist()} - {*sample.fish.year.tolist()}):
        yield f"There is no sample for {spans(gaps)}."
    if lacking := years[is_own & np.isnan(found.estimate)].tolist():
        yield f"There is no estimate{sample.in_years(lacking)}: {_why_none(options.method, plan)}."
    if high := years[is_own & (found.estimate > 1)].tolist():
        why = {
            "mixture-index": "The index rose by more than recruits explain",
            "regression": "Numbers rise with age, so the fish may not be fully recruited",
        }.get(options.method, "It mixes survival with the strength of one cohort against the next")
        yield f"The estimate is above 1{sample.in_years(high)}. {why}."
    if vague := years[is_own & (np.isinf(found.upper) | (found.lower == 0))].tolist():
        yield f"The estimate rests on very few older fish{sample.in_years(vague)}."
    if not found.converged:
        yield "The fit did not settle, so do not rely on it. Try a plus group, or fewer years."
    if found.unsettled:
        yield f"{counted(found.unsettled, 'resample')} did not settle, and are used as they stood."
    # Younger ages and a mixture's plus group are fitted freely, so they would flatter the fit.
    is_tested = (found.fitted >= _LEAST_EXPECTED) & (found.ages >= plan.full_age)
    is_tested &= found.ages != plan.plus_age
    seen, fitted = found.observed[is_tested], found.fitted[is_tested]
    if len(seen) > 3 and (scatter := float(np.mean((seen - fitted) ** 2 / fitted))) > _POOR_FIT:
        yield (
            f"The ages vary about the fit {number(scatter, 2)} times as much as in a random "
            "sample, so the intervals are probably too narrow. Fish caught together may be "
            "alike, or the method’s assumptions may not hold."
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
