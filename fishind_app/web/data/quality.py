"""A table's quality report and its first rows. The browser never gets more rows than these."""

from typing import Any
from urllib.parse import urlencode

import dash_ag_grid as dag
import pandas as pd
from dash import html

from fishind_app.figures import coverage as figures
from fishind_app.reports import data
from fishind_app.tables.ages import as_written
from fishind_app.tables.kinds import ROLES
from fishind_app.tables.reading import Reading
from fishind_app.tables.report import Coverage, Report
from fishind_app.tables.sheet import Sheet
from fishind_app.units import counted
from fishind_app.web.components import card, download_link, graph, table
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
    roles = table(data.roles_table(reading, report), "Roles", "words")
    by_name = [_coverage_card(report, role, coverage) for role, coverage in report.coverage.items()]
    labels = {role: ROLES[role].label for role in reading.roles} | {"row": "Row"}
    shown = f"The first {len(head)} of {report.records:,}." * (len(head) < report.records)
    return [
        _quality_card(report, f"{address}/{{}}{query}"),
        card("Roles and ranges", "Values are in the file’s own units.", roles),
        html.Div(_year_cards(reading, report), className="grid top"),
        html.Div(by_name, className="grid top"),
        card("As read", shown, _grid(as_written(head), labels, "data-read")),
    ]


def _quality_card(report: Report, address: str) -> html.Section:
    offered = {
        "dropped": any(finding.action == "dropped" for finding in report.findings),
        "doubtful": any(f.action != "dropped" and f.check != "missing" for f in report.findings),
        "records": True,
    }
    links = [
        download_link(f"Download {part.replace('records', 'kept')} rows", address.format(part))
        for part, is_offered in offered.items()
        if is_offered
    ]
    body: list[Any] = [html.P("There are no missing, negative, duplicate or extreme values.")]
    if report.findings:
        body = [table(data.findings_table(report), "Findings", "words")]
    if report.notes:
        body.append(html.Div(html.Ul(list(map(html.Li, report.notes))), className="notice note"))
    tally = (
        f"Apart from its headings, the file has {counted(report.rows_read, 'row')}: "
        f"{report.rows_read - report.rows_dropped:,} kept and {report.rows_dropped:,} dropped."
    )
    return card(
        "Quality", tally, html.Div([*body, html.Div(links, className="actions")], className="stack")
    )


def _year_cards(reading: Reading, report: Report) -> list[html.Section]:
    if not report.years:
        return []
    hint = "By the year in the file, or else the calendar year of the date."
    cards = [
        card(
            "Coverage by year",
            hint,
            graph(figures.by_year(report, report.rows_by_year, "Rows"), 200),
        )
    ]
    if report.catch_by_year:
        catch = figures.by_year(
            report, report.catch_by_year, f"Catch ({reading.units.get('catch', 'unit not stated')})"
        )
        cards.append(
            card("Catch by year", "All the rows that are kept, added up.", graph(catch, 200))
        )
    return cards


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
