"""The limits that a procedure's levers set from year to year, before any rule moves them."""

import numpy as np

from fishind_app.assessment.fleet import most_nights
from fishind_app.engine.arrays import Array
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.procedure import Procedure


def trend(pct_a_year: float, years: int, pause_years: int = 0) -> Array:
    """(years,). The first projected year is already one year on from today's values.

    With `pause_years`, it rests for that long and then rises for as long, in turn.
    """
    rising = np.arange(years) // pause_years % 2 if pause_years else np.ones(years)
    return (1 + pct_a_year / 100) ** np.cumsum(rising, dtype=float)


def starting_limit(fishery: Fishery, procedure: Procedure) -> float:
    """Its lever, or else the last harvest that was taken, or all the nights that the fleet has."""
    if procedure.rule and procedure.rule.sets == "effort":
        nights = procedure.effort_nights
        return most_nights(fishery, procedure) if nights is None else nights
    return last_harvest_t(fishery) if procedure.quota_t is None else procedure.quota_t


def lever_nights(fishery: Fishery, levers: Procedure, y: int) -> float | None:
    """The total that its levers allow in projected year `y`, part of the way along any ramp."""
    before = fishery.status_quo.effort_nights
    if not levers.ramp_years or levers.effort_nights is None or before is None:
        return levers.effort_nights
    return before + (levers.effort_nights - before) * min((y + 1) / levers.ramp_years, 1)


def last_harvest_t(fishery: Fishery) -> float:
    return next((t for t in reversed(fishery.history.harvest_t) if t), 0)
