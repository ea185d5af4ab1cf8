"""A confirmed table's rows, placed in a fishery's years and months, and its catches."""

import numpy as np
import pandas as pd

from fishind_app.assessment.fitting.observations import WHOLE_YEAR, StockData
from fishind_app.assessment.fleet import shares_of
from fishind_app.errors import InputError
from fishind_app.fishery.basis import Basis
from fishind_app.months import MONTHS, full_name
from fishind_app.tables.fishing_years import fishing_years
from fishind_app.tables.harvests import gives_harvests, yearly_harvests
from fishind_app.tables.headings import words_of
from fishind_app.tables.kept import Kept
from fishind_app.tables.kinds import MASS
from fishind_app.units import counted, quoted, spans

_WEEKS, _MOST_YEARS = 52, 300


def placed(table: Kept, basis: Basis) -> pd.DataFrame:
    """The rows, with `part`, `year`, `month` and `share`. A year that is unknown is NaN.

    A week that straddles two months becomes two rows, each with its share.
    """
    rows = table.by_role.assign(part=table.parts, share=1.0)
    if _is_weekly(table):
        is_calendar = table.reading.units.get("year") == "calendar year"
        rows = _by_month(rows, 0 if is_calendar else MONTHS.index(basis.first_month))
    year, month, is_split = fishing_years(
        rows, table.reading, table.report.split_years, basis.first_month
    )
    return rows.assign(
        year=year + (is_split and basis.year_named_by == "end"),
        month=month.fillna(WHOLE_YEAR).astype(int),
    )


def of_week_numbers(table: Kept, basis: Basis) -> list[str]:
    """Nothing in a week's number shows where the count began."""
    is_said = {"fishing", "season"} & {*words_of(table.reading.columns["week"])}
    if is_said or basis.first_month == "Jan" or table.reading.units.get("year") == "calendar year":
        return []
    return [
        f"Week 1 is taken to be the first of {full_name(basis.first_month)}, and years to be "
        "fishing years. If weeks count from January, set the year’s unit to calendar year: on the "
        'Data page, or with --unit year="calendar year".'
    ]


def _of_weeks(table: Kept, basis: Basis) -> list[str]:
    return of_week_numbers(table, basis) if _is_weekly(table) else []


def _is_weekly(table: Kept) -> bool:
    return "week" in table.reading.roles and "month" not in table.reading.roles


def dated(
    table: Kept, basis: Basis, rows: pd.DataFrame, name: str
) -> tuple[pd.DataFrame, list[str]]:
    """The placed rows that have a year, and cautions about the source `name` that they make."""
    undated = int(rows["year"].isna().sum())
    cautions = [f"“{name}” has {counted(undated, 'row')} with no year, left out."] * bool(undated)
    cautions += [*table.losses, *_of_weeks(table, basis)]
    is_calendar = table.reading.units.get("year") == "calendar year" and (rows["month"] < 0).all()
    if is_calendar and basis.first_month != "Jan":
        cautions.append(
            f"“{name}” has calendar years, each taken for the fishing year of the same name. Check "
            "that they line up with the catches."
        )
    return rows.dropna(subset="year").astype({"year": int}), cautions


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
    doubts = [doubt for doubt in found.cautions if doubt not in found.partial]
    cautions = [f"Of the catches in {title}: {doubt}" for doubt in doubts]
    stock = StockData(part or "", years.start, catch_kg, partial=found.partial)
    return stock, cautions + _of_weeks(table, basis)
