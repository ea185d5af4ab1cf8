"""Tests of a model's terms, and checks of its errors."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import linalg
from scipy.special import chdtrc, fdtrc, ndtr, ndtri

from fishind_app.engine.arrays import Array
from fishind_app.indicators.catch_rates.fitting import Fitted, Part
from fishind_app.indicators.regression.design import Design, Term
from fishind_app.indicators.regression.equations import Equations

# Noell et al. (2015, section 4.1.3) remove a term whose GVIF^(1 / 2 df) is above this.
MOST_INFLATION = 2
_LAMBDAS = np.linspace(-1, 1.5, 51)
_POINTS_DRAWN = 1500


@dataclass(frozen=True)
class TermTest:
    part: str
    term: Term
    df: int
    statistic: float  # F if `is_f`, and otherwise Wald's chi-squared
    is_f: bool
    p: float
    gvif: float | None  # among the main effects, so an interaction has none

    @property
    def inflation(self) -> float | None:
        """How many times wider the term's intervals are for its likeness to the others."""
        return self.gvif and float(self.gvif ** (0.5 / self.df))


def term_tests(part: Part) -> list[TermTest]:
    """Type II: each term after all the others, but for the interactions that contain it."""
    design, fit, gvifs = part.design, part.fit, gvifs_of(part.design)

    def wald(*terms: Term) -> float:
        at = design.columns(*terms)
        if not len(at):
            return 0.0
        lower = linalg.cholesky(fit.covariance[np.ix_(at, at)], lower=True)
        return float(np.sum(linalg.solve_triangular(lower, fit.coefficients[at], lower=True) ** 2))

    tests, is_f = [], bool(np.isfinite(fit.residual_df))
    for term in design.terms[1:]:
        if df := len(design.columns(term)):
            higher = [other for other in design.terms if set(term) < set(other)]
            chi_squared = max(wald(term, *higher) - wald(*higher), 0)
            statistic = chi_squared / df if is_f else chi_squared
            p = fdtrc(df, fit.residual_df, statistic) if is_f else chdtrc(df, statistic)
            tests.append(TermTest(part.name, term, df, statistic, is_f, float(p), gvifs.get(term)))
    return tests


def gvifs_of(design: Design, without: Term = ()) -> dict[Term, float]:
    """Fox and Monette's: det R₁₁ · det (R⁻¹)₁₁, for R the covariance of the columns."""
    mains = [term for term in design.terms if len(term) == 1 and term != without]
    at, gram = design.columns(*mains), design.gram
    if not len(at):
        return {}
    spread = gram[np.ix_(at, at)] - np.outer(gram[0, at], gram[0, at]) / gram[0, 0]
    inverse = np.linalg.inv(spread)
    found: dict[Term, float] = {}
    for term in mains:
        own = np.ix_(*[np.searchsorted(at, design.columns(term))] * 2)
        found[term] = float(
            np.exp(min(np.linalg.slogdet(spread[own])[1] + np.linalg.slogdet(inverse[own])[1], 700))
        )
    return found


@dataclass(frozen=True)
class BoxCox:
    lambdas: Array
    log_likelihood: Array  # less its largest

    @property
    def best(self) -> float:
        return float(self.lambdas[self.log_likelihood.argmax()])


def box_cox(fitted: Fitted) -> BoxCox:
    """Of the catches above zero, over any offset, with the variances in their fitted ratios."""
    part, records = fitted.parts[-1], fitted.records
    columns = part.fit.equations.columns
    catch = records.data[fitted.model.catch].to_numpy(float)[part.rows]
    caught = (catch > 0).astype(float)
    log_y = np.log(np.where(catch > 0, catch, 1)) - records.offset[part.rows]
    log_y = (log_y - np.average(log_y, weights=caught)) * caught  # so that the Jacobian is 1
    residual = (
        part.fit.dispersion
        if part.kind in ("lognormal", "cube-root")
        else np.average(log_y**2, weights=caught)
    )
    ratios = np.array([part.fit.variances[name] / residual for name in columns.names])
    # A trace of weight keeps the equations solvable where a level has only zeros.
    products = columns.unweighted if caught.all() else columns.products(caught + 1e-9)
    equations = Equations(columns, products, np.sqrt(ratios))
    profile = []
    for power in _LAMBDAS:
        y = np.expm1(power * log_y) / power if abs(power) > 1e-9 else log_y
        right = equations.scale * (columns.matrix.T @ y)
        profile.append(
            -caught.sum() / 2 * np.log(max(y @ y - right @ equations.solve(right), 1e-300))
        )
    return BoxCox(_LAMBDAS, np.array(profile) - max(profile))


@dataclass(frozen=True)
class Residuals:
    fitted: Array  # on the link scale, for a sample of the records
    residuals: Array
    normal_quantiles: Array
    quantiles: Array  # of all the residuals
    by_time: Array  # (times, 5): 2.5%, 25%, 50%, 75% and 97.5%, or NaN for a year with none


def residual_summary(fitted: Fitted) -> Residuals:
    """Of the part that gives the size of a catch."""
    part = fitted.parts[-1]
    residuals, n = part.fit.residuals, len(part.fit.residuals)
    sample = np.random.default_rng(1).permutation(n)[:_POINTS_DRAWN]
    # Ranks that are even in the normal quantile, so that the tails are drawn in full.
    scores = np.linspace(-1, 1, 300) * ndtri(1 - 0.5 / n)
    shares = ndtr(scores)
    ranks = np.unique(np.clip(np.round(shares * n - 0.5), 0, n - 1)).astype(int)
    time = fitted.records.data[fitted.time].to_numpy()[part.rows]
    by_time = pd.Series(residuals).groupby(time).quantile([0.025, 0.25, 0.5, 0.75, 0.975]).unstack()
    return Residuals(
        part.fit.predictor[sample],
        residuals[sample],
        ndtri((ranks + 0.5) / n),
        np.sort(residuals)[ranks],
        by_time.reindex(fitted.times).to_numpy(),
    )
