"""From a stored result and the choices in the address to the page."""

import json
from typing import Any

from dash import ALL, Dash, Input, Output, State, html, set_props
from dash.exceptions import PreventUpdate
from flask_caching import Cache

from fishind_app.digests import digest
from fishind_app.errors import StorageError
from fishind_app.reports.comparison import scoring
from fishind_app.reports.comparison.record import keep
from fishind_app.reports.comparison.showing import Showing, show
from fishind_app.reports.comparison.views import FIRST_VIEW, VIEWS
from fishind_app.reports.lever_cautions import cautions_by_scenario, other_caveats
from fishind_app.reports.sentences import cycle_note, futures_note
from fishind_app.web.compare import choices, saved
from fishind_app.web.compare.request import Request, as_comparison, results_of
from fishind_app.web.compare.sections import section
from fishind_app.web.components import folded, notices
from fishind_app.web.place import read_query
from fishind_app.workspace.aims import Aims
from fishind_app.workspace.store import Store


def _drawn(showing: Showing, view: str) -> dict[str, Any]:
    """The warnings of the scenario that comes out best are never folded away."""
    evaluation, best = showing.evaluation, showing.outcomes[scoring.best_row(showing)]
    own = [f"{best.name}. {' '.join(best.warnings)}"] if best.warnings else []
    others = [f"{o.name}. {w}" for o in showing.outcomes if o is not best for w in o.warnings]
    notes = [*futures_note(evaluation), *cycle_note(showing.fishery), *other_caveats(evaluation)]
    faults = notices([*showing.card.problems, *showing.problems], "error")
    return {
        "answer": scoring.answer(showing),
        "warnings": notices(
            [*cautions_by_scenario(evaluation).values(), *evaluation.run_warnings, *own]
        ),
        # With a new key, a figure is not redrawn over the remains of another kind.
        "view": html.Div(
            [*faults, *section(VIEWS[view].draw(showing))], key=view, className="stack"
        ),
        "notes": [*folded(others, "warnings about other scenarios"), *notices(notes, "note")],
    }


def register(app: Dash, store: Store, cache: Cache) -> None:
    @app.callback(
        Output("compare-choices", "children"),
        Output("compare-results", "hidden"),
        Input("run-shown", "data"),
        State("url", "search"),
    )
    def offer_choices(shown: Request | None, _search: Any) -> tuple[list[Any], bool]:
        if shown is None:
            raise PreventUpdate
        comparison, evaluations = results_of(store, shown)
        try:
            if not shown["link"]:
                keep(store, shown["fishery"], comparison, evaluations)
                set_props("saved-picker", {"data": saved.choices(store, shown["fishery"])})
        except StorageError as error:  # the results are worth showing even so
            set_props("fault", {"children": notices([str(error)], "error")})
        return choices.layout(evaluations), False

    @app.callback(
        output={
            "answer": Output("compare-answer", "children"),
            "warnings": Output("compare-warnings", "children"),
            "view": Output("compare-view", "children"),
            "notes": Output("compare-notes", "children"),
        },
        inputs={
            "shown": Input("run-shown", "data"),
            "search": Input("url", "search"),
            "aims": Input("aims", "data"),
        },
    )
    def draw(shown: Request | None, search: str | None, aims: str) -> dict[str, Any]:
        if shown is None:
            raise PreventUpdate
        comparison, chosen = as_comparison(store, shown), read_query(search)
        inputs = json.dumps([comparison.key, comparison.marks, chosen, aims], sort_keys=True)
        key = digest(inputs)
        if (found := cache.get(key)) is None:
            wanted = Aims.model_validate_json(aims)
            showing = show(*results_of(store, shown), wanted, chosen)
            found = _drawn(showing, chosen["view"] if chosen.get("view") in VIEWS else FIRST_VIEW)
            cache.set(key, found)
        return dict(found)

    app.clientside_callback(
        f"""search => {{
            const view = new URLSearchParams(search).get("view") ?? "{FIRST_VIEW}";
            const parts = dash_clientside.callback_context.outputs_list;
            return parts.map(part => !part.id["only in"].split(" ").includes(view));
        }}""",
        Output({"only in": ALL, "name": ALL}, "hidden"),
        Input("url", "search"),
    )
