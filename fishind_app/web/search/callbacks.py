"""Keeping the form in step, running what it asks for, and saving a candidate."""

from functools import partial
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, no_update, set_props

from fishind_app.errors import InputError, StorageError
from fishind_app.mse.search.dials import dials_for
from fishind_app.mse.search.reading import BUDGET, LABELS
from fishind_app.reports import search as words
from fishind_app.units import counted
from fishind_app.web.components import notices, typed_in
from fishind_app.web.search import page, request
from fishind_app.web.search.page import FORM
from fishind_app.web.search.request import JOB, START, TUNE, Values
from fishind_app.web.search.results import results, saved_notice
from fishind_app.web.tab import announce_save, clicked, this_edit
from fishind_app.workspace.aims import aims_of
from fishind_app.workspace.cache import stored
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.searches import keep_as_scenario, key_of
from fishind_app.workspace.store import Store

_LONGEST_UNASKED_S = 12
_WHERE = (State("search-mode", "data"), State("fishery-id", "data"))


def _library(store: Store, fishery_id: str) -> Library:
    return Library(store, open_case(store, fishery_id))


def register(app: Dash, store: Store) -> None:
    JOB.register(app, partial(request.work, store.workspace))
    _register_form(app, store)

    @app.callback(
        output=JOB.outputs
        | {
            "answer": Output("search-answer", "children"),
            "results": Output("search-results", "children"),
        },
        inputs={
            "values": Input("search-ran", "data"),
            "job": JOB.inputs,
            "clicks": State("search-run", "n_clicks"),
            "where": _WHERE,
        },
    )
    def steer(values: Values, job: Any, clicks: int | None, where: Any) -> dict[str, Any]:
        mode, fishery_id = where
        shown = JOB.at_rest() | {"answer": page.QUESTIONS[mode], "results": []}
        set_props("search-saved", {"children": []})
        try:
            wanted = request.wanted_from(_library(store, fishery_id), mode, values)
        except StorageError:
            raise
        except InputError as error:
            causes = [f"“{LABELS.get(name, name)}” {c}." for name, c in error.problems.items()]
            return shown | {"status": notices(causes or [str(error)], "error")}
        asked = request.request_for(wanted, fishery_id, values)
        if (result := stored(store.workspace, asked["key"])) is not None:
            return shown | {"answer": words.answer(result), "results": results(result)}

        question = wanted.question
        seconds = question.seconds(wanted.candidates)
        plan = (
            f"try {'about ' * (mode == TUNE)}{counted(wanted.candidates, 'candidate')}, each on "
            f"{counted(question.budget.search_replicates, 'future')}, and recheck the best. It "
            f"takes roughly {_duration(seconds)}."
        )
        aims = notices(words.statements(question), "note")
        if seconds > _LONGEST_UNASKED_S and not (clicks or JOB.is_under_way(asked["key"], job)):
            ask = notices([f"Press {page.BUTTONS[mode]} to {plan}"], "note")
            return shown | {"status": ask, "results": aims}
        shown |= JOB.wanting(asked, job)
        running = [] if shown["idle"] else notices([f"It will {plan}"], "note")
        return shown | {"results": [*running, *aims]}

    @app.callback(
        Input({"search-figure": ALL}, "clickData"),
        Input({"search-save": ALL}, "n_clicks"),
        State("search-ran", "data"),
        State("last-scenarios", "data"),
        *_WHERE,
        prevent_initial_call=True,
    )
    def keep(_points: Any, _clicks: Any, values: Values, last: Any, *where: str) -> None:
        if not (pressed := clicked()):
            return
        mode, fishery_id = where
        at = pressed.get("search-save") or ctx.triggered[0]["value"]["points"][0].get("customdata")
        if at is None:  # the status quo
            return
        library = _library(store, fishery_id)
        result = stored(store.workspace, key_of(request.wanted_from(library, mode, values)))
        if result is None:
            gone = "Nothing was saved, since these results are out of date. Reload the page."
            set_props("search-saved", {"children": notices([gone], "error")})
            return
        found = result.findings
        id_, is_new = keep_as_scenario(library, found.trials[int(at)].procedure, this_edit())
        announce_save(fishery_id, "scenario")
        # So that the Scenarios page opens on it.
        set_props("last-scenarios", {"data": (last or {}) | {fishery_id: id_}})
        notice = saved_notice(fishery_id, library.scenarios[id_].name, is_new, found, int(at))
        set_props("search-saved", {"children": notice})


def _duration(seconds: float) -> str:
    if seconds < 50:
        return f"{max(5 * round(seconds / 5), 5)} seconds"
    return counted(round(seconds / 60), "minute")


def _register_form(app: Dash, store: Store) -> None:
    FORM.register(app, store)

    @app.callback(
        Output("search-levers", "children"),
        Input(FORM.field_id(START), "value"),
        State(FORM.field_id(ALL), "value"),
        *_WHERE,
        prevent_initial_call=True,
    )
    def follow_start(start_id: str, _fields: Any, mode: str, fishery_id: str) -> Any:
        library = _library(store, fishery_id)
        if not (start := request.starts_of(library).get(start_id)):
            return no_update
        sizes = {
            name: text
            for name, text in typed_in(ctx.states_list[0], "search").items()
            if name in BUDGET
        }
        values = request.usual_values(library.fishery, mode, start) | sizes
        return page.own_fields(fishery_id, library.fishery, mode, start, values)

    @app.callback(
        Output(FORM.field_id("range"), "value"),
        Input(FORM.field_id("option"), "value"),
        State(FORM.field_id(START), "value"),
        State("fishery-id", "data"),
        prevent_initial_call=True,
    )
    def follow_option(name: str, start_id: str, fishery_id: str) -> Any:
        library = _library(store, fishery_id)
        start = request.starts_of(library).get(start_id)
        dial = dials_for(library.fishery, start).get(name) if start else None
        return str(dial.usual or "") if dial else no_update

    @app.callback(
        Output(FORM.field_id("objectives"), "value"),
        Output("search-suggested", "value"),
        Input("search-aims", "n_clicks"),
        Input("search-suggested", "value"),
        State(FORM.field_id("objectives"), "value"),
        *_WHERE,
        prevent_initial_call=True,
    )
    def offer(_clicks: Any, picked: str | None, typed: str, mode: str, fishery_id: str) -> Any:
        if clicked() == "search-aims":
            fishery = open_case(store, fishery_id).fishery
            return "\n".join(aims_of(store, fishery_id)[0].objectives_for(fishery)), None
        if not picked:
            return no_update, no_update
        lines = [] if mode == TUNE else (typed or "").strip().splitlines()
        return "\n".join(dict.fromkeys([*lines, picked])), None
