"""Generalised linear mixed models, by Laplace's approximation as in glmmTMB.

It minimises  Σ loss / φ − constant + |û|² / 2 + log|H| / 2,  where û is the mode of the random
effects and H their block of the mixed-model equations.
"""

from dataclasses import replace

import numpy as np
import scipy
from scipy import linalg

from fishind_app.engine.arrays import Array
from fishind_app.indicators.regression.equations import Columns, Equations
from fishind_app.indicators.regression.families import TWEEDIE_POWERS, Family, Logit, PowerVariance
from fishind_app.indicators.regression.fit import NIL, Fit
from fishind_app.indicators.regression.glm import Mode, as_fit, find_mode, pearson

_STARTING_SD = 0.3
_DIFFERENCE = 1e-3
_MOST_ROUNDS = 8


def fit_laplace(columns: Columns, family: Family, y: Array, offset: Array) -> Fit:
    """Gamma's dispersion, and Tweedie's with its power, are estimated by maximum likelihood.

    Quasi-Poisson has no likelihood for its dispersion, so it alternates with Pearson's estimate.
    """
    sds = np.full(len(columns.names), _STARTING_SD)
    if isinstance(family, Logit):
        return _Search(columns, family, y, offset, sds, 1).run()
    eta = find_mode(columns, family, y, offset, sds).predictor
    dispersion = float(family.deviance(y, eta).mean())
    if family.power > 1:
        return _Search(columns, family, y, offset, sds, dispersion).run()
    for _ in range(_MOST_ROUNDS):
        fit = _Search(columns, family, y, offset, sds, dispersion).run()
        used = columns.n_fixed + np.sum(1 - fit.equations.inverse_diagonal[: columns.n_random])
        before, dispersion = dispersion, pearson(family, y, fit.predictor, len(y) - used)
        if abs(dispersion / before - 1) < 1e-4:
            return fit
        sds = np.sqrt([fit.variances[name] + 1e-6 for name in columns.names])
    return replace(fit, converged=False)


class _Search:
    """Over coefficients, variances and the family's parameters, scaled to curvatures near 1."""

    def __init__(
        self,
        columns: Columns,
        family: Family,
        y: Array,
        offset: Array,
        sds: Array,
        dispersion: float,
    ) -> None:
        self.columns, self.y, self.offset = columns, y, offset
        self.family, self.dispersion = family, dispersion
        self.random = Columns(columns.groups, columns.fixed[:, :0])
        joint = find_mode(columns, family, y, offset, sds, 1 / dispersion)
        self.modes, self.centre = np.split(joint.x, [columns.n_random])
        self.root = linalg.cholesky(joint.equations.fixed_covariance, lower=True)
        self.floor = columns.sizes * dispersion / family.expected_weight(joint.predictor).sum()

        power = family.power if isinstance(family, PowerVariance) else 1
        # Gamma estimates its dispersion, and Tweedie its power too.
        own = [np.log(dispersion)] * (power > 1) + [power] * (1 < power < 2)
        self.units = np.concatenate(
            [np.sqrt(2 / columns.sizes), [np.sqrt(2 / len(y)), np.sqrt(0.2 / len(y))][: len(own)]]
        )
        self.start = np.concatenate([np.log(self.floor + sds**2), own])
        limits = [(np.log(c * (1 + NIL)), np.log(c + 100)) for c in self.floor]
        limits += [(np.log(dispersion) - 15, np.log(dispersion) + 15), TWEEDIE_POWERS][: len(own)]
        self.limits = (np.array(limits) - self.start[:, None]) / self.units[:, None]

    def run(self) -> Fit:
        p, columns = len(self.centre), self.columns
        found = scipy.optimize.minimize(
            self._value_and_gradient,
            np.zeros(p + len(self.start)),
            jac=True,
            method="L-BFGS-B",
            bounds=[(None, None)] * p + self.limits.tolist(),
            options={"ftol": 1e-14, "gtol": 1e-5, "maxiter": 300, "maxcor": 30},
        )
        value, mode, family, dispersion, sds, coefficients = self._at(found.x)
        weight = family.derivatives(self.y, mode.predictor)[1] / dispersion
        equations = Equations(columns, columns.products(weight), sds)
        joint = replace(mode, equations=equations, x=np.concatenate([mode.x, coefficients]))
        variances = sds**2 * (sds**2 > 10 * NIL * self.floor)
        at_limit = np.r_[np.zeros(p, bool), np.isclose(found.x[p:, None], self.limits).any(axis=1)]
        is_tweedie = len(self.start) == len(sds) + 2
        return replace(
            as_fit(joint, family, self.y, self.offset, dispersion),
            covariance=equations.fixed_covariance,
            error_scale=1.0,
            variances=dict(zip(columns.names, variances, strict=True)),
            converged=mode.converged and bool(np.all(at_limit | (np.abs(found.jac) < 0.02))),
            log_likelihood=None if self.family == PowerVariance(1) else -value,
            power=family.power if is_tweedie and isinstance(family, PowerVariance) else None,
        )

    def _at(self, position: Array) -> tuple[float, Mode, Family, float, Array, Array]:
        whitened, rest = np.split(position, [len(self.centre)])
        log_variances, own = np.split(self.start + self.units * rest, [len(self.floor)])
        sds = np.sqrt(np.maximum(np.exp(log_variances) - self.floor, NIL * self.floor))
        family = PowerVariance(float(own[1])) if len(own) > 1 else self.family
        dispersion = float(np.exp(own[0])) if len(own) else self.dispersion
        coefficients = self.centre + self.root @ whitened
        offset = self.offset + self.columns.fixed @ coefficients
        mode = find_mode(self.random, family, self.y, offset, sds, 1 / dispersion, self.modes)
        self.modes, value = mode.x, mode.value + mode.equations.log_determinant / 2
        if len(own) and isinstance(family, PowerVariance):
            value -= family.log_constant(self.y, dispersion)
        return value, mode, family, dispersion, sds, coefficients

    def _value_and_gradient(self, position: Array) -> tuple[float, Array]:
        value, mode, family, dispersion, sds, _ = self._at(position)
        equations, z, u = mode.equations, self.random.matrix, mode.x
        slope, weight, third = (d / dispersion for d in family.derivatives(self.y, mode.predictor))
        # log|H| moves with η, directly and through the shift that η gives to the mode.
        direct = third * equations.record_variances() / 2
        shift = equations.solve(equations.scale * (z.T @ direct))
        by_eta = slope + direct - weight * (z @ (equations.scale * shift))
        by_sd = self.random.by_term(u * (z.T @ by_eta) - shift * (z.T @ slope))
        by_sd += self.random.by_term(1 - equations.inverse_diagonal) / sds
        by_variance = by_sd / (2 * sds) * (sds**2 + self.floor) * self.units[: len(sds)]

        gradient = [*(self.root.T @ (self.columns.fixed.T @ by_eta)), *by_variance]
        for i in range(len(gradient), len(position)):
            step = _DIFFERENCE * np.eye(1, len(position), i)[0]
            gradient.append(
                (self._at(position + step)[0] - self._at(position - step)[0]) / (2 * _DIFFERENCE)
            )
        return value, np.array(gradient)
