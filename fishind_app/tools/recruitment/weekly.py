"""Catches by week or by date, as whole fishing years of 52 weeks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishind_app.assessment.fitting.tabled import of_week_numbers
from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.basis import Basis
from fishind_app.indicators.recruitment.cohorts import WEEKS
from fishind_app.months import MONTHS
from fishind_app.tables.kept import Kept
from fishind_app.tables.reading import Reading
from fishind_app.tools.grounds.fishing import Selection, Targeting, read_fishing
from fishind_app.tools.grounds.shared_effort import by_row, of_series
from fishind_app.tools.series import catch_unit_of, only
from fishind_app.tools.tool import Need
from fishind_app.units import counted, spans

_SHORT_BY_WEEKS, _DAYS_IN_A_MONTH = 4, 28


class NeedWithWeeks(Need):
    """Met only by a table that has weeks or dates."""

    def is_met_by(self, reading: Reading) -> bool:
        return super().is_met_by(reading) and bool({"week", "date"} & {*reading.roles})


@dataclass(frozen=True)
class Weekly:
    years: Array
    catch: Array  # (years, 52) in tonnes, or else the table's unit
    effort: Array
    cautions: list[str]


def weekly(table: Kept, basis: Basis, chosen: Selection, rule: Targeting) -> Weekly:
    """Rows for the same week are added."""
    cautions = list[str]()
    if "date" in table.reading.roles:
        rows = _from_dates(table, basis, chosen, rule, cautions)
    elif "week" in table.reading.roles:
        rows = _from_numbers(table, basis, chosen, cautions)
    else:
        raise InputError(
            "The table needs weeks or dates. On the command line, name their column with --week "
            "or --date."
        )
    rows = _without_part_years(rows, cautions)
    cautions += _of_short_seasons(rows)
    span, rows = rows["year"], _filled(rows, cautions)
    if rows.empty:
        raise InputError("No year has a week with both catch and effort.")

    sums = rows.groupby(["year", "week"])[["catch", "effort"]].sum()
    years = np.unique(rows["year"]).astype(int)
    if absent := len(years) * WEEKS - len(sums):
        counts = sums.groupby("year").size()
        cautions.append(
            f"There is no row for {counted(absent, 'week')} of "
            f"{spans(counts.index[counts < WEEKS].tolist())}, taken as not fished."
        )
    if missing := sorted({*range(span.min(), span.max() + 1)} - {*years.tolist()}):
        cautions.append(
            f"There is no catch with its effort for {spans(missing)}. Recruits cannot be found "
            "without it, and the analysis starts afresh after a gap."
        )
    sums = sums.reindex(pd.MultiIndex.from_product([years, range(WEEKS)]), fill_value=0)
    catch, effort = (sums[role].to_numpy(float).reshape(-1, WEEKS) for role in sums)
    return Weekly(years, catch, effort, cautions)


def _from_numbers(
    table: Kept, basis: Basis, chosen: Selection, cautions: list[str]
) -> pd.DataFrame:
    """Weeks then count from 0, in fishing years. Week 53 joins week 52."""
    table = of_series(by_row(table, basis, chosen.areas), chosen.series, cautions)
    rows = only(table.records[table.reading.roles], "area", chosen.areas, "areas")
    if undated := int(rows["week"].isna().sum()):
        cautions.append(f"The week is missing in {counted(undated, 'row')}, left out.")
    if (rows := rows.dropna(subset="week")).empty:
        raise InputError(
            "No row has a week from 1 to 53. If the weeks are dates, read the table as a logbook "
            "with that column as its date. On the command line, name the column with --date."
        )
    if (rows["week"] % 1 != 0).any() or ("month" in rows and rows["week"].max() <= 6):
        raise InputError("Weeks must be whole numbers, counted from 1 through the whole year.")
    keys = [role for role in ("year", "month", "week", "area") if role in rows]
    if len(chosen.series) < 2 and (repeats := int(rows.duplicated(keys).sum())):
        cautions.append(f"A week is repeated in {counted(repeats, 'row')}, added to the first.")
    cautions += of_week_numbers(table, basis)

    is_split, first = table.report.split_years, MONTHS.index(basis.first_month)
    shift = round(first * WEEKS / 12) * (table.reading.units.get("year") == "calendar year")
    earlier, week = np.divmod(rows["week"].clip(upper=WEEKS).astype(int) - 1 - shift, WEEKS)
    is_named_later = (is_split or shift > 0) and basis.year_named_by == "end"
    return rows.assign(
        year=rows["year"].astype(int) + earlier * (not is_split) + is_named_later,
        week=week,
        catch=rows["catch"] * catch_unit_of(table)[1],
    )


def _from_dates(
    table: Kept, basis: Basis, chosen: Selection, rule: Targeting, cautions: list[str]
) -> pd.DataFrame:
    """Each week is seven days from the start of the fishing year, and the last takes the rest."""
    fishing = read_fishing(table, basis, chosen, rule)
    cautions += fishing.cautions
    if undated := int(fishing.rows["date"].isna().sum()):
        cautions.append(f"The date is missing in {counted(undated, 'row')}, left out.")
    rows = fishing.rows.dropna(subset="date")
    dates, first = rows["date"], MONTHS.index(basis.first_month) + 1
    if not dates.drop_duplicates().sort_values().diff().dt.days.min() < _DAYS_IN_A_MONTH:
        raise InputError("The dates are a month or more apart, and the analysis needs weeks.")
    starts = pd.DataFrame({"year": dates.dt.year - (dates.dt.month < first), "month": first})
    days = (dates - pd.to_datetime(starts.assign(day=1))).dt.days
    return rows.assign(
        week=(days // 7).clip(upper=WEEKS - 1), effort=rows["effort"].where(rows["targeted"], 0)
    )


def _without_part_years(rows: pd.DataFrame, cautions: list[str]) -> pd.DataFrame:
    """A part year would pass for one of light fishing."""
    weeks = rows.groupby("year")["week"]
    for ends, place, verb, sign in ((weeks.min(), 0, "start", 1), (weeks.max(), -1, "stop", -1)):
        year, own = ends.index[place], ends.iloc[place]
        usual = ends.drop(year).median()
        if sign * (own - usual) > _SHORT_BY_WEEKS and rows["year"].nunique() > 1:
            rows = rows[rows["year"] != year]
            cautions.append(
                f"{year} is left out as incomplete: its rows {verb} in week {own + 1}, and usually "
                f"in week {usual + 1:.0f}. If the rest were not fished, give them a catch and "
                "effort of 0."
            )
    return rows


def _of_short_seasons(rows: pd.DataFrame) -> list[str]:
    """Zeros may stand for weeks that are still to come, and any year may have lost rows."""
    weeks = rows[(rows["catch"] > 0) | (rows["effort"] > 0)].groupby("year")["week"]
    late, early = weeks.min() - weeks.min().median(), weeks.max().median() - weeks.max()
    if not (short := late.index[(late > _SHORT_BY_WEEKS) | (early > _SHORT_BY_WEEKS)].tolist()):
        return []
    return [
        f"Fishing in {spans(short)} starts or stops over {_SHORT_BY_WEEKS} weeks inside the usual "
        "season. That is taken as a short season, so check that no records are missing."
    ]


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
