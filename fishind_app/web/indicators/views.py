"""The views of an analysis, one for each tab."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import dash_ag_grid as dag
from dash import html

from fishind_app.errors import InputError
from fishind_app.figures import catch_rate_checks as checks
from fishind_app.figures import catch_rates as figures
from fishind_app.indicators.catch_rates.influence import Influence
from fishind_app.indicators.catch_rates.standardise import Standardisation
from fishind_app.indicators.simulation import Simulated
from fishind_app.reports import catch_rates as words
from fishind_app.reports.index_exports import finest_cells
from fishind_app.units import number, quoted
from fishind_app.web.components import (
    FIRM,
    card,
    graph,
    notices,
    select,
    small_button,
    table,
)
from fishind_app.web.quota.arriving import apply_button
from fishind_app.web.transfers import PREFIX
from fishind_app.workspace.analyses import (
    SUGGESTED,
    Analysis,
    analyses_of,
    fingerprint,
    open_analysis,
    result_of,
)
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.logbooks import SIMULATED, example_logbook
from fishind_app.workspace.store import Store

_MOST_SIDE_BY_SIDE = 8


@dataclass(frozen=True)
class Shown:
    store: Store
    case: Case
    analysis: Analysis
    result: Standardisation

    @property
    def truth(self) -> Simulated | None:
        is_same_catch = self.result.model.catch == "Catch"
        return example_logbook(self.case.id) if self.case.example and is_same_catch else None

    def download(self, label: str, name: str) -> html.A:
        made_from = fingerprint(self.store, self.case, self.analysis.saved)
        address = f"{PREFIX}/{self.case.id}/analyses/{self.analysis.id}/{name}?of={made_from}"
        # Not marked as a download, so that a refusal is shown. A file is still saved as one.
        return html.A(label, href=address, className="button")


def _index(shown: Shown) -> list[Any]:
    result, truth = shown.result, shown.truth
    actions: list[Any] = [
        shown.download("Download CSV", "index.csv"),
        shown.download("Stock Synthesis rows", "index.ss"),
    ]
    if finest_cells(result) is not None:
        actions.append(shown.download("CSV of every cell", "cells.csv"))
    if shown.case.example:
        actions.append(shown.download("The simulated logbook", "logbook.csv"))
    else:
        keep = small_button("Keep for the stock model", "index-keep", variant="filled")
        actions = [keep, apply_button("index-apply", is_first=False), *actions]
    by_level = [
        card(
            f"By {name}",
            f"Up to {figures.MOST_LINES} levels, those with the most records.",
            graph(figures.by_level(result, name), 320),
        )
        for name in result.indices.by_factor
    ]
    return [
        card(
            "Index of abundance",
            "The catch rate with the model’s terms held the same in every year, and its 95% "
            f"interval. Raw is the catch for each {result.raw_per}.",
            graph(figures.index(result, truth.index if truth else None), 320),
            html.Div(actions, className="actions"),
        ),
        *by_level,
        card(
            "In real units",
            "With every term at its average, effort too unless you set it. These intervals "
            "include doubt about the overall level.",
            graph(figures.real_units(result), 240),
        ),
        card(
            "Year by year",
            f"{words.model_in_words(result)}. {result.rows_used:,} records.",
            table(words.index_table(result), "Index by year"),
        ),
    ]


def _why(shown: Shown) -> list[Any]:
    result = result_of(shown.store, shown.case, shown.analysis.saved, with_steps=True)
    steps = [
        html.Div([html.H3(name), graph(checks.step(result, i), 190)])
        for i, name in enumerate(result.steps)
    ]
    cards = [
        card(
            "Step by step",
            "The index as each term enters. Where the lines part, that term matters. The first "
            "step is the family’s own average, which a few large catches move less than they do "
            "the raw rate.",
            html.Div(steps, className="grid steps"),
        )
    ]
    if not result.influences:
        return cards
    terms = {str(i): f"{one.term} ({one.overall:.0%})" for i, one in enumerate(result.influences)}
    return [
        card(
            "Influence",
            f"{words.influence_sentence(result)} Above 1, a term raised that year’s raw rate, and "
            "the index takes that away.",
            graph(checks.influences(result), 300),
        ),
        card(
            "One term in detail",
            "Each level’s effect on catch is at the top, and its share of each year’s records "
            "below. Influence, on the right, comes from the fleet moving between levels.",
            select(
                "influence-term",
                "Term (overall influence)",
                terms,
                "0",
                **FIRM,
                maw=320,
            ),
            html.Div(one_term(result, result.influences[0]), id="influence-detail"),
        ),
        *cards,
    ]


def one_term(result: Standardisation, influence: Influence) -> Any:
    return graph(checks.coefficient_distribution_influence(result, influence), 520)


def _power(shown: Shown) -> list[Any]:
    result, truth = shown.result, shown.truth
    plot = graph(figures.fishing_power(result, truth.power if truth else None), 340)
    if result.power is not None:
        download = html.Div(shown.download("Download CSV", "power.csv"), className="actions")
        return [
            card("Fishing power", words.power_sentence(result), plot, download),
            card(
                "Year by year",
                "With 95% intervals. Gear times turnover is the whole.",
                table(words.power_table(result), "Fishing power by year"),
            ),
        ]
    if result.known_power is not None:
        return [card("Fishing power", "This is not estimated from these records.", plot)]
    advice = (
        "This model says nothing of fishing power, so any gain in it is counted as stock. Add the "
        "vessel as a random effect and mark the gear terms, or assume a creep, under Fishing power."
    )
    return notices([advice], "note")


def _checks(shown: Shown) -> list[Any]:
    result = shown.result
    is_normal = result.parts[-1].kind in ("lognormal", "cube-root")
    shape = (
        "Points should follow the line."
        if is_normal
        else "These are deviance residuals, which need not be normal: look only for outliers."
    )
    best = result.box_cox.best
    suits = (
        "a log"
        if abs(best) < 0.17
        else "a cube root"
        if 0 < best < 0.55
        else "neither a log nor a cube root"
    )
    part = " Of the catches above zero." * (len(result.parts) > 1)
    plots = [
        card(
            "Residuals against the fit",
            f"A sample. They should form an even band.{part}",
            graph(checks.residuals_against_fit(result), 240),
        ),
        card("Normal Q–Q plot", shape, graph(checks.quantiles(result), 240)),
        card(
            "Residuals by year",
            "Boxes hold half of them, and whiskers 95%.",
            graph(checks.residuals_by_year(result), 240),
        ),
        card(
            "Box–Cox profile",
            f"Catches above zero are nearest to normal at a power of {best:z.2f}, which suits "
            f"{suits}.",
            graph(checks.box_cox(result), 240),
        ),
    ]
    return [
        card(
            "Tests of terms",
            "Each is tested after all the others. With many records almost anything is "
            "significant, so look at influence too. GVIF^(1/2df) over 2 means that a term is "
            "hard to tell from the rest.",
            table(words.tests_table(result), "Tests of terms"),
            html.Div(
                [
                    small_button("Select terms stepwise", "analysis-stepwise"),
                    html.Span("It runs as a copy.", className="hint"),
                ],
                className="actions",
            ),
        ),
        card(
            "Variances",
            "On the scale of the model. Deviance explained counts the random effects.",
            table(words.variance_table(result), "Variances"),
        ),
        html.Div(plots, className="grid two"),
        card(
            "Coefficients", "Each level is measured from its factor’s first.", _coefficients(result)
        ),
    ]


def _coefficients(result: Standardisation) -> dag.AgGrid:
    rows = [
        {
            "part": part.name,
            "name": row.name,
            "estimate": f"{row.estimate:.4g}",
            "se": number(row.se),
        }
        for part in result.parts
        for row in part.coefficients.itertuples()
    ]
    headings = {"part": "Part"} if len(result.parts) > 1 else {}
    headings |= {"name": "Coefficient", "estimate": "Estimate", "se": "Standard error"}
    return dag.AgGrid(
        id="coefficients",
        rowData=rows,
        columnDefs=[
            {"field": f, "headerName": h, "flex": 1 + (f == "name")} for f, h in headings.items()
        ],
        defaultColDef={"sortable": False},
        dashGridOptions={"rowHeight": 26, "headerHeight": 30, "enableCellTextSelection": True},
        style={"height": 300},
    )


def _side_by_side(shown: Shown) -> list[Any]:
    others = list(reversed(analyses_of(shown.store, shown.case.id).values()))
    if shown.case.example:
        others.append(open_analysis(shown.store, shown.case, SUGGESTED + SIMULATED))
    results, faults = {shown.analysis.saved.name: shown.result}, []
    for other in [one for one in others if one.id != shown.analysis.id][: _MOST_SIDE_BY_SIDE - 1]:
        name = other.saved.name
        while name in results:
            name += " (2)"
        try:
            results[name] = result_of(shown.store, shown.case, other.saved)
        except InputError as error:
            faults.append(f"{quoted(name)} is left out. {error}")
    hint = "Change the model and press Run as a copy, and both are drawn here."
    if len(results) > 1:
        hint = (
            "This analysis and the latest others. For one catch, if they agree, the choice of "
            "model matters little."
        )
    note = "Deviance explained cannot be compared between families, or between different records."
    return [
        *notices(faults),
        card("Indices", hint, graph(figures.side_by_side(results), 340)),
        card("Models", note, table(words.models_table(results), "Models", "words")),
    ]


VIEWS: dict[str, Callable[[Shown], list[Any]]] = {
    "Index": _index,
    "Why it differs": _why,
    "Fishing power": _power,
    "Checks": _checks,
    "Side by side": _side_by_side,
}
