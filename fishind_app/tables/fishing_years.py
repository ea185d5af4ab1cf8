"""Placing a table's rows in fishing years."""

import pandas as pd

from fishind_app.months import MONTHS
from fishind_app.tables.reading import Reading


def fishing_years(
    records: pd.DataFrame, reading: Reading, is_split: bool, first_month: str
) -> tuple[pd.Series, pd.Series, bool]:
    """Each row's year, its month of that year where known, and whether years are split.

    A split year is given as the calendar year in which it starts.
    """
    first, blank = MONTHS.index(first_month) + 1, pd.Series(float("nan"), records.index)
    year, month = records.get("year", blank), records.get("month", blank)
    if "year" in records and (is_split or reading.units.get("year") == "fishing year"):
        if "date" not in records:
            return year, (month - first) % 12, is_split
        if not is_split:  # nothing says which calendar year the user's 2004 starts in
            year = year if first == 1 else blank
        month = pd.Series(float(first), records.index)
    if "date" in records:
        year, month = records["date"].dt.year.fillna(year), records["date"].dt.month.fillna(month)
    if month.isna().all():
        return year, month, False
    starts = year - (month < first)
    return starts.where(month.notna() | (first == 1)), (month - first) % 12, first > 1
