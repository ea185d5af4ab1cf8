"""The growth curves of `age-length`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fishind_app.errors import InputError
from fishind_app.figures import age_length as figures
from fishind_app.indicators.ages.growth import MOST_K, Growth, GrowthFit, fit_growth
from fishind_app.indicators.ages.keys import is_picked_by_length, raised_counts
from fishind_app.indicators.ages.samples import Fish
from fishind_app.reports.tables import Table
from fishind_app.tools.ages.sample import Sample
from fishind_app.tools.tool import Findings, Part
from fishind_app.units import number, quoted

_ALL, _MOST_SEXES = "All fish", 6
_PARAMETERS = ("linf", "k", "t0")


def growth_findings(
    sample: Sample, width: float | None, truth: Mapping[str, Growth] | None
) -> Findings:
    """With a class width, the aged fish are weighted to the lengths of all."""
    fish = sample.fish.where(sample.fish.is_measured)
    is_biased = not width and is_picked_by_length(fish)
    cautions = [
        "The aged fish differ in length from the measured ones, which biases growth. Weight "
        "growth to all lengths to allow for it."
    ] * is_biased
    if width:
        fish = replace(fish, count=raised_counts(fish, width))
    sex, is_used = sample.sex[sample.fish.is_measured], fish.age < (sample.plus_age or np.inf)
    sexes = sorted(sex[is_used].dropna().unique())
    if len(sexes) > _MOST_SEXES:
        cautions.append(
            f"The column for sex has {len(sexes)} values, so growth is not split by it."
        )
    chosen = {str(name): is_used & (sex == name).to_numpy() for name in sexes}
    groups = {}
    for name, own in ({_ALL: is_used} | (chosen if 1 < len(sexes) <= _MOST_SEXES else {})).items():
        whom = "all fish" if name == _ALL else quoted(name)
        try:
            fit = _fitted(fish.where(own))
        except InputError as error:
            cautions.append(f"There is no growth curve for {whom}. {error}")
            continue
        groups[name] = fish.where(own), fit
        if _is_vague(*groups[name]):
            cautions.append(
                f"L∞ and K are poorly known for {whom}. Use the curve only over the ages sampled."
            )
    records = [_record(name, *group) for name, group in groups.items()]
    if not groups:
        return Findings("", [], {"growth": records}, cautions)

    by_sex = {name: group for name, group in groups.items() if name != _ALL}
    drawn = by_sex if len(by_sex) > 1 else groups
    rows = [
        [
            name,
            f"{one['fish']:,.0f}",
            *(_written(one[key]) for key in _PARAMETERS),
            number(one["variance"]),
        ]
        for name, one in zip(groups, records, strict=True)
    ]
    head = [
        "Fish",
        "Effective number" if width else "Number",
        sample.titled("L∞"),
        "K (a year)",
        "t₀ (years)",
        "Variance",
    ]
    parts = [
        Part(
            "Growth",
            "Von Bertalanffy curves for all years, with 95% intervals for the mean length.",
            figure=figures.growth_curves(drawn, sample.titled("Length"), truth),
        ),
        Part(
            "Residuals",
            "Length less the curve: the mean at each age, and one standard deviation each way. "
            "The fit assumes a mean of zero and an even spread.",
            figure=figures.growth_residuals(drawn, sample.titled("Residual")),
        ),
        Part(
            "Growth parameters",
            "L∞ is the mean length that fish approach, K how fast they do so, and t₀ the age at "
            "which the curve is zero. With the variance, they are the growth that Survival takes.",
            Table(head, rows),
            wide=True,
        ),
    ]
    answer = ""
    if _ALL in groups and not (is_biased or _is_vague(*groups[_ALL])):
        linf = f"{number(groups[_ALL][1].growth.linf)} {sample.length_unit}".strip()
        answer = f"Fish grow towards a mean length of {linf}."
    return Findings(answer, parts, {"growth": records}, cautions)


def _fitted(fish: Fish) -> GrowthFit:
    fit = fit_growth(fish.age, fish.length, fish.count)
    if not fit.levels_off:
        raise InputError("Length does not level off over the ages sampled.")
    if fit.growth.k > 0.99 * MOST_K:
        raise InputError("Length has already levelled off by the second age sampled.")
    return fit


def _is_vague(fish: Fish, fit: GrowthFit) -> bool:
    relative = fit.errors[:2] / [fit.growth.linf, fit.growth.k]
    return bool(fit.growth.linf > 1.5 * fish.length.max() or relative.max() > 0.25)


def _record(name: str, fish: Fish, fit: GrowthFit) -> dict[str, Any]:
    record: dict[str, Any] = {"sex": None if name == _ALL else name, "fish": fit.fish}
    for key, se in zip(_PARAMETERS, fit.errors, strict=True):
        value, reach = getattr(fit.growth, key), fit.quantile * se
        record[key] = {"estimate": value, "se": se, "lower": value - reach, "upper": value + reach}
    residuals = zip(*fit.residuals_by_age(fish.age, fish.length, fish.count), strict=True)
    return record | {
        "variance": fit.growth.variance,
        "residuals": [
            dict(zip(("age", "fish", "mean", "sd"), row, strict=True)) for row in residuals
        ],
    }


def _written(one: Mapping[str, float]) -> str:
    return f"{number(one['estimate'])} ({number(one['lower'])} to {number(one['upper'])})"
