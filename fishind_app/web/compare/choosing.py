"""From the ticked scenarios and the settings to the run that is wanted."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, ctx, html, no_update

from fishind_app.errors import InputError
from fishind_app.figures.theme import scenario_colour
from fishind_app.mse.outcome import Settings
from fishind_app.mse.world import AS_BELIEVED
from fishind_app.units import counted, read_number
from fishind_app.web.compare.page import SETTINGS
from fishind_app.web.compare.request import make_request
from fishind_app.web.components import as_sentence
from fishind_app.web.what_if import operating_models
from fishind_app.workspace.cache import Run
from fishind_app.workspace.comparisons import Comparison
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.store import Store


def register(app: Dash, store: Store) -> None:
    @app.callback(
        Output("run-scenarios", "children"),
        Output("run-scenarios", "value"),
        Output("run-count", "children"),
        Output("run-left-out", "data"),
        Output("run-own", "display"),
        Output("run-wanted", "data"),
        [Output(f"run-{name}", "error") for name in SETTINGS],
        Input("run-scenarios", "value"),
        Input("run-all", "n_clicks"),
        Input("run-own", "n_clicks"),
        Input("compare-refresh", "data"),
        Input("run-models", "value"),
        State("run-linked", "data"),
        State("run-left-out", "data"),
        State("run-wanted", "data"),
        State("fishery-id", "data"),
        [Input(f"run-{name}", "value") for name in SETTINGS],
    )
    def choose(
        ticked: list[str], _all: Any, _own: Any, _refresh: Any, models: list[str], linked: Any,
        left_out: Any, wanted: Any, fishery_id: str, *settings: Any,
    ) -> tuple[Any, ...]:  # fmt: skip
        """What is left out is remembered, not what is chosen, so that a new scenario is in."""
        if linked:
            wanted = {"request": linked, "problem": None, "faulty": []}
            return *[no_update] * 5, wanted, *[None] * len(SETTINGS)
        library = Library(store, open_case(store, fishery_id))
        scenarios = {id_: s for id_, s in library.scenarios.items() if not s.is_untouched_starter}
        sound, _ = library.runnable()
        faulty = [id_ for id_ in scenarios if id_ not in sound]
        out = (left_out or {}).get(fishery_id, [])
        if wanted and ctx.triggered_id == "run-all":
            out = []
        elif wanted and ctx.triggered_id == "run-own":
            out = [id_ for id_, scenario in scenarios.items() if scenario.kind == "published"]
        elif wanted and ctx.triggered_id == "run-scenarios":
            out = [id_ for id_ in sound if id_ not in ticked]
        chosen = [id_ for id_ in sound if id_ not in out]

        errors: dict[str, str] = {}
        wanted = {"request": None, "problem": None, "faulty": [scenarios[i].name for i in faulty]}
        wanted["at_once"] = ctx.triggered_id == "run-own"
        is_mixed = {"own", "published"} <= {scenarios[id_].kind for id_ in chosen}
        size = [f"{len(chosen)} of {counted(len(scenarios), 'scenario')}"]
        try:
            typed = dict(zip(SETTINGS, map(read_number, settings), strict=True))
            if not chosen:
                raise InputError("Choose at least one scenario to compare.")
            run = Run(library.fishery, [sound[i] for i in chosen], Settings.parse(typed, "The run"))
            marks = tuple((scenarios[i].kind, scenarios[i].number) for i in chosen)
            worlds = tuple(
                w for i, w in operating_models(store, library.case).items() if i in models
            )
            wanted["request"] = make_request(fishery_id, Comparison(run, marks, worlds))
            size += [
                counted(run.settings.replicates, "future"),
                counted(run.settings.years, "year"),
            ]
            size += [counted(len(worlds), "operating model")] * (worlds != (AS_BELIEVED,))
        except InputError as error:
            errors = {name: as_sentence(cause) for name, cause in error.problems.items()}
            wanted["problem"] = "Correct the marked setting to run." if errors else str(error)
        boxes = [
            dmc.Checkbox(
                label=s.name or "Unnamed",
                value=s.id,
                color=scenario_colour(s.kind, s.number),
                disabled=s.id in faulty,
            )
            for s in scenarios.values()
        ]
        return (
            html.Div(boxes, className="choices"),
            chosen,
            ", ".join(size),
            (left_out or {}) | {fishery_id: out},
            "inline-block" if is_mixed else "none",
            wanted,
            *map(errors.get, SETTINGS),
        )
