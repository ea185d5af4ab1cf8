"""Three steps: `open_file` suggests roles, `try_reading` reports on them, and `confirm` saves."""

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, no_update, set_props
from dash.exceptions import PreventUpdate

from fishind_app.errors import Ambiguous, Conflict, InputError
from fishind_app.reports.data import data_sentence
from fishind_app.tables.kinds import ROLES
from fishind_app.tables.reading import FileOptions, Reading
from fishind_app.tables.sheet import Sheet
from fishind_app.tables.suggest import suggest, suggest_units
from fishind_app.units import quoted
from fishind_app.web.components import matched, notices, small_button
from fishind_app.web.data import form, quality
from fishind_app.web.data.page import ALL_SERIES
from fishind_app.web.quota.arriving import open_with_table
from fishind_app.web.tab import announce_save, clicked, redraw
from fishind_app.workspace import tables
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.history import use_as_history
from fishind_app.workspace.store import Store


def register(app: Dash, store: Store) -> None:
    @app.callback(
        output={
            "roles": Output("data-roles", "children"),
            "source": Output("data-source", "children"),
            "basis": Output("data-basis", "data"),
            "kind": Output("data-kind", "value"),
        },
        inputs={
            "_file": Input({"file": ALL}, "value"),
            "kind": Input("data-kind", "value"),
            "basis": State("data-basis", "data"),
            "latest": State("data-reading", "data"),
            "opened": State("table-open", "data"),
            "fishery_id": State("fishery-id", "data"),
        },
    )
    def open_file(
        _file: Any, kind: str | None, basis: Any, latest: Any, opened: Any, fishery_id: str
    ) -> dict[str, Any]:
        saved = tables.open_table(store, fishery_id, opened["id"]).saved
        try:
            options = _file_options(_by_name("_file", "file"))
            sheet = tables.sheet_of(store.files, saved.original, saved.name, options)
        except InputError as error:
            return {
                "roles": [],
                "source": [],
                "basis": {"problem": _problem(error)},
                "kind": no_update,
            }
        # Roles already chosen stand for as long as the kind and the headings do.
        reading = (
            Reading.model_validate(latest)
            if latest
            else saved.confirmed and saved.confirmed.reading
        )
        same_headings = basis is None or basis.get("headings") == sheet.headings
        if not (reading and same_headings and reading.kind == kind):
            reading = suggest(sheet, kind if same_headings else None)
        return {
            "roles": form.roles(reading, sheet.headings),
            "source": quality.source_card(sheet),
            "basis": {
                "file": options.model_dump(),
                "kind": reading.kind,
                "headings": sheet.headings,
                "drawn": reading.model_copy(update={"file": options}).model_dump(mode="json"),
            },
            "kind": reading.kind,
        }

    @app.callback(
        output={
            "answer": Output("data-answer", "children"),
            "problems": Output("data-problems", "children"),
            "report": Output("data-report", "children"),
            "reading": Output("data-reading", "data"),
            "cannot_confirm": Output("data-confirm", "disabled"),
            "boxes": Output({"unit-box": ALL}, "hidden"),
        },
        inputs={
            "basis": Input("data-basis", "data"),
            **{f"_{kind}": Input({kind: ALL}, "value") for kind in ("role", "unit", "wide", "how")},
            "_drop": Input({"drop": ALL}, "checked"),
            "latest": State("data-reading", "data"),
            "opened": State("table-open", "data"),
            "fishery_id": State("fishery-id", "data"),
        },
        prevent_initial_call=True,
    )
    def try_reading(
        basis: Any, latest: Any, opened: Any, fishery_id: str, **_: Any
    ) -> dict[str, Any]:
        if basis is None:
            raise PreventUpdate
        record = tables.open_table(store, fishery_id, opened["id"])
        answer = f"{quoted(record.saved.name)} needs a word from you before it can be read."
        shown: dict[str, Any] = {"answer": answer, "report": [], "cannot_confirm": True}
        if "problem" in basis:
            boxes = [no_update for _ in matched("boxes", "unit-box")]
            return shown | {"problems": basis["problem"], "reading": no_update, "boxes": boxes}
        reading = _reading(basis)
        # A column can be changed before the first answer about these menus has come.
        is_current = latest and (latest["kind"], latest["file"]) == (reading.kind, basis["file"])
        before = Reading.model_validate(latest if is_current else basis["drawn"])
        sheet = tables.sheet_of(store.files, record.saved.original, record.saved.name, reading.file)
        reading = _with_fresh_units(sheet, reading, before)
        in_use = {*reading.roles, *(["wide"] if reading.across else [])}
        shown |= {
            "reading": reading.model_dump(mode="json"),
            "boxes": [key not in in_use for key in matched("boxes", "unit-box")],
        }
        try:
            table = tables.table_of(store.files, record.saved, reading)
        except InputError as error:
            return shown | {"problems": _problem(error)}
        lacking = " and ".join(ROLES[role].noun for role in reading.lacking_units)
        address, head = quality.address_of(record), table.records.head(quality.PREVIEW_ROWS)
        return shown | {
            "answer": data_sentence(reading, table.report),
            "problems": notices(
                [f"Choose the unit of {lacking}: the file does not say."] * bool(lacking)
            ),
            "report": quality.report_cards(reading, table.report, head, address, trial=True),
            "cannot_confirm": bool(lacking),
        }

    @app.callback(Input({"settles": ALL, "choice": ALL}, "n_clicks"), prevent_initial_call=True)
    def settle(_clicks: Any) -> None:
        if button := clicked():
            option = button["settles"]
            field = {"file" if option in FileOptions.model_fields else "how": option}
            set_props(field, {"value": bytes.fromhex(button["choice"]).decode()})

    @app.callback(
        inputs={
            "_clicks": Input("data-confirm", "n_clicks"),
            "basis": State("data-basis", "data"),
            **{f"_{kind}": State({kind: ALL}, "value") for kind in ("role", "unit", "wide", "how")},
            "_drop": State({"drop": ALL}, "checked"),
            "opened": State("table-open", "data"),
            "fishery_id": State("fishery-id", "data"),
        },
        prevent_initial_call=True,
    )
    def confirm(basis: Any, opened: Any, fishery_id: str, **_: Any) -> None:
        if not clicked() or "problem" in basis:
            return
        record = tables.open_table(store, fishery_id, opened["id"])
        try:
            table = tables.table_of(store.files, record.saved, _reading(basis))
            tables.confirm_table(store, record, table, opened["revision"])
        except Conflict as conflict:
            advice = "Yours is not saved. Confirm again to replace the other, or reload to see it."
            set_props("data-problems", {"children": notices([f"{conflict} {advice}"], "error")})
            set_props("table-open", {"data": opened | {"revision": record.revision}})
        except InputError as error:
            set_props("data-problems", {"children": _problem(error)})
        else:
            announce_save(fishery_id, "table")
            redraw(f"/{fishery_id}/data/{record.key.id}", "The table is saved.")

    @app.callback(
        Input("table-apply", "n_clicks"),
        State("table-id", "data"),
        State("fishery-id", "data"),
        prevent_initial_call=True,
    )
    def apply(_clicks: Any, table_id: str, fishery_id: str) -> None:
        if clicked():
            open_with_table(store, open_case(store, fishery_id), table_id)

    @app.callback(
        Input("history-use", "n_clicks"),
        State("history-series", "value"),
        State("table-id", "data"),
        State("fishery-id", "data"),
        prevent_initial_call=True,
    )
    def use_history(_clicks: Any, series: str | None, table_id: str, fishery_id: str) -> None:
        if not clicked():
            return
        if series is None:
            set_props("history-series", {"error": "Choose one, or all together."})
            return
        harvests = use_as_history(
            store, fishery_id, table_id, None if series == ALL_SERIES else series[1:]
        )
        years = list(harvests.tonnes)
        message = [
            f"The harvest history now runs from {years[0]} to {years[-1]}.",
            *harvests.cautions,
        ]
        if open_case(store, fishery_id).draft.fields.get("size_from") == "r0":
            message.append(
                "The stock’s size still comes from the R₀ below. Check that it is yours."
            )
        announce_save(fishery_id, "fishery")
        redraw(
            f"/{fishery_id}/fishery/history-and-size",
            " ".join([*message, harvests.catch_rate or ""]),
        )


def _by_name(group: str, kind: str) -> dict[str, Any]:
    """The fields of one wildcard that have a value."""
    return {f["id"][kind]: f["value"] for f in ctx.args_grouping[group] if f.get("value")}


def _file_options(chosen: dict[str, Any]) -> FileOptions:
    if not (row := chosen.pop("header_row", "").strip()):
        return FileOptions(**chosen)
    if not row.isdecimal():
        raise InputError("The row of headings must be a whole number.")
    return FileOptions(**chosen, header_row=int(row))


def _reading(basis: Any) -> Reading:
    columns, wide = _by_name("_role", "role"), _by_name("_wide", "wide")
    across = None if wide.get("across", form.LONG) == form.LONG else wide["across"]
    reading = Reading(
        file=FileOptions(**basis["file"]),
        kind=basis["kind"],
        columns=columns,
        across=across,
        wide_columns=wide.get("columns", ()) if across else (),
        **_by_name("_how", "how"),
        **_by_name("_drop", "drop"),
    )
    units = {
        role: unit for role, unit in _by_name("_unit", "unit").items() if role in reading.roles
    }
    return reading.model_copy(update={"units": units})


def _with_fresh_units(sheet: Sheet, reading: Reading, before: Reading) -> Reading:
    """A unit belongs to its column, and must not stay when another column takes the role."""
    if reading.across and not reading.wide_columns:
        return reading
    units, stated = dict(reading.units), suggest_units(sheet, reading)
    for role in reading.roles:
        now, then = (r.columns.get(role) or r.wide_columns[:1] for r in (reading, before))
        if now != then and units.get(role) == before.units.get(role) != stated.get(role):
            set_props({"unit": role}, {"value": stated.get(role)})
            units = {r: unit for r, unit in (units | {role: stated.get(role)}).items() if unit}
    return reading.model_copy(update={"units": units})


def _problem(error: InputError) -> list[Any]:
    if isinstance(error, Ambiguous):
        # A sheet may have any name, and an id may not.
        answers = [
            small_button(text, {"settles": error.option, "choice": choice.encode().hex()})
            for choice, text in error.choices.items()
        ]
        return [
            html.Div(
                [html.P(str(error)), html.Div(answers, className="actions")],
                className="notice warning stack",
            )
        ]
    labels = {key: role.label for key, role in ROLES.items()} | {"across": "Layout"}
    causes = [f"{labels.get(role, role)}: {cause}." for role, cause in error.problems.items()]
    advice = "If the columns look wrong below, see How the file is written."
    return notices([" ".join([*causes, advice]) if causes else str(error)], "error")
