"""The quality report: what was dropped, what is doubtful, and what the rest covers."""

import numpy as np
import pandas as pd

from fishind_app.tables.dates import year_label
from fishind_app.tables.reading import Stored

_MOST_NAMES = 30


class Finding(Stored):
    check: str
    reason: str
    count: int
    action: str
    first_rows: tuple[int, ...]
    example: str = ""


class Spread(Stored):
    """Zeros are left out, unless there are negative values too."""

    least: float
    median: float
    most: float
    most_row: int


class Coverage(Stored):
    """Rows by year, with every year from first to last, for the names that have the most."""

    names: tuple[str, ...]
    rows: tuple[tuple[int, ...], ...]  # for each name, by year; one total if there are no years
    distinct: int
    seen_once: int


class Report(Stored):
    rows_read: int  # every row of the file but its headings
    rows_dropped: int
    records: int  # what is kept, which in a wide layout is one for each cell
    findings: tuple[Finding, ...]
    notes: tuple[str, ...]
    cautions: tuple[str, ...]  # those of the notes that bear on any sum of the values
    spreads: dict[str, Spread]  # by role
    split_years: bool  # the years are the first of pairs such as 2004/05
    years: tuple[int, ...]
    rows_by_year: tuple[int, ...]
    catch_by_year: tuple[float | None, ...]  # empty if the table has no catch
    coverage: dict[str, Coverage]  # by role

    @property
    def dropped(self) -> dict[str, int]:
        """Rows of data that could not be used, by reason."""
        lost = (f for f in self.findings if f.action == "dropped" and f.check != "not data")
        return {finding.reason: finding.count for finding in lost}

    def year_label(self, year: int) -> str:
        return year_label(year, self.split_years)


def spread_of(amounts: pd.Series) -> Spread | None:
    counted = amounts[np.isfinite(amounts) & ((amounts > 0) | (amounts.min() < 0))]
    if counted.empty:
        return None
    least, median, most = counted.quantile([0, 0.5, 1])
    return Spread(least=least, median=median, most=most, most_row=counted.idxmax())


def years_of(values: pd.DataFrame) -> pd.Series:
    """The year as written, or else the calendar year of the date."""
    years = values["year"] if "year" in values else pd.Series(float("nan"), values.index)
    for role in ("date", "release_date"):
        if role in values:
            years = years.where(years.notna(), values[role].dt.year.to_numpy())
    return years


def coverage_of(names: pd.Series, years: pd.Series, span: range) -> Coverage:
    counts = names.value_counts()
    counts = counts[counts > 0].sort_index().sort_values(ascending=False, kind="stable")
    shown = counts.head(_MOST_NAMES)
    rows = shown.to_frame()
    if span:
        pairs = pd.DataFrame({"name": names.array, "year": years.array})
        table = pairs.groupby(["name", "year"], observed=True).size().unstack(fill_value=0)
        rows = table.reindex(index=shown.index, columns=span, fill_value=0)
    return Coverage(
        names=tuple(shown.index),
        rows=tuple(map(tuple, rows.to_numpy().tolist())),
        distinct=len(counts),
        seen_once=int((counts == 1).sum()),
    )
