"""Results by region, and in-season closures, for the Scenarios and Compare pages."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from fishind_app.figures.evaluation import closures
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.outcome import Evaluation, Outcome
from fishind_app.reports import regions
from fishind_app.web.components import card, graph, table

_CLOSURES = "Chance of an in-season closure (%)"
_CLOSURES_MEANING = (
    "The share of years, over all futures, in which low catch rates have closed it by each month. "
    "A blank month is closed in any case."
)


def _heat_map(fishery: Fishery, outcome: Outcome) -> dcc.Graph:
    return graph(closures(fishery, outcome), 50 + 26 * max(len(fishery.regions), 1))


def of_scenario(evaluation: Evaluation, outcome: Outcome) -> list[Any]:
    found = []
    if outcome.closed_by_month is not None:
        found.append(card(_CLOSURES, _CLOSURES_MEANING, _heat_map(evaluation.fishery, outcome)))
    if outcome.by_region:
        meaning = "Medians and 95% intervals. Biomass is that of the final year."
        by_region = table(regions.scenario_table(evaluation, outcome), "By region")
        found.append(card("By region", meaning, by_region))
    return found


def of_comparison(evaluation: Evaluation) -> list[Any]:
    found: list[Any] = []
    if evaluation.fishery.regions:
        found += [html.H2("By region"), html.Section(_tabs(evaluation), className="card")]
    maps = [
        card(outcome.name, "", _heat_map(evaluation.fishery, outcome))
        for outcome in evaluation.outcomes
        if outcome.closed_by_month is not None
    ]
    if maps:
        found += [html.H2(_CLOSURES), html.P(_CLOSURES_MEANING, className="hint")]
        found.append(html.Div(maps, className="grid two"))
    return found


def _tabs(evaluation: Evaluation) -> dmc.Tabs:
    shown = [
        measure
        for key, measure in regions.BY_REGION.items()
        if any(key in outcome.by_region for outcome in evaluation.outcomes)
    ]
    panels = [
        dmc.TabsPanel(
            [
                html.P(f"{measure.heading}. {measure.meaning}", className="hint"),
                table(
                    regions.comparison_table(evaluation, measure.key), f"{measure.label} by region"
                ),
            ],
            value=measure.key,
            pt=6,
        )
        for measure in shown
    ]
    tabs = dmc.TabsList([dmc.TabsTab(measure.label, value=measure.key) for measure in shown])
    return dmc.Tabs([tabs, *panels], value=shown[0].key)
