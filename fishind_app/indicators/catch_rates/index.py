"""The index: what a typical vessel would catch in each year, under the same conditions.

A factor that interacts with time, or that has area weights, divides the fishery into strata. Each
year's cell in each stratum is predicted, thin cells are filled from the years either side, and the
strata are averaged (O'Neill 2015, Appendix IV). Errors are carried through to first order.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import stats

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.indicators.catch_rates.fitting import Fitted, group_codes
from fishind_app.indicators.regression.variables import level_name
from fishind_app.units import quoted

_MOST_GRADIENT_CELLS = 50_000_000
# With no catch in n records, the chance of one is under 3 / n, at 95% confidence.
_RULE_OF_THREE = 3


@dataclass(frozen=True)
class Indices:
    """Each table has a row for each time, or time and level, with these columns:

    estimate, lower, upper, log_se   relative to the index's mean over the years
    rate, rate_lower, rate_upper, rate_log_se   in the catch's own units
    records, filled   how many there were, and the share of the weight that was filled in
    """

    by_time: pd.DataFrame
    by_factor: dict[str, pd.DataFrame]
    by_cell: pd.DataFrame | None  # where there are several factors


@dataclass(frozen=True)
class _Cells:
    """Arrays are (times, strata), and gradients (times, strata, coefficients) for each part."""

    mean: Array
    gradients: list[Array]
    filling_sd: Array
    filled: NDArray[np.bool_]
    records: Array


def indices(fitted: Fitted) -> Indices:
    model, data = fitted.model, fitted.records.data
    factors = [name for name, form in model.terms.items() if form == "factor"]
    varying = [
        n for n in factors if any({n, fitted.time} == set(pair) for pair in model.interactions)
    ]
    names = [n for n in factors if n in varying or (n == model.area and model.area_weights)]
    stratum = group_codes(data, names)
    strata = data[names].iloc[np.unique(stratum, return_index=True)[1]].reset_index(drop=True)
    cells, known = _cells(fitted, strata, stratum, varying)
    weights = _weights(fitted, strata, np.bincount(stratum) * known.astype(float))
    overall = _average(cells, weights[None])
    if not overall.mean.sum() > 0:
        raise InputError(
            "The model predicts no catch under typical conditions. Try another family."
        )

    def table(by: list[str]) -> pd.DataFrame:
        group = group_codes(strata, by)
        member = (group == np.arange(group.max() + 1)[:, None]) * np.where(
            weights > 0, weights, 1e-12 * known
        )
        member = member[present := member.sum(axis=1) > 0]
        levels = strata[by].iloc[np.unique(group, return_index=True)[1][present]].map(level_name)
        keys = (
            pd.DataFrame({"time": fitted.times}).merge(
                levels.astype(object).add_prefix("by "), "cross"
            )
            if by
            else pd.DataFrame({"time": fitted.times})
        )
        return keys.assign(**_intervals(fitted, _average(cells, member), overall))

    return Indices(
        table([]), {name: table([name]) for name in names}, table(names) if len(names) > 1 else None
    )


def _cells(
    fitted: Fitted, strata: pd.DataFrame, stratum: NDArray[np.intp], varying: list[str]
) -> tuple[_Cells, NDArray[np.bool_]]:
    """The cells, and which strata have a year that can be predicted."""
    model, data, times = fitted.model, fitted.records.data, fitted.times
    shape = (len(times), len(strata))
    if np.prod(shape) * sum(len(p.design.labels) for p in fitted.parts) > _MOST_GRADIENT_CELLS:
        raise InputError(
            f"The index would have {np.prod(shape):,} cells. Let fewer factors interact with time."
        )
    grid = strata.iloc[np.tile(np.arange(shape[1]), shape[0])].reset_index(drop=True)
    grid[fitted.time] = np.repeat(times, shape[1])
    rows = [part.design.rows(grid) for part in fitted.parts]
    pairs = [
        part.mean(r @ part.fit.coefficients) for part, r in zip(fitted.parts, rows, strict=True)
    ]
    effort = model.held_at.get(model.log_offset or "", 1)
    mean = effort * np.prod([m for m, _ in pairs], axis=0)
    gradients = [
        (
            r.toarray()
            * (effort * slope * np.prod([m for j, (m, _) in enumerate(pairs) if j != i], axis=0))[
                :, None
            ]
        ).reshape(*shape, -1)
        for i, (r, (_, slope)) in enumerate(zip(rows, pairs, strict=True))
    ]

    cell = np.searchsorted(times, data[fitted.time]) * shape[1] + stratum
    records, catches = (
        np.bincount(cell, weights, np.prod(shape)).reshape(shape)
        for weights in (None, data[model.catch] > 0)
    )
    barren = np.broadcast_to(catches.sum(axis=1, keepdims=True) == 0, shape)
    enough, empty = np.ones(shape, dtype=bool), barren.copy()
    for name in strata:
        level = group_codes(strata, [name])
        same = level[:, None] == level
        if name in varying:
            counts = records @ same
            # A level that is thin in every year has no better years to be filled from.
            enough &= counts >= np.where(
                counts.max(axis=0) >= model.least_records, model.least_records, 1
            )
            empty |= catches @ same == 0
        empty |= (catches @ same).sum(axis=0) == 0
    enough |= barren
    mean = np.where(empty, 0, np.maximum(mean.reshape(shape), 0))
    gradients = [gradient * (mean > 0)[..., None] for gradient in gradients]
    return _filled(times, mean, gradients, enough, records), np.asarray(enough.any(axis=0))


def _filled(
    times: NDArray, mean: Array, gradients: list[Array], enough: NDArray[np.bool_], records: NDArray
) -> _Cells:
    """A thin cell takes the mean of the nearest good years before and after it.

    Its error is theirs, and that of a random walk with steps as large as the good years show.
    """
    steps, reach = [], np.zeros_like(mean)
    for s in np.flatnonzero(enough.any(axis=0)):
        good, thin = np.flatnonzero(enough[:, s]), np.flatnonzero(~enough[:, s])
        caught = good[mean[good, s] > 0]
        steps.append(np.diff(np.log(mean[caught, s])) ** 2 / np.diff(times[caught]))
        place = np.searchsorted(good, thin)
        before, after = good[np.maximum(place - 1, 0)], good[np.minimum(place, len(good) - 1)]
        for values in (mean, *gradients):
            values[thin, s] = (values[before, s] + values[after, s]) / 2
        span = np.where(
            before == after, np.abs(times[thin] - times[before]), (times[after] - times[before]) / 4
        )
        reach[thin, s] = span
    squares = np.concatenate([np.empty(0), *steps])
    return _Cells(
        mean,
        gradients,
        mean * np.sqrt(reach * (squares.mean() if len(squares) else 1)),
        ~enough,
        records,
    )


def _weights(fitted: Fitted, strata: pd.DataFrame, counts: Array) -> Array:
    """By share of the records, but between areas by their given weights."""
    model = fitted.model
    if not counts.any():
        raise InputError(
            "No stratum has enough records in any year. Let fewer factors interact with time."
        )
    if not model.area_weights or model.area is None:
        return counts / counts.sum()
    areas = strata[model.area].map(level_name).astype(object)
    given = {name.casefold(): weight for name, weight in model.area_weights.items()}
    if lacking := [area for area in areas.unique() if area.casefold() not in given]:
        raise InputError(f"Area weights: there is none for {', '.join(map(quoted, lacking[:10]))}.")
    found = set(areas.str.casefold())
    if unknown := [
        name for name, w in model.area_weights.items() if w and name.casefold() not in found
    ]:
        raise InputError(
            f"Area weights: {', '.join(map(quoted, unknown[:10]))} has no usable record."
        )
    within = pd.Series(counts).groupby(areas).transform("sum").to_numpy()
    weights = np.array([given[area.casefold()] for area in areas]) * counts / np.maximum(within, 1)
    return weights / weights.sum()


def _average(cells: _Cells, member: Array) -> _Cells:
    """Over strata, for each row of `member` (groups, strata).

    Filled cells in one year tend to be wrong together, so their SDs add.
    """
    shares = member / member.sum(axis=1, keepdims=True)
    return _Cells(
        cells.mean @ shares.T,
        [shares @ gradient for gradient in cells.gradients],
        cells.filling_sd @ shares.T,
        cells.filled @ shares.T,
        cells.records @ (member > 0).T,
    )


def _intervals(fitted: Fitted, cells: _Cells, overall: _Cells) -> dict[str, Array]:
    """Dividing by the mean over years takes out the error that all years share, so that the first
    has an interval like any other.
    """
    rate, level, total = cells.mean.ravel(), overall.mean.mean(), overall.mean.sum()
    safe = np.where(rate > 0, rate, np.nan)
    absolute = relative = (cells.filling_sd.ravel() / safe) ** 2
    for part, own, whole in zip(fitted.parts, cells.gradients, overall.gradients, strict=True):
        slopes = own.reshape(len(rate), -1) / safe[:, None]
        centred = slopes - whole.sum(axis=(0, 1)) / total
        absolute = absolute + np.einsum("ij,ij->i", slopes @ part.fit.covariance, slopes)
        relative = relative + np.einsum("ij,ij->i", centred @ part.fit.covariance, centred)

    z = stats.t.ppf(0.975, min(part.fit.residual_df for part in fitted.parts))
    records = cells.records.ravel()
    success = (fitted.records.data[fitted.model.catch] > 0).mean()
    ceiling = level / success * np.minimum(_RULE_OF_THREE / np.maximum(records, 1), 1)
    found: dict[str, Array] = {}
    for prefix, name, variance, unit in (
        ("", "estimate", relative, level),
        ("rate_", "rate", absolute, 1),
    ):
        se = np.sqrt(np.maximum(variance, 0))
        factor = np.exp(np.minimum(z * se, 50))
        found |= {
            name: rate / unit,
            f"{prefix}lower": np.where(rate > 0, rate / factor, 0) / unit,
            f"{prefix}upper": np.where(rate > 0, rate * factor, ceiling) / unit,
            f"{prefix}log_se": se,
        }
    return found | {"records": records.astype(int), "filled": cells.filled.ravel()}
