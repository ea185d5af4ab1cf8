"""A table of weekly catches as whole fishing years of 52 weeks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.basis import Basis
from fishind_app.indicators.recruitment.cohorts import WEEKS
from fishind_app.months import MONTHS
from fishind_app.tables.kept import Kept
from fishind_app.units import counted, spans

_SHORT_BY_WEEKS = 4


@dataclass(frozen=True)
class Weekly:
    years: Array
    catch: Array  # (years, 52) in the table's units
    effort: Array
    cautions: list[str]


def weekly(table: Kept, rows: pd.DataFrame, basis: Basis) -> Weekly:
    """`rows` are those of the table that are wanted. Rows for the same week are added."""
    cautions = []
    if undated := int(rows["week"].isna().sum()):
        cautions.append(f"The week is missing in {counted(undated, 'row')}, left out.")
    rows = rows.dropna(subset="week")
    if (rows["week"] % 1 != 0).any() or ("month" in rows and rows["week"].max() <= 6):
        raise InputError("Weeks must be whole numbers, counted from 1 through the whole year.")
    keys = [role for role in ("year", "month", "week", "area") if role in rows]
    if repeats := int(rows.duplicated(keys).sum()):
        cautions.append(f"A week is repeated in {counted(repeats, 'row')}, added to the first.")
    rows = _without_part_years(_in_fishing_weeks(table, rows, basis), cautions)
    span, rows = rows["year"], _filled(rows, cautions)
    if rows.empty:
        raise InputError("No year has a week with both catch and effort.")

    sums = rows.groupby(["year", "week"])[["catch", "effort"]].sum()
    years = np.unique(rows["year"]).astype(int)
    if absent := len(years) * WEEKS - len(sums):
        cautions.append(f"There is no row for {counted(absent, 'week')}, taken as not fished.")
    if missing := sorted({*range(span.min(), span.max() + 1)} - {*years.tolist()}):
        cautions.append(
            f"There is no catch with its effort for {spans(missing)}. Recruits cannot be found "
            "without it, and the analysis starts afresh after a gap."
        )
    sums = sums.reindex(pd.MultiIndex.from_product([years, range(WEEKS)]), fill_value=0)
    catch, effort = (sums[role].to_numpy(float).reshape(-1, WEEKS) for role in sums)
    return Weekly(years, catch, effort, cautions)


def _in_fishing_weeks(table: Kept, rows: pd.DataFrame, basis: Basis) -> pd.DataFrame:
    """Weeks then count from 0. Week 53 joins week 52."""
    is_split, first = table.report.split_years, MONTHS.index(basis.first_month)
    is_calendar = table.reading.units.get("year") == "calendar year" and not is_split
    shift = round(first * WEEKS / 12) * is_calendar
    earlier, week = np.divmod(rows["week"].clip(upper=WEEKS).astype(int) - 1 - shift, WEEKS)
    is_named_later = (is_split or shift > 0) and basis.year_named_by == "end"
    return rows.assign(year=rows["year"].astype(int) + earlier + is_named_later, week=week)


def _without_part_years(rows: pd.DataFrame, cautions: list[str]) -> pd.DataFrame:
    """A part year would pass for one of light fishing."""
    weeks = rows.groupby("year")["week"]
    starts, ends = weeks.min(), weeks.max()
    if len(starts) < 2:
        return rows
    for year, gap, how in (
        (starts.index[0], starts.iloc[0] - starts.iloc[1:].max(), "start later"),
        (ends.index[-1], ends.iloc[:-1].min() - ends.iloc[-1], "stop earlier"),
    ):
        if gap > _SHORT_BY_WEEKS and rows["year"].nunique() > 1:
            rows = rows[rows["year"] != year]
            cautions.append(
                f"{year} is left out as incomplete: its weeks {how} than any other year’s. If "
                "the rest were not fished, give them a catch and effort of 0."
            )
    return rows


def _filled(rows: pd.DataFrame, cautions: list[str]) -> pd.DataFrame:
    """A catch or an effort that lacks the other gets it from the year's catch rate."""
    both = rows[rows["catch"].notna() & (rows["effort"] > 0)].groupby("year")
    rates = both["catch"].sum() / both["effort"].sum()
    rate = rows["year"].map(rates[rates > 0])
    rows, rate = rows[rate > 0], rate[rate > 0]
    no_effort = (rows["catch"] > 0) & ~(rows["effort"] > 0)
    no_catch = rows["catch"].isna() & (rows["effort"] > 0)
    for lacking, what in ((no_effort, "Effort"), (no_catch, "Catch")):
        if count := int(lacking.sum()):
            cautions.append(
                f"{what} is lacking in {counted(count, 'row')}, so it is filled in at the year’s "
                "catch rate."
            )
    return rows.assign(
        catch=rows["catch"].mask(no_catch, rows["effort"] * rate),
        effort=rows["effort"].mask(no_effort, rows["catch"] / rate),
    )
