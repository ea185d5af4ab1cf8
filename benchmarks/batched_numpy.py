"""The kernel's year in batched float64 NumPy, as the baseline for its speed.

It is written to be quick. Growth and the totals are matrix products on BLAS, and growth multiplies
only the tiles that its band touches. Natural mortality is carried as one factor for each replicate,
the work arrays are reused, and months without fishing skip the catch.
"""

from collections.abc import Iterator

import numpy as np

from fishind_app.engine.arrays import NO_LIMIT, Array, Controls, Dynamics
from fishind_app.engine.kernel import EGGS, HARVEST_RATE, NIGHTS, SURVEY

_TILE = 12  # classes; from 8 to 16 there is little in it


def _tiles(growth: Array) -> Iterator[tuple[slice, slice, Array]]:
    """The classes reached, those that reach them, and the chances (G, to, from)."""
    for first in range(0, growth.shape[1], _TILE):
        to = slice(first, first + _TILE)
        source = slice(np.flatnonzero(growth[:, to].any(axis=(0, 1)))[0], to.stop)
        yield to, source, growth[:, to, source].copy()


class BatchedYear:
    """Called like `kernel.run_year`, for models that share `model`'s growth, weights and prices."""

    def __init__(self, model: Dynamics) -> None:
        steps, groups, classes, band = model.growth_band.shape
        growth = np.zeros((steps, groups, classes, classes))
        for jump in range(band):
            to = np.arange(jump, classes)
            growth[:, :, to, to - jump] = model.growth_band[:, :, to, jump]
        self.tiles = [list(_tiles(month)) for month in growth]
        self.recruited = slice(np.flatnonzero(model.recruit_spread.any(axis=0))[-1] + 1)
        ones = np.ones((groups, classes))
        self.totals = np.array(
            [
                [model.weight_kg, value, ones, ones * model.length_mm, model.grade_kg]
                for value in model.value
            ]
        ).reshape(steps, SURVEY, -1)

    def __call__(
        self,
        model: Dynamics,
        controls: Controls,
        numbers: Array,
        recruits: Array,
        out: Array,
        census: Array,
        *_room: Array,
    ) -> None:
        replicates = len(recruits)
        stock = numbers.reshape(*model.weight_kg.shape, replicates)
        work, young = np.empty_like(stock), self.recruited
        surveyed_kg = model.weight_kg[:, :, None] * model.survey_selectivity
        alive, to_mid_step = np.ones(replicates), np.sqrt(model.survival)
        unused_nights, unused_catch = np.zeros((2, replicates))
        cap_left = np.full(replicates, NO_LIMIT)

        for step, tiles in enumerate(self.tiles):
            arriving, midway = recruits * model.recruit_season[step] / alive, alive * to_mid_step
            spread = model.recruit_spread[:, young, None]
            stock[:, young] += np.multiply(spread, arriving, out=work[:, young])
            out[EGGS, step] = model.eggs.ravel() @ stock.reshape(numbers.shape) * alive
            out[SURVEY, step] = np.einsum("gcr,gcr->r", stock, surveyed_kg) * midway
            np.multiply(stock, model.selectivity, out=work)
            out[:SURVEY, step] = self.totals[step] @ work.reshape(numbers.shape) * midway

            if step == controls.cap_step:
                observed = out[SURVEY, step] * controls.survey_scale
                cap_left = controls.cap_kg[
                    np.searchsorted(controls.cap_from, observed, "right") - 1
                ]
            catch_up, open_share = controls.catch_up[step], controls.open_share[step]
            nights = controls.nights[step] + catch_up * unused_nights
            nights = np.minimum(nights, controls.most_nights[step])
            rate = np.zeros(replicates)
            if nights.any():
                allowed = controls.catch_kg[step] + catch_up * unused_catch
                if controls.capped[step]:
                    allowed = np.minimum(allowed, cap_left)
                q = model.catchability[step] * controls.fishing_power / open_share
                unlimited = -open_share * np.expm1(-q * nights)
                rate = np.clip(allowed / np.maximum(out[0, step], 1e-300), 0, unlimited)
                nights = np.where(rate < unlimited, -np.log1p(-rate / open_share) / q, nights)
                work *= rate
                stock -= work
            caught = rate * out[0, step]
            unused_nights += controls.nights[step] - nights
            unused_catch += controls.catch_kg[step] - caught
            cap_left = cap_left - caught * controls.capped[step]
            out[HARVEST_RATE, step], out[NIGHTS, step] = rate, nights

            for to, source, chances in tiles:
                np.matmul(chances, stock[:, source], out=work[:, to])
            stock, work, alive = work, stock, alive * model.survival
        np.multiply(stock.reshape(numbers.shape), alive, out=numbers)
