"""A tool's page: its tables and options on the left, and its findings on the right."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from fishind_app.errors import InputError
from fishind_app.fishery.options import NO, YES, Described, described, with_defaults
from fishind_app.tables.kinds import KINDS, ROLES
from fishind_app.tools.catalogue import TOOLS
from fishind_app.tools.saved import EXAMPLE, NO_TABLE, ToolCase
from fishind_app.tools.tool import Findings, Need, Part
from fishind_app.units import listed
from fishind_app.web.components import (
    FIRM,
    HINT_BELOW,
    badge,
    graph,
    number_input,
    options,
    select,
    small_button,
    table,
    warning_list,
)
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.store import Store
from fishind_app.workspace.tool_settings import settings_of


def sections(case: Case, command: str = "") -> html.Div:
    """The groups of indicators, and the tools in the open one. With no command, catch rates."""
    group = TOOLS[command].group if command else "Catch rates"
    firsts = {"Catch rates": "indicators"}
    for listing in TOOLS.values():
        firsts.setdefault(listing.group, f"tools/{listing.command}")

    def link(text: str, path: str, is_here: bool) -> dcc.Link:
        return dcc.Link(text, href=f"/{case.id}/{path}", className="here" * is_here)

    groups = [link(name, path, name == group) for name, path in firsts.items()]
    tools = [
        link(listing.title, f"tools/{listing.command}", listing.command == command)
        for listing in TOOLS.values()
        if listing.group == group
    ]
    navs = [html.Nav(groups, className="sections"), html.Nav(tools, className="tools")]
    return html.Div(navs, className="indicator-sections")


def layout(store: Store, case: Case, command: str = "") -> html.Div:
    command = command if command in TOOLS else next(iter(TOOLS))
    saved, revision = settings_of(store, case.id, command)
    opened = ToolCase(store, case, command, saved)
    example = opened.example
    values = dict(example.values if example else saved.values)
    above: list[Any] = []
    if example:
        above = [badge(example.origin), f" An example, and not this fishery’s data. {example.note}"]
    state = {"command": command, "revision": revision, "tables": opened.settings.tables}
    form = [
        html.P(TOOLS[command].purpose, className="hint"),
        *_tables(opened),
        *_options(opened, values),
    ]
    body = [
        html.H1("Working…", id="tool-answer", role="status"),
        html.Div(form, className="card levers"),
        html.Div(id="tool-results", className="stack results"),
    ]
    return html.Div(
        [
            dcc.Store(id="tool-open", data=state),
            dcc.Download(id="tool-file"),
            sections(case, command),
            html.P(above, className="caveat"),
            html.Div(body, className="builder indicators tool"),
        ]
    )


def _tables(opened: ToolCase) -> list[Any]:
    parts: list[Any] = []
    for need in opened.tool.needs:
        is_first = need == opened.tool.needs[0]
        if opened.example and not is_first:
            continue
        choices = {id_: record.saved.title for id_, record in opened.on_offer(need).items()}
        upload = (
            [] if choices or (need.optional and not is_first) else [_upload_hint(opened.case, need)]
        )
        if (need.optional and not opened.case.example) or not (is_first or choices):
            choices[NO_TABLE] = "None: use typed values" if is_first else "None"
        choices |= {EXAMPLE: "The example"} if is_first else {}
        chosen = EXAMPLE if opened.example else opened.settings.tables[need.key]
        parts += [select({"tool-table": need.key}, need.label, choices, chosen, **FIRM), *upload]
    return parts


def _upload_hint(case: Case, need: Need) -> html.P:
    kinds = " or ".join(f"“{KINDS[kind].label}”" for kind in need.kinds)
    roles = f", with {listed(ROLES[role].noun for role in need.roles)}" if need.roles else ""
    link = dcc.Link("Data page", href=f"/{case.id}/data")
    return html.P(
        ["To use your own, upload ", f"{kinds}{roles} on the ", link, "."], className="hint"
    )


def _options(opened: ToolCase, values: Mapping[str, str]) -> list[Any]:
    tool = opened.tool
    menus: Mapping[str, Sequence[str]] = {}
    known: Mapping[str, str] = {}
    with suppress(InputError):  # which the results then show
        menus, known = tool.menus(opened.given), tool.from_fishery(opened.given.basis)
    full, parts = with_defaults(tool.options, values), list[Any]()
    titles = dict.fromkeys(["", *(one.shown.section for one in described(tool.options))])
    for section in titles:
        own = [one for one in described(tool.options) if one.shown.section == section]
        boxes = [
            html.Div(
                _field(one, values.get(one.name, ""), menus.get(one.name), known.get(one.name)),
                id={"tool-box": one.name},
                hidden=not one.applies(full),
            )
            for one in own
        ]
        if section:
            is_open = any(one.usual is None and one.name not in (*known, *values) for one in own)
            boxes_ = html.Div(boxes, className="stack")
            parts.append(
                html.Details(
                    [html.Summary(section), boxes_], open=is_open, id={"tool-section": section}
                )
            )
        else:
            parts += boxes
    return parts


def _field(one: Described, typed: str, menu: Sequence[str] | None, known: str | None) -> Any:
    id_, shown = {"tool": one.name}, one.shown
    usual = f"{known} (Fishery page)" if known else "Needed" if one.usual is None else one.usual
    props: dict[str, Any] = {"description": shown.hint or None, "placeholder": usual or shown.blank}
    props |= {"size": "xs", **HINT_BELOW}
    choices = {YES: "Yes", NO: "No"} if one.takes == "switch" else dict(shown.choices)
    if menu is not None:  # with whatever was saved, so that the error for it can be mended
        chosen = one.read(typed) if one.takes == "names" else [typed]
        choices = {name: name for name in (*menu, *chosen) if name}
    if one.takes == "names" and (choices or menu is not None):
        props["placeholder"] = props["placeholder"] or "None"
        return dmc.MultiSelect(
            id=id_, label=shown.label, data=options(choices), value=one.read(typed), **props
        )
    if choices or menu is not None:
        firm = FIRM if one.usual else {}
        return select(id_, shown.label, choices, typed or one.usual or None, **firm, **props)
    return number_input(id_, shown.label, None, value=typed, debounce=600, **props)


def results(findings: Findings) -> list[Any]:
    buttons = []
    for export in findings.exports:
        buttons.append(small_button(f"Download: {export.label}", {"tool-download": export.key}))
        if export.reading:
            buttons.append(
                small_button(f"Keep as a table: {export.label}", {"tool-keep": export.key})
            )
    return [
        *warning_list(findings.warnings),
        html.Div(list(map(_card, findings.parts)), className="grid two"),
        html.Div(buttons, className="actions"),
    ]


def _card(part: Part) -> Any:
    body: list[Any] = [html.P(part.meaning, className="hint")]
    body += [graph(part.figure, part.height)] if part.figure else []
    body += [table(part.table, part.title)] if part.table else []
    if part.folded:
        return html.Details([html.Summary(part.title), *body], className="card wide")
    return html.Section([html.H3(part.title), *body], className="card" + " wide" * part.wide)
