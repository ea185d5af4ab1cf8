"""Each future's own MSY, and series measured against it.

MSY is that of today's productivity, with effort in its usual months and regions.
"""

from collections.abc import Mapping
from functools import partial

import numpy as np

from fishind_app.assessment.equilibrium import equilibrium, yield_curve
from fishind_app.assessment.history import fishing_mortality
from fishind_app.assessment.model import Model
from fishind_app.assessment.randomness import Draws, Sampling
from fishind_app.engine.arrays import Array
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.blocks import blocks_of, joined, thread_pool
from fishind_app.mse.conditioning import model_in
from fishind_app.mse.world import AS_BELIEVED, World

# By the name of each new series, the series that it divides by its level at MSY.
OVER_MSY = {
    "biomass_over_msy": "biomass_ratio",
    "spawning_over_msy": "egg_ratio",
    "fishing_over_msy": "fishing_mortality",
    "harvest_over_msy": "harvest_t",
}
# Fishing with the effort at MSY gives its F only to rounding, and that is not overfishing.
F_ROUNDING = 1e-3


def levels_of(fishery: Fishery, model: Model) -> dict[str, Array]:
    """(R,) by the name of the series. `is_bound` marks a yield with no peak in reach."""
    curve = yield_curve(fishery, model)
    year = equilibrium(fishery, model, curve.best_nights(curve.harvest_kg))
    return model.stock_status(year) | {
        "fishing_mortality": fishing_mortality(year),
        "harvest_t": year.harvest_kg.sum(axis=0) / 1000,
        "is_bound": curve.is_still_rising,
    }


def msy_levels(
    fishery: Fishery, sampling: Sampling, world: World = AS_BELIEVED, threads: int | None = None
) -> dict[str, Array]:
    with thread_pool(threads) as pool:
        return joined(list(pool.map(partial(_of_block, fishery, world), blocks_of(sampling))))


def _of_block(fishery: Fishery, world: World, draws: Draws) -> dict[str, Array]:
    return levels_of(fishery, model_in(world, fishery, draws, np.float32))


def against_msy(
    series: Mapping[str, Array], levels: Mapping[str, Array] | None
) -> dict[str, Array]:
    """`series`, with those in `OVER_MSY` and ones and zeros for the Kobe plot's green.

    A surplus-production model has no eggs, so its biomass stands for its spawning, as is usual.
    """
    if levels is None:
        return dict(series)
    found: dict[str, Array] = {
        name: series[of] / np.maximum(levels[of], 1e-12)
        for name, of in OVER_MSY.items()
        if of in levels
    }
    found.setdefault("spawning_over_msy", found["biomass_over_msy"])
    found["no_overfishing"] = 1.0 * (found["fishing_over_msy"] <= 1 + F_ROUNDING)
    found["green"] = found["no_overfishing"] * (found["spawning_over_msy"] > 1)
    return {**series, **found}
