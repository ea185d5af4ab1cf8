"""Bias, interval coverage and speed of the catch curve, and coverage of the beta-binomial.

Run as `make accuracy ARGS=status`. It prints the tables in docs/catch-curve.md and
docs/monitoring.md.
"""

import timeit
from dataclasses import replace

import numpy as np
from scipy.special import logit, ndtr, ndtri

from fishind_app.engine.arrays import Array
from fishind_app.fishery.options import read_options
from fishind_app.indicators.monitoring.schooling import fit_schooling
from fishind_app.indicators.status.curve import expected_shares, fit_curve
from fishind_app.indicators.status.equilibrium import ratios, reference_points
from fishind_app.indicators.status.precision import precision
from fishind_app.tools.status.example import published_biology
from fishind_app.tools.status.options import Assumed

SETS, TRUE_F = 1000, 0.2
BIOLOGY = read_options(Assumed, published_biology("red_emperor")).biology(40)
SHARES = expected_shares(BIOLOGY, TRUE_F)[:, 0]


def schools(random: np.random.Generator, days: int, fish: int, alike: float) -> Array:
    """(A, days). A day's fish are of like age, by a normal copula that keeps the overall ages."""
    scores = np.sqrt(alike) * random.normal(size=(days, 1))
    scores = scores + np.sqrt(1 - alike) * random.normal(size=(days, fish))
    ages = np.searchsorted(np.cumsum(SHARES)[:-1], ndtr(scores))
    return np.array([np.bincount(day, minlength=len(SHARES)) for day in ages], dtype=float).T


def catch_curve(random: np.random.Generator) -> None:
    for days, fish, alike in ((10, 10, 0), (25, 20, 0), (25, 20, 0.2), (6, 80, 0.2)):
        found = []
        for _ in range(SETS):
            by_day = schools(random, days, fish, alike)
            total = by_day.sum(axis=1, keepdims=True)
            curve = fit_curve(total, BIOLOGY)
            error = curve.f[0] - TRUE_F
            found.append(
                [error, *(abs(error) < precision(c, curve).margin for c in (by_day, total))]
            )
        bias, known, unknown = np.mean(found, axis=0)
        print(f"| {days} × {fish} | {alike} | {bias / TRUE_F:+.0%} | {known:.0%} | {unknown:.0%} |")


def beta_binomial(random: np.random.Generator) -> None:
    for days in (6, 15, 50):
        covered = []
        for _ in range(SETS // 4):
            older = random.binomial(20, random.beta(5.4, 3.6, days))  # a share of 0.6, ρ of 0.1
            fit = fit_schooling(older.astype(float), np.full(days, 20.0))
            covered.append(abs(logit(fit.share) - logit(0.6)) < ndtri(0.95) * fit.logit_se)
        print(f"| {days} days | {np.mean(covered):.0%} |")


def speed(random: np.random.Generator) -> None:
    counts = random.multinomial(500, SHARES, SETS).T.astype(float)
    f = fit_curve(counts, BIOLOGY).f
    varied = replace(BIOLOGY, natural_mortality=random.uniform(0.1, 0.2, SETS))
    for name, call in {
        "Catch curve": lambda: fit_curve(counts, BIOLOGY),
        "Ratios": lambda: ratios(BIOLOGY, f),
        "Reference points, one biology": lambda: reference_points(BIOLOGY),
        "Reference points, a biology each": lambda: reference_points(varied),
    }.items():
        print(f"| {name} | {1000 * min(timeit.repeat(call, number=1, repeat=5)):.1f} ms |")


if __name__ == "__main__":
    for table in (catch_curve, beta_binomial, speed):
        table(np.random.default_rng(1))
