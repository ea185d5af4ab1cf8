"""The page's layout, and the preview that fills its right-hand side."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from fishind_app.assessment.fitted_stock import has_seasons
from fishind_app.figures import evaluation as figures
from fishind_app.figures.rules import response_curve
from fishind_app.fishery.stand_in import has_stand_in
from fishind_app.mse.measures import measures_named
from fishind_app.mse.outcome import Evaluation, Outcome, Settings
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.run import first_response
from fishind_app.reports.values import written, written_change, written_spread
from fishind_app.web.access import offers
from fishind_app.web.components import graph, small_button
from fishind_app.web.scenarios.form import form, lever
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.store import Store

_STORES = ("editor", "previewed", "form-marks", "field-errors", "scenarios-retry")
_HEADLINES = ("harvest_t", "profit", "biomass_ratio", "catch_rate")
_CHARTS = {"harvest_t": "Harvest", "profit": "Profit", "biomass_ratio": "Biomass"}
_YEARS_OF_HISTORY = 10


def layout(store: Store, case: Case) -> html.Div:
    def button(label: str, **props: Any) -> dmc.Button:
        id_ = f"scenario-{label.split()[0].lower()}"
        return small_button(label, id_, **props)

    scenarios = [scenario.fields for scenario in Library(store, case).scenarios.values()]
    picker = html.Div(
        [
            dmc.Select(
                id="scenario-picker", label="Scenario", allowDeselect=False, maxDropdownHeight=420
            ),
            dmc.TextInput(id=lever("name"), label="Its name", value=""),
        ],
        className="fields",
    )
    actions = html.Div(
        [
            button("Add"),
            button("Copy"),
            button("Delete"),
            button("Undo delete", display="none"),
            dcc.Link("Compare →", href=f"/{case.id}/compare", className="onward"),
        ],
        className="actions",
    )
    game = dcc.Link("Or manage it yourself, year by year →", href=f"/{case.id}/manage")
    levers = [
        picker,
        actions,
        html.Div(id="scenario-conflict", className="stack", role="alert"),
        html.P(id="scenario-note", className="hint"),
        *form(case.fishery, scenarios),
        *offers.button(store),
        html.P(game, className="hint"),
    ]
    reply = [
        html.H1("Working out the status quo…", id="preview-answer", role="status"),
        html.P(id="preview-vessel"),
        html.Div(id="preview-warnings", className="stack"),
    ]
    settings = Settings.of(case.fishery)
    results = [
        html.Div(reply, className="stack reply"),
        html.Div(id="preview-notes", className="stack"),
        html.Div(id="preview-numbers", className="grid numbers"),
        html.P(id="preview-legend", className="legend"),
        html.Div(id="preview-charts", className="grid two"),
        html.Div(id="preview-regions", className="stack"),
        html.P(
            f"Medians of {settings.replicates:,} simulated futures over {settings.years} years. "
            "Bands hold 50% and 95% of them. Changes are from the status quo, future by future.",
            className="hint",
        ),
        html.Div(id="preview-caveats"),
    ]
    return html.Div(
        [
            *(dcc.Store(id=name) for name in _STORES),
            html.Div(levers, className="card levers", id="levers"),
            html.Div(results, className="stack preview"),
        ],
        className="builder scenarios",
    )


def headline_numbers(evaluation: Evaluation, outcome: Outcome) -> list[html.Div]:
    fishery, cards = evaluation.fishery, []
    for measure in measures_named(fishery, _HEADLINES):
        values = outcome.measures[measure.key]
        change = evaluation.difference(outcome, measure.key)
        against = "same as status quo"
        if change.lower or change.upper:
            unit = f" {measure.unit.split()[0]}" * (measure.kind == "amount")
            against = (
                f"{written_change(change.estimate, measure.kind, fishery)}{unit} vs status quo"
            )
        estimate = html.Strong(
            written(values.estimate, measure.kind, fishery), id=f"now-{measure.key}"
        )
        cards.append(
            html.Div(
                [
                    html.H3(measure.label),
                    html.P([estimate, f" {measure.unit}"]),
                    html.P(against, className="change"),
                    html.P(written_spread(values, measure.kind, fishery), className="hint"),
                ],
                className="card",
                title=measure.meaning,
            )
        )
    return cards


def charts(
    evaluation: Evaluation, procedure: Procedure | None, shown: figures.Shown
) -> list[html.Section]:
    fishery, found = evaluation.fishery, {}
    if procedure and procedure.rule and (drawn := first_response(fishery, procedure)):
        found["rule"] = "How the rule responds", response_curve(drawn, procedure.rule.unit, "Now")
    if limit := next(iter(figures.limits(evaluation, shown).values()), None):
        found["limit"] = "The limit that the rule sets", limit
    for key, title in _CHARTS.items():
        if key != "profit" or fishery.economics:
            found[key] = title, figures.trajectory(evaluation, key, shown, _YEARS_OF_HISTORY)
    if has_stand_in(fishery):
        effort = figures.trajectory(evaluation, "relative_effort", shown)
        found["effort"] = "Effort", effort
    elif has_seasons(fishery):
        found["effort"] = "Nights fished, by month", figures.effort_by_month(evaluation, shown)
    else:
        effort = figures.trajectory(evaluation, "effort", shown, _YEARS_OF_HISTORY)
        found["effort"] = "Nights fished", effort
    for name, (_, figure) in found.items():
        if name != "rule":  # years and months need no title, and the room is short
            figure["layout"]["xaxis"].pop("title", None)
            figure["layout"]["margin"]["b"] = 26
    # By its id, each is redrawn in place, which is quicker than drawing it anew.
    return [
        html.Section(
            [html.H3(title), graph(figure, 176 if key in ("rule", "limit") else 146)],
            id=f"{key}-picture",
            className="card",
        )
        for key, (title, figure) in found.items()
    ]
