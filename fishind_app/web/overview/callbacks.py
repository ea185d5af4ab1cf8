"""The status comes in two steps, since the history is quick to run and MSY is slow to find."""

import time
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, no_update, set_props

from fishind_app.errors import Conflict, InputError, StorageError
from fishind_app.tools.overview import all_indicators
from fishind_app.web.components import as_sentence
from fishind_app.web.overview import page, views
from fishind_app.web.tab import clicked, this_edit
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.progress import steps_of
from fishind_app.workspace.status import save_levels, status_of
from fishind_app.workspace.store import Store

_NAMES = ("target", "limit")


def _refresh(fishery_id: str) -> None:
    """Not an Output, since Dash would hold the quick status back until the slow one came."""
    set_props("overview-refresh", {"data": {"fishery": fishery_id, "at": time.time()}})


def register(app: Dash, store: Store) -> None:
    @app.callback(
        Output("overview-answer", "children"),
        Output("overview-status", "children"),
        Output("overview-details", "children"),
        Output("overview-awaits", "data"),
        Input("overview-refresh", "data"),
        State("fishery-id", "data"),
    )
    def show_status(refresh: dict[str, Any] | None, fishery_id: str) -> tuple[Any, ...]:
        # A refresh may be the late news of a fishery that has since been left.
        is_first = not refresh or refresh["fishery"] != fishery_id
        status = status_of(store, open_case(store, fishery_id), quick=is_first)
        awaits = fishery_id if status.awaits_msy else None if is_first else no_update
        return views.answer(status), views.status_cards(status), views.details(status), awaits

    @app.callback(Input("overview-awaits", "data"), prevent_initial_call=True)
    def find_msy(fishery_id: str | None) -> None:
        if fishery_id:
            status_of(store, open_case(store, fishery_id))
            _refresh(fishery_id)

    @app.callback(
        Output("overview-indicators", "children"),
        Input("overview-awaits", "data"),  # so that they do not slow the answer
        State("fishery-id", "data"),
    )
    def show_indicators(_: Any, fishery_id: str) -> list[Any]:
        case = open_case(store, fishery_id)
        # An index or a sample may be of a few vessels.
        return (
            [] if store.is_restricted else views.indicator_cards(case, all_indicators(store, case))
        )

    @app.callback(
        output={
            "saved": Output("overview-saved", "children"),
            "errors": [Output(f"overview-{name}", "error") for name in _NAMES],
            "values": [Output(f"overview-{name}", "value") for name in _NAMES],
            "steps": [Output("overview-next", "children"), Output("overview-path", "children")],
        },
        inputs={
            "_set": Input("overview-set", "n_clicks"),
            "_entered": [Input(f"overview-{name}", "n_submit") for name in _NAMES],
            "_usual": Input({"usual-levels": ALL}, "n_clicks"),
            "values": [State(f"overview-{name}", "value") for name in _NAMES],
            "revision": State("overview-revision", "data"),
            "fishery_id": State("fishery-id", "data"),
        },
        prevent_initial_call=True,
    )
    def set_levels(values: list[str], revision: int, fishery_id: str, **_: Any) -> dict[str, Any]:
        same = [no_update] * 2
        shown = {"saved": no_update, "errors": same, "values": same, "steps": same}
        if not clicked():
            return shown
        if isinstance(ctx.triggered_id, dict):
            shown["values"] = values = list(page.USUAL_LEVELS[ctx.triggered_id["usual-levels"]])
        case = open_case(store, fishery_id)
        typed = {name: text or "" for name, text in zip(_NAMES, values, strict=True)}
        try:
            save_levels(store, case, typed, this_edit(revision))
        except Conflict:
            return shown | {"saved": "Not saved: these were changed elsewhere. Reload the page."}
        except StorageError:
            raise
        except InputError as error:
            causes = (error.problems.get(name) for name in _NAMES)
            return shown | {"saved": "Not saved.", "errors": [c and as_sentence(c) for c in causes]}
        _refresh(fishery_id)
        steps = steps_of(store, case)
        return shown | {
            "saved": "Saved. The status above now uses these.",
            "errors": [None, None],
            "steps": [page.next_card(case, steps), page.path(case, steps)],
        }
