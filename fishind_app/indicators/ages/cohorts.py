"""Cohorts in a table of fully recruited fish, after O'Neill (2015, appendix III, Table 1).

A table is (Y years, M ages, R replicates). It holds Y + M − 1 cohorts, oldest first. Link c is
cohort c's numbers over those of the next younger one, in the same year. It is the survival of the
year in which cohort c was first fully recruited, so link M − 1 belongs to the first year.
"""

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.indicators.ages.samples import Places


def cohort_of(years: int, ages: int) -> Places:
    """(Y, M) the cohort in each cell."""
    return np.arange(years)[:, None] + np.arange(ages)[::-1]


def cohort_sums(table: Array) -> Array:
    years, ages, *rest = table.shape
    sums = np.zeros((years + ages - 1, *rest))
    for age in range(ages):
        sums[ages - 1 - age :][:years] += table[:, age]
    return sums


def paired_sums(table: Array) -> tuple[Array, Array]:
    """Each link's older and younger cohort, over the years that hold both."""
    return cohort_sums(table[:, 1:]), cohort_sums(table[:, :-1])


def ratio_links(table: Array) -> Array:
    """Equation 1: where model 3 starts, and model 2's estimate."""
    older, younger = paired_sums(table)
    with np.errstate(divide="ignore", invalid="ignore"):
        return older / younger


def log_strengths(links: Array) -> Array:
    """Of each cohort, against the oldest."""
    return np.concatenate([np.zeros_like(links[:1]), -np.cumsum(np.log(links), axis=0)])


def shares_at_age(links: Array, years: int) -> Array:
    """Equation 2: (Y, M, R) shares of each year's fully recruited fish."""
    logs = log_strengths(links)[cohort_of(years, len(links) + 2 - years)]
    weights = np.exp(logs - logs.max(axis=1, keepdims=True))
    return weights / weights.sum(axis=1, keepdims=True)


def stepped_links(links: Array, observed: Array, expected: Array) -> Array:
    """Equation 9, which compares a link's younger cohort with all older fish in its years."""

    def older_over_younger(table: Array) -> Array:
        older = table.sum(axis=1, keepdims=True) - table.cumsum(axis=1)
        return cohort_sums(older)[1:] / cohort_sums(table)[1:]

    return links * older_over_younger(observed) / older_over_younger(expected)
