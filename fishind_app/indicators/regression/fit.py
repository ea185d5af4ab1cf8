"""What any regression gives."""

from dataclasses import dataclass

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.indicators.regression.equations import Equations

# A variance is searched for as log(variance + c), which is well scaled both near zero and far
# from it when c is the sampling variance of one level's mean. This share of c stands for zero.
NIL = 1e-9


@dataclass(frozen=True)
class Fit:
    equations: Equations
    effects: Array  # (q + p,) the random terms' conditional modes, then the coefficients
    covariance: Array  # (p, p) of the coefficients
    error_scale: float  # times a draw from `equations`, an error in `effects`
    variances: dict[str, float]  # by random term
    dispersion: float  # for a normal model, the mean residual variance
    predictor: Array  # (n,) on the link scale, with the offset and the random effects
    residuals: Array  # (n,) deviance residuals over their dispersion's root
    explained: float  # the share of the deviance
    converged: bool
    # With an estimated dispersion and no random term, tests and intervals use it.
    residual_df: float = np.inf
    log_likelihood: float | None = None  # restricted, for a normal model with random terms
    # Pearson's dispersion over the one used. Far above 1, the standard errors are too small.
    overdispersion: float = 1
    power: float | None = None  # of a Tweedie model

    @property
    def coefficients(self) -> Array:
        return self.effects[self.equations.columns.n_random :]

    def random_effects(self, effects: Array | None = None) -> dict[str, Array]:
        columns = self.equations.columns
        return dict(
            zip(
                columns.names,
                columns.split(self.effects if effects is None else effects),
                strict=True,
            )
        )
