"""Editing the objectives, and each group's weights. They are saved as they are typed."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update, set_props

from fishind_app.errors import Conflict
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.measures import MEASURES
from fishind_app.mse.objectives.reading import HOW_OFTEN, quantities_of
from fishind_app.mse.objectives.suggesting import suggested_objectives
from fishind_app.units import listed
from fishind_app.web.compare.choices import only_in
from fishind_app.web.compare.request import Request, as_comparison, results_of
from fishind_app.web.components import named, notices, number_input, scrolling, select, small_button
from fishind_app.web.tab import announce_save, clicked, this_edit
from fishind_app.workspace.aims import MOST_GROUPS, Aims, Group, save_aims
from fishind_app.workspace.store import Store

_PAUSE_MS = 300


def editors(fishery: Fishery, aims: Aims, revision: int | None) -> list[Any]:
    """Without a `revision`, as under a link, changes are tried out and not saved."""
    unsaved = " Changes here are not saved." * (revision is None)
    names = listed(dict.fromkeys(quantity.names[0] for quantity in quantities_of(fishery)))
    objectives = [
        html.Summary("Change the objectives"),
        dmc.Textarea(
            id="aims-objectives",
            label="Objectives, one on each line",
            value="\n".join(aims.objectives_for(fishery)),
            autosize=True,
            minRows=3,
            debounce=_PAUSE_MS,
        ),
        select(
            "aims-suggestion",
            "Add a common one, and then edit it",
            {text: text for text in suggested_objectives(fishery)},
            None,
            maw=620,
        ),
        html.P(
            f"Say what ({names}), then “above”, “at least” or “under” and a number, then how "
            f"often: {HOW_OFTEN}. Add years if you like, as in “from "
            f"{fishery.history.years.stop + 4}”.{unsaved}",
            className="hint",
        ),
    ]
    weights = [
        html.Summary("Change the groups and their weights"),
        html.Div(_weights(aims.groups_for(fishery)), id="aims-weights"),
        html.Div(
            [
                select(
                    "aims-measure",
                    None,
                    {},
                    None,
                    placeholder="Add a measure",
                    w=260,
                    **named("Add a measure"),
                ),
                small_button("Add a group", "aims-group"),
            ],
            className="actions",
        ),
        html.P(
            f"Use any scale, such as 0 to 10. Only the proportions count.{unsaved}",
            className="hint",
        ),
    ]
    return [
        dcc.Store(id="aims", data=aims.model_dump_json()),
        dcc.Store(id="aims-revision", data=revision),
        only_in(["scorecard"], "objectives", html.Details(objectives, className="card fold")),
        only_in(["ranking"], "weights", html.Details(weights, className="card fold")),
    ]


def _weights(groups: tuple[Group, ...]) -> html.Div:
    typing: dict[str, Any] = {"size": "xs", "debounce": _PAUSE_MS}
    keys = dict.fromkeys(key for group in groups for key in group.weights if key in MEASURES)
    head = [
        html.Th(
            dmc.TextInput(id={"group": g}, value=group.name, **typing, **named(f"Group {g + 1}")),
            scope="col",
        )
        for g, group in enumerate(groups)
    ]
    rows = []
    for key in keys:
        measure = MEASURES[key]
        label = measure.label + " (less is better)" * measure.less_is_better
        cells = [
            number_input(
                {"weight": f"{g} {key}"},
                None,
                value=group.weights.get(key, "0"),
                **typing,
                **named(f"Group {g + 1}’s weight for {measure.label.lower()}"),
            )
            for g, group in enumerate(groups)
        ]
        rows.append(html.Tr([html.Th(label, scope="row"), *map(html.Td, cells)]))
    removing = [
        html.Td(small_button("Remove", {"ungroup": str(g)}, **named(f"Remove group {g + 1}")))
        for g in range(len(groups))
    ]
    body = html.Tbody([*rows, html.Tr([html.Td(), *removing])])
    table = html.Table([html.Thead(html.Tr([html.Td(), *head])), body], className="weights")
    return scrolling(table, "Weights")


def _typed_groups(names: list[str], weights: list[dict[str, Any]]) -> list[Group]:
    cells = [(*field["id"]["weight"].split(), field.get("value") or "") for field in weights]
    return [
        Group(name=name or "", weights={key: text for at, key, text in cells if at == str(g)})
        for g, name in enumerate(names)
    ]


def register(app: Dash, store: Store) -> None:
    @app.callback(Output("aims-measure", "data"), Input("run-shown", "data"))
    def offer_measures(shown: Request | None) -> Any:
        keys = results_of(store, shown)[1][0].status_quo.values if shown else ()
        return [{"value": key, "label": MEASURES[key].label} for key in keys]

    @app.callback(
        output={
            "aims": Output("aims", "data"),
            "text": Output("aims-objectives", "value"),
            "table": Output("aims-weights", "children"),
            "menus": [Output(f"aims-{name}", "value") for name in ("suggestion", "measure")],
            "full": Output("aims-group", "disabled"),
        },
        inputs={
            "text": Input("aims-objectives", "value"),
            "suggestion": Input("aims-suggestion", "value"),
            "measure": Input("aims-measure", "value"),
            "names": Input({"group": ALL}, "value"),
            "_weights_typed": Input({"weight": ALL}, "value"),
            "_clicks": [Input("aims-group", "n_clicks"), Input({"ungroup": ALL}, "n_clicks")],
            "before": State("aims", "data"),
            "revision": State("aims-revision", "data"),
            "shown": State("run-shown", "data"),
        },
        prevent_initial_call=True,
    )
    def edit(
        text: str | None, suggestion: str | None, measure: str | None, names: list[str],
        _weights_typed: Any, _clicks: Any, before: str, revision: int | None, shown: Request,
    ) -> dict[str, Any]:  # fmt: skip
        fishery, earlier = as_comparison(store, shown).run.fishery, Aims.model_validate_json(before)
        lines = [line.strip() for line in [*(text or "").splitlines(), suggestion] if line]
        groups = typed = _typed_groups(names, ctx.args_grouping["_weights_typed"])
        pressed = clicked() if len(ctx.triggered) == 1 else None
        if measure in MEASURES:
            groups = [
                g.model_copy(update={"weights": g.weights | {measure: g.weights.get(measure, "0")}})
                for g in groups
            ]
        elif pressed == "aims-group" and len(groups) < MOST_GROUPS:
            keys = (groups or Aims().groups_for(fishery))[0].weights
            groups = [
                *groups,
                Group(name=f"Group {len(groups) + 1}", weights=dict.fromkeys(keys, "1")),
            ]
        elif isinstance(pressed, dict) and "ungroup" in pressed:
            groups = [group for g, group in enumerate(groups) if str(g) != pressed["ungroup"]]

        aims = earlier.changed(fishery, tuple(filter(None, lines)), tuple(groups))
        if aims != earlier and revision is not None:
            try:
                save_aims(store, shown["fishery"], aims, this_edit(revision))
                announce_save(shown["fishery"], "aims")
            except Conflict:
                words = (
                    "The objectives or weights were changed in another tab or window, so yours are "
                    "shown here but not saved. Reload to see theirs."
                )
                set_props("unsaved", {"children": notices([words], "error")})
        return {
            "aims": no_update if aims == earlier else aims.model_dump_json(),
            "text": "\n".join(lines) if suggestion else no_update,
            "table": no_update if groups is typed else _weights(tuple(groups)),
            "menus": [None if chosen else no_update for chosen in (suggestion, measure)],
            "full": len(groups) >= MOST_GROUPS,
        }
