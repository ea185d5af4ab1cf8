"""The index: what a typical vessel would catch in each year, under the same conditions.

A factor that interacts with time, or that has area weights, divides the fishery into strata. Each
year's cell in each stratum is predicted, thin cells are filled from the years either side, and the
strata are averaged (O'Neill 2015, Appendix IV). Errors are carried through to first order.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.indicators.catch_rates.cells import Cells, predict_cells
from fishind_app.indicators.catch_rates.fitting import Fitted, group_codes
from fishind_app.indicators.catch_rates.strata import find_strata, stratum_weights
from fishind_app.indicators.regression.variables import level_name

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


def indices(fitted: Fitted) -> Indices:
    strata = find_strata(fitted)
    cells = predict_cells(fitted, strata)
    known = np.asarray(~cells.filled.all(axis=0))
    weights = stratum_weights(fitted, strata, known)
    overall = cells.averaged(weights[None])
    if not overall.mean.sum() > 0:
        raise InputError(
            "The model predicts no catch under typical conditions. Try another family."
        )

    def table(by: list[str]) -> pd.DataFrame:
        group = group_codes(strata.levels, by)
        # An area with no weight still has an index of its own.
        member = (group == np.arange(group.max() + 1)[:, None]) * np.maximum(weights, 1e-12 * known)
        present = member.sum(axis=1) > 0
        keys = pd.DataFrame({"time": fitted.times})
        if by:
            levels = strata.levels[by].iloc[np.unique(group, return_index=True)[1][present]]
            keys = keys.merge(levels.map(level_name).astype(object).add_prefix("by "), "cross")
        return keys.assign(**_intervals(fitted, cells.averaged(member[present]), overall))

    shown = strata.shown
    return Indices(
        table([]), {name: table([name]) for name in shown}, table(shown) if len(shown) > 1 else None
    )


def _filling_after_division(filling: Array, overall: Cells) -> Array:
    """Filled years move the mean, and so every year. As in a random walk, the covariance of two
    errors of filling is the smaller one's variance.
    """
    yearly = overall.filling_sd[:, 0] / np.maximum(overall.mean[:, 0], 1e-300)
    shares = overall.mean[:, 0] / overall.mean.sum()
    with_mean = np.minimum.outer(filling, yearly) ** 2 @ shares
    return filling**2 - 2 * with_mean + shares @ np.minimum.outer(yearly, yearly) ** 2 @ shares


def _intervals(fitted: Fitted, cells: Cells, overall: Cells) -> dict[str, Array]:
    """Dividing by the mean over years takes out the error that all years share, so that the first
    has an interval like any other.
    """
    rate, level, total = cells.mean.ravel(), overall.mean.mean(), overall.mean.sum()
    safe = np.where(rate > 0, rate, np.nan)
    filling = cells.filling_sd.ravel() / safe
    absolute, relative = filling**2, _filling_after_division(filling, overall)
    for part, own, whole in zip(fitted.parts, cells.gradients, overall.gradients, strict=True):
        slopes = own.reshape(len(rate), -1) / safe[:, None]
        of_mean, covariance = whole.sum(axis=(0, 1)) / total, part.fit.covariance
        variance = np.einsum("ij,ij->i", slopes @ covariance, slopes)
        absolute = absolute + variance
        relative = relative + variance + (of_mean - 2 * slopes) @ (covariance @ of_mean)

    z = stdtrit(min(part.fit.residual_df for part in fitted.parts), 0.975)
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
