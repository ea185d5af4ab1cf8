"""Two steps: `edit` keeps the form and the library in step, and `show_preview` runs the result."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, no_update

from fishind_app.assessment import fleet
from fishind_app.figures.theme import STATUS_QUO
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.levers import Levers
from fishind_app.mse.procedure import make_procedure
from fishind_app.mse.run import preview
from fishind_app.reports.sentences import scenario_sentence
from fishind_app.units import number
from fishind_app.web.components import as_sentence, legend, notices
from fishind_app.web.examples import examples
from fishind_app.web.scenarios import fields, form, page
from fishind_app.web.scenarios.library import Library, Scenario

_ACTIONS: dict[str, Callable[[Library], None]] = {
    "add": lambda library: library.add("New scenario"),
    "copy": Library.copy,
    "delete": Library.delete,
    "undo": Library.undo_delete,
}


def register(app: Dash) -> None:
    clicks = [Input(f"scenario-{action}", "n_clicks") for action in _ACTIONS]
    app.callback(
        output={
            "update": Output("form-update", "data"),
            "note": Output("scenario-note", "children"),
            "cannot_delete": Output("scenario-delete", "disabled"),
            "undo_display": Output("scenario-undo", "display"),
            "cap_class": Output("cap-fields", "className"),
        },
        inputs={
            "picked": Input("scenario-picker", "value"),
            "clicks": clicks,
            "_refresh": Input("scenarios-refresh", "data"),
            "_values": [Input({kind: ALL}, "value") for kind in ("lever", "choice")],
            "editor": State("editor", "data"),
            "stored": State("library", "data"),
            "fishery_id": State("fishery-id", "data"),
        },
    )(edit)
    app.callback(
        output={
            "answer": Output("preview-answer", "children"),
            "notices": Output("preview-notices", "children"),
            "numbers": Output("preview-numbers", "children"),
            "legend": Output("preview-legend", "children"),
            "charts": Output({"preview": ALL}, "figure"),
            "errors": Output("field-errors", "data"),
            "problems": Output({"problem": ALL}, "children"),
            "states": Output({"state": ALL}, "children"),
            "placeholders": [
                Output(form.lever(name), "placeholder") for name in form.BY_FLEET_SIZE
            ],
        },
        inputs={
            "editor": Input("editor", "data"),
            "stored": State("library", "data"),
            "fishery_id": State("fishery-id", "data"),
        },
        prevent_initial_call=True,
    )(show_preview)
    app.clientside_callback(
        ClientsideFunction("levers", "fill"),
        Input("form-update", "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("levers", "mark"),
        Input("field-errors", "data"),
        State({"lever": ALL}, "error"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("levers", "hold"),
        Input("editor", "data"),
        Input("scenario-picker", "value"),
        *clicks,
    )


def _names(output: str, kind: str) -> list[str]:
    """The fields that a wildcard output stands for, in its order."""
    return [match["id"][kind] for match in ctx.outputs_grouping[output]]


def edit(
    picked: str | None,
    clicks: list[int | None],
    _refresh: Any,
    _values: Any,
    editor: Any,
    stored: Any,
    fishery_id: str,
) -> dict[str, Any]:
    """Save the form into the scenario that it shows, and only then act on any pick or button.

    Dash drops a call that a later one overtakes, so nothing here depends on what triggered the
    call. `editor` is this tab's record of the form and the clicks when it last heard back.
    """
    library = Library.load(examples()[fishery_id], stored)
    levers, choices = ctx.args_grouping["_values"]
    inputs = {i["id"]["lever"]: i for i in levers} | {i["id"]["choice"]: i for i in choices}
    typed = {name: field.get("value") for name, field in inputs.items()}
    if editor:
        library.selected = editor["id"]
        if changes := {name: v for name, v in typed.items() if v != editor["fields"][name]}:
            # Only the changes, in case another tab has saved others.
            saved = library.scenarios().get(editor["id"])
            library.save((saved.fields if saved else typed) | changes)
        if picked and picked != editor["id"]:
            library.selected = picked
        for act, now, before in zip(_ACTIONS.values(), clicks, editor["clicks"], strict=True):
            if now != before:
                act(library)
    scenario = library.current()
    library.selected = scenario.id
    # Writing to a field that is being typed in would undo the latest keystrokes.
    writes = [(inputs[n]["id"], {"value": v}) for n, v in scenario.fields.items() if v != typed[n]]
    record = {"id": scenario.id, "fields": scenario.fields, "clicks": clicks}
    # Writing the picker's value calls this again, even if it is the value that it has.
    picker = {"data": _options(library)} | ({} if picked == scenario.id else {"value": scenario.id})
    writes += [("scenario-picker", picker), ("editor", {"data": record})]
    # Two tabs that saved on hearing of each other's saves would never stop.
    if not editor or changes or (editor["id"], editor["clicks"]) != (picked, list(clicks)):
        writes.append(("library", {"data": library.stored_in(stored)}))
    return {
        "update": writes,
        "note": _note(scenario),
        "cannot_delete": scenario.preset is not None,
        "undo_display": "inline-block" if library.deleted else "none",
        "cap_class": f"cap-{scenario.fields[fields.CAP_KIND]}",
    }


def _options(library: Library) -> list[dict[str, Any]]:
    groups: dict[str, list[dict[str, str]]] = {"Yours": [], "Published": []}
    for scenario in library.scenarios().values():
        option = {"value": scenario.id, "label": scenario.name or "Unnamed"}
        groups["Published" if scenario.preset else "Yours"].append(option)
    return [{"group": group, "items": items} for group, items in groups.items() if items]


def _note(scenario: Scenario) -> str:
    if scenario.preset is None:
        return ""
    return f"A published procedure. Changing it makes a copy. {scenario.preset.note}".strip()


def show_preview(editor: Any, stored: Any, fishery_id: str) -> dict[str, Any]:
    library = Library.load(examples()[fishery_id], stored)
    fishery, library.selected = library.example.fishery, editor["id"]
    # What this tab's form holds, whatever another tab has since saved.
    scenario = replace(library.current(), fields=editor["fields"])
    procedure, problems = library.check(scenario)

    # Numbers from the last valid scenario must not stay up, so the status quo stands in.
    evaluation = preview(fishery, procedure or make_procedure(fishery, "Status quo"))
    outcome = evaluation.outcomes[0]
    shown = [(evaluation.status_quo, STATUS_QUO)]
    if procedure and scenario.colour != STATUS_QUO:
        shown.append((outcome, scenario.colour))
    answer = "This scenario cannot be run as it stands, so only the status quo is shown."
    faults = [f"{fields.label_of(path)} {cause}." for path, cause in problems.items()]
    errors = {path: as_sentence(cause) for path, cause in problems.items()}
    states = form.section_states(procedure, fishery.status_quo) if procedure else {}
    return {
        "answer": scenario_sentence(evaluation, outcome) if procedure else answer,
        "notices": notices(faults, "error")
        + notices(evaluation.run_warnings + outcome.warnings)
        + notices(_quota_note(outcome.procedure), "note"),
        "numbers": page.headline_numbers(evaluation, outcome) if procedure else [],
        "legend": legend(evaluation, shown),
        "charts": [page.chart(evaluation, key, shown) for key in _names("charts", "preview")],
        "errors": errors,
        "problems": [errors.get(name) for name in _names("problems", "problem")],
        "states": [states.get(title) for title in _names("states", "state")],
        "placeholders": _by_fleet_size(fishery, procedure) if procedure else [no_update] * 3,
    }


def _quota_note(levers: Levers) -> list[str]:
    """Otherwise a harvest that differs from the quota just typed would look like a fault."""
    if not levers.quota_t or levers.quota_taken_pct == 100:
        return []
    taken_t = number(levers.quota_t * levers.quota_taken_pct / 100)
    return [
        f"The fleet is assumed to aim for {levers.quota_taken_pct:g}% of the quota, about "
        f"{taken_t} t. Change that under Quota uptake."
    ]


def _by_fleet_size(fishery: Fishery, levers: Levers) -> list[str]:
    blank = levers.model_copy(update=dict.fromkeys(form.BY_FLEET_SIZE))
    costs = [f"{fleet.vessel_cost(fishery, blank, name):,.0f}" for name in form.BY_FLEET_SIZE[1:]]
    return [f"{fleet.fishing_power(fishery, blank):.2f}", *costs]
