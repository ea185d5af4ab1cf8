"""Generalised linear models without random terms, and the Newton search that mixed ones share."""

from dataclasses import dataclass, replace

import numpy as np
import scipy
from scipy import sparse

from fishind_app.engine.arrays import Array
from fishind_app.indicators.regression.equations import Columns, Equations
from fishind_app.indicators.regression.families import TWEEDIE_POWERS, Family, Logit, PowerVariance
from fishind_app.indicators.regression.fit import Fit

_MOST_STEPS = 100
_NO_SDS = np.empty(0)


@dataclass(frozen=True)
class Mode:
    equations: Equations  # with the observed information
    x: Array  # random effects in units of their SD, then coefficients
    predictor: Array
    value: float
    converged: bool


def find_mode(
    columns: Columns,
    family: Family,
    y: Array,
    offset: Array,
    sds: Array = _NO_SDS,
    precision: Array | float = 1.0,
    start: Array | None = None,
) -> Mode:
    """Minimise Σ precision · loss + |random effects|² / 2, which is convex."""
    scale, q = columns.scale(sds), columns.n_random
    x = np.zeros(len(scale)) if start is None else start
    if start is None and columns.n_fixed:
        x[q] = family.start(y, offset)  # the intercept

    def at(x: Array) -> tuple[Array, float]:
        eta = offset + columns.matrix @ (scale * x)
        with np.errstate(over="ignore", invalid="ignore"):
            return eta, float(np.sum(precision * family.loss(y, eta)) + x[:q] @ x[:q] / 2)

    eta, value = at(x)
    for _ in range(_MOST_STEPS):
        slope, weight, _third = family.derivatives(y, eta)
        equations = Equations(columns, columns.products(precision * weight), sds)
        gradient = scale * (columns.matrix.T @ (precision * slope))
        gradient[:q] += x[:q]
        step = equations.solve(gradient)
        if (move := np.abs(columns.matrix @ (scale * step)).max()) < 1e-9:
            return Mode(equations, x, eta, value, True)
        step *= min(1, 5 / move)
        # Near the mode, rounding hides the gain that a Newton step is sure to make.
        while not (trial := at(x - step))[1] <= value + 1e-12 * abs(value) and move > 1e-4:
            step, move = step / 2, move / 2
        x, (eta, value) = x - step, trial
    return Mode(equations, x, eta, value, False)


def pearson(family: Family, y: Array, eta: Array, df: float) -> float:
    return float(np.sum(family.derivatives(y, eta)[0] ** 2 / family.expected_weight(eta)) / df)


def as_fit(mode: Mode, family: Family, y: Array, offset: Array, dispersion: float) -> Fit:
    """For a mode that was found at a precision of 1."""
    eta, deviance = mode.predictor, family.deviance(y, mode.predictor)
    intercept = Columns({}, sparse.csr_array(np.ones((len(y), 1))))
    null = family.deviance(y, find_mode(intercept, family, y, offset).predictor).sum()
    return Fit(
        equations=mode.equations,
        effects=mode.equations.scale * mode.x,
        covariance=dispersion * mode.equations.fixed_covariance,
        error_scale=np.sqrt(dispersion),
        variances={},
        dispersion=dispersion,
        predictor=eta,
        residuals=-np.sign(family.derivatives(y, eta)[0]) * np.sqrt(np.abs(deviance) / dispersion),
        explained=float(1 - deviance.sum() / null),
        converged=mode.converged,
        overdispersion=pearson(family, y, eta, len(y)) / dispersion,
    )


def fit_glm(columns: Columns, family: Family, y: Array, offset: Array) -> Fit:
    """As R's glm: the expected information, and Pearson's estimate of the dispersion."""
    mode, df = find_mode(columns, family, y, offset), len(y) - columns.n_fixed
    if isinstance(family, Logit):
        return replace(as_fit(mode, family, y, offset, 1), log_likelihood=-mode.value)
    expected = Equations(columns, columns.products(family.expected_weight(mode.predictor)), _NO_SDS)
    dispersion = pearson(family, y, mode.predictor, df)
    return replace(
        as_fit(replace(mode, equations=expected), family, y, offset, dispersion), residual_df=df
    )


def fit_tweedie(columns: Columns, y: Array, offset: Array) -> Fit:
    """Power and dispersion by maximum likelihood. Standard errors allow for the power's."""
    start: Array | None = None

    def profile(power: float) -> tuple[float, Mode, float]:
        nonlocal start
        family = PowerVariance(power)
        mode = find_mode(columns, family, y, offset, start=start)
        start, near = mode.x, np.log(family.deviance(y, mode.predictor).mean() + 1e-12)
        best = scipy.optimize.minimize_scalar(
            lambda log_phi: mode.value / np.exp(log_phi) - family.log_constant(y, np.exp(log_phi)),
            bounds=(near - 3, near + 6),
            options={"xatol": 1e-7},
        )
        return best.fun, mode, float(np.exp(best.x))

    power = scipy.optimize.minimize_scalar(
        lambda p: profile(p)[0], bounds=TWEEDIE_POWERS, options={"xatol": 1e-6}
    ).x
    step = 0.002
    (below, low, _), (above, high, _), (value, mode, dispersion) = (
        profile(power + change) for change in (-step, step, 0)
    )
    fit = as_fit(mode, PowerVariance(power), y, offset, dispersion)
    curvature, drift = (below - 2 * value + above) / step**2, (high.x - low.x) / (2 * step)
    allowance = np.outer(drift, drift) / curvature if curvature > 0 else 0
    return replace(
        fit, covariance=fit.covariance + allowance, log_likelihood=-value, power=float(power)
    )
