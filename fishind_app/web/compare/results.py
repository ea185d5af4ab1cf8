"""A finished run on the page."""

from collections.abc import Callable
from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import html

from fishind_app.assessment.intervals import Interval
from fishind_app.figures import evaluation as figures
from fishind_app.figures.theme import STATUS_QUO
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.measures import MEASURES, Kind
from fishind_app.mse.outcome import Evaluation
from fishind_app.reports.sentences import cycle_note, futures_note, ranked
from fishind_app.reports.values import written, written_change, written_spread
from fishind_app.web import regions
from fishind_app.web.components import card, folded, graph, legend, notices, small_button

_TRAJECTORIES = ("harvest_t", "biomass_ratio", "egg_ratio", "profit", "effort", "catch_rate")
_ROW_PX = 21


def results(evaluation: Evaluation, colours: list[str], kinds: list[str]) -> list[Any]:
    shown = list(zip(evaluation.outcomes, colours, strict=True))
    settings, years = evaluation.settings, evaluation.years
    boxes = [
        card(
            measure.label,
            measure.meaning,
            graph(figures.box_plot(evaluation, key, shown), 60 + _ROW_PX * max(len(shown), 3)),
        )
        for key, measure in MEASURES.items()
        if key in evaluation.status_quo.values
    ]
    caveats = evaluation.fishery.caveats
    return [
        *_warnings(evaluation),
        *notices(futures_note(evaluation) + cycle_note(evaluation.fishery), "note"),
        html.H2("Performance measures"),
        html.P(
            f"Up to {years[-1]}, in simulated futures that every scenario shares "
            f"({settings.replicates:,} of them, from seed {settings.seed}). A box holds half of "
            "them and its whiskers 95%. The dotted line is the status quo's median.",
            className="hint",
        ),
        html.Div(boxes, className="grid three", id="compare-boxes"),
        html.H2("Year by year"),
        _trajectory_picker(evaluation, kinds),
        html.Div(id="compare-trajectories", className="stack"),
        *regions.of_comparison(evaluation),
        html.H2("Table"),
        _table(evaluation),
        *notices(caveats, "note"),
    ]


def _warnings(evaluation: Evaluation) -> list[Any]:
    """Those of the scenario that comes out best are never folded away."""
    best = ranked(evaluation)[0]
    own = [f"{best.name}. {' '.join(best.warnings)}"] if best.warnings else []
    others = [f"{o.name}. {w}" for o in evaluation.outcomes if o is not best for w in o.warnings]
    return [
        *notices([*evaluation.run_warnings, *own]),
        *folded(others, "warnings about other scenarios"),
    ]


def _trajectory_picker(evaluation: Evaluation, kinds: list[str]) -> dmc.MultiSelect:
    """It opens on the newest of one's own scenarios, or else on the best preset."""
    outcomes = evaluation.outcomes
    others = [i for i, kind in enumerate(kinds) if kind != "status quo"]
    usual = evaluation.status_quo.procedure.strategy
    own = [i for i in others if kinds[i] == "own" and outcomes[i].procedure.strategy != usual]
    first = own[-1:] or [i for o in ranked(evaluation) for i in others if outcomes[i] is o][:1]
    return dmc.MultiSelect(
        id="trajectory-picker",
        label=f"Draw beside the status quo (up to {len(figures.DASHES)})",
        data=[{"value": str(i), "label": outcomes[i].name} for i in others],
        value=[str(i) for i in first],
        maxValues=len(figures.DASHES),
        maw=640,
    )


def trajectories(evaluation: Evaluation, colours: list[str], picked: list[int]) -> list[Any]:
    shown = [(evaluation.status_quo, STATUS_QUO)]
    shown += [(evaluation.outcomes[i], colours[i]) for i in picked if i < len(colours)]
    charts = {
        MEASURES[key].label: figures.trajectory(evaluation, key, shown)
        for key in _TRAJECTORIES
        if key in evaluation.status_quo.series
    }
    for sets, chart in figures.limits(evaluation, shown).items():
        charts[f"The {sets} that rules set"] = chart
    cards = [
        html.Section([html.H3(title), graph(chart, 230)], className="card")
        for title, chart in charts.items()
    ]
    key_line = [
        *legend(evaluation, shown),
        html.Span(
            "Lines are medians; bands hold 50% and 95% of futures. Past effort, catch rates "
            "and profit are not recorded."
        ),
    ]
    return [html.P(key_line, className="legend"), html.Div(cards, className="grid three")]


def _table(evaluation: Evaluation) -> html.Section:
    fishery = evaluation.fishery
    columns: list[dict[str, Any]] = [
        {
            "field": "name",
            "headerName": "Scenario",
            "pinned": "left",
            "width": 165,
            "wrapText": True,
            "autoHeight": True,
            "cellClass": "name",
        }
    ]
    rows: list[dict[str, Any]] = [{"name": outcome.name} for outcome in evaluation.outcomes]

    def add_column(
        field: str,
        title: str,
        kind: Kind,
        cells: list[Interval],
        write: Callable[[float, Kind, Fishery], str],
    ) -> None:
        """Cells sort by their value, show their text, and give their range on hovering."""
        columns.append(
            {
                "field": field,
                "headerName": title,
                "type": "rightAligned",
                "valueFormatter": {"function": f"params.data.{field}_text"},
                "tooltipField": f"{field}_range",
            }
        )
        for row, cell in zip(rows, cells, strict=True):
            row[field] = cell.estimate
            row[f"{field}_text"] = write(cell.estimate, kind, fishery)
            row[f"{field}_range"] = written_spread(cell, kind, fishery)

    for key in evaluation.status_quo.values:
        measure = MEASURES[key]
        values = [outcome.measures[key] for outcome in evaluation.outcomes]
        add_column(key, measure.heading, measure.kind, values, written)
        if key == "profit":
            changes = [evaluation.difference(outcome, key) for outcome in evaluation.outcomes]
            add_column(
                "profit_change", "Profit over the status quo", "money", changes, written_change
            )

    grid = dag.AgGrid(
        id="compare-table",
        columnDefs=columns,
        rowData=rows,
        defaultColDef={"width": 128, "wrapHeaderText": True, "autoHeaderHeight": True},
        dashGridOptions={"domLayout": "autoHeight", "rowHeight": 32, "tooltipShowDelay": 200},
        style={"height": None},
    )
    hint = html.P(
        "Medians. Point at a cell for its 95% interval, or click a heading to sort. The file has "
        "every interval and each difference from the status quo.",
        className="hint",
    )
    download = small_button("Download CSV", "download-csv")
    return html.Section(
        [html.Div([download, hint], className="actions"), grid], className="card stack"
    )
