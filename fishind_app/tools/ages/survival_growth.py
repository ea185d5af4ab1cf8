"""The growth curve that model 3 is given, and whether it suits the fish.

The model's own fit says nothing of this, though half a year's error in t₀ can halve survival.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.indicators.ages import survival as models
from fishind_app.indicators.ages.growth import Growth, fit_growth
from fishind_app.indicators.ages.keys import raised_counts, usual_width
from fishind_app.indicators.ages.samples import Fish
from fishind_app.indicators.ages.survival import Plan, Survival
from fishind_app.tools.ages.reading import fish_in_words
from fishind_app.tools.ages.sample import Sample
from fishind_app.units import number, spans

_IMPOSSIBLE_SDS = 6
# Picking fish by length widens their spread about the curve, but hardly moves their mean.
_LEAST_SDS, _MOST_SDS, _MOST_SDS_IF_PICKED = 0.8, 1.25, 1.6
_NOTABLE_CHANGE = 0.1  # in the log of survival


def by_model_3(
    sample: Sample, typed: tuple[float, ...], plan: Plan
) -> tuple[Survival, Growth | None, list[str]]:
    fish, (growth, cautions) = sample.fish, _growth(sample, typed)
    found = models.survival_given_length(fish, growth, plan)
    if growth and typed:
        cautions += _off_centre(sample, growth, found, plan)
    # A curve is typed for fish that were picked by length, and model 2 would then need the rest.
    if growth and not (typed and fish.is_aged.all()):
        cautions += _against_model_2(fish, found, plan)
    return found, growth, cautions


def has_sizes_at_age(fish: Fish, plan: Plan) -> bool:
    """Whether length is seen to rise with age."""
    known = fish.in_age_groups().where(fish.is_measured & (fish.age < (plan.plus_age or np.inf)))
    try:
        fit_growth(known.age, known.length, known.count)
    except InputError:
        return False
    return True


def _known(sample: Sample) -> Fish:
    """Fish with a length and an age of their own, weighted to the lengths of all."""
    measured = sample.fish.where(sample.fish.is_measured)
    is_used = measured.age < (sample.plus_age or np.inf)
    if is_used.any():
        measured = replace(measured, count=raised_counts(measured, usual_width(measured.length)))
    return measured.where(is_used)


def _growth(sample: Sample, typed: tuple[float, ...]) -> tuple[Growth | None, list[str]]:
    fish, known = sample.fish, _known(sample)
    if not len(known.age):
        unused = " The growth curve is not used." * bool(typed)
        return None, [f"No aged fish has a length, so ages are taken as a random sample.{unused}"]
    cautions = []
    if lacking := fish.count[~fish.is_measured].sum():
        cautions.append(
            f"Taken as a random sample, for want of a length: {fish_in_words(lacking)}."
        )
    if typed:
        growth = Growth(*typed)
        cautions += _about_spread(known, growth, sample)
        return _for_age_groups(growth, known), cautions
    try:
        growth = fit_growth(np.floor(known.age), known.length, known.count).growth
    except InputError as error:
        return None, [f"{error} So ages are taken as a random sample. To use lengths, give growth."]
    how = (
        ". If they were picked by length, it is biased, and survival is then no better than a "
        "catch curve’s. Give a curve from a random sample, or add the unaged fish."
        if fish.is_aged.all()
        else ", weighted to the lengths of all the measured fish. Those must be a random sample."
    )
    fitted = f"No growth curve was given, so one was fitted to the aged fish{how}"
    return growth, [fitted, *cautions]


def _for_age_groups(growth: Growth, known: Fish) -> Growth:
    """The model has whole ages. Fish with fractions are older than those, and more varied."""
    moved = replace(growth, t0=growth.t0 - _mean(known.age % 1, known))
    within = growth.length_at(known.age) - moved.length_at(np.floor(known.age))
    return replace(moved, variance=growth.variance + _mean(within**2, known))


def _about_spread(known: Fish, growth: Growth, sample: Sample) -> Iterator[str]:
    expected = growth.length_at(known.age)
    sds = (_mean((known.length - expected) ** 2, known) / growth.variance) ** 0.5
    if sds > _IMPOSSIBLE_SDS:
        seen = f"{number(_mean(known.length, known))} {sample.length_unit}".strip()
        cause = (
            f"does not suit the lengths, which lie {number(sds, 2)} standard deviations from it. "
            f"Their mean is {seen}, and it gives {number(_mean(expected, known))}. Check the unit, "
            "and that the last number is a variance"
        )
        raise InputError("The settings", {"growth": cause})
    if not _LEAST_SDS < sds < (_MOST_SDS_IF_PICKED if sample.fish.is_aged.all() else _MOST_SDS):
        yield (
            f"Lengths lie {number(sds, 2)} standard deviations from the growth curve, where about "
            "1 is expected. Survival depends on the curve and its variance, so check them."
        )


def _off_centre(sample: Sample, growth: Growth, found: Survival, plan: Plan) -> Iterator[str]:
    """What survival would be, were the curve moved to run through the middle of the fish."""
    known = _known(sample).in_age_groups()
    seen, expected = _mean(known.length, known), _mean(growth.length_at(known.age), known)
    if abs(seen - expected) < 3 * (growth.variance / known.count.sum()) ** 0.5:
        return
    side = "longer" if seen > expected else "shorter"
    by = f"{number(abs(seen - expected), 2)} {sample.length_unit}".strip()
    doubt = f"On average the fish are {by} {side} than the growth curve says."
    if max(seen, expected) >= growth.linf:
        yield f"{doubt} Survival is very sensitive to this, so check L∞."
        return
    later = float(np.log((growth.linf - seen) / (growth.linf - expected)) / growth.k)
    moved = replace(growth, t0=growth.t0 + later)
    other = models.survival_given_length(sample.fish, moved, replace(plan, resamples=1))
    shown = (found.years >= found.sample_years[0]) & ~np.isnan(found.estimate + other.estimate)
    if not shown.any():
        yield f"{doubt} Survival is very sensitive to this, so check the curve."
        return
    own, its = (float(np.log(one.estimate[shown]).mean()) for one in (found, other))
    if abs(own - its) > _NOTABLE_CHANGE:
        yield (
            f"{doubt} With t₀ {'raised' if later > 0 else 'lowered'} by {number(abs(later), 2)} "
            f"to match, survival averages {np.exp(its):.2f}, and not {np.exp(own):.2f}. Check that "
            "the curve is for these fish, and counts age from the same time of year."
        )


def _against_model_2(fish: Fish, found: Survival, plan: Plan) -> Iterator[str]:
    if not has_sizes_at_age(fish, plan):
        return
    other = models.survival_from_lengths(fish, replace(plan, resamples=1))
    years, own, its = np.intersect1d(found.years, other.years, return_indices=True)
    is_apart = (other.estimate[its] < found.lower[own]) | (other.estimate[its] > found.upper[own])
    is_sampled = years >= found.sample_years[0]
    if len(apart := years[is_apart & is_sampled].tolist()) > max(1, 0.2 * is_sampled.sum()):
        yield (
            f"Model 2 falls outside these intervals in {spans(apart)}. Growth may differ between "
            "years or sexes, or length may vary more in older fish. If the measured fish are a "
            "random sample, model 2 is the safer."
        )


def _mean(values: Array, fish: Fish) -> float:
    return float(np.average(values, weights=fish.count))
