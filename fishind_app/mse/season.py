"""Closing for the rest of a year when a month's catch rate is low (O'Neill 2015, Appendix II).

The engine compares biomass with a level. So each level is the biomass at which that month's catch
rate, as it will be observed, equals the reference rate of the believed stock.
"""

import numpy as np

from fishind_app.assessment.optima import catch_rates_by_region, reference_rates
from fishind_app.assessment.randomness import Stream
from fishind_app.engine.arrays import Array, Year
from fishind_app.fishery.levers import Levers
from fishind_app.mse.futures import Futures


def closing_levels(futures: Futures, levers: Levers, y: int, unseen_power: float) -> Array:
    """(S, P, R) in projected year `y`."""
    model = futures.model
    if levers.close_below is None:
        return np.zeros(model.catchability.shape)
    if "monthly errors" not in futures.shared:
        futures.shared["monthly errors"] = _errors(futures)
    now = np.maximum(catch_rates_by_region(model, futures.past.last_year), 1e-30)
    reference = reference_rates(futures.fishery, levers.close_below)
    looks_like = reference / (now * unseen_power * futures.shared["monthly errors"][y])
    levels = now * looks_like ** (1 / futures.hyperstability) / model.catchability
    levels[: max(levers.always_open - 1, 0)] = 0
    return levels


def closed_months(year: Year, levels: Array) -> Array:
    """(S, P, R) ones where the rule had closed a region."""
    fished = year.by_region
    is_low = (fished.nights > 0) & (fished.biomass_kg * (1 - fished.harvest_rate / 2) < levels)
    return np.minimum(np.cumsum(is_low, axis=0, dtype=float) - is_low, 1)


def _errors(futures: Futures) -> Array:
    """(years, S, P, R). A region's own CV holds unless the world has another for all."""
    fishery, draws, world = futures.fishery, futures.draws, futures.world
    usual = world.in_force("index_cv_pct", fishery) / 100
    own = [r.catch_rate_cv if world.index_cv_pct is None else None for r in fishery.regions]
    cv = np.array([[usual if one is None else one] for one in own or [None]])
    shape = (len(futures.log_recruitment), 12, len(cv))
    normal = draws.normal(Stream.MONTHLY_RATE, int(np.prod(shape)))
    return draws.lognormal(normal.reshape(*shape, -1), cv)
