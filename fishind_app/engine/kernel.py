"""The one set of dynamics: a year of steps for a block of replicates.

Each step adds recruits, counts eggs and exploitable biomass, removes the catch, applies natural
mortality and grows the survivors (Noell et al. 2015, Table 4.7):

    N[t+1] = exp(-M) · growth[t] @ ((1 - selectivity · u[t]) · N[t]) + recruits[t+1]

Replicates are taken `LANES` at a time, so that their whole year runs from the processor's cache.
"""

import math

import numpy as np

from fishind_app.engine.arrays import NO_LIMIT, Array, Controls, Dynamics
from fishind_app.engine.compiling import helper, kernel
from fishind_app.engine.lanes import LANES, load, store, zero

# Rows of the output, in the order of `Year`.
BIOMASS, VALUE, ANIMALS, LENGTH, GRADE, SURVEY, EGGS, HARVEST_RATE, NIGHTS = range(9)
# Further rows of a block's working space.
RECRUITS, SURVIVAL = 8, 9
# What a replicate carries from step to step.
UNUSED_NIGHTS, UNUSED_CATCH, CAP_LEFT, IS_CLOSED = range(4)


@helper
def _new_block(rows: int, like: Array) -> Array:
    """Zeros (rows, LANES) that start on a cache line: a load across two lines costs double."""
    spare = np.zeros((rows + 1) * LANES, like.dtype)
    skip = (-np.int64(spare.ctypes.data) % 64) // spare.itemsize
    return spare[skip : skip + rows * LANES].reshape(rows, LANES)


@helper
def _copy_lanes(source: Array, start: int, target: Array, to: int, width: int) -> None:
    for row in range(source.shape[0]):
        for lane in range(width):
            # Unsigned indices spare the test for negative ones, which prevents vector copies.
            target[row, np.uint64(to + lane)] = source[row, np.uint64(start + lane)]


@helper
def _recruit_and_count(
    model: Dynamics, step: int, stock: Array, gear: Array, survey_gear: Array, work: Array
) -> None:
    groups, classes = model.weight_kg.shape
    recruits = load(work, RECRUITS)
    biomass = value = animals = length = grade = survey = eggs = zero(stock)
    for g in range(groups):
        for c in range(classes):
            row = g * classes + c
            present = load(stock, row) + recruits * model.recruit_spread[g, c]
            store(stock, row, present)
            exploitable = present * load(gear, c)
            animals += exploitable
            biomass += exploitable * model.weight_kg[g, c]
            value += exploitable * model.value[step, g, c]
            length += exploitable * model.length_mm[c]
            grade += exploitable * model.grade_kg[g, c]
            survey += present * load(survey_gear, c) * model.weight_kg[g, c]
            eggs += present * model.eggs[g, c]
    store(work, BIOMASS, biomass)
    store(work, VALUE, value)
    store(work, ANIMALS, animals)
    store(work, LENGTH, length)
    store(work, GRADE, grade)
    store(work, SURVEY, survey)
    store(work, EGGS, eggs)


@helper
def _set_caps(controls: Controls, start: int, width: int, carried: Array, out: Array) -> None:
    for lane in range(width):
        observed = (
            out[SURVEY, controls.cap_step, start + lane] * controls.survey_scale[start + lane]
        )
        for k in range(controls.cap_from.size):
            if observed >= controls.cap_from[k]:
                carried[CAP_LEFT, lane] = controls.cap_kg[k]


@helper
def _fish(
    model: Dynamics,
    controls: Controls,
    step: int,
    start: int,
    width: int,
    carried: Array,
    out: Array,
) -> None:
    """Effort falls on the open share a of the stock: u = a · (1 - exp(-q · power · nights / a))."""
    open_share, catch_up = controls.open_share[step], controls.catch_up[step]
    for lane in range(width):
        i = start + lane
        nights = controls.nights[step, i] + catch_up * carried[UNUSED_NIGHTS, lane]
        nights = min(nights, controls.most_nights[step])
        allowed = controls.catch_kg[step, i] + catch_up * carried[UNUSED_CATCH, lane]
        if controls.capped[step]:
            allowed = min(allowed, carried[CAP_LEFT, lane])

        biomass, rate = out[BIOMASS, step, i], 0.0
        if nights > 0 and allowed > 0 and not carried[IS_CLOSED, lane]:
            q = model.catchability[step, i] * controls.fishing_power[i] / open_share
            rate = -open_share * math.expm1(-q * nights)
            if rate * biomass > allowed:
                rate = allowed / biomass
                nights = min(nights, -math.log1p(-min(rate / open_share, 1.0)) / q)
            carried[IS_CLOSED, lane] = biomass * (1 - rate / 2) < controls.close_below_kg[step, i]
        else:
            nights = 0.0

        carried[UNUSED_NIGHTS, lane] += controls.nights[step, i] - nights
        carried[UNUSED_CATCH, lane] += controls.catch_kg[step, i] - rate * biomass
        if controls.capped[step]:
            carried[CAP_LEFT, lane] -= rate * biomass
        out[HARVEST_RATE, step, i] = rate
        out[NIGHTS, step, i] = nights


@helper
def _survive_and_grow(model: Dynamics, step: int, stock: Array, gear: Array, work: Array) -> None:
    groups, classes = model.weight_kg.shape
    survival = load(work, SURVIVAL)
    removed = survival * load(work, HARVEST_RATE)
    for g in range(groups):
        first = g * classes
        for c in range(classes):
            store(stock, first + c, load(stock, first + c) * (survival - removed * load(gear, c)))
        # Nothing shrinks, so working down from the largest class needs no second array.
        for down in range(classes):
            to = np.uint64(classes - 1 - down)
            row = first + classes - 1 - down
            arrived = zero(stock)
            for b in range(model.growth_width[step, g, to]):
                arrived += load(stock, row - b) * model.growth_band[step, g, to, b]
            store(stock, row, arrived)


@kernel
def run_year(
    model: Dynamics, controls: Controls, numbers: Array, recruits: Array, out: Array, census: Array
) -> None:
    """Advance `numbers` (G·C, R) in place and fill `out` (9, S, R).

    `census` (S, G·C, R) receives the numbers after each step's recruitment, unless it is empty.
    """
    rows, replicates = numbers.shape
    stock = _new_block(rows, numbers)
    gear = _new_block(model.selectivity.shape[0], numbers)
    survey_gear = _new_block(model.selectivity.shape[0], numbers)
    work = _new_block(SURVIVAL + 1, numbers)
    carried = np.empty((IS_CLOSED + 1, LANES))
    to_mid_step = np.empty(LANES)

    for start in range(0, replicates, LANES):
        width = min(LANES, replicates - start)
        first_lane = np.int64(0)  # not a literal, for which numba would compile a second copy
        _copy_lanes(numbers, start, stock, first_lane, width)
        _copy_lanes(model.selectivity, start, gear, first_lane, width)
        _copy_lanes(model.survey_selectivity, start, survey_gear, first_lane, width)
        for lane in range(width):
            work[SURVIVAL, lane] = model.survival[start + lane]
            to_mid_step[lane] = math.sqrt(model.survival[start + lane])
            carried[UNUSED_NIGHTS, lane] = carried[UNUSED_CATCH, lane] = 0.0
            carried[IS_CLOSED, lane] = 0.0
            carried[CAP_LEFT, lane] = NO_LIMIT

        for step in range(model.recruit_season.shape[0]):
            for lane in range(width):
                i = start + lane
                work[RECRUITS, lane] = recruits[i] * model.recruit_season[step, i]
            _recruit_and_count(model, step, stock, gear, survey_gear, work)
            for total in range(EGGS):
                for lane in range(width):
                    out[total, step, np.uint64(start + lane)] = (
                        work[total, lane] * to_mid_step[lane]
                    )
            for lane in range(width):
                out[EGGS, step, np.uint64(start + lane)] = work[EGGS, lane]
            if census.shape[0]:
                _copy_lanes(stock, first_lane, census[step], start, width)

            if step == controls.cap_step:
                _set_caps(controls, start, width, carried, out)
            _fish(model, controls, step, start, width, carried, out)
            for lane in range(width):
                work[HARVEST_RATE, lane] = out[HARVEST_RATE, step, np.uint64(start + lane)]
            _survive_and_grow(model, step, stock, gear, work)

        _copy_lanes(stock, first_lane, numbers, start, width)
