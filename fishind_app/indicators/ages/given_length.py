"""Model 3 of O'Neill (2015, appendix III): survival from ages that are random within a length.

    P(age a | length l, year y) ∝ w[y, a] × density[l, a]

For fully recruited ages w is the cohort's strength, and for younger ones it is free. The
log-likelihood is concave in log w. Newton's method reaches the maximum that the published
iteration does, in a few steps where that takes hundreds.

Axes: Y years, L lengths, A ages and R replicates.
"""

from dataclasses import dataclass

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.indicators.ages import cohorts
from fishind_app.indicators.ages.samples import Mask

_MOST_STEPS = 200
_LEAST_DENSITY = 1e-30  # so that no length is impossible
_RUNAWAY = 9.0  # a log ratio beyond this is on its way to zero or infinity


@dataclass(frozen=True)
class CohortFit:
    # (Y + A − young − 2, R). The last Y − 1 belong to every year but the last, and the rest to
    # the years before. It is 0 if the older cohort has no fish, infinite if the younger has none,
    # and NaN if neither has, or they were never sampled together.
    survival: Array
    fitted: Array  # (Y, A, R) expected numbers
    converged: Mask  # (R,)


def length_density(lengths: Array, mean_at_age: Array, variance: float) -> Array:
    """(L, A) normal densities, each row in proportion. An unknown length suits every age."""
    logs = np.nan_to_num(-0.5 * (lengths[:, None] - mean_at_age) ** 2 / variance)
    return np.exp(logs - logs.max(axis=1, keepdims=True))


def fit_given_length(at_age: Array, at_length: Array, density: Array, young: int) -> CohortFit:
    """The likelihood needs only two margins of the aged fish: (Y, A, R) and (Y, L, R).

    Years and ages are consecutive, with zeros where there is no sample. The first `young` ages
    are not fully recruited, and at least two must be. `density` is (L, A).
    """
    at_age, at_length = np.asarray(at_age, float), np.asarray(at_length, float)
    density = density.clip(_LEAST_DENSITY)
    years, ages, replicates = at_age.shape
    full = at_age[:, young:]
    is_sampled, is_seen = full.sum(axis=1, keepdims=True) > 0, cohorts.cohort_sums(full) > 0
    # An empty cell's best weight is zero, which Newton's method would only creep towards.
    in_cohort = is_seen[cohorts.cohort_of(years, ages - young)] & is_sampled
    possible = np.concatenate([at_age[:, :young] > 0, in_cohort], axis=1)

    logs, fitted = _start(at_age, young), np.zeros_like(at_age)
    best, logs_at_best = np.full(replicates, -np.inf), logs.copy()
    damping, active = np.full(replicates, 0.1), np.arange(replicates)
    tolerance = 1e-6 + 1e-12 * at_age.sum(axis=(0, 1))
    for _ in range(_MOST_STEPS):
        seen, lengths = at_age[..., active], at_length[..., active]
        weights = _weights(logs[..., active], possible[..., active])
        mixture = (density @ weights).clip(_LEAST_DENSITY**2)
        likelihood = (seen * np.log(weights.clip(1e-300))).sum(axis=(0, 1))
        likelihood -= (lengths * np.log(mixture)).sum(axis=(0, 1))

        # A step that made things worse is taken again, shorter (Levenberg and Marquardt).
        is_better = likelihood >= best[active] - tolerance[active]
        better, worse = active[is_better], active[~is_better]
        best[better], logs_at_best[..., better] = likelihood[is_better], logs[..., better]
        damping[better], damping[worse] = (damping[better] / 10).clip(1e-9), damping[worse] * 100
        logs[..., worse] = logs_at_best[..., worse]

        expected = weights * (density.T @ (lengths / mixture))
        fitted[..., better] = expected[..., is_better]
        score = seen - expected
        misfit = np.maximum(
            np.abs(score[:, :young]).max(axis=(0, 1), initial=0),
            np.abs(cohorts.cohort_sums(score[:, young:])).max(axis=0),
        )
        is_done = is_better & (misfit < tolerance[active])
        if (go := is_better & ~is_done).any():
            information = _information(
                weights[..., go], expected[..., go], (lengths / mixture**2)[..., go], density
            )
            step = _newton_step(information, score[..., go], young, damping[active[go]])
            logs[..., active[go]] += step
        if not len(active := active[~is_done]):
            break

    survival = _links(logs_at_best[:, young:], is_seen, is_sampled)
    return CohortFit(survival, fitted, ~np.isin(np.arange(replicates), active))


def _start(at_age: Array, young: int) -> Array:
    """(Y, A, R) log weights, from equation 1 and one step of equation 9."""
    padded = at_age + 0.5
    full, years = padded[:, young:], len(at_age)
    totals = full.sum(axis=1, keepdims=True)
    links = cohorts.ratio_links(full)
    links = cohorts.stepped_links(links, full, totals * cohorts.shares_at_age(links, years))
    strengths = cohorts.log_strengths(links)[cohorts.cohort_of(years, full.shape[1])]
    level = np.logaddexp.reduce(strengths, axis=1, keepdims=True)
    return np.concatenate([level + np.log(padded[:, :young] / totals), strengths], axis=1)


def _weights(logs: Array, possible: Mask) -> Array:
    logs = np.where(possible, logs, -1e300)
    return np.exp(logs - logs.max(axis=1, keepdims=True)) * possible


def _information(weights: Array, expected: Array, over_squares: Array, density: Array) -> Array:
    """(R, Y, A, A) minus the second derivatives, by each year's log weights."""
    years, ages, replicates = weights.shape
    pairs = (density[:, :, None] * density[:, None, :]).reshape(len(density), -1)
    shared = np.moveaxis(over_squares, -1, 0).reshape(-1, len(density)) @ pairs
    own = np.moveaxis(weights, -1, 0)
    information = shared.reshape(replicates, years, ages, ages) * -own[..., None]
    information *= own[..., None, :]
    information[..., range(ages), range(ages)] += np.moveaxis(expected, -1, 0)
    return information


def _newton_step(information: Array, score: Array, young: int, damping: Array) -> Array:
    """(Y, A, R). Each year's young ages are solved for first, which leaves only the cohorts."""
    replicates, years, ages, _ = information.shape
    full, ridge = ages - young, damping[:, None, None]
    system = np.concatenate([information, np.moveaxis(score, -1, 0)[..., None]], axis=-1)
    solved = np.linalg.solve(
        system[..., :young, :young] + ridge[..., None] * np.eye(young), system[..., :young, young:]
    )
    left = system[..., young:, young:] - system[..., young:, :young] @ solved

    count = years + full - 1
    matrix, target = ridge * np.eye(count), np.zeros((replicates, count, 1))
    for year in range(years):  # whose cohorts run from its oldest age to its youngest
        own = slice(year, year + full)
        matrix[:, own, own] += left[:, year, ::-1, -2::-1]
        target[:, own] += left[:, year, ::-1, -1:]
    of_cohorts = np.linalg.solve(matrix, target)[:, cohorts.cohort_of(years, full)]
    of_young = solved[..., -1:] - solved[..., :-1] @ of_cohorts
    return np.moveaxis(np.concatenate([of_young, of_cohorts], axis=2)[..., 0], 0, -1)


def _links(logs: Array, is_seen: Mask, is_sampled: Mask) -> Array:
    strengths = np.where(is_seen, np.concatenate([logs[0, :0:-1], logs[:, 0]]), -np.inf)
    together, _ = cohorts.paired_sums(is_sampled * np.ones_like(logs))
    with np.errstate(invalid="ignore", over="ignore"):
        ratios = strengths[:-1] - strengths[1:]
        ratios = np.where(np.abs(ratios) > _RUNAWAY, ratios * np.inf, ratios)
        return np.where(together > 0, np.exp(ratios), np.nan)
