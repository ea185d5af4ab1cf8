"""A table's quality report and its first rows. The browser never gets more rows than these."""

from typing import Any
from urllib.parse import urlencode

import dash_ag_grid as dag
import pandas as pd
from dash import html

from fishind_app.figures import coverage as figures
from fishind_app.reports import data
from fishind_app.tables.kinds import ROLES
from fishind_app.tables.reading import Reading
from fishind_app.tables.report import Coverage, Report
from fishind_app.tables.sheet import Sheet
from fishind_app.units import counted
from fishind_app.web.components import card, download_link, graph, notices, table
from fishind_app.web.transfers import PREFIX
from fishind_app.workspace.tables import TableRecord

PREVIEW_ROWS = 50
_PREVIEW_COLUMNS = 60
_LONGEST_CELL = 200


def address_of(record: TableRecord) -> str:
    return f"{PREFIX}/{record.key.fishery}/tables/{record.key.id}"


def report_cards(
    reading: Reading, report: Report, head: pd.DataFrame, address: str, trial: bool = False
) -> list[Any]:
    """A `trial` reading is not stored, so its downloads carry it with them."""
    query = "?" + urlencode({"reading": reading.model_dump_json()}) if trial else ""
    kept = report.rows_read - report.rows_dropped
    doubtful = any(f.action != "dropped" and f.check != "missing" for f in report.findings)
    offered = {
        "dropped": any(finding.action == "dropped" for finding in report.findings),
        "doubtful": doubtful,
        "records": True,
    }
    links = [
        download_link(
            f"Download {'kept' if part == 'records' else part} rows", f"{address}/{part}{query}"
        )
        for part, is_offered in offered.items()
        if is_offered
    ]
    findings = table(data.findings_table(report), "Findings", "words") if report.findings else None
    clean = " There are no missing, negative, duplicate or extreme values." * (not report.findings)
    cards = [
        card(
            "Quality",
            f"Of the file’s {counted(report.rows_read, 'row')} beside its headings: {kept:,} kept, "
            f"{report.rows_dropped:,} dropped.{clean}",
            html.Div(
                [findings, *notices(report.notes, "note"), html.Div(links, className="actions")],
                className="stack",
            ),
        ),
        card(
            "Roles and ranges",
            "Values are in the file’s own units.",
            table(data.roles_table(reading, report), "Roles", "words"),
        ),
    ]
    plots = [_coverage_card(report, role, coverage) for role, coverage in report.coverage.items()]
    if report.years:
        hint = "By the year in the file, or else the calendar year of the date."
        plots.insert(0, card("Coverage by year", hint, graph(figures.rows_by_year(report), 220)))
    labels = {role: ROLES[role].label for role in reading.roles} | {"row": "Row"}
    hint = f"The first {min(len(head), PREVIEW_ROWS)} of {report.records:,}."
    return [
        *cards,
        html.Div(plots, className="grid two top"),
        card("As read", hint, _grid(head, labels, "data-read")),
    ]


def _coverage_card(report: Report, role: str, coverage: Coverage) -> html.Section:
    noun, shown = ROLES[role].noun, len(coverage.names)
    hint = f"There are {coverage.distinct:,}" if coverage.distinct > 1 else "There is one"
    hint += f", and the {shown} with most rows are shown." if shown < coverage.distinct else "."
    if coverage.seen_once:
        hint += f" Seen only once: {coverage.seen_once:,}."
    return card(
        f"Coverage by {noun}",
        hint,
        graph(figures.rows_by_name(report, coverage), 110 + 14 * max(shown, 6)),
    )


def source_card(sheet: Sheet) -> html.Section:
    where = f"Its headings are in row {sheet.header_row}." if sheet.header_row else ""
    head = sheet.rows.head(PREVIEW_ROWS)
    head = pd.concat([head.index.to_series(name="Row"), head], axis=1)
    return card("As in the file", f"The first rows, as text. {where}", _grid(head, {}, "data-raw"))


def _grid(frame: pd.DataFrame, labels: dict[str, str], id_: str) -> dag.AgGrid:
    frame = frame.iloc[:PREVIEW_ROWS, :_PREVIEW_COLUMNS]
    # Fields are numbered, because the grid reads a dot in one as a path.
    columns = [
        {"field": f"c{i}", "headerName": labels.get(name, name), "width": 70 if i == 0 else 135}
        for i, name in enumerate(frame.columns)
    ]
    rows = [
        {f"c{i}": _shown(value) for i, value in enumerate(row)}
        for row in frame.itertuples(index=False)
    ]
    return dag.AgGrid(
        id=id_,
        columnDefs=columns,
        rowData=rows,
        defaultColDef={"sortable": False, "cellDataType": False},
        dashGridOptions={"rowHeight": 26, "headerHeight": 30, "enableCellTextSelection": True},
        style={"height": min(52 + 26 * len(rows), 260)},
    )


def _shown(value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return f"{value.day} {value:%b %Y}"
    return f"{value:.15g}" if isinstance(value, float) else str(value)[:_LONGEST_CELL]
