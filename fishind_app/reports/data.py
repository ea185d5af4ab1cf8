"""A table's quality report, in words, as tables and as JSON."""

from typing import Any

from fishind_app.reports.tables import Table
from fishind_app.tables import table as read
from fishind_app.tables.kinds import KINDS, ROLES
from fishind_app.tables.reading import Reading
from fishind_app.tables.report import Report
from fishind_app.units import counted, number, quoted


def data_sentence(reading: Reading, report: Report) -> str:
    kept = report.rows_read - report.rows_dropped
    sentence = f"{KINDS[reading.kind].label}: {counted(kept, 'row')}"
    if reading.across:
        sentence += f" ({counted(report.records, 'value')})"
    if years := report.years:
        sentence += f", {' to '.join(dict.fromkeys(map(report.year_label, (years[0], years[-1]))))}"
    nouns = {"vessel": "vessel", "area": "area"}
    if places := [counted(c.distinct, nouns[r]) for r, c in report.coverage.items() if r in nouns]:
        sentence += f", from {' and '.join(places)}"
    dropped = report.rows_dropped
    were = (
        f"{counted(dropped, 'row')} {'is' if dropped == 1 else 'are'}" if dropped else "No row is"
    )
    return f"{sentence}. {were} dropped."


def findings_table(report: Report) -> Table:
    actions = {"dropped": "Dropped", "left blank": "Kept, with a blank", "kept": "Kept"}
    return Table(
        ["Finding", "Count", "What is done", "Rows", "For example"],
        [
            [
                f.reason[:1].upper() + f.reason[1:],
                f"{f.count:,}",
                actions.get(f.action, f.action),
                ", ".join(map(str, f.first_rows)) + (", …" if f.count > len(f.first_rows) else ""),
                quoted(f.example) if f.example else "",
            ]
            for f in sorted(report.findings, key=lambda f: f.action != "dropped")
        ],
    )


def roles_table(reading: Reading, report: Report) -> Table:
    rows = []
    for role in reading.roles:
        column = reading.columns.get(role)
        if column is None:
            wide = reading.wide_columns
            part = "headings" if role == reading.across else "cells"
            column = f"The {part} of {quoted(wide[0])} to {quoted(wide[-1])}"
        unit = reading.units.get(role, "not stated" if ROLES[role].units else "")
        spread = report.spreads.get(role)
        values = (spread.least, spread.median, spread.most) if spread else ()
        written = [f"{v:,.0f}" if v.is_integer() else number(v, 4) for v in values]
        rows.append([ROLES[role].label, column, unit, *(written or [""] * 3)])
    return Table(["Role", "Column", "Unit", "Least (not 0)", "Median", "Most"], rows)


def table_text(table: read.Table) -> str:
    parts = [
        data_sentence(table.reading, table.report),
        roles_table(table.reading, table.report).as_text(),
        findings_table(table.report).as_text() if table.report.findings else "",
    ]
    return "\n\n".join(filter(None, parts))


def table_json(table: read.Table) -> dict[str, Any]:
    reading, report = table.reading, table.report
    return {
        "kind": reading.kind,
        "columns": reading.columns,
        "units": reading.units,
        "across": reading.across,
        "wide_columns": list(reading.wide_columns),
        "rows_used": report.rows_read - report.rows_dropped,
        "rows_dropped": report.rows_dropped,
        "records": report.records,
        "findings": [finding.model_dump(mode="json") for finding in report.findings],
        "records_by_year": dict(
            zip(map(report.year_label, report.years), report.rows_by_year, strict=True)
        ),
        "distinct": {role: coverage.distinct for role, coverage in report.coverage.items()},
        "warnings": list(report.notes),
    }
