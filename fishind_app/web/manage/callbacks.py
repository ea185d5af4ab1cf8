"""Each control changes the address, and the address alone decides what is shown."""

from dataclasses import replace
from typing import Any

from dash import Dash, Input, Output, State, ctx, html, no_update, set_props

from fishind_app.errors import InputError
from fishind_app.figures.theme import OWN_COLOURS, scenario_colour
from fishind_app.mse.managing.game import LAST_GAME, read_decision, read_game
from fishind_app.mse.managing.playing import Known, play
from fishind_app.mse.managing.revealing import reveal
from fishind_app.mse.managing.rivals import with_rules
from fishind_app.reports import manage, manage_reveal
from fishind_app.units import counted
from fishind_app.web.components import notices
from fishind_app.web.manage import views
from fishind_app.web.manage.address import Address
from fishind_app.web.manage.page import QUICK
from fishind_app.workspace.aims import aims_of
from fishind_app.workspace.fisheries import Case, open_case
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.store import Store

_SHOWN = {
    "answer": ("children",),
    "progress": ("children",),
    "notes": ("children",),
    "results": ("children",),
    "about": ("children",),
    "deciding": ("hidden",),
    "against": ("hidden",),
    "limit": ("label", "value", "error"),
    "number": ("value", "error"),
    "sets": ("value",),
    "undo": ("disabled",),
    "again": ("disabled",),
    "reveal": ("disabled", "variant"),
    **dict.fromkeys(QUICK, ("children", "disabled")),
}
_BUTTONS = ("fish", *QUICK, "undo", "reveal", "again", "start")


def register(app: Dash, store: Store) -> None:
    @app.callback(
        output={
            name: {prop: Output(f"manage-{name}", prop) for prop in props}
            for name, props in _SHOWN.items()
        },
        inputs={"search": Input("url", "search"), "fishery_id": State("fishery-id", "data")},
    )
    def show(search: str | None, fishery_id: str) -> dict[str, dict[str, Any]]:
        return shown(store, open_case(store, fishery_id), search)

    @app.callback(
        Output("url", "search", allow_duplicate=True),
        State("url", "search"),
        State("fishery-id", "data"),
        *(State(f"manage-{name}", "value") for name in ("limit", "number", "sets")),
        *(Input(f"manage-{name}", "n_clicks") for name in _BUTTONS),
        *(Input(f"manage-{name}", "n_submit") for name in ("limit", "number")),
        prevent_initial_call=True,
    )
    def act(search: str, fishery_id: str, limit: str, number: str, sets: str, *presses: Any) -> Any:
        if not (ctx.triggered_id and any(presses)):  # the page has only just been drawn
            return no_update
        control = ctx.triggered_id.removeprefix("manage-")
        field = "number" if control in ("start", "number") else "limit"
        try:
            moved = after(open_case(store, fishery_id), search, control, limit, number, sets)
        except InputError as error:
            set_props(f"manage-{field}", {"error": str(error)})
            return no_update
        set_props(f"manage-{field}", {"error": None})
        return moved.search


def after(case: Case, search: str, control: str, limit: str, number: str, sets: str) -> Address:
    """Where a control leads, given what is typed."""
    fishery = case.fishery
    here = Address.read(fishery, search)
    game = here.game
    if control in ("start", "number"):
        return here.playing(read_game(fishery, number, sets))
    if control in ("undo", "again"):
        kept = game.decisions[:-1] if control == "undo" else ()
        return here.playing(replace(game, decisions=kept))
    if control == "reveal":
        return replace(here, is_revealed=bool(game.decisions))
    if game.is_over or here.is_revealed:
        return here
    if control in QUICK:
        limit = f"{_quick(play(fishery, game), control):.10g}"
    year = fishery.history.years.stop + len(game.decisions)
    return here.playing(game.then(read_decision(limit, game.sets, year)))


def _quick(known: Known, name: str) -> float:
    factor = QUICK[name][1]
    return known.last_limit if factor == 1 else float(f"{known.last_limit * factor:.4g}")


def shown(store: Store, case: Case, search: str | None) -> dict[str, dict[str, Any]]:
    """Everything that goes to the browser, by control and property."""
    here = Address.read(case.fishery, search)
    known, notes = play(case.fishery, here.game), notices(filter(None, [here.fault]))
    objectives = aims_of(store, case.id)[0].objectives_for(case.fishery)
    if here.is_revealed:
        library = Library(store, case)
        rules = with_rules(library.runnable()[0])
        chosen = here.rule if here.rule in rules else next(iter(rules))
        if here.rule not in ("", chosen):
            notes += notices(["The rule in this address is not here, so the first is shown."])
        scenario = library.scenarios.get(chosen)
        colour = scenario_colour(scenario.kind, scenario.number) if scenario else OWN_COLOURS[1]
        result = reveal(known, rules[chosen], objectives)
        texts = {
            "answer": manage_reveal.opening_sentence(result),
            "progress": f"Game {here.game.number}, after {counted(len(known.years), 'year')}",
            "results": views.revealed(result, case.id, colour),
            "about": views.about_the_rule(result),
        }
    else:
        notes += notices(filter(None, [manage.shortfall_note(known)]))
        notes += notices([] if known.years else [views.INTRODUCTION], "note")
        texts = {
            "answer": manage.question(known),
            "progress": manage.progress(known),
            "results": views.in_play(known),
            "about": views.about_the_game(known, objectives),
        }
    parts = {name: {"children": part} for name, part in {**texts, "notes": notes}.items()}
    return parts | _controls(known, here.is_revealed)


def _controls(known: Known, is_revealed: bool) -> dict[str, dict[str, Any]]:
    game, year = known.game, known.years.stop
    label = f"Quota for {year} (t)" if game.sets == "quota" else f"Total nights for {year}"
    quick = {
        name: {
            "children": [text, html.Small(manage.exactly(_quick(known, name)))],
            "disabled": factor != 1 and not known.last_limit,
        }
        for name, (text, factor) in QUICK.items()
    }
    offered = game.number % LAST_GAME + 1 if is_revealed else game.number
    return quick | {
        "deciding": {"hidden": is_revealed or game.is_over},
        "against": {"hidden": not is_revealed},
        "limit": {"label": label, "value": manage.exactly(known.last_limit), "error": None},
        "number": {"value": str(offered), "error": None},
        "sets": {"value": game.sets},
        "undo": {"disabled": not game.decisions},
        "again": {"disabled": not game.decisions},
        "reveal": {
            "disabled": is_revealed or not game.decisions,
            "variant": "filled" if game.is_over else "default",
        },
    }
