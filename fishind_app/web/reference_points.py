"""The Reference points page: what are the targets and limits, and where are we?"""

from typing import Any

from dash import Dash, Input, Output, State, dcc, html
from flask_caching import Cache

from fishind_app.assessment.profit import charges_by_the_night
from fishind_app.assessment.reference_points import ReferencePoints, reference_points
from fishind_app.errors import InputError
from fishind_app.figures import reference_points as figures
from fishind_app.fishery.fishery import Fishery
from fishind_app.reports import regions
from fishind_app.reports.reference_points import (
    MEY_FORMS_MEANING,
    fleet_size_table,
    mey_forms_table,
    optima_table,
    reference_sentence,
    spread_sentence,
    status_sentence,
)
from fishind_app.units import read_number
from fishind_app.web.components import (
    as_sentence,
    badge,
    card,
    graph,
    key,
    notices,
    number_input,
    table,
)
from fishind_app.web.place import place_id, placed
from fishind_app.workspace.cache import ENGINE_VERSION
from fishind_app.workspace.fisheries import Case, open_case
from fishind_app.workspace.store import Store

_HEIGHT = 290


def layout(_: Store, case: Case) -> html.Div:
    fishery = case.fishery
    # Without costs by the vessel, or power by fleet size, every fleet has the same points.
    pays_by_vessel = fishery.economics and not charges_by_the_night(fishery)
    matters = pays_by_vessel or len(fishery.fleet.sizes) > 1 or not fishery.status_quo.vessels
    kept = placed("vessels", usual := str(fishery.status_quo.vessels))
    vessels = number_input(
        kept["id"],
        "Vessels in the fleet",
        value=kept["value"] if matters else usual,
        w=170,
        display="block" if matters else "none",
    )
    answer = html.H1("Finding the reference points…", id="reference-answer", role="status")
    agreed: list[Any] = [
        "The target and the limit for biomass are a choice, which may rest on these points. ",
        dcc.Link("Set them on the Overview", href=f"/{case.id}/overview"),
    ]
    return html.Div(
        [
            html.Div([answer, vessels], className="answer-row"),
            html.P(agreed, className="hint"),
            html.Div(id="reference-results"),
        ],
        className="stack",
    )


def register(app: Dash, store: Store, cache: Cache) -> None:
    @app.callback(
        Output("reference-answer", "children"),
        Output("reference-results", "children"),
        Output(place_id("vessels"), "error"),
        Input(place_id("vessels"), "value"),
        State("fishery-id", "data"),
    )
    def show(typed: list[str], fishery_id: str) -> tuple[str, Any, list[str | None]]:
        fishery = open_case(store, fishery_id).fishery
        typed_number = read_number(typed[0])
        vessels = (
            int(typed_number)
            if isinstance(typed_number, float) and typed_number.is_integer()
            else 0
        )
        name = f"reference/{ENGINE_VERSION}/{fishery.digest()}/{vessels}"
        if (found := cache.get(name)) is None:
            try:
                found = _results(fishery, vessels)
            except InputError as error:
                if "vessels" not in error.problems:
                    return "There are no reference points.", notices([str(error)], "error"), [None]
                answer = "Enter the number of vessels to see their reference points."
                return answer, None, [as_sentence(error.problems["vessels"])]
            cache.set(name, found)
        return found[0], found[1], [None]


def _tuning_note(fishery: Fishery) -> list[Any]:
    """Nobody should take agreement with a published figure for evidence, if it was tuned to."""
    notes = [source.note for source in fishery.origins.values() if source.origin == "tuned"]
    return [badge("tuned"), " ", " ".join(notes)] if notes else []


def _by_region(fishery: Fishery, points: ReferencePoints) -> list[Any]:
    optima = table(regions.optima_table(fishery, points), "By region")
    found: list[Any] = [card("By region", regions.optima_meaning(points), optima)]
    charts = {
        own.name: figures.monthly_catch_rates(fishery, own.catch_rates, "fishery", has_key=False)
        for own in points.fleet.regions
        if own.catch_rates
    }
    if charts:
        lines = [t for t in next(iter(charts.values()))["data"] if "name" in t]
        keys = [key(t["name"], t["line"]["color"], t["line"]["dash"]) for t in lines]
        cards = [card(name, "", graph(chart, 220)) for name, chart in charts.items()]
        hint = (
            "What a vessel of today’s fishing power would catch, with the whole fishery at each "
            "reference point. An in-season closure compares a region’s catch rates with these."
        )
        found += [html.H2("Catch rates by region"), html.P(hint, className="hint")]
        found += [html.P(keys, className="legend"), html.Div(cards, className="grid three")]
    return found


def _results(fishery: Fishery, vessels: int) -> tuple[str, html.Div]:
    points = reference_points(fishery, vessels)
    forms = mey_forms_table(fishery, points)
    meaning = (
        "MSY, maximum sustainable yield, is the largest harvest that the stock can give year after "
        "year: a ceiling for fishing."
    )
    if fishery.economics:
        meaning += (
            " MEY, maximum economic yield, is the harvest that gives the most profit: a usual aim."
        )
    if fishery.economics and not forms:
        meaning += (
            " A fleet's fixed costs do not change with effort, so MEY is the same whether or not "
            "they are counted."
        )
    cards = [
        card(
            "MSY and MEY" if fishery.economics else "MSY",
            f"{meaning} {spread_sentence(points)}",
            table(optima_table(fishery, points), "Reference points"),
            html.P(_tuning_note(fishery), className="hint"),
        ),
        card(
            "Status (Kobe plot)",
            f"{status_sentence(fishery, points)} Here “overfished” means below the MSY "
            "level, which need not be this fishery’s limit.",
            graph(figures.kobe(points), 310),
        ),
        card(
            "Yield curve",
            "The long-run harvest from each level of effort, in the usual months, with no cap.",
            graph(figures.yield_curve(fishery, points), _HEIGHT),
        ),
    ]
    if fishery.economics:
        cards.append(
            card(
                "Profit curve",
                "The whole fleet's long-run profit from each level of effort.",
                graph(figures.profit_curve(fishery, points), _HEIGHT),
            )
        )
    if forms:
        title = "Three forms of MEY"
        cards.append(card(title, MEY_FORMS_MEANING, table(forms, title)))
    if "fishery_msy" in points.fleet.catch_rates:
        cards.append(
            card(
                "Fishery catch rates",
                "What a vessel of today's fishing power would catch. A rate below the MSY line "
                "suggests that the stock is below its MSY level.",
                graph(
                    figures.monthly_catch_rates(fishery, points.fleet.catch_rates, "fishery"),
                    _HEIGHT,
                ),
            )
        )
    if "survey_msy" in points.fleet.catch_rates:
        cards.append(
            card(
                "Survey catch rates",
                "What a survey would catch in each month, with the stock at each reference point.",
                graph(
                    figures.monthly_catch_rates(fishery, points.fleet.catch_rates, "survey"),
                    _HEIGHT,
                ),
            )
        )
    by_size = card(
        "By fleet size",
        "Smaller fleets keep their more powerful vessels, so need fewer nights. "
        "Most nights is all that the fleet could fish in a year.",
        table(fleet_size_table(fishery, points), "By fleet size"),
    )
    specific = [warning for warning in points.warnings if warning not in fishery.caveats]
    body = [
        *notices(specific),
        html.Div(cards, className="grid two"),
        *([by_size] if len(points.by_fleet_size) > 1 else []),
        *(_by_region(fishery, points) if fishery.regions else []),
        *notices(fishery.caveats, "note"),
    ]
    return reference_sentence(fishery, points), html.Div(body, className="stack")
