"""The page's layout: the tables on the left, and one of them on the right."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from fishind_app.reports.data import data_sentence
from fishind_app.tables.harvests import gives_harvests
from fishind_app.tables.kinds import KINDS, ROLES
from fishind_app.tables.limits import MOST_BYTES, MOST_ROWS
from fishind_app.tables.reading import Reading
from fishind_app.units import counted, quoted
from fishind_app.web import deleting
from fishind_app.web.components import badge, download_link, drop_zone, named, notices, small_button
from fishind_app.web.data import form, quality
from fishind_app.web.quota import arriving
from fishind_app.web.transfers import PREFIX
from fishind_app.workspace.analyses import SUGGESTED
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.indices import analysis_path, is_out_of_date
from fishind_app.workspace.materials import catch_tables
from fishind_app.workspace.store import Store
from fishind_app.workspace.tables import Confirmed, TableRecord, tables_of

ALL_SERIES = "*"
_NEXT_STEPS = {
    "ages": {"Estimate survival": "tools/survival", "Fit a growth curve": "tools/age-length"},
    "recruits": {"Fit a stock–recruit curve": "tools/stock-recruit"},
    "tags": {"Estimate growth": "growth"},
}


def layout(store: Store, case: Case, table_id: str = "", mode: str = "") -> html.Div:
    tables = tables_of(store, case.id)
    record = tables.get(table_id)
    limits = (
        f"CSV, text or Excel, up to {MOST_ROWS // 10**6} million rows and {MOST_BYTES // 10**6} MB."
    )
    upload = [
        drop_zone("Choose a table", f"{PREFIX}/{case.id}/tables", MOST_BYTES),
        html.P(
            limits + " An upload goes to a copy of this example." * bool(case.example),
            className="hint",
        ),
    ]
    side: list[Any] = [html.Section(upload, className="card stack")]
    if tables:
        links = [_link(store, case, one, here=one is record) for one in tables.values()]
        templates = dcc.Link("Kinds of table, and templates", href=f"/{case.id}/data")
        side.append(html.Nav([*links, *([templates] if record else [])], className="card tables"))

    if record is None:
        answer, main = _overview(tables), [*deleting.deleted_of(store, case.id, "table"), _kinds()]
    elif (confirmed := record.saved.confirmed) and mode != "change":
        answer = data_sentence(confirmed.reading, confirmed.report)
        main = _confirmed(store, case, record, confirmed)
    else:
        answer, main = f"Reading {quoted(record.saved.name)}…", form.layout(store, record)
    return html.Div(
        [
            html.H1(answer, id="data-answer", role="status"),
            html.Div(side, className="stack"),
            html.Div(main, className="stack"),
        ],
        className="data-page",
    )


def _overview(tables: dict[str, TableRecord]) -> str:
    if not tables:
        return "This fishery has no data yet. Upload a table, as you have it saved."
    waiting = sum(record.saved.confirmed is None for record in tables.values())
    rest = f", {waiting} not yet confirmed" if waiting else ""
    return f"This fishery has {counted(len(tables), 'table')}{rest}. Choose one to see its report."


def _link(store: Store, case: Case, record: TableRecord, here: bool) -> dcc.Link:
    about = "Not confirmed yet"
    if confirmed := record.saved.confirmed:
        rows = confirmed.report.rows_read - confirmed.report.rows_dropped
        about = f"{KINDS[confirmed.reading.kind].label}, {counted(rows, 'row')}"
    about += ", out of date" * is_out_of_date(store, case, record.saved)
    return dcc.Link(
        [html.B(record.saved.title), html.Small(about)],
        href=f"/{case.id}/data/{record.key.id}",
        className="here" if here else "",
    )


def _kinds() -> html.Section:
    rows = []
    for kind in sorted(KINDS.values(), key=lambda kind: kind.label):
        needs = ", ".join(
            " or ".join(" and ".join(ROLES[r].noun for r in a) for a in g) for g in kind.needs
        )
        layouts = {"Template": kind.key} | (
            {"Wide template": "ages-wide"} if kind.key == "ages" else {}
        )
        links = [
            download_link(
                label, f"{PREFIX}/templates/{name}.csv", f"{label} for {kind.label.lower()}"
            )
            for label, name in layouts.items()
        ]
        about = html.Small(f" A row is {kind.row}. It needs {needs}.")
        rows.append(html.Li([html.Span([html.B(kind.label), about]), *links]))
    hint = (
        "You need not use a template: columns may have any names, in any order, and others are "
        "kept. The templates' values are made up."
    )
    return html.Section(
        [
            html.H2("Kinds of table"),
            html.P(hint, className="hint"),
            html.Ul(rows, className="items"),
        ],
        className="card",
    )


def _confirmed(store: Store, case: Case, record: TableRecord, confirmed: Confirmed) -> list[Any]:
    address = quality.address_of(record)
    actions = [
        html.H2(record.saved.title),
        badge("estimated" if record.saved.made_from else "uploaded"),
        dcc.Link(
            "Change how it is read",
            href=f"/{case.id}/data/{record.key.id}/change",
            className="button push",
        ),
        download_link("Original file", f"{address}/original"),
        deleting.delete_button(record.key, record.saved.title),
    ]
    top: list[Any] = [
        dcc.Store(id="table-id", data=record.key.id),
        html.Div(actions, className="actions"),
    ]
    if is_out_of_date(store, case, record.saved):
        top += notices(
            [
                "This table is out of date: its analysis, or the records behind it, have since "
                "been changed or deleted."
            ]
        )
    if source := record.saved.made_from:
        analysis = f"/{case.id}/{analysis_path(source)}"
        actions.insert(2, dcc.Link("Its analysis", href=analysis, className="button"))
    if onward := _onward(store, case, record, confirmed.reading):
        top.append(html.Div(onward, className="actions next-steps"))
    if gives_harvests(confirmed.reading):
        top.append(_history_offer(case, record, confirmed, is_first=not onward))
    head = store.files.read_head(confirmed.records, quality.PREVIEW_ROWS)
    return [
        html.Section(top, className="card stack"),
        *quality.report_cards(confirmed.reading, confirmed.report, head, address),
    ]


def _onward(store: Store, case: Case, record: TableRecord, reading: Reading) -> list[Any]:
    """What such a table is usually for, the likeliest first."""
    kind = reading.kind
    is_index = kind in ("index", "catches") and bool({"index", "effort"} & {*reading.roles})
    paths = dict(_NEXT_STEPS.get(kind, {}))
    if kind == "records":
        paths["Make an index"] = f"indicators/{SUGGESTED}{record.key.id}"
    # A logbook may hold only a sample of the catch, so it is no reason to suggest a fit.
    has_catches = any(one.kind == "catches" for one in catch_tables(store, case).values())
    if is_index and (has_catches or case.draft.fields.get("harvests")):
        paths["Fit a model"] = "fit"
    steps: list[Any] = [
        dcc.Link(f"{label} →", href=f"/{case.id}/{path}", className="button")
        for label, path in paths.items()
    ]
    if is_index or kind in arriving.QUOTA_KINDS:
        steps.append(arriving.apply_button("table-apply", is_first=not steps))
    return steps


def _history_offer(
    case: Case, record: TableRecord, confirmed: Confirmed, is_first: bool
) -> html.Div:
    source, series = case.draft.history_source, confirmed.report.coverage.get("series")
    choices = [{"value": ALL_SERIES, "label": "All added together"}]
    choices += [{"value": f"={name}", "label": name} for name in (series.names if series else ())]
    picker = dmc.Select(
        id="history-series",
        data=choices,
        value=None if len(choices) > 2 else ALL_SERIES,
        placeholder="Which species or series?",
        size="xs",
        display=None if len(choices) > 2 else "none",
        **named("Species or series"),
    )
    hint = "Its catches are added up by fishing year."
    if source and source.table == record.key.id and case.draft.is_as_received("harvests"):
        hint = "The fishery’s harvest history comes from this table."
    elif case.draft.fields.get("harvests"):
        hint += " They replace the fishery’s present history."
        hint += "" if case.draft.is_as_received("harvests") else " That is kept, as a table."
    variant = "filled" if is_first else "default"
    button = small_button("Use as the harvest history", "history-use", variant=variant)
    return html.Div([picker, button, html.Span(hint, className="hint")], className="actions")
