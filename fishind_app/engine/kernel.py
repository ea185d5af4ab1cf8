"""The one set of dynamics: a year of steps for a block of replicates.

Each step adds recruits, counts eggs and exploitable biomass, removes the catch, applies natural
mortality, and grows and moves the survivors (Noell et al. 2015, Table 4.7):

    N[t+1] = exp(-M) · growth[t] @ ((1 - selectivity · u[t]) · N[t]) + recruits[t+1]

Replicates are taken `LANES` at a time, so that their whole year runs from the processor's cache.
Whatever is read or loaded is lanes, with a number for each of them. `gear` has two rows a class:
the fleet's selectivity, and the survey's.
"""

from typing import Any

import numpy as np

from fishind_app.engine import fishing
from fishind_app.engine.arrays import Array, Controls, Dynamics
from fishind_app.engine.compiling import helper, kernel
from fishind_app.engine.lanes import LANES, like, load, read, sqrt, store, write

# Rows of the output, in the order of `Year`.
BIOMASS, VALUE, ANIMALS, LENGTH, GRADE, SURVEY, EGGS, HARVEST_RATE, NIGHTS = range(9)


def room_for(model: Dynamics) -> tuple[Array, Array]:
    """The kernel's working space: for the stock and gear, and for what the fleet carries."""
    regions = len(model.moves)
    rows = model.weight_kg.size + 2 * len(model.selectivity) + regions
    return _block(rows, model.weight_kg.dtype), _block(fishing.CARRIED * regions, np.dtype(float))


def _block(rows: int, precision: np.dtype[Any]) -> Array:
    """(rows, LANES) that start on a cache line: a load across two lines costs double."""
    spare = np.empty((rows + 1) * LANES, precision)
    skip = (-spare.__array_interface__["data"][0] % 64) // spare.itemsize
    return spare[skip : skip + rows * LANES].reshape(rows, LANES)


@helper
def _shapes_agree(m: Dynamics, c: Controls, numbers: Array, recruits: Array, census: Array) -> bool:
    """Nothing after this checks bounds."""
    (steps, groups, classes), regions = m.growth_width.shape, len(m.moves)
    places, replicates = m.recruit_season.shape
    return (
        places == steps * regions == len(c.most_nights) == len(c.catch_up)
        and places == len(c.open_share) == len(c.capped)
        and m.value.shape == m.growth_band.shape[:3] == (steps, groups, classes)
        and m.recruit_spread.shape == m.weight_kg.shape == (groups, classes)
        and m.grade_kg.shape == m.eggs.shape == (groups, len(m.length_mm)) == (groups, classes)
        and m.selectivity.shape == m.survey_selectivity.shape == (regions * classes, replicates)
        and len(recruits) == len(m.survival) == len(c.fishing_power) == replicates
        and len(c.survey_scale) == replicates
        and m.catchability.shape == c.nights.shape == (places, replicates)
        and c.catch_kg.shape == c.close_below_kg.shape == (places, replicates)
        and numbers.shape == (groups * classes, replicates)
        and (len(census) == 0 or len(census) == steps)
    )


@helper
def _grown(model: Dynamics, step: int, g: int, c: int, stock: Array, row: int) -> Any:
    """The survivors of `step` that reach class `c` of group `g`, which is `row` of `stock`."""
    arrived = like(stock, 0)
    for b in range(model.growth_width[step, g, c]):
        arrived += load(stock, row - b) * model.growth_band[step, g, c, b]
    return arrived


@helper
def _recruit_and_count(
    model: Dynamics, step: int, region: int, stock: Array, gear: Array, recruits: Any, grow: bool
) -> Any:
    """A region's totals up to `EGGS`, at the start of the step.

    With `grow`, the last step's survivors grow in the same pass. The sums then fill the time that
    growth spends waiting for its own.
    """
    groups, classes = len(model.weight_kg) // len(model.moves), model.weight_kg.shape[1]
    biomass = value = animals = length = grade = survey = eggs = like(stock, 0)
    for g in range(region * groups, (region + 1) * groups):
        # Nothing shrinks, so working down from the largest class needs no second array.
        for down in range(classes):
            row, at = (g + 1) * classes - 1 - down, 2 * ((region + 1) * classes - 1 - down)
            # Unsigned indices spare the test for negative ones.
            c, before = np.uint64(classes - 1 - down), np.uint64(step - 1)
            present = _grown(model, before, g, c, stock, row) if grow else load(stock, row)
            present += recruits * model.recruit_spread[g, c]
            store(stock, row, present)
            exploitable = present * load(gear, at)
            animals += exploitable
            biomass += exploitable * model.weight_kg[g, c]
            value += exploitable * model.value[step, g, c]
            length += exploitable * model.length_mm[c]
            grade += exploitable * model.grade_kg[g, c]
            survey += present * load(gear, at + 1) * model.weight_kg[g, c]
            eggs += present * model.eggs[g, c]
    return biomass, value, animals, length, grade, survey, eggs


@helper
def _survive(
    model: Dynamics, region: int, stock: Array, gear: Array, survival: Any, rate: Any
) -> None:
    groups, classes = len(model.weight_kg) // len(model.moves), model.weight_kg.shape[1]
    removed = survival * rate
    for first in range(region * groups * classes, (region + 1) * groups * classes, classes):
        for c in range(classes):
            left = survival - removed * load(gear, 2 * (region * classes + c))
            store(stock, first + c, load(stock, first + c) * left)


@helper
def _grow_and_move(model: Dynamics, step: int, stock: Array, spare: Array) -> None:
    (groups, classes), regions = model.weight_kg.shape, len(model.moves)
    for g in range(groups):
        for c in range(classes - 1, -1, -1):
            store(stock, g * classes + c, _grown(model, step, g, c, stock, g * classes + c))
    rows = groups * classes // regions
    for row in range(rows if regions > 1 else 0):
        for p in range(regions):
            store(spare, p, load(stock, p * rows + row))
        for to in range(regions):
            arrived = like(stock, 0)
            for p in range(regions):
                if model.moves[to, p]:
                    arrived += load(spare, p) * model.moves[to, p]
            store(stock, to * rows + row, arrived)


@kernel
def run_year(
    model: Dynamics,
    controls: Controls,
    numbers: Array,
    recruits: Array,
    out: Array,
    census: Array,
    room: Array,
    carried: Array,
) -> None:
    """Advance `numbers` (G·C, R) in place and fill `out` (9, S, R).

    `census` (S, G·C, R) receives the numbers after each step's recruitment, unless it is empty.
    """
    if not _shapes_agree(model, controls, numbers, recruits, census):
        raise ValueError("the population, its controls and its model differ in shape")
    rows, replicates = numbers.shape
    steps, regions, places = len(model.growth_width), len(model.moves), out.shape[1]
    gears = len(model.selectivity)
    stock, gear, spare = room[:rows], room[rows:], room[rows + 2 * gears :]

    for start in range(0, replicates, LANES):
        for row in range(rows):
            store(stock, row, read(numbers, row, start))
        for c in range(gears):
            store(gear, 2 * c, read(model.selectivity, c, start))
            store(gear, 2 * c + 1, read(model.survey_selectivity, c, start))
        survival = read(model.survival, 0, start)
        to_mid_step = sqrt(survival)
        fishing.open_season(carried)

        for step in range(steps):
            crowding = fishing.crowding(controls, step, start, carried)
            for region in range(regions):
                place = step * regions + region
                arriving = read(recruits, 0, start) * read(model.recruit_season, place, start)
                grow = step > 0 and regions == 1
                totals = _recruit_and_count(
                    model, step, region, stock, gear, like(stock, arriving), grow
                )
                for total in range(EGGS):
                    write(out, total * places + place, start, to_mid_step * totals[total])
                write(out, EGGS * places + place, start, totals[EGGS])
                if len(census):
                    for row in range(region * rows // regions, (region + 1) * rows // regions):
                        write(census, step * rows + row, start, load(stock, row))

                if step == controls.cap_step:
                    fishing.set_cap(controls, region, start, carried, to_mid_step * totals[SURVEY])
                biomass_kg = to_mid_step * totals[BIOMASS]
                rate, nights = fishing.fish(
                    model, controls, step, region, start, carried, biomass_kg, crowding
                )
                write(out, HARVEST_RATE * places + place, start, rate)
                write(out, NIGHTS * places + place, start, nights)
                _survive(model, region, stock, gear, like(stock, survival), rate)
            if regions > 1 or step == steps - 1:
                _grow_and_move(model, step, stock, spare)

        for row in range(rows):
            write(numbers, row, start, load(stock, row))
