"""Standard errors and correlations of a stock model's estimated parameters."""

from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from fishind_app.fishery.spec import Number, Spec, fault

# `log_compensation` is ln((5h - 1) / (1 - h)) for steepness h; the rest are on their own scales.
Estimated = Literal[
    "log_compensation",
    "log_r0",
    "recruitment_peak",
    "recruitment_concentration",
    "fleet_l50_mm",
    "fleet_slope_per_mm",
    "survey_l50_mm",
    "survey_slope_per_mm",
    "catchability_amplitude",
    "catchability_skew",
]


class Uncertainty(Spec):
    parameters: tuple[Estimated, ...] = Field((), title="Parameters")
    standard_errors: tuple[Annotated[Number, Field(ge=0)], ...] = Field((), title="Standard errors")
    correlations: tuple[tuple[Annotated[Number, Field(ge=-1, le=1)], ...], ...] = Field(
        (), title="Correlations (lower triangle)"
    )

    @model_validator(mode="after")
    def _is_a_covariance(self) -> Self:
        n = len(self.parameters)
        if len(set(self.parameters)) < n:
            raise fault("parameters", "names one parameter twice")
        if len(self.standard_errors) != n:
            raise fault("standard_errors", f"needs one for each of the {n} parameters")
        for name, error in zip(self.parameters, self.standard_errors, strict=True):
            if name.startswith(("log_", "catchability_")) and error > 2:
                cause = f"the one for {name} is on a log scale, and must be at most 2"
                raise fault("standard_errors", cause)
        rows = self.correlations
        if rows and [(len(r), r[-1:]) for r in rows] != [(i + 1, (1,)) for i in range(n)]:
            raise fault("correlations", f"needs {n} rows of 1, 2, … values, each ending in 1")
        try:
            self.cholesky()
        except np.linalg.LinAlgError:
            raise fault("correlations", "contradict each other (not positive definite)") from None
        return self

    def cholesky(self) -> NDArray[np.float64]:
        """The matrix that turns independent standard normal draws into parameter errors."""
        correlation = np.eye(len(self.parameters))
        for i, row in enumerate(self.correlations):
            correlation[i, : i + 1] = correlation[: i + 1, i] = row
        return np.array(self.standard_errors)[:, None] * np.linalg.cholesky(correlation)
