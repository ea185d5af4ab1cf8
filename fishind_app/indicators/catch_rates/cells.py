"""Each year's catch rate in each stratum, with thin cells filled from the years either side."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fishind_app.engine.arrays import Array
from fishind_app.indicators.catch_rates.fitting import Fitted, Mask, group_codes
from fishind_app.indicators.catch_rates.strata import Strata


@dataclass(frozen=True)
class Cells:
    """Arrays are (times, strata), and gradients (times, strata, coefficients) for each part."""

    mean: Array
    gradients: list[Array]
    filling_sd: Array
    filled: NDArray
    records: NDArray

    def averaged(self, member: Array) -> "Cells":
        """Over strata, for each row of weights in `member` (groups, strata).

        Filled cells in one year tend to be wrong together, so their SDs add.
        """
        shares = member / member.sum(axis=1, keepdims=True)
        return Cells(
            self.mean @ shares.T,
            [shares @ gradient for gradient in self.gradients],
            self.filling_sd @ shares.T,
            self.filled @ shares.T,
            self.records @ (member > 0).T,
        )


def predict_cells(fitted: Fitted, strata: Strata) -> Cells:
    model, data = fitted.model, fitted.records.data
    mean, gradients = _predicted(fitted, strata)
    cell = fitted.time_codes * mean.shape[1] + strata.of_record
    records, catches = (
        np.bincount(cell, weights, mean.size).reshape(mean.shape)
        for weights in (None, data[model.catch] > 0)
    )
    barren_year = np.broadcast_to(catches.sum(axis=1, keepdims=True) == 0, mean.shape)
    enough, seen, empty = np.ones(mean.shape, bool), np.ones(mean.shape, bool), barren_year.copy()
    for name in strata.levels:
        level = group_codes(strata.levels, [name])
        member = level[:, None] == np.arange(level.max() + 1)
        counts, caught = (records @ member)[:, level], (catches @ member)[:, level]
        empty |= caught.sum(axis=0) == 0
        if name in strata.varying:
            # A level that is thin in every year has no better years to be filled from.
            least = np.where(counts.max(axis=0) >= model.least_records, model.least_records, 1)
            enough &= counts >= least
            seen &= counts > 0
            empty |= caught == 0
    # A year that is thin everywhere must speak for itself, or it would only repeat its neighbours.
    enough |= barren_year | (seen & ~enough.any(axis=1, keepdims=True))
    mean = np.where(empty, 0, np.maximum(mean, 0))
    gradients = [gradient * (mean > 0)[..., None] for gradient in gradients]

    own, own_variance = mean.copy(), np.zeros_like(mean)
    for part, gradient in zip(fitted.parts, gradients, strict=True):
        thin = gradient[~enough]
        own_variance[~enough] += np.einsum("ij,ij->i", thin @ part.fit.covariance, thin)
    variance = _fill(fitted.times, mean, gradients, enough)
    # A thin cell's own records may show that the filling is wrong.
    variance += np.maximum((own - mean) ** 2 - own_variance, 0) * seen
    return Cells(mean, gradients, np.sqrt(variance), ~enough, records)


def _predicted(fitted: Fitted, strata: Strata) -> tuple[Array, list[Array]]:
    shape = (len(fitted.times), len(strata.levels))
    grid = strata.levels.iloc[np.tile(np.arange(shape[1]), shape[0])].reset_index(drop=True)
    grid[fitted.time] = np.repeat(fitted.times, shape[1])
    rows = [part.design.rows(grid) for part in fitted.parts]
    means, slopes = zip(
        *(
            part.mean(row @ part.fit.coefficients, part.residual_variance(grid))
            for part, row in zip(fitted.parts, rows, strict=True)
        ),
        strict=True,
    )
    effort, gradients = fitted.model.held_at.get(fitted.model.log_offset or "", 1), []
    for i, (row, slope) in enumerate(zip(rows, slopes, strict=True)):
        others = effort * np.prod([*means[:i], *means[i + 1 :]], axis=0)
        gradients.append((row.toarray() * (slope * others)[:, None]).reshape(*shape, -1))
    return effort * np.prod(means, axis=0).reshape(shape), gradients


def _fill(times: NDArray, mean: Array, gradients: list[Array], enough: Mask) -> Array:
    """Give each thin cell the mean of the nearest good years before and after it, in place.

    Returns the variance of doing so: that of a random walk with steps as large as good years show.
    """
    steps, reach = [np.empty(0)], np.zeros_like(mean)
    for s in np.flatnonzero(enough.any(axis=0)):
        good, thin = np.flatnonzero(enough[:, s]), np.flatnonzero(~enough[:, s])
        caught = good[mean[good, s] > 0]
        steps.append(np.diff(np.log(mean[caught, s])) ** 2 / np.diff(times[caught]))
        place = np.searchsorted(good, thin)
        before, after = good[np.maximum(place - 1, 0)], good[np.minimum(place, len(good) - 1)]
        for values in (mean, *gradients):
            values[thin, s] = (values[before, s] + values[after, s]) / 2
        beyond, between = np.abs(times[thin] - times[before]), (times[after] - times[before]) / 4
        reach[thin, s] = np.where(before == after, beyond, between)
    squares = np.concatenate(steps)
    return mean**2 * reach * (squares.mean() if len(squares) else 1)
