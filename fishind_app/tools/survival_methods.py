"""The options of `survival`, and checking that a sample suits the method that they choose."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from fishind_app.errors import InputError
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, Spec, Whole, fault
from fishind_app.indicators.ages import survival as models
from fishind_app.indicators.ages.catch_curves import CatchCurve, chapman_robson, regression
from fishind_app.indicators.ages.growth import Growth, fit_growth
from fishind_app.indicators.ages.keys import raised_counts, usual_width
from fishind_app.indicators.ages.samples import Fish
from fishind_app.indicators.ages.survival import Abundance, Plan, Survival
from fishind_app.tools.aged_fish import OLDEST_AGE, Chosen, Sample, fish_in_words
from fishind_app.tools.series import in_years, only
from fishind_app.tools.tool import Given
from fishind_app.units import listed, number, quoted, spans

Method = Literal["mixture", "mixture-lengths", "mixture-index", "chapman-robson", "regression"]
METHODS = {
    "mixture": "Mixture, ages given length (model 3)",
    "mixture-lengths": "Mixture, random lengths (model 2)",
    "mixture-index": "Mixture, with an index (model 1)",
    "chapman-robson": "Chapman–Robson catch curve",
    "regression": "Regression catch curve",
}
CURVES = {"chapman-robson": chapman_robson, "regression": regression}
_IF_MIXTURE = ("method", tuple(method for method in METHODS if method not in CURVES))
_DOUBTFUL_SDS, _IMPOSSIBLE_SDS = 2, 6


class _Own(Spec):
    method: Method = option("mixture", "Method", choices=METHODS)
    full_age: Whole | None = option(
        None, "First fully recruited age", "From this age on, fish are equally open to the gear.",
        blank="Peak age + 1 (model 1: the peak)", ge=0, le=OLDEST_AGE,
    )  # fmt: skip
    growth: tuple[Number, ...] = option(
        (), "Growth", "Linf, K, t0 and the variance of length at age, in the table’s unit.",
        blank="Fitted to the aged fish", only_if=("method", ("mixture",)),
    )  # fmt: skip
    resamples: Whole = option(
        500, "Bootstrap resamples", ge=100, le=5000, only_if=_IF_MIXTURE, section="Intervals"
    )
    seed: Whole = option(1, "Seed", ge=0, only_if=_IF_MIXTURE, section="Intervals")


class Options(Chosen, _Own):
    @model_validator(mode="after")
    def _growth_is_whole(self) -> Self:
        if self.growth and len(self.growth) != 4:
            raise fault("growth", "needs four numbers: Linf, K, t0 and the variance")
        if self.growth and min(*self.growth[:2], self.growth[3]) <= 0:
            raise fault("growth", "needs Linf, K and the variance to be more than 0")
        if self.growth and (self.growth[1] > 10 or abs(self.growth[2]) > 50):
            raise fault("growth", "needs K of at most 10 a year, and t0 within 50 years of 0")
        return self


@dataclass(frozen=True)
class Result:
    survival: Survival
    cautions: list[str]
    growth: Growth | None = None  # that model 3 was given


def plan_of(sample: Sample, options: Options) -> Plan:
    fish = sample.fish.in_age_groups(sample.plus_age)
    ages, full_age, why = fish.ages, options.full_age, ""
    if full_age is None:
        full_age = (peak := models.peak_age(fish)) + (options.method != "mixture-index")
        why = f"is {full_age} by default, as the commonest age is {peak}, which "
    # Only Chapman and Robson's curve can use a plus group.
    used = fish.age[fish.is_aged]
    used = used if options.method == "chapman-robson" else used[used != sample.plus_age]
    if full_age >= used.max(initial=0) or len(np.unique(used)) < 2:
        plus = ", the last a plus group" * int(ages[-1] == sample.plus_age)
        cause = f"{why}leaves fewer than two ages. The table has {spans(ages.tolist())}{plus}"
        raise InputError("The settings", {"full_age": cause})
    return Plan(max(full_age, int(ages[0])), sample.plus_age, options.resamples, options.seed)


def catch_curves(sample: Sample, plan: Plan, method: str) -> tuple[list[CatchCurve], CatchCurve]:
    """Of each year, and of all years' fish together."""
    fish = sample.fish.in_age_groups(plan.plus_age)
    numbers, has_plus = fish.at_age()[:, fish.ages >= plan.full_age], fish.ages[-1] == plan.plus_age
    *yearly, pooled = (CURVES[method](row, has_plus) for row in (*numbers, numbers.sum(axis=0)))
    return yearly, pooled


def estimate(given: Given, sample: Sample, options: Options, plan: Plan) -> Result:
    if options.method in CURVES:
        return _by_catch_curve(sample, plan, options.method)
    fish = sample.fish
    used = fish.is_aged if options.method == "mixture" else np.ones_like(fish.is_aged)
    if len(np.unique(fish.year[used])) < 2:
        has = "a single year of ages" if sample.is_dated else "no column of years"
        cause = (
            f"follows cohorts from year to year, but the table has {has}. For one sample, choose "
            "chapman-robson or regression"
        )
        raise InputError("The settings", {"method": cause})
    if options.method == "mixture":
        growth, cautions = _growth(sample, options)
        found = models.survival_given_length(fish, growth, plan)
        return Result(found, [*cautions, *_against_model_2(fish, found, plan)], growth)
    return _from_lengths(given, sample, options, plan)


def _against_model_2(fish: Fish, found: Survival, plan: Plan) -> list[str]:
    """Model 3 leans on one growth curve for all years, and nothing in its own fit tests that."""
    if fish.is_aged.all() or not _has_sizes_at_age(fish, plan):
        return []
    other = models.survival_from_lengths(fish, replace(plan, resamples=1))
    years, own, its = np.intersect1d(found.years, other.years, return_indices=True)
    is_apart = (other.estimate[its] < found.lower[own]) | (other.estimate[its] > found.upper[own])
    is_sampled = years >= found.sample_years[0]
    if len(apart := years[is_apart & is_sampled].tolist()) <= max(1, 0.2 * is_sampled.sum()):
        return []
    return [
        f"Model 2 falls outside these intervals in {spans(apart)}. If the measured fish are a "
        "random sample, growth may differ between years or sexes, and model 2 is the safer."
    ]


def _has_sizes_at_age(fish: Fish, plan: Plan) -> bool:
    """Whether length is seen to rise with age."""
    known = fish.in_age_groups().where(fish.is_measured & (fish.age < (plan.plus_age or np.inf)))
    try:
        fit_growth(known.age, known.length, known.count)
    except InputError:
        return False
    return True


def _by_catch_curve(sample: Sample, plan: Plan, method: str) -> Result:
    fish, curves = sample.fish.in_age_groups(plan.plus_age), catch_curves(sample, plan, method)[0]
    observed, is_full = fish.at_age(), fish.ages >= plan.full_age
    fitted = np.full_like(observed, np.nan)
    fitted[:, is_full] = [curve.fitted for curve in curves]
    point, lower, upper = np.array([(one.estimate, one.lower, one.upper) for one in curves]).T
    cautions = []
    if unaged := fish.count[~fish.is_aged].sum():
        cautions.append(
            f"{fish_in_words(unaged)} with no age are left out. If fish were picked for ageing "
            "by length, this catch curve is biased. Use a mixture model, or the numbers at age "
            "from an age–length key."
        )
    found = Survival(fish.years, point, lower, upper, fish.years, fish.ages, observed, fitted)
    return Result(found, cautions)


def _growth(sample: Sample, options: Options) -> tuple[Growth | None, list[str]]:
    measured = sample.fish.where(sample.fish.is_measured)
    is_used = measured.age < (sample.plus_age or np.inf)
    if not is_used.any():
        unused = " The growth curve is not used." * bool(options.growth)
        return None, [f"No aged fish has a length, so ages are taken as a random sample.{unused}"]
    cautions = []
    if lacking := sample.fish.count[~sample.fish.is_measured].sum():
        cautions.append(f"{fish_in_words(lacking)} with no length are taken as a random sample.")
    if options.growth:
        growth, doubts = _given_growth(measured.where(is_used), Growth(*options.growth), sample)
        return growth, cautions + doubts

    weights = raised_counts(measured, usual_width(measured.length))[is_used]
    try:
        growth = fit_growth(
            np.floor(measured.age[is_used]), measured.length[is_used], weights
        ).growth
    except InputError as error:
        return None, [f"{error} So ages are taken as a random sample. To use lengths, give growth."]
    how = (
        ". If they were picked by length, it is biased, and survival is then no better than a "
        "catch curve’s. Give a curve from a random sample, or add the unaged fish."
        if measured.is_aged.all()
        else ", weighted to the lengths of all the measured fish. Those must be a random sample."
    )
    return growth, [
        f"No growth curve was given, so one was fitted to the aged fish{how}",
        *cautions,
    ]


def _given_growth(fish: Fish, growth: Growth, sample: Sample) -> tuple[Growth, list[str]]:
    expected = growth.length_at(fish.age)
    sds = np.sqrt(np.average((fish.length - expected) ** 2, weights=fish.count) / growth.variance)
    seen, implied = (
        number(float(np.average(x, weights=fish.count))) for x in (fish.length, expected)
    )
    if sds > _IMPOSSIBLE_SDS:
        cause = (
            f"does not suit the lengths, which lie {number(sds, 2)} standard deviations from it. "
            f"Their mean is {f'{seen} {sample.length_unit}'.strip()}, and it gives {implied}. "
            "Check the unit, and that the last number is a variance"
        )
        raise InputError("The settings", {"growth": cause})
    doubt = (
        f"Lengths lie {number(sds, 2)} standard deviations from the growth curve, where about 1 "
        "is expected. Survival depends on the curve and its variance, so check them."
    )
    # The model has whole ages, at which fish are on average this much older.
    older = float(np.average(fish.age % 1, weights=fish.count))
    return replace(growth, t0=growth.t0 - older), [doubt] * bool(sds > _DOUBTFUL_SDS)


def _from_lengths(given: Given, sample: Sample, options: Options, plan: Plan) -> Result:
    fish, cautions, abundance = sample.fish, list[str](), None
    if options.method == "mixture-index":
        abundance, cautions = _abundance(given, fish, options)
    if fish.is_aged.all():
        cautions.append("Every fish has an age, so the ages are taken as a random sample.")
    elif not _has_sizes_at_age(fish, plan):
        raise InputError(
            "The unaged fish cannot be shared among ages. That needs aged fish with lengths that "
            "rise over at least three ages."
        )
    elif (fish.otolith[~fish.is_aged] > 0).any() and not models.otolith_power(fish):
        cautions.append(
            "Otolith weights are not used. They must rise with length, and be known for 30 aged "
            "fish of at least three ages."
        )
    if unaged := sorted({*fish.year.tolist()} - {*fish.year[fish.is_aged].tolist()}):
        cautions.append(f"No fish was aged in {spans(unaged)}, so ages there rest on sizes alone.")
    return Result(models.survival_from_lengths(fish, plan, abundance), cautions)


def _abundance(given: Given, fish: Fish, options: Options) -> tuple[Abundance, list[str]]:
    if not (table := given.tables.get("index")):
        cause = "needs a table with an index of abundance (--index-file on the command line)"
        raise InputError("The settings", {"method": cause})
    name = quoted(table.title, 80)
    rows, cautions = in_years(table, given.basis)
    if "series" in table.part_roles:
        rows = only(rows, "series", [options.series], "series")
    if "area" in table.part_roles:
        rows = only(rows, "area", options.areas, "areas")
    if len(parts := rows["part"].unique()) > 1:
        raise InputError(f"{name} must hold one index, but has {listed(map(quoted, parts[:6]))}.")
    if "log_se" not in rows:
        cv = rows.get("cv", 0.0) / (100 if table.reading.units.get("cv") == "%" else 1)
        rows = rows.assign(log_se=np.sqrt(np.log1p(cv**2)))
    if rows["year"].duplicated().any():
        cautions.append(f"{name} has several values in a year, which are averaged.")
    yearly = rows.groupby("year")[["index", "log_se"]].mean().reindex(fish.years)
    index = yearly["index"].where(yearly["index"] > 0)
    is_paired = index.notna().to_numpy() & np.isin(fish.years, fish.year)
    if not (is_paired[1:] & is_paired[:-1]).any():
        raise InputError(f"{name} and the age samples do not share two years in a row.")
    if lacking := index.index[index.isna()].tolist():
        cautions.append(f"{name} has no index above zero for {spans(lacking)}.")
    if not (yearly["log_se"] > 0).any():
        cautions.append("The index has no CV or standard error, so intervals take it as exact.")
    log_se = yearly["log_se"].fillna(yearly["log_se"].mean()).fillna(0)
    return Abundance(index.to_numpy(float), log_se.to_numpy(float)), cautions
