"""A confirmed table's rows, placed in a fishery's years and months, and its catches."""

import numpy as np
import pandas as pd

from fishind_app.assessment.fitting.observations import WHOLE_YEAR, StockData
from fishind_app.assessment.fleet import shares_of
from fishind_app.errors import InputError
from fishind_app.fishery.basis import Basis
from fishind_app.months import MONTHS
from fishind_app.tables.fishing_years import fishing_years
from fishind_app.tables.harvests import gives_harvests, yearly_harvests
from fishind_app.tables.kept import Kept
from fishind_app.tables.kinds import MASS
from fishind_app.units import quoted, spans

_WEEKS, _MOST_YEARS = 52, 300


def placed(table: Kept, basis: Basis) -> pd.DataFrame:
    """The rows, with `part`, `year`, `month` and `share`. A year that is unknown is NaN.

    A week that straddles two months becomes two rows, each with its share.
    """
    rows = table.by_role.assign(part=table.parts, share=1.0)
    if "week" in rows and "month" not in rows:
        is_calendar = table.reading.units.get("year") == "calendar year"
        rows = _by_month(rows, 0 if is_calendar else MONTHS.index(basis.first_month))
    year, month, is_split = fishing_years(
        rows, table.reading, table.report.split_years, basis.first_month
    )
    return rows.assign(
        year=year + (is_split and basis.year_named_by == "end"),
        month=month.fillna(WHOLE_YEAR).astype(int),
    )


def _by_month(rows: pd.DataFrame, first_month: int) -> pd.DataFrame:
    length = 12 / _WEEKS
    start = (rows["week"].clip(upper=_WEEKS) - 1) * length
    month = np.floor(start + 1e-9)
    share = ((month + 1 - start) / length).clip(upper=1).round(6).fillna(1)
    pieces = pd.concat(
        [rows.assign(month=month, share=share), rows.assign(month=month + 1, share=1 - share)],
        ignore_index=True,
    )
    pieces["month"] = (pieces["month"] + first_month) % 12 + 1
    return pieces[pieces["share"] > 0]


def catches_of(table: Kept, basis: Basis, part: str | None) -> tuple[StockData, list[str]]:
    """Of one part, or of all. A catch with no month is spread by the pattern of effort."""
    title = quoted(table.title, 80)
    if not gives_harvests(table.reading):
        raise InputError(f"{title} has no catches by weight.")
    rows = placed(table, basis).dropna(subset=["year", "catch"])
    rows = rows if part is None else rows[rows["part"] == part]
    where = title if part is None else f"{title}, for {quoted(part)},"
    if rows.empty:
        raise InputError(f"{where} has no catch that can be placed in a fishing year.")
    year = rows["year"].astype(int).to_numpy()
    years = range(year.min(), year.max() + 1)
    if len(years) > _MOST_YEARS:
        raise InputError(f"{where} runs from {years[0]} to {years[-1]}. Check its years.")
    if missing := sorted({*years} - {*year.tolist()}):
        raise InputError(
            f"{where} has no catch for {spans(missing)}. Give 0 for a year in which nothing was "
            "caught, or an estimate for one that was not recorded."
        )
    kg = np.zeros((len(years), 13))  # the last column is for whole years
    amounts = rows["catch"] * rows["share"] * MASS[table.reading.units["catch"]]
    np.add.at(kg, (year - years.start, rows["month"].to_numpy()), amounts.to_numpy())
    own = table.records if part is None else table.records[table.parts == part]
    found = yearly_harvests(own, table.reading, table.report, basis.first_month, None)
    catch_kg = kg[:, :12] + kg[:, 12:] * shares_of(basis)
    return (
        StockData(part or "", years.start, catch_kg, partial=found.partial),
        [
            f"Of the catches in {title}: {doubt}"
            for doubt in found.cautions
            if doubt not in found.partial
        ],
    )
