"""A sheet read into a table of one kind, with every row accounted for."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.tables.ages import as_written
from fishind_app.tables.checks import RATE, Fault, find_faults, quantities
from fishind_app.tables.columns import Columns, read_columns
from fishind_app.tables.headings import stated_units
from fishind_app.tables.kinds import KINDS, ROLES
from fishind_app.tables.reading import Reading
from fishind_app.tables.report import Finding, Report, Spread, coverage_of, spread_of, years_of
from fishind_app.tables.sheet import Sheet
from fishind_app.units import counted, quoted

_ROWS_NAMED = 5


@dataclass(frozen=True)
class Table:
    reading: Reading
    report: Report
    # Each starts with the file's row number. Values are in the file's own units.
    records: pd.DataFrame
    dropped: pd.DataFrame  # with the reason and the row's text
    doubtful: pd.DataFrame  # likewise, for rows that were kept


def read_table(sheet: Sheet, reading: Reading, partial: bool = False) -> Table:
    reading.check(sheet.headings, partial)
    columns = read_columns(sheet, reading)
    values, faults = find_faults(columns, reading)
    findings = [*_set_aside(sheet), *(_finding(fault, columns) for fault in faults)]
    lost = [fault for fault in faults if fault.action == "dropped"]
    kept = values[~np.any([f.where for f in lost], axis=0)] if lost else values
    if kept.empty:
        worst = max((f for f in findings if f.action == "dropped"), key=lambda f: f.count)
        example = f": {quoted(worst.example)}" if worst.example else ""
        raise InputError(
            f"No row of {sheet.name} can be used. In {counted(worst.count, 'row')}, "
            f"{worst.reason}, first in row {worst.first_rows[0]:,}{example}."
        )

    def reasons(chosen: list[Fault]) -> list[pd.Series]:
        return [pd.Series(f.reason, values.index[f.where], dtype="str") for f in chosen]

    doubts = [f for f in faults if f.action != "dropped" and f.check != "missing"]
    years = years_of(kept)
    span = range(int(years.min()), int(years.max()) + 1) if years.notna().any() else range(0)
    cautions = (*columns.cautions, *_unit_cautions(reading))
    by_year = years.value_counts().reindex(span, fill_value=0)
    spreads = {
        role: spread
        for role, amounts in quantities(kept, reading).items()
        if (spread := spread_of(amounts))
    }
    report = Report(
        rows_read=len(sheet.rows),
        rows_dropped=len(sheet.rows) - kept.index.nunique(),
        records=len(kept),
        findings=tuple(findings),
        notes=(
            *sheet.notes,
            *columns.notes,
            *cautions,
            *_remarks(kept, reading, by_year, spreads),
        ),
        cautions=cautions,
        spreads=spreads,
        split_years=columns.split_years,
        years=tuple(span),
        rows_by_year=tuple(by_year.tolist()),
        catch_by_year=_catch_by_year(kept, years, span),
        coverage={
            role: coverage_of(kept[role], years, span)
            for role in ("vessel", "area", "series")
            if role in reading.roles and kept[role].notna().any()
        },
    )
    return Table(
        reading,
        report,
        kept.reset_index(names="row"),
        _with_text(sheet, [sheet.not_data, *reasons(lost)]),
        _with_text(sheet, reasons(doubts)),
    )


def _unit_cautions(reading: Reading) -> Iterator[str]:
    for role, heading in reading.columns.items():
        stated = stated_units(heading, ROLES[role])
        if stated and (unit := reading.units.get(role)) and unit not in stated:
            yield f"{quoted(heading)} is read in {unit}, though its heading says otherwise."


def for_spreadsheet(records: pd.DataFrame, reading: Reading, report: Report) -> pd.DataFrame:
    """With units in the headings and split years as they were, so that it reads back the same."""
    if report.split_years:
        years = records["year"].map(lambda year: report.year_label(int(year)), na_action="ignore")
        records = records.assign(year=years)
    units = {role: f"{role} ({unit})" for role, unit in reading.units.items() if role != "year"}
    return as_written(records).rename(columns=units)


def _catch_by_year(kept: pd.DataFrame, years: pd.Series, span: range) -> tuple[float | None, ...]:
    if "catch" not in kept:
        return ()
    totals = kept["catch"].groupby(years.to_numpy()).sum(min_count=1).reindex(span)
    return tuple(total if np.isfinite(total) else None for total in totals)


def _set_aside(sheet: Sheet) -> Iterator[Finding]:
    for reason, rows in sheet.not_data.groupby(sheet.not_data, sort=False):
        yield Finding(
            check="unreadable" if "cells" in reason else "not data",
            reason=reason,
            count=len(rows),
            action="dropped",
            first_rows=tuple(rows.index[:_ROWS_NAMED]),
            example=next(filter(None, sheet.rows.loc[rows.index[0]]), "")[:60],
        )


def _finding(fault: Fault, columns: Columns) -> Finding:
    found = np.flatnonzero(fault.where)
    shown = found[0]
    if fault.check == "extreme" and fault.role:
        shown = found[columns.values[fault.role].iloc[found].argmax()]
    rows = columns.values.index[[shown, *found[: 2 * _ROWS_NAMED]]].unique()
    return Finding(
        check="not data" if (fault.check, fault.action) == ("total", "dropped") else fault.check,
        reason=fault.reason,
        count=len(found),
        action=fault.action,
        first_rows=tuple(rows[:_ROWS_NAMED]),
        example=columns.text[fault.role].iloc[shown][:60] if fault.role else "",
    )


def _with_text(sheet: Sheet, reasons: list[pd.Series]) -> pd.DataFrame:
    why = pd.concat([pd.Series(dtype="str", index=sheet.rows.index[:0]), *reasons])
    listed = why.rename_axis("row").reset_index(name="reason").drop_duplicates()
    listed = listed.sort_values("row", kind="stable", ignore_index=True)
    text = sheet.rows.loc[listed["row"]].reset_index(drop=True)
    text = text.rename(columns=lambda name: f"{name} (in file)" if name in listed else name)
    return pd.concat([listed, text], axis=1)


def _remarks(
    kept: pd.DataFrame, reading: Reading, by_year: pd.Series, spreads: dict[str, Spread]
) -> Iterator[str]:
    if (rate := spreads.get(RATE)) and rate.most > 100 * rate.median:
        yield (
            f"The highest catch for its effort, in row {rate.most_row:,}, is "
            f"{rate.most / rate.median:,.0f} times the median."
        )
    if len(gaps := by_year.index[by_year == 0]):
        more = f" and {len(gaps) - 12} more" if len(gaps) > 12 else ""
        yield f"There are no rows for {', '.join(map(str, gaps[:12]))}{more}."
    for role in ("catch", "effort"):
        if role in kept and (zeros := int((kept[role] == 0).sum())):
            yield f"{ROLES[role].label} is zero in {counted(zeros, 'row')}. Zeros are kept."
    sizes = [role for role in ("year", "sex", "age", "length") if role in reading.roles]
    if (
        "count" in KINDS[reading.kind].roles
        and "count" not in reading.roles
        and not kept.duplicated(sizes).any()
    ):
        yield "No column gives the number of animals, so each row counts as one."
    if reading.units.get("cv") == "%" and kept["cv"].max() < 1:
        yield "Every CV is under 1%. A workbook keeps 25% as 0.25, so the unit may be a fraction."
    if "count" in kept and (kept["count"] % 1 != 0).any():
        yield "Some counts are not whole numbers, so they may have been scaled."
    if {"release_date", "recapture_date"} <= set(kept) and (
        early := int((kept["recapture_date"] < kept["release_date"]).sum())
    ):
        yield f"Recapture comes before release in {counted(early, 'row')}."
    if reading.kind == "tags" and (
        shrunk := int((kept["recapture_length"] < kept["release_length"]).sum())
    ):
        yield f"The animal is shorter at recapture in {counted(shrunk, 'row')}."
    by_series = set(reading.roles) & {"series", "area"}
    if reading.kind in ("catches", "index", "recruits") and "year" in kept and not by_series:
        years = kept["year"].dropna()
        if not (years.is_monotonic_increasing or years.is_monotonic_decreasing):
            yield "The rows are not in order of year, which does no harm."
