"""Surplus production: B' = B + production(B) - catch, with b = B / K and u = catch / B."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fishind_app.engine.arrays import Array


class Production(NamedTuple):
    per_biomass: Callable[[Array], Array]  # production over r B, at b
    balance: Callable[[Array], Array]  # the b at which production equals the catch, at u / r


SCHAEFER = Production(lambda b: 1 - b, lambda u_over_r: np.maximum(1 - u_over_r, 0))
FOX = Production(lambda b: -np.log(b), lambda u_over_r: np.exp(-u_over_r))
