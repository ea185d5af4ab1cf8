"""Two steps: `edit` keeps the form and the library in step, and `show_preview` runs the result."""

import secrets
from dataclasses import replace
from functools import partial
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, html

from fishind_app.assessment import fleet
from fishind_app.figures.theme import STATUS_QUO, scenario_colour
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.levers import Levers
from fishind_app.mse import fields
from fishind_app.mse.procedure import Procedure, make_procedure
from fishind_app.mse.rules.fields import KIND as RULE
from fishind_app.mse.rules.fields import typed_unit
from fishind_app.mse.run import preview
from fishind_app.reports.lever_cautions import MARK, cautions_for, other_caveats
from fishind_app.reports.sentences import (
    cycle_note,
    other_future,
    scenario_sentence,
    vessel_sentence,
)
from fishind_app.units import number
from fishind_app.web import regions
from fishind_app.web.components import as_sentence, legend, notices
from fishind_app.web.rules import labels_in
from fishind_app.web.scenarios import form, page
from fishind_app.web.scenarios.saving import ACTIONS, apply_form
from fishind_app.web.tab import announce_save, this_edit
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.scenarios import ROOM, Library, Scenario
from fishind_app.workspace.store import Store

Writes = list[tuple[Any, dict[str, Any]]]  # ids and their props, for `assets/levers.js`


def register(app: Dash, store: Store) -> None:
    clicks = [Input(f"scenario-{action}", "n_clicks") for action in ACTIONS]
    values = [Input({kind: ALL}, "value") for kind in ("lever", "choice")]
    app.callback(
        output=Output("form-update", "data"),
        inputs={
            "picked": Input("scenario-picker", "value"),
            "clicks": clicks,
            "retried": Input("scenarios-retry", "data"),
            "_values": values,
            "editor": State("editor", "data"),
            "last": State("last-scenarios", "data"),
            "fishery_id": State("fishery-id", "data"),
        },
    )(partial(edit, store))
    app.callback(
        output={
            "answer": Output("preview-answer", "children"),
            "vessel": Output("preview-vessel", "children"),
            "warnings": Output("preview-warnings", "children"),
            "numbers": Output("preview-numbers", "children"),
            "charts": Output("preview-charts", "children"),
            "regions": Output("preview-regions", "children"),
            "marks": Output("form-marks", "data"),
        },
        inputs={
            "previewed": Input("previewed", "data"),
            "lines": State({"problem": ALL}, "id"),
            "fishery_id": State("fishery-id", "data"),
        },
        prevent_initial_call=True,
    )(partial(show_preview, store))
    app.clientside_callback(
        ClientsideFunction("levers", "fill"),
        Input("form-update", "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("levers", "write"),
        Input("form-marks", "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("levers", "previewNow"), *values, prevent_initial_call=True
    )
    app.clientside_callback(
        ClientsideFunction("levers", "mark"),
        Input("field-errors", "data"),
        State({"lever": ALL}, "error"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("levers", "showRule"), Input(form.lever(RULE), "value")
    )
    app.clientside_callback(
        ClientsideFunction("levers", "hold"),
        Input("editor", "data"),
        Input("scenario-picker", "value"),
        *clicks,
    )


def edit(
    store: Store,
    picked: str | None,
    clicks: list[int | None],
    retried: int | None,
    _values: Any,
    editor: Any,
    last: Any,
    fishery_id: str,
) -> Writes:
    """`editor` is this tab's record of the form and the clicks when it last heard back."""
    library, last = Library(store, open_case(store, fishery_id)), last or {}
    levers, choices = ctx.args_grouping["_values"]
    inputs = {i["id"]["lever"]: i for i in levers} | {i["id"]["choice"]: i for i in choices}
    typed = {name: field.get("value") for name, field in inputs.items()}
    selected, conflict = last.get(fishery_id), None
    if editor:
        pressed = [
            a
            for a, now, before in zip(ACTIONS, clicks, editor["clicks"], strict=True)
            if now != before
        ]
        selected, conflict = apply_form(
            library, editor, typed, picked, pressed, this_edit(editor["revision"])
        )
        if pressed or typed != editor["fields"]:
            announce_save(fishery_id, "scenario")
    scenario = library.scenarios.get(selected or "") or library.latest()
    shown = {name: scenario.fields.get(name, fields.blank(name)) for name in typed}
    # Writing to a field that is being typed in would undo the latest keystrokes.
    writes: Writes = [
        (inputs[name]["id"], {"value": v}) for name, v in shown.items() if v != typed[name]
    ]
    record = {
        "id": scenario.id,
        "is_preset": scenario.preset is not None,
        "fields": shown,
        "revision": scenario.revision,
        "clicks": clicks,
        "spare": secrets.token_hex(6),
        "undo": library.last_deleted(),
    }
    # Writing the picker's value calls this again, even if it is the value that it has.
    picker = {"data": _options(library)} | ({} if picked == scenario.id else {"value": scenario.id})
    # Writing to the fields calls this again too. That leaves this as it is, so one preview is run.
    previewed = {"id": scenario.id, "fields": shown, "retried": retried}
    writes += [("scenario-picker", picker), ("editor", {"data": record})]
    writes.append(("previewed", {"data": previewed}))
    if last.get(fishery_id) != scenario.id:
        writes.append(("last-scenarios", {"data": last | {fishery_id: scenario.id}}))
    if conflict or not editor or scenario.id != editor["id"]:
        writes.append(("scenario-conflict", {"children": notices(filter(None, [conflict]))}))
    return [
        *writes,
        ("scenario-note", {"children": _note(library, scenario)}),
        ("scenario-delete", {"disabled": record["is_preset"]}),
        ("scenario-undo", {"display": "inline-block" if record["undo"] else "none"}),
        ("cap-fields", {"className": f"cap-{scenario.fields[fields.CAP_KIND]}"}),
    ]


def _options(library: Library) -> list[dict[str, Any]]:
    groups: dict[str, list[dict[str, str]]] = {"Yours": [], "The room’s": [], "The example’s": []}
    for scenario in library.scenarios.values():
        option = {"value": scenario.id, "label": scenario.name or "Unnamed"}
        is_given = scenario.preset and library.case.example
        group = "The example’s" if is_given else "Yours"
        groups["The room’s" if scenario.id.startswith(ROOM) else group].append(option)
    return [{"group": group, "items": items} for group, items in groups.items() if items]


def _note(library: Library, scenario: Scenario) -> str:
    if scenario.preset is None:
        return ""
    if scenario.id.startswith(ROOM):
        return "This is one of the room’s. Changing it here makes a copy of your own."
    if not library.case.example:
        return "This is set on the Fishery page. Changing it here makes a copy."
    return f"It comes with the example. Changing it makes a copy. {scenario.preset.note}".strip()


def show_preview(store: Store, previewed: Any, lines: list[Any], fishery_id: str) -> dict[str, Any]:
    library = Library(store, open_case(store, fishery_id))
    fishery = library.fishery
    # What this tab's form holds, whatever another tab has since saved.
    saved = library.scenarios.get(previewed["id"]) or Scenario(previewed["id"], "own", 1, {})
    scenario = replace(saved, fields=previewed["fields"])
    procedure, problems = library.check(scenario)

    # Numbers from the last valid scenario must not stay up, so the status quo stands in.
    evaluation = preview(fishery, procedure or make_procedure(fishery, "Status quo"))
    outcome = evaluation.outcomes[0]
    shown = [(evaluation.status_quo, STATUS_QUO)]
    if procedure and scenario.kind != "status quo":
        shown.append((outcome, scenario_colour(scenario.kind, scenario.number)))
    answer = "This scenario cannot be run as it stands, so only the status quo is shown."
    unit = typed_unit(scenario.fields)
    faults = [f"{fields.field_label(path, unit)} {cause}." for path, cause in problems.items()]
    errors = {path: as_sentence(cause) for path, cause in problems.items()}
    notes = _quota_note(outcome.procedure) + cycle_note(fishery)
    if assumed := other_future(fishery, outcome.procedure):
        notes.append(f"Unlike the status quo it assumes {assumed}, so its future differs too.")
    states = form.section_states(outcome.procedure, fishery.status_quo)
    caveats = [html.P(caveat, className="hint") for caveat in other_caveats(evaluation)]
    marks: Writes = [
        # These seldom change, and an Output would redraw them every time.
        ("preview-notes", {"children": notices(notes, "note")}),
        ("preview-legend", {"children": legend(evaluation, shown)}),
        ("preview-caveats", {"children": caveats}),
        ("field-errors", {"data": errors}),
        *((line, {"children": errors.get(line["problem"])}) for line in lines),
        *(({"state": title}, {"children": procedure and word}) for title, word in states.items()),
        *((form.lever(name), {"label": label}) for name, label in labels_in(unit).items()),
        *(_by_fleet_size(fishery, procedure) if procedure else ()),
    ]
    return {
        "answer": scenario_sentence(evaluation, outcome) if procedure else answer,
        "vessel": vessel_sentence(evaluation, outcome) if procedure else "",
        "warnings": notices(faults, "error")
        + notices(f"{MARK} {caution}" for caution in cautions_for(fishery, outcome.procedure))
        + notices(evaluation.run_warnings + outcome.warnings),
        "numbers": page.headline_numbers(evaluation, outcome) if procedure else [],
        "charts": page.charts(evaluation, procedure, shown),
        "regions": regions.of_scenario(evaluation, outcome),
        "marks": marks,
    }


def _quota_note(levers: Procedure) -> list[str]:
    """Otherwise a harvest that differs from the quota just typed would look like a fault."""
    if levers.quota_taken_pct == 100:
        return []
    if levers.rule and levers.rule.needs and levers.rule.sets == "quota":
        return [f"The fleet is assumed to aim for {levers.quota_taken_pct:g}% of each quota."]
    if not levers.quota_t:
        return []
    taken_t = number(levers.quota_t * levers.quota_taken_pct / 100)
    return [
        f"The fleet is assumed to aim for {levers.quota_taken_pct:g}% of the quota, about "
        f"{taken_t} t. Change that under Quota uptake."
    ]


def _by_fleet_size(fishery: Fishery, levers: Levers) -> Writes:
    blank = levers.model_copy(update=dict.fromkeys(form.BY_FLEET_SIZE))
    costs = [f"{fleet.vessel_cost(fishery, blank, name):,.0f}" for name in form.BY_FLEET_SIZE[1:]]
    in_use = zip(
        form.BY_FLEET_SIZE, [f"{fleet.fishing_power(fishery, blank):.2f}", *costs], strict=True
    )
    return [(form.lever(name), {"placeholder": text}) for name, text in in_use]
