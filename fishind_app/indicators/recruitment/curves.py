"""Stock–recruit curves (Die et al. 2001, section 8), with covariates as an extension."""

from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np

from fishind_app.engine.arrays import Array

Form = Literal["ricker", "lagged", "cyclical", "beverton-holt"]
NAMES: dict[Form, str] = {
    "ricker": "ab",
    "lagged": "abc",
    "cyclical": "abdhk",
    "beverton-holt": "ab",
}


@dataclass(frozen=True)
class Conditions:
    """What each year's recruits are predicted from."""

    spawners: Array  # their parents
    last_recruits: Array  # of the year before
    time: Array  # years since the cycle's origin
    covariates: Array  # (years, covariates)

    def only(self, chosen: Any) -> Self:
        return type(self)(*(values[chosen] for values in vars(self).values()))


def predict(form: Form, values: Array, given: Conditions) -> Array:
    """`values` are the form's `NAMES`, and then one for each covariate. It may be negative."""
    a, b, *more = values[: len(NAMES[form])]
    s = given.spawners
    curve = a * s / (b + s) if form == "beverton-holt" else a * s * np.exp(-b * s)
    curve = curve * np.exp(given.covariates @ values[len(NAMES[form]) :])
    if form == "lagged":
        return curve + more[0] * given.last_recruits
    if form == "cyclical":
        d, h, k = more
        return curve + d * np.cos(h * given.time - k)
    return curve


def period(values: Array) -> float:
    """Of the cyclical form, in years."""
    return float(2 * np.pi / values[NAMES["cyclical"].index("h")])
