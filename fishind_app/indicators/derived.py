"""Terms that are worked out from a record's date and vessel."""

import ephem
import numpy as np
import pandas as pd

_DAYS_IN_YEAR = 365.25


def moon(dates: pd.Series, longitude: float = 0, days_ahead: int = 0) -> pd.Series:
    """The share of the moon that is lit, at the local midnight that ends each date."""
    codes, days = dates.factorize()
    shift = 1 + days_ahead - ((longitude + 180) % 360 - 180) / 360
    lit = [ephem.Moon(ephem.Date(day.date()) + shift).moon_phase for day in days]
    return pd.Series(np.array([*lit, np.nan])[codes], dates.index)


def share_of_year(dates: pd.Series) -> pd.Series:
    return dates.dt.day_of_year / (365 + dates.dt.is_leap_year)


def experience(dates: pd.Series, vessels: pd.Series) -> pd.Series:
    """ln(v / (1 + v)), for v years' worth of days at sea in these records, this day included."""
    at_sea = dates.groupby(vessels, observed=True).rank(method="dense") / _DAYS_IN_YEAR
    return np.log(at_sea / (1 + at_sea))
