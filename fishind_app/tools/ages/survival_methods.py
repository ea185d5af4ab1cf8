"""The options of `survival`, and checking that a sample suits the method that they choose."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from fishind_app.errors import InputError
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, Spec, Whole, fault
from fishind_app.indicators.ages import survival as models
from fishind_app.indicators.ages.catch_curves import CatchCurve, chapman_robson, regression
from fishind_app.indicators.ages.growth import Growth
from fishind_app.indicators.ages.samples import Fish
from fishind_app.indicators.ages.survival import Abundance, Plan, Survival
from fishind_app.tables.ages import OLDEST
from fishind_app.tools.ages.reading import fish_in_words
from fishind_app.tools.ages.sample import Grouped, Sample
from fishind_app.tools.ages.survival_growth import by_model_3, has_sizes_at_age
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
_MANY_UNSEEN = 10


class _Own(Spec):
    method: Method = option("mixture", "Method", choices=METHODS)
    full_age: Whole | None = option(
        None, "First fully recruited age", "From this age on, fish are equally open to the gear.",
        blank="Peak age + 1 (model 1: the peak)", ge=0, le=OLDEST,
    )  # fmt: skip
    growth: tuple[Number, ...] = option(
        (), "Growth", "Linf, K, t0 and the variance of length at age, in the table’s unit.",
        blank="Fitted to the aged fish", only_if=("method", ("mixture",)),
    )  # fmt: skip
    resamples: Whole = option(
        500, "Bootstrap resamples", ge=100, le=5000, only_if=_IF_MIXTURE, section="Intervals"
    )
    seed: Whole = option(1, "Seed", ge=0, only_if=_IF_MIXTURE, section="Intervals")


class Options(Grouped, _Own):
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
        full_age = (peak := models.peak_age(fish, sample.plus_age)) + (
            options.method != "mixture-index"
        )
        why = f"is {full_age} by default, as the commonest age is {peak}, which "
    # Only Chapman and Robson's curve can use a plus group.
    used = fish.age[fish.is_aged]
    used = used if options.method == "chapman-robson" else used[used != sample.plus_age]
    if full_age >= used.max(initial=0) or len(np.unique(used)) < 2:
        plus = ", the last a plus group" * int(ages[-1] == sample.plus_age)
        cause = f"{why}leaves fewer than two ages. The table has {spans(ages.tolist())}{plus}"
        if why and peak == ages[-1] and not plus:
            cause += f". If age {peak} holds all older fish too, set it as the plus group"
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
        found, growth, cautions = by_model_3(sample, options.growth, plan)
        if unaged := _unaged_years(fish):
            cautions.append(f"No fish was aged in {spans(unaged)}. Model 3 uses only aged fish.")
        if options.growth and options.full_age is None and fish.is_aged.all():
            cautions.append(
                f"The first fully recruited age, {plan.full_age}, follows from the commonest age "
                "of the aged fish. If they were picked by length, that misleads, so set it."
            )
        return Result(found, cautions, growth)
    return _from_lengths(given, sample, options, plan)


def _unaged_years(fish: Fish) -> list[int]:
    return sorted({*fish.year.tolist()} - {*fish.year[fish.is_aged].tolist()})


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
    # This curve runs on for ever, so it takes the ages that a table lacks for empty ones.
    unseen = float(np.nansum(observed[:, is_full].sum(axis=1) - fitted[:, is_full].sum(axis=1)))
    if method == "chapman-robson" and unseen > max(_MANY_UNSEEN, 0.01 * observed[:, is_full].sum()):
        cautions.append(
            f"No fish is older than {fish.ages[-1]}, where the curve expects {number(unseen, 2)}, "
            "so survival may be too low. If that age holds older fish too, set the plus group. If "
            "they were left out, use the regression."
        )
    found = Survival(fish.years, point, lower, upper, fish.years, fish.ages, observed, fitted)
    return Result(found, cautions)


def _from_lengths(given: Given, sample: Sample, options: Options, plan: Plan) -> Result:
    fish, cautions, abundance = sample.fish, list[str](), None
    if options.method == "mixture-index":
        abundance, cautions = _abundance(given, fish, options)
    if fish.is_aged.all():
        cautions.append("Every fish has an age, so the ages are taken as a random sample.")
    elif not has_sizes_at_age(fish, plan):
        raise InputError(
            "The unaged fish cannot be shared among ages. That needs aged fish with lengths that "
            "rise over at least three ages."
        )
    elif (fish.otolith[~fish.is_aged] > 0).any() and not models.otolith_power(fish):
        cautions.append(
            "Otolith weights are not used. They must rise with length, and be known for 30 aged "
            "fish of at least three ages."
        )
    if unaged := _unaged_years(fish):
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
