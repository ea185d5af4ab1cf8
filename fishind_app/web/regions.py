"""Results by region, and in-season closures, for the Scenarios page."""

from typing import Any

from fishind_app.figures.evaluation import closures, closures_px
from fishind_app.mse.outcome import Evaluation, Outcome
from fishind_app.reports import regions
from fishind_app.web.components import card, graph, table


def of_scenario(evaluation: Evaluation, outcome: Outcome) -> list[Any]:
    found = []
    if outcome.closed_by_month is not None:
        chart = graph(closures(evaluation.fishery, outcome), closures_px(evaluation.fishery))
        found.append(card(regions.CLOSURES, regions.CLOSURES_MEANING, chart))
    if outcome.by_region:
        meaning = "Medians and 95% intervals. Biomass is that of the final year."
        by_region = table(regions.scenario_table(evaluation, outcome), "By region")
        found.append(card("By region", meaning, by_region))
    return found
