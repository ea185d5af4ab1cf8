"""Every kind of model, and building one from a fit."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import DTypeLike

from fishind_app.assessment.model import Model
from fishind_app.assessment.models.age import AGE
from fishind_app.assessment.models.delay import DELAY_DIFFERENCE
from fishind_app.assessment.models.length import LENGTH
from fishind_app.assessment.models.structure import Build, Structure, Values
from fishind_app.assessment.models.surplus import FOX, SCHAEFER
from fishind_app.assessment.randomness import Draws
from fishind_app.engine.arrays import Array
from fishind_app.fishery.basis import Basis
from fishind_app.fishery.economics import Economics
from fishind_app.fishery.fitted import Fitted, ModelName

STRUCTURES: Mapping[ModelName, Structure] = {
    "length": LENGTH,
    "age": AGE,
    "delay-difference": DELAY_DIFFERENCE,
    "schaefer": SCHAEFER,
    "fox": FOX,
}
# Followed by a year, the keys of its log recruitment: from the curve, and from R0.
DEVIATION, LEVEL = "deviation_", "level_"


def model_from(
    name: ModelName,
    basis: Basis,
    years: range,
    values: Values,
    economics: Economics | None = None,
    precision: DTypeLike = np.float64,
) -> Model:
    """With a mean catchability of 1."""
    none = np.zeros_like(next(iter(values.values())))
    logs = np.array([values.get(f"{LEVEL}{y}", values.get(f"{DEVIATION}{y}", none)) for y in years])
    known = frozenset(i for i, year in enumerate(years) if f"{LEVEL}{year}" in values)
    model = STRUCTURES[name].build(Build(basis, values, logs, economics, precision, known))
    if "recruitment_sd" not in values:
        return model
    is_mean = not any(key.startswith((DEVIATION, LEVEL)) for key in values)
    return replace(model, recruitment_sd=values["recruitment_sd"], r0_is_mean=is_mean)


def drawn_values(fit: Fitted, draws: Draws) -> dict[str, Array]:
    """Replicates take the fit's draws in turn, so that the seed changes only what is to come."""
    values: dict[str, Array] = {
        key: np.full(len(draws.replicates), value) for key, value in fit.estimates.items()
    }
    if draws.seed is not None:
        taken = fit.unpacked().take(draws.replicates, axis=1, mode="wrap")
        values |= dict(zip(fit.varying, taken, strict=True))
    return values
