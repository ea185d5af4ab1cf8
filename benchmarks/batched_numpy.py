"""The kernel's year in batched float64 NumPy, as the baseline for its speed.

It is written to be quick: growth and all totals are matrix products on BLAS, the work arrays are
reused, and months without fishing skip the catch.
"""

import numpy as np

from fishind_app.engine.arrays import NO_LIMIT, Array, Controls, Dynamics
from fishind_app.engine.kernel import EGGS, HARVEST_RATE, NIGHTS, SURVEY


class BatchedYear:
    """Called like `kernel.run_year`, for models that share `model`'s growth, weights and prices."""

    def __init__(self, model: Dynamics) -> None:
        steps, groups, classes, band = model.growth_band.shape
        self.growth = np.zeros((steps, groups, classes, classes))
        for jump in range(band):
            to = np.arange(jump, classes)
            self.growth[:, :, to, to - jump] = model.growth_band[:, :, to, jump]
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
        work = np.empty_like(stock)
        flat_work = work.reshape(numbers.shape)
        to_mid_step = np.sqrt(model.survival)
        unused_nights, unused_catch = np.zeros((2, replicates))
        cap_left = np.full(replicates, NO_LIMIT)

        for step, growth in enumerate(self.growth):
            arriving = recruits * model.recruit_season[step]
            stock += np.multiply(model.recruit_spread[:, :, None], arriving, out=work)
            out[EGGS, step] = model.eggs.ravel() @ numbers
            np.multiply(stock, model.survey_selectivity, out=work)
            out[SURVEY, step] = model.weight_kg.ravel() @ flat_work * to_mid_step
            np.multiply(stock, model.selectivity, out=work)
            out[:SURVEY, step] = self.totals[step] @ flat_work * to_mid_step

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

            np.matmul(growth, np.multiply(stock, model.survival, out=work), out=stock)
