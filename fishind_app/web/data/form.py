"""The form in which a user confirms how a file is read."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from fishind_app.tables.dates import ORDERS
from fishind_app.tables.encodings import ENCODINGS
from fishind_app.tables.kinds import KINDS, ROLES
from fishind_app.tables.reading import FileOptions, Reading
from fishind_app.tables.workbooks import sheet_names
from fishind_app.web import deleting
from fishind_app.web.components import FIRM, named, number_input, select
from fishind_app.workspace.store import Store
from fishind_app.workspace.tables import TableRecord

LONG = "long"
_SEPARATORS = {
    "comma": "Commas",
    "semicolon": "Semicolons",
    "tab": "Tabs",
    "bar": "Bars",
    "space": "Spaces",
    "aligned": "Two or more spaces",
}
_PLURALS = {"series": "species or series", "age": "age", "length": "length class"}


def layout(store: Store, record: TableRecord) -> list[Any]:
    saved = record.saved
    reading = saved.confirmed.reading if saved.confirmed else None
    file = reading.file if reading else FileOptions()
    sheets = sheet_names(store.files.read(saved.original), saved.name)

    def found(
        kind: str, option: str, label: str, choices: dict[str, str], value: Any
    ) -> dmc.Select:
        return select({kind: option}, label, choices, value, placeholder="From the file")

    header_row = "" if file.header_row is None else str(file.header_row)
    options = [
        number_input(
            {"file": "header_row"},
            "Row of headings (0 if none)",
            None,
            value=header_row,
            placeholder="From the file",
            size="xs",
            debounce=400,
        ),
        found(
            "how",
            "decimal",
            "Decimal mark",
            {"point": "Point", "comma": "Comma"},
            reading and reading.decimal,
        ),
        found(
            "how",
            "dates",
            "Dates",
            {o: w.capitalize() for o, w in ORDERS.items()},
            reading and reading.dates,
        ),
    ]
    if not sheets:
        options += [
            found("file", "separator", "Separator", _SEPARATORS, file.separator),
            found("file", "encoding", "Encoding", ENCODINGS, file.encoding),
        ]
    kinds = {kind.key: kind.label for kind in sorted(KINDS.values(), key=lambda kind: kind.label)}
    first = [
        select(
            "data-kind",
            "Kind of table",
            kinds,
            reading and reading.kind,
            **FIRM,
        )
    ]
    if sheets:
        first.insert(
            0, found("file", "sheet", "Sheet", {name: name for name in sheets}, file.sheet)
        )
    drops = [
        dmc.Checkbox(
            id={"drop": name},
            label=label,
            checked=bool(reading and getattr(reading, name)),
            size="xs",
        )
        for name, label in (
            ("drop_duplicates", "Drop rows that repeat another exactly"),
            ("drop_extremes", "Drop rows with an extreme value"),
        )
    ]
    heading = [
        html.H2(saved.name),
        html.Span(className="push"),
        deleting.delete_button(record.key, saved.name),
    ]
    confirm = [dmc.Button("Confirm and save", id="data-confirm", disabled=True), *drops]
    body = [
        html.Div(heading, className="actions"),
        html.P(
            "The roles and units below are suggestions. Check them, then confirm.", className="hint"
        ),
        html.Div(first, className="options"),
        html.Div(id="data-roles", className="stack"),
        html.Details(
            [html.Summary("How the file is written"), html.Div(options, className="options")],
            className="minor",
        ),
        html.Div(id="data-problems", className="stack", role="status"),
        html.Div(confirm, className="actions"),
    ]
    return [
        dcc.Store(id="table-open", data={"id": record.key.id, "revision": record.revision}),
        dcc.Store(id="data-basis"),
        dcc.Store(id="data-reading"),
        html.Section(body, className="card stack"),
        html.Div(id="data-source", className="stack"),
        html.Div(id="data-report", className="stack"),
    ]


def roles(reading: Reading, headings: list[str]) -> list[Any]:
    kind, columns = KINDS[reading.kind], {heading: heading for heading in headings}
    needed = {group[0][0] for group in kind.needs if len(group) == 1}
    boxes = []
    for key in kind.roles:
        role = ROLES[key]
        blank = "Choose a column" if key in needed else "None"
        box = [
            select(
                {"role": key},
                role.label,
                columns,
                reading.columns.get(key),
                placeholder=blank,
                searchable=len(columns) > 12,
            )
        ]
        if role.units:
            units = {unit: unit for unit in role.units}
            unit = select(
                {"unit": key},
                None,
                units,
                reading.units.get(key),
                placeholder="Choose its unit",
                **named(f"Unit of {role.noun}"),
            )
            box.append(html.Div(unit, id={"unit-box": key}, hidden=key not in reading.roles))
        boxes.append(html.Div(box, className="role"))
    found = [html.Div(boxes, className="options")]
    if kind.across:
        layouts = {LONG: f"Long: one column holds the {ROLES[kind.cells].noun}"}
        layouts |= {
            role: f"Wide: a column for each {_PLURALS.get(role, role)}" for role in kind.across
        }
        across = select(
            {"wide": "across"},
            "Layout",
            layouts,
            reading.across or LONG,
            **FIRM,
        )
        wide = dmc.MultiSelect(
            id={"wide": "columns"},
            label="Wide columns",
            searchable=True,
            data=headings,
            value=list(reading.wide_columns),
            size="xs",
        )
        listed = html.Div(
            wide, id={"unit-box": "wide"}, hidden=not reading.across, className="wide"
        )
        found.insert(
            0, html.Div([html.Div(across, className="double"), listed], className="options")
        )
    return found
