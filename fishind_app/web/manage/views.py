"""What the page shows. Views of a game in play are given only what its manager knows."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html

from fishind_app.figures import manage as figures
from fishind_app.mse.managing.game import limits_for
from fishind_app.mse.managing.playing import Known
from fishind_app.mse.managing.revealing import YOU, Reveal
from fishind_app.mse.measures import MEASURES
from fishind_app.reports import manage, manage_reveal
from fishind_app.units import number
from fishind_app.web.components import badge, card, folded, graph, key, table

INTRODUCTION = (
    "Manage it yourself: set each year’s limit from noisy indicators. At the end you see the true "
    "stock, and how a rule would have done."
)
_HEIGHT = 190
_COMPARED = {
    "biomass_ratio": ("True stock", "What the gear can catch."),
    "harvest_t": ("Harvest", "What was landed."),
    "profit": ("Profit", "The whole fleet’s revenue less all costs."),
    "effort": ("Nights fished", "By all vessels."),
    "relative_effort": ("Effort", "Against that before you began."),
}
_LIMITS = {"quota": "Quota", "effort": "Nights allowed"}


def in_play(known: Known) -> list[Any]:
    charts = [
        card(
            manage.INDICATORS[name],
            manage.indicator_meaning(known, name),
            graph(figures.indicator(known, name), _HEIGHT),
        )
        for name in known.indicators
    ]
    origin = known.fishery.source_of("history.harvest_t").origin
    meanings = {
        "harvest_t": f"Grey is the history ({origin}).",
        **{name: _COMPARED[name][1] for name in ("effort", "relative_effort")},
        "profit": "Revenue less all costs.",
    }
    if known.years:
        limited = "harvest_t" if known.game.sets == "quota" else "effort"
        meanings[limited] += " Black marks are your limits."
    charts += [
        card(manage.RECORDS[name], meaning, graph(figures.record(known, name), _HEIGHT))
        for name, meaning in meanings.items()
        if name == "harvest_t" or (known.years and name in known.records)
    ]
    parts: list[Any] = [_latest(known), html.Div(charts, className="grid charts")]
    if known.by_region:
        title, regions = f"Regions in {known.years.stop - 1}", manage.regions_table(known)
        parts.append(card(title, "Totals can hide an overfished region.", table(regions, title)))
    return [*parts, _years(known)]


def _latest(known: Known) -> html.Div:
    shown = [
        (
            manage.INDICATORS[name],
            manage.written_indicator(name, values[-1]),
            figures.indicator_unit(known, name).removeprefix("% "),
        )
        for name, values in known.indicators.items()
    ]
    if known.years:
        shown += [
            (
                label,
                manage.written_record(known, name, -1),
                MEASURES[name].unit.removesuffix("a year"),
            )
            for name, label in manage.RECORDS.items()
            if name in known.records
        ]
    else:
        shown.append(("Catch", number(known.fishery.history.harvest_t[-1]), "t"))
    tiles = [
        html.Div([html.Dt(label), html.Dd([html.Strong(value), html.Small(f" {unit}")])])
        for label, value, unit in shown
    ]
    heading = html.H2(f"What you know of {known.years.stop - 1}")
    return html.Div([heading, html.Dl(tiles)], className="card latest")


def _years(known: Known) -> html.Details:
    title = "The numbers, year by year"
    return html.Details(
        [html.Summary(title), table(manage.years_table(known), title)], className="card"
    )


def about_the_game(known: Known, objectives: Sequence[str]) -> list[Any]:
    parts: list[Any] = [
        html.H2("Your fishery"),
        html.P(" ".join(manage.terms(known))),
    ]
    if aims := [html.Li(text) for text in objectives if text.strip()]:
        parts += [html.H3("Its objectives"), html.Ul(aims)]
    return parts


def about_the_rule(reveal: Reveal) -> list[Any]:
    label: Any = ["The rule ", badge("assumed")] if reveal.rival.is_assumed else "The rule"
    return [html.H2(label), *map(html.P, manage_reveal.rule_sentences(reveal))]


def revealed(reveal: Reveal, fishery_id: str, colour: str) -> list[Any]:
    known, rule = reveal.known, reveal.rival.procedure.rule
    assert rule
    compare = dcc.Link("Compare scenarios over many futures", href=f"/{fishery_id}/compare")
    luck = f"{manage_reveal.objectives_sentence(reveal)} {manage_reveal.LUCK} "
    scaled = "Catch rates are scaled to the stock’s mean before you began."
    top = [
        card(
            "The true stock, and what the indicators suggested",
            f"{manage_reveal.estimate_sentence(reveal)} {scaled}",
            graph(figures.truth(reveal), 270),
        ),
        card(
            "How each did",
            "In the same future, with the same errors of observation.",
            table(manage_reveal.results_table(reveal), "How each did"),
        ),
    ]
    charts = [
        card(title, meaning, graph(figures.compared(reveal, name, colour), _HEIGHT))
        for name, (title, meaning) in _COMPARED.items()
        if name in reveal.courses[YOU].values
    ]
    for sets in (
        s for s in dict.fromkeys((known.game.sets, rule.sets)) if s in limits_for(known.fishery)
    ):
        figure = figures.limits(reveal, sets, colour)
        charts.append(
            card(_LIMITS[sets], "For each that has such a limit.", graph(figure, _HEIGHT))
        )
    keys = [key(figures.NAMES[who], *style) for who, style in figures.styles(colour).items()]
    objectives = table(manage_reveal.objectives_table(reveal), "Objectives")
    return [
        html.P([luck, compare, "."], className="notice note"),
        *folded(reveal.warnings, "cautions"),
        html.Div(top, className="grid top"),
        html.P(keys, className="legend"),
        html.Div(charts, className="grid charts"),
        *(
            [card("Objectives", manage_reveal.OBJECTIVES_MEANING, objectives)]
            * bool(reveal.verdicts)
        ),
        _years(known),
        # These wait until now, since they may say how large the stock is.
        *(html.P(caveat, className="hint") for caveat in known.fishery.caveats),
    ]
