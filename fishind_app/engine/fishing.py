"""The kernel's fleet: a step's fishing stops at the first limit that it meets.

`carried` holds what each region's fleet remembers from step to step, in `CARRIED` rows of lanes.
"""

from typing import Any

from fishind_app.engine.arrays import NO_LIMIT, Array, Controls, Dynamics
from fishind_app.engine.compiling import helper
from fishind_app.engine.exponentials import rate_for, share_dying
from fishind_app.engine.lanes import anywhere, like, load, read, store, where

_UNUSED_NIGHTS, _UNUSED_KG, _CAP_LEFT_KG, _IS_OPEN, CARRIED = range(5)


@helper
def open_season(carried: Array) -> None:
    for own in range(0, len(carried), CARRIED):
        store(carried, own + _UNUSED_NIGHTS, like(carried, 0))
        store(carried, own + _UNUSED_KG, like(carried, 0))
        store(carried, own + _CAP_LEFT_KG, like(carried, NO_LIMIT))
        store(carried, own + _IS_OPEN, like(carried, 1))


@helper
def set_cap(controls: Controls, region: int, start: int, carried: Array, survey_kg: Any) -> None:
    observed = survey_kg * read(controls.survey_scale, 0, start)
    cap_kg = like(carried, NO_LIMIT)
    for k in range(controls.cap_from.size):
        cap_kg = where(observed < controls.cap_from[k], cap_kg, controls.cap_kg[k])
    store(carried, region * CARRIED + _CAP_LEFT_KG, cap_kg)


@helper
def _wanted_nights(controls: Controls, place: int, start: int, unused: Any) -> Any:
    nights = unused * controls.catch_up[place] + read(controls.nights, place, start)
    return min(nights, controls.most_nights[place])


@helper
def crowding(controls: Controls, step: int, start: int, carried: Array) -> Any:
    """The factor by which nights from closed regions raise those of the open ones."""
    regions, one = len(carried) // CARRIED, like(carried, 1)
    if not controls.displaced:
        return one
    wanted = kept = like(carried, 0)
    for region in range(regions):
        unused = load(carried, region * CARRIED + _UNUSED_NIGHTS)
        nights = _wanted_nights(controls, step * regions + region, start, unused)
        wanted += nights
        kept += nights * load(carried, region * CARRIED + _IS_OPEN)
    return where(kept > 0, one + (wanted - kept) / kept * controls.displaced, one)


@helper
def _harvest(nights: Any, allowed_kg: Any, biomass_kg: Any, q: Any, open_share: float) -> Any:
    """The harvest rate, and the nights that it takes.

    Effort falls on the open share a of the stock: u = a · (1 - exp(-q · nights / a)).
    """
    per_night = q * (1 / open_share)
    rate = share_dying(per_night * nights) * open_share
    is_stopped = (rate * biomass_kg > allowed_kg) & (nights > 0)
    if anywhere(is_stopped):
        rate = where(is_stopped, allowed_kg / biomass_kg, rate)
        needed = rate_for(min(rate * (1 / open_share), 1)) / per_night
        nights = where(is_stopped, min(nights, needed), nights)
    return rate, nights


@helper
def fish(
    model: Dynamics,
    controls: Controls,
    step: int,
    region: int,
    start: int,
    carried: Array,
    biomass_kg: Any,
    crowding: Any,
) -> Any:
    """A region's harvest rate and nights in one step."""
    place, own = step * len(model.moves) + region, region * CARRIED
    unused, unused_kg = load(carried, own + _UNUSED_NIGHTS), load(carried, own + _UNUSED_KG)
    cap_left_kg, is_open = load(carried, own + _CAP_LEFT_KG), load(carried, own + _IS_OPEN)
    wanted = _wanted_nights(controls, place, start, unused)
    planned_kg = read(controls.catch_kg, place, start)
    allowed_kg = unused_kg * controls.catch_up[place] + planned_kg
    if controls.capped[place]:
        allowed_kg = min(allowed_kg, cap_left_kg)

    is_fished = (allowed_kg > 0) & (wanted * is_open > 0)
    rate, nights = like(carried, 0), where(is_fished, wanted * crowding, 0)
    if anywhere(is_fished):
        q = read(model.catchability, place, start) * read(controls.fishing_power, 0, start)
        rate, nights = _harvest(nights, allowed_kg, biomass_kg, q, controls.open_share[place])
        midway_kg = biomass_kg - biomass_kg * rate * 0.5
        is_low = midway_kg < read(controls.close_below_kg, place, start)
        store(carried, own + _IS_OPEN, where(is_fished & is_low, like(carried, 0), is_open))

    # Nights that a closed region sent here are extra, and use up none of its own.
    unused += (read(controls.nights, place, start) - min(nights, wanted)) * is_open
    store(carried, own + _UNUSED_NIGHTS, unused)
    store(carried, own + _UNUSED_KG, unused_kg + planned_kg - rate * biomass_kg)
    if controls.capped[place]:
        store(carried, own + _CAP_LEFT_KG, cap_left_kg - rate * biomass_kg)
    return rate, nights
