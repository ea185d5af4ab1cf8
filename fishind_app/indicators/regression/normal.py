"""Normal errors: least squares, REML, and a model for the residual variance."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import scipy
from scipy import sparse

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.indicators.regression.equations import Columns, Equations
from fishind_app.indicators.regression.families import PowerVariance
from fishind_app.indicators.regression.fit import NIL, Fit
from fishind_app.indicators.regression.glm import find_mode

_MOST_ROUNDS = 50


def fit_normal(columns: Columns, y: Array, weights: Array | None = None) -> Fit:
    """REML minimises log|M| + (n − p) · (1 + log(2π r² / (n − p))) over the ratios of the
    variances to the residual one, where r² is the penalised sum of squares.
    """
    w = np.ones(len(y)) if weights is None else weights
    # r² is a difference, whose rounding would stall the search if it held the mean.
    mean = np.average(y, weights=w)
    right, squares = columns.matrix.T @ (w * (y - mean)), float(w @ (y - mean) ** 2)
    products = columns.unweighted if weights is None else columns.products(weights)
    df, floor = len(y) - columns.n_fixed, columns.sizes / w.sum()
    units = np.sqrt(1 / columns.sizes)  # in which the criterion's curvatures are near 1

    @lru_cache(maxsize=1)  # the search ends where it last looked
    def solved(*ratios: float) -> tuple[Equations, Array, float, float]:
        equations = Equations(columns, products, np.sqrt(ratios))
        x = equations.solve(equations.scale * right)
        left = squares - x @ (equations.scale * right)
        if left <= 1e-11 * (squares + w.sum() * mean**2):
            raise InputError("The model fits every catch exactly, so there is no error to measure.")
        value = equations.log_determinant + df * (1 + np.log(2 * np.pi * left / df))
        return equations, x, left, value

    def criterion(position: Array) -> tuple[float, Array]:
        ratios = np.exp(units * position) - floor
        equations, x, left, value = solved(*ratios)
        slope = columns.by_term(1 - equations.inverse_diagonal - df * x**2 / left) / ratios
        return value, slope * (ratios + floor) * units

    ratios, converged = np.empty(0), True
    if columns.names:
        found = scipy.optimize.minimize(
            criterion,
            np.log(floor + 0.2 / w.mean()) / units,
            jac=True,
            method="L-BFGS-B",
            bounds=scipy.optimize.Bounds(
                np.log(floor * (1 + NIL)) / units, np.log(floor + 1e5) / units
            ),
            options={"ftol": 1e-15, "gtol": 1e-5, "maxiter": 200},
        )
        ratios = np.exp(units * found.x) - floor
        converged = bool(np.all((np.abs(found.jac / units) < 0.05) | (ratios < 10 * NIL * floor)))
    equations, x, left, value = solved(*ratios)
    variance, effects = left / df, equations.scale * x
    effects[columns.n_random] += mean  # the intercept
    predictor = columns.matrix @ effects
    residuals = np.sqrt(w) * (y - predictor)
    if not columns.names:
        value = len(y) * (1 + np.log(2 * np.pi * left / len(y)))
    return Fit(
        equations=equations,
        effects=effects,
        covariance=variance * equations.fixed_covariance,
        error_scale=np.sqrt(variance),
        variances=dict(
            zip(columns.names, variance * ratios * (ratios > 10 * NIL * floor), strict=True)
        ),
        dispersion=variance * float(np.mean(1 / w)),
        predictor=predictor,
        residuals=residuals / np.sqrt(variance),
        explained=1 - float(residuals @ residuals) / squares,
        converged=converged,
        residual_df=np.inf if columns.names else df,
        log_likelihood=float(np.log(w).sum() - value) / 2,
    )


def fit_with_dispersion(columns: Columns, y: Array, spread: sparse.csr_array) -> tuple[Fit, Array]:
    """The fit, and the coefficients of the residual variance, which is log-linear in `spread`.

    It alternates with a Gamma model of r² / (1 − leverage), weighted by 1 − leverage, which gives
    the REML estimates (Lee and Nelder's extended quasi-likelihood, as in O'Neill 2015).
    """
    model, gamma = Columns({}, spread), PowerVariance(2)
    variances = np.ones(len(y))
    for _ in range(_MOST_ROUNDS):
        fit = fit_normal(columns, y, 1 / variances)
        free = np.maximum(1 - fit.equations.record_variances() / variances, 1e-6)
        # The floor keeps a level whose few records are fitted exactly from taking all the weight.
        squares = np.maximum((y - fit.predictor) ** 2 / free, 1e-9 * fit.dispersion)
        squares = np.where(free < 1e-4, fit.dispersion, squares)
        mode = find_mode(model, gamma, squares, np.zeros(len(y)), precision=free / 2)
        updated = np.maximum(np.exp(mode.predictor), 1e-3 * fit.dispersion)
        if np.abs(np.log(updated / variances)).max() < 1e-6:
            return fit, mode.x
        variances = updated
    return replace(fit, converged=False), mode.x
