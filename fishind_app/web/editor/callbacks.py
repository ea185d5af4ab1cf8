"""Two steps: `save` keeps what is typed and draws its curves, and `assess` runs the whole."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from dash import (
    ALL,
    ClientsideFunction,
    Dash,
    Input,
    Output,
    State,
    ctx,
    dcc,
    html,
    no_update,
    set_props,
)

from fishind_app.assessment.history import run_history, shortfall_warnings
from fishind_app.assessment.input_checks import input_warnings
from fishind_app.assessment.randomness import Draws
from fishind_app.assessment.scale import build_model
from fishind_app.assessment.scale_notes import scale_warnings
from fishind_app.errors import Conflict
from fishind_app.figures import curves
from fishind_app.fishery.draft import Draft
from fishind_app.fishery.entries import ENTRIES, GROUP_OF, GROUPS, SECTION_OF, SECTIONS
from fishind_app.fishery.entry import REQUIRED, Typed
from fishind_app.fishery.parts import BIOLOGY
from fishind_app.reports.sentences import readiness_sentence, size_sentence
from fishind_app.units import quoted
from fishind_app.web.components import as_sentence, matched, notices
from fishind_app.web.editor.page import SECTION_AT
from fishind_app.web.fisheries import picker_choices
from fishind_app.web.tab import announce_save, clicked, redraw, this_edit
from fishind_app.workspace.fisheries import Case, full_label, open_case, save_draft
from fishind_app.workspace.store import Store

_KINDS = {"entry": "value", "chips": "value", "switch": "checked"}
_DRAWS = Draws(1, range(256))


def register(app: Dash, store: Store) -> None:
    @app.callback(
        output={
            "heard": Output("editor-heard", "data"),
            "saved": Output("editor-saved", "children"),
            "no_conflict": Output("conflict", "hidden"),
            "conflict": Output("conflict-message", "children"),
            "boxes": Output({"box": ALL}, "hidden"),
            "groups": Output({"group": ALL}, "hidden"),
            "curves": Output({"curve": ALL}, "figure"),
        },
        inputs={
            "_typed": [Input({kind: ALL}, prop) for kind, prop in _KINDS.items()],
            "_choices": [Input(f"conflict-{whose}", "n_clicks") for whose in ("mine", "theirs")],
            "_retry": Input("editor-retry", "data"),
            "heard": State("editor-heard", "data"),
            "fishery_id": State("fishery-id", "data"),
        },
    )
    def save(heard: Any, fishery_id: str, **_: Any) -> dict[str, Any]:
        """`heard` is this section's fields, and the revision, when the tab last heard back."""
        typed = {
            field["id"][kind]: field.get("value") or ENTRIES[field["id"][kind]].empty
            for kind, fields in zip(_KINDS, ctx.args_grouping["_typed"], strict=True)
            for field in fields
        }
        case, conflict = open_case(store, fishery_id), None
        saved: Any = no_update
        if clicked() in ("conflict-mine", "conflict-theirs"):
            _resolve(store, case, typed, heard, keep_mine=clicked() == "conflict-mine")
        elif not case.example and ("typed" in heard or typed != heard["fields"]):
            try:
                revision = _save(store, case, typed, heard)
            except Conflict:
                conflict, saved = _conflict(open_case(store, fishery_id), heard), "Not saved."
            else:
                if revision != heard["revision"]:
                    announce_save(fishery_id, "fishery")
                    if typed.get("name", "") != heard["fields"].get("name", ""):
                        set_props("fishery", {"data": picker_choices(store)})
                    saved = f"Saved at {datetime.now():%H:%M:%S}."
                heard = {"revision": revision, "fields": typed}
        draft = case.draft.with_fields(typed)
        values = draft.check().values
        return {
            "heard": heard | {"typed": typed},
            "saved": saved,
            "no_conflict": conflict is None,
            "conflict": conflict,
            "boxes": [not ENTRIES[key].applies(draft.fields) for key in matched("boxes", "box")],
            "groups": [
                not any(entry.applies(draft.fields) for entry in GROUPS[key].entries)
                for key in matched("groups", "group")
            ],
            "curves": [curves.curve(key, values) for key in matched("curves", "curve")],
        }

    @app.callback(
        output={
            "answer": Output("editor-answer", "children"),
            "notices": Output("editor-notices", "children"),
            "errors": Output("entry-errors", "data"),
            "chips": Output({"chips-problem": ALL}, "children"),
            "states": Output({"section-state": ALL}, "children"),
            "implied": Output({"implied": ALL}, "figure"),
        },
        inputs={"heard": Input("editor-heard", "data"), "fishery_id": State("fishery-id", "data")},
    )
    def assess(heard: Any, fishery_id: str) -> dict[str, Any]:
        case = open_case(store, fishery_id)
        if not case.example:
            draft = case.draft.with_fields(heard.get("typed", {}))
            case = replace(case, draft=draft)
        problems = case.problems
        # A form that is merely unfinished should not be all red.
        # What a fit stands in for does not stop a run, but the next fit would take it.
        wrong = (case.draft.check().problems if case.fit else {}) | problems
        errors = {key: as_sentence(cause) for key, cause in wrong.items() if cause != REQUIRED}
        answer, found = readiness_sentence(case.name, problems), problem_list(case)
        implied = curves.awaiting(
            "The biomass that this implies is drawn<br>once the fishery is complete."
        )
        if not problems:
            fishery = case.fishery
            model = build_model(fishery, _DRAWS)
            past = run_history(fishery, model).series
            answer += f" {size_sentence(fishery, model, past)}"
            implied = curves.implied_biomass(fishery.history.years, past["biomass_ratio"])
            found = notices(
                scale_warnings(fishery)
                + input_warnings(fishery)
                + shortfall_warnings(fishery, past["harvest_t"])
            )
        return {
            "answer": answer,
            "notices": [*notices(case.warnings), *found],
            "errors": errors,
            "chips": [
                as_sentence(problems[key]) if key in problems else None
                for key in matched("chips", "chips-problem")
            ],
            "states": [_state(title, problems) for title in matched("states", "section-state")],
            "implied": [implied for _ in matched("implied", "implied")],
        }

    app.clientside_callback(
        ClientsideFunction("levers", "mark"),
        Input("entry-errors", "data"),
        State({"entry": ALL}, "error"),
        prevent_initial_call=True,
    )


def _differences(draft: Draft, fields: dict[str, Any]) -> list[str]:
    stored = draft.all_fields
    return [key for key, typed in fields.items() if stored[key] != typed]


def _save(store: Store, case: Case, typed: dict[str, Any], heard: Any) -> int:
    """Another tab's changes to other sections are no conflict, and are kept."""
    untouched = not _differences(case.draft, heard["fields"])
    edit = this_edit(case.revision if untouched else heard["revision"])
    return save_draft(store, case.id, case.draft.with_fields(typed), edit)


def _conflict(case: Case, heard: Any) -> str:
    stored = case.draft.all_fields
    changes = [
        f"{ENTRIES[key].label} is now {_in_words(stored[key])}."
        for key in _differences(case.draft, heard["fields"])
    ]
    return " ".join(
        [
            "This fishery was changed in another tab or window, so your changes are not saved yet.",
            *(changes if len(changes) < 6 else [*changes[:4], "There is more."]),
            "Keeping your changes replaces only the fields that you changed.",
        ]
    )


def _in_words(typed: Typed) -> str:
    if isinstance(typed, bool):
        return "on" if typed else "off"
    return quoted(" ".join(typed) if isinstance(typed, list) else typed) if typed else "blank"


def _resolve(store: Store, case: Case, typed: dict[str, Any], heard: Any, keep_mine: bool) -> None:
    if keep_mine:
        mine = {key: value for key, value in typed.items() if value != heard["fields"].get(key)}
        save_draft(store, case.id, case.draft.with_fields(mine), this_edit(case.revision))
        announce_save(case.id, "fishery")
    redraw()


def _section(key: str) -> str:
    return SECTION_OF[GROUP_OF[key].key if key in GROUP_OF else key.partition(".")[2]]


def _state(title: str, problems: dict[str, str]) -> str:
    causes = [cause for key, cause in problems.items() if _section(key) == title]
    wrong = sum(cause != REQUIRED for cause in causes)
    return f"{len(causes)} to {'check' if wrong else 'fill'}" if causes else ""


def problem_list(case: Case) -> list[Any]:
    """What stops a fishery from running, each with a link to its section."""
    paths = {title: f"/{case.id}/fishery/{at}" for at, title in SECTION_AT.items()}
    rows = []
    for title in SECTIONS:
        own = {
            key: case.problems[key]
            for key in ENTRIES
            if key in case.problems and _section(key) == title
        }
        needed = [ENTRIES[key].label for key, cause in own.items() if cause == REQUIRED]
        faults = [f"{full_label(key)} {cause}." for key, cause in own.items() if cause != REQUIRED]
        if own:
            words = " ".join([f"Still needed: {'; '.join(needed)}."] * bool(needed) + faults)
            rows.append(html.Li([dcc.Link(title, href=paths[title]), f": {words}"]))
    parts: list[Any] = [html.B("Before it can run"), html.Ul(rows)]
    if not case.fit and case.problems.keys() & BIOLOGY:
        fit = dcc.Link("fit a model", href=f"/{case.id}/fit")
        parts += ["With catches and an index you can instead ", fit, " that needs no biology."]
    return [html.Div(parts, className="notice note")] if rows else []
