"""Survival by year from sampled fish, by the mixture models, with bootstrap intervals."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.indicators.ages.given_length import fit_given_length, length_density
from fishind_app.indicators.ages.growth import Growth, fit_growth
from fishind_app.indicators.ages.keys import raised_counts, usual_width
from fishind_app.indicators.ages.random_lengths import Tallies, fit_random_lengths
from fishind_app.indicators.ages.samples import Fish, Mask, Places, resample, size_groups, tally
from fishind_app.indicators.ages.sizes import powers

_GROUPS_IN_AN_SD = 4  # grouping lengths so finely loses about 0.5% of their variance at age
_MOST_GROUPS = 200
_CELLS_AT_ONCE = 2_000_000
_LEAST_OTOLITHS = 30


@dataclass(frozen=True)
class Plan:
    full_age: int
    plus_age: int | None = None
    resamples: int = 500
    seed: int = 1


@dataclass(frozen=True)
class Abundance:
    """For each of the fish's `years`."""

    index: Array  # NaN where there is none
    log_se: Array


@dataclass(frozen=True)
class Survival:
    years: Places  # each estimate is from that year to the next
    estimate: Array  # NaN where there is none
    lower: Array
    upper: Array
    sample_years: Places
    ages: Places
    observed: Array  # (sample years, ages)
    fitted: Array
    converged: bool = True
    unsettled: int = 0  # resamples that did not converge, which are used as they stood


def peak_age(fish: Fish, plus_age: int | None = None) -> int:
    """The commonest single age, once any picking of the aged fish by length is undone."""
    measured = fish.where(fish.is_measured)
    if measured.is_aged.any() and not measured.is_aged.all():
        fish = replace(measured, count=raised_counts(measured, usual_width(measured.length)))
    is_single = fish.ages < (plus_age or np.inf)
    return int(fish.ages[(fish.at_age().sum(axis=0) * is_single).argmax()])


def survival_given_length(fish: Fish, growth: Growth | None, plan: Plan) -> Survival:
    """Model 3. Fish without a length, or all if there is no growth, count as a random sample."""
    fish = fish.in_age_groups()
    fish = fish.where(fish.age < (plan.plus_age or np.inf)).merged()
    years, ages = fish.years, fish.ages
    if growth:
        width = _width(fish.length, growth.variance)
        group, lengths = size_groups(fish.length[:, None], np.array([width]), fish.count)
        density = length_density(lengths[:, 0], growth.length_at(ages * 1.0), growth.variance)
    else:
        group, density = np.zeros_like(fish.year), np.ones((1, len(ages)))
    fish = replace(fish, length=group * 1.0, otolith=np.zeros(len(group))).merged()
    year, age, group = fish.year - years[0], fish.age.astype(int) - ages[0], fish.length.astype(int)

    def fit(counts: Array) -> tuple[Array, Mask, Array]:
        found = fit_given_length(
            tally((year, age), (len(years), len(ages)), counts),
            tally((year, group), (len(years), len(density)), counts),
            density,
            max(plan.full_age - ages[0], 0),
        )
        return found.survival, found.converged, found.fitted

    estimate, converged, fitted = fit(fish.count[:, None])
    cells = len(years) * (len(ages) ** 2 + len(density)) + (len(years) + len(ages)) ** 2
    draws = _bootstrap(fish, plan, cells, lambda counts, _: fit(counts)[:2])
    return _summary(fish, estimate, converged, draws, fish.at_age(), fitted[..., 0])


def survival_from_lengths(fish: Fish, plan: Plan, abundance: Abundance | None = None) -> Survival:
    """Model 2, or with an index model 1."""
    fish = _scaled(fish.in_age_groups(plan.plus_age)).merged()
    years, ages, is_aged = fish.years, fish.ages, fish.is_aged
    aged, unaged = fish.where(is_aged), fish.where(~is_aged)
    widths = np.array([_width(fish.length, 1), 2 * _width(fish.otolith, 1)])
    group, sizes = size_groups(
        np.column_stack([unaged.length, unaged.otolith]), widths, unaged.count
    )
    age, terms = aged.age.astype(int) - ages[0], powers(aged.length, aged.otolith)

    def tallies(counts: Array, index: Array | None) -> Tallies:
        own = counts[is_aged]
        return Tallies(
            tally((aged.year - years[0], age), (len(years), len(ages)), own),
            np.stack([terms[age == one].T @ own[age == one] for one in range(len(ages))]),
            tally((unaged.year - years[0], group), (len(years), len(sizes)), counts[~is_aged]),
            sizes[:, 0],
            sizes[:, 1],
            index,
        )

    young, has_plus = max(plan.full_age - ages[0], 0), bool(ages[-1] == plan.plus_age)
    index = abundance.index[:, None] if abundance else None
    best = fit_random_lengths(tallies(fish.count[:, None], index), young, has_plus)

    def refit(counts: Array, rng: np.random.Generator) -> tuple[Array, Mask]:
        drawn = None
        if abundance:
            errors = rng.standard_normal((len(years), counts.shape[1]))
            drawn = abundance.index[:, None] * np.exp(abundance.log_se[:, None] * errors)
        found = fit_random_lengths(tallies(counts, drawn), young, has_plus, best.state, 1e-4)
        return found.survival, found.converged

    draws = _bootstrap(fish, plan, 8 * (len(years) + len(ages)) * (len(sizes) + len(ages)), refit)
    observed, fitted = best.numbers[..., 0], best.fitted[..., 0]
    return _summary(fish, best.survival, best.converged, draws, observed, fitted)


def otolith_power(fish: Fish) -> float | None:
    """b in otolith weight = a × length^b, or None if otoliths cannot help to age the unaged."""
    weighed = fish.where((fish.otolith > 0) & (fish.length > 0))
    known = weighed.where(weighed.is_aged)
    if weighed.is_aged.all() or known.count.sum() < _LEAST_OTOLITHS or len(set(known.age)) < 3:
        return None
    logs = np.log(weighed.length), np.log(weighed.otolith)
    power = float(np.polyfit(*logs, 1, w=np.sqrt(weighed.count))[0])
    return power if power > 0.2 else None


def _scaled(fish: Fish) -> Fish:
    """With otoliths made linear in length, and both in their standard deviations at age."""

    def in_sds(size: Array) -> Array:
        known = fish.is_aged & ~np.isnan(size)
        variance = fit_growth(fish.age[known], size[known], fish.count[known]).growth.variance
        return np.asarray((size - np.nanmean(size)) / max(variance**0.5, 0.01 * np.nanstd(size)))

    otolith = np.full(len(fish.count), np.nan)
    if fish.is_aged.all():  # and so sizes have nothing to add
        return replace(fish, length=otolith, otolith=otolith)
    if power := otolith_power(fish):
        is_usable = fish.is_measured & (fish.otolith > 0)
        otolith = in_sds(np.where(is_usable, fish.otolith, np.nan) ** (1 / power))
    return replace(fish, length=in_sds(fish.length), otolith=otolith)


def _width(sizes: Array, variance: float) -> float:
    known = sizes[~np.isnan(sizes)]
    # By quantiles, so that one mistyped size does not coarsen all the rest.
    span = np.ptp(np.quantile(known, [0.01, 0.99])) if len(known) else 0
    return float(max(variance**0.5 / _GROUPS_IN_AN_SD, span / _MOST_GROUPS))


def _bootstrap(
    fish: Fish,
    plan: Plan,
    cells: int,
    fit: Callable[[Array, np.random.Generator], tuple[Array, Mask]],
) -> tuple[Array, Mask]:
    """In blocks that bound the memory, given the `cells` that one resample needs."""
    rng = np.random.default_rng(plan.seed)
    block = max(_CELLS_AT_ONCE // max(cells, len(fish.count)), 1)
    sizes = np.diff([*range(0, plan.resamples, block), plan.resamples])
    survival, converged = zip(*(fit(resample(fish, size, rng), rng) for size in sizes), strict=True)
    return np.hstack(survival), np.hstack(converged)


def _summary(
    fish: Fish,
    estimate: Array,
    converged: Mask,
    draws: tuple[Array, Mask],
    observed: Array,
    fitted: Array,
) -> Survival:
    resampled, settled = draws
    # A resample that says nothing of a year counts against both ends of its interval.
    is_silent = np.isnan(resampled)
    lower = np.quantile(np.where(is_silent, 0, resampled), 0.025, axis=1, method="lower")
    upper = np.quantile(np.where(is_silent, np.inf, resampled), 0.975, axis=1, method="higher")
    # Every resample of an empty cohort is empty, so a zero would look certain.
    exists = (estimate[:, 0] > 0) & np.isfinite(estimate[:, 0])
    point, lower, upper = (np.where(exists, one, np.nan) for one in (estimate[:, 0], lower, upper))
    years = np.arange(-len(point), 0) + fish.years[-1]
    return Survival(
        years, point, lower, upper, fish.years, fish.ages, observed, fitted,
        bool(converged[0]), int((~settled).sum()),
    )  # fmt: skip
