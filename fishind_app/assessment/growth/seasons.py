"""The stock model's calendar, and the growth that it allows between two days.

Days count from the start of 1 January, in years of 365 days.
"""

import numpy as np
import pandas as pd

from fishind_app.engine.arrays import Array
from fishind_app.engine.growth import DAYS_IN_YEAR, integrated_rate
from fishind_app.months import DAYS

MONTH_EDGES = np.cumsum([0.0, *DAYS.values()])


def model_days(dates: pd.Series) -> pd.Series:
    """A leap year's February is squeezed into 28 days, so that seasons do not drift."""
    start = dates.dt.month.map(dict(enumerate(MONTH_EDGES, 1)))
    length = dates.dt.month.map(dict(enumerate(DAYS.values(), 1)))
    within = (dates.dt.day - 1) * length / dates.dt.days_in_month
    return (dates.dt.year - 2000) * DAYS_IN_YEAR + start + within


def accumulated_rate(
    k_per_year: float, amplitude_per_year: float, peak_day: float, start_day: Array, end_day: Array
) -> Array:
    """∫ K dt from each start to its end, with each calendar month's part floored at zero.

    The engine floors month by month. One integral over the whole time would let a winter of
    negative K cancel summer growth, and estimates made so would grow too fast in the engine.
    """

    def over(start: Array, end: Array) -> Array:
        k, amplitude = k_per_year / DAYS_IN_YEAR, amplitude_per_year / DAYS_IN_YEAR
        return integrated_rate(k, amplitude, peak_day, start, end)

    before = np.cumsum([0, *over(MONTH_EDGES[:-1], MONTH_EDGES[1:])])

    def month_of(day: Array) -> tuple[Array, Array, Array, Array]:
        """The days on which it begins and ends, and the rate accumulated by each."""
        year, day_of_year = np.divmod(day, DAYS_IN_YEAR)
        month = np.searchsorted(MONTH_EDGES[1:-1], day_of_year, side="right")
        days, rate = year * DAYS_IN_YEAR, year * before[-1]
        return (
            days + MONTH_EDGES[month],
            days + MONTH_EDGES[month + 1],
            rate + before[month],
            rate + before[month + 1],
        )

    _, first_ends, _, by_first_end = month_of(start_day)
    last_begins, _, by_last_beginning, _ = month_of(end_day)
    whole_months = by_last_beginning - by_first_end
    parts = over(start_day, first_ends) + whole_months + over(last_begins, end_day)
    return np.where(end_day <= first_ends, over(start_day, end_day), parts)


def seasonal_contrast(start_day: Array, end_day: Array) -> float:
    """How much the animals differ in the seasons that they lived through, in days.

    It is the spread of ∫ cos and ∫ sin over the times at liberty, in the direction in which it
    is least, once what the length of time explains is taken out.
    """
    turn = 2 * np.pi / DAYS_IN_YEAR
    waves = np.column_stack([f(turn * end_day) - f(turn * start_day) for f in (np.sin, np.cos)])
    days = (end_day - start_day)[:, None]
    left = waves - days @ np.linalg.lstsq(days, waves)[0]
    return float(np.linalg.svd(left, compute_uv=False)[-1] / turn / np.sqrt(len(days)))
