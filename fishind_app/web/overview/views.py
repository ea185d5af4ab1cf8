"""The cards of the status and of the indicators."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html

from fishind_app.figures import overview as figures
from fishind_app.figures.theme import Figure
from fishind_app.reports import status as words
from fishind_app.reports.overview import change_in, indicators_table, latest_value
from fishind_app.reports.tables import Table
from fishind_app.web.components import badge, card, graph, notices, table
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.latest import Indicator
from fishind_app.workspace.status import StockStatus

_HEIGHT, _SMALL_HEIGHT, _MOST_CARDS = 250, 100, 8
_LOWEST_PARTS = 3
FORM = "target-and-limit"
_STOCK, _FISHING = "Stock", "Fishing"


def _headline(value: str, after: str) -> html.P:
    estimate, bracket, spread = value.partition(" (")
    return html.P([html.Strong(estimate), f"{bracket}{spread} {after}"], className="headline")


def _title(case: Case, name: str, page: str, origin: str) -> html.Div:
    heading = html.H2(dcc.Link(name, href=f"/{case.id}/{page}"))
    return html.Div([heading, badge(origin)], className="titled")


def _chart_card(title: html.Div, headline: html.P, chart: Figure, *meaning: Any) -> html.Section:
    body = [title, headline, graph(chart, _HEIGHT), html.P(list(meaning), className="hint")]
    return html.Section(body, className="card")


def _waiting(title: str, message: str) -> html.Section:
    body = [html.H2(title), html.P(message, className="notice busy")]
    return html.Section(body, className="card stack waiting")


def awaited(case: Case) -> list[html.Section]:
    """They hold the cards' places, so that nothing jumps."""
    if case.problems:
        return []
    return [_waiting(_STOCK, "Running its history…"), _waiting(_FISHING, "Finding MSY…")]


def answer(status: StockStatus) -> list[Any]:
    verdict, *rest = words.answer(status)
    return [verdict, html.Span(f" {' '.join(rest)}", className="rest")]


def status_cards(status: StockStatus) -> list[html.Section]:
    if not (standing := status.standing):
        return []
    case, fit, year = status.case, status.case.fishery.fit, standing.years[-1]
    origin = "simulated" if status.is_example else "assumed"
    if fit:
        origin = "simulated" if fit.simulated else "estimated"
    cards = [
        _chart_card(
            _title(case, _STOCK, "fit" if fit else "assumptions", origin),
            _headline(words.biomass_now(standing), f"of unfished in {year}"),
            figures.biomass(standing, status.levels),
            f"{words.biomass_meaning(standing)} ",
            html.A("Change the target or limit", href=f"#{FORM}", className="backstage"),
        )
    ]
    if standing.optima:
        cards.append(
            _chart_card(
                _title(case, _FISHING, "reference-points", origin),
                _headline(words.fishing_now(standing), f"× MSY level in {year}"),
                figures.fishing(standing.optima.status, standing.has_errors),
                words.fishing_meaning(standing),
            )
        )
    elif status.awaits_msy:
        why = "Finding MSY, to judge fishing by. It takes some seconds the first time."
        cards.append(_waiting(_FISHING, why))
    return cards


def _lowest_first(parts: Table, title: str) -> list[Any]:
    if len(parts.rows) <= 2 * _LOWEST_PARTS:
        return [table(parts, title)]
    lowest, rest = parts.rows[:_LOWEST_PARTS], parts.rows[_LOWEST_PARTS:]
    others = [html.Summary(f"The other {len(rest)}"), table(Table(parts.head, rest), "The others")]
    return [table(Table(parts.head, lowest), title), html.Details(others)]


def details(status: StockStatus) -> list[Any]:
    found: list[Any] = []
    if (standing := status.standing) and standing.parts:
        title = "By region" + " and species" * any(p.kind != "region" for p in standing.parts)
        meaning = (
            f"In {standing.years[-1]}, lowest first. Each is measured against its own unfished "
            "level, and judged by the whole stock’s target and limit."
        )
        found.append(card(title, meaning, *_lowest_first(words.parts_table(standing), title)))
    if cautions := words.cautions(status):
        body = [html.B("What this rests on"), html.Ul(list(map(html.Li, cautions)))]
        is_grave = status.stale or not standing or standing.falls_short
        found.append(html.Div(body, className=f"notice {'warning' if is_grave else 'note'}"))
    return found


def _latest(one: Indicator) -> html.P:
    return _headline(latest_value(one), f"{one.unit} in {one.name_of(one.year)}".strip())


def harvest_card(case: Case, harvest: Indicator | None) -> list[html.Section]:
    if harvest is None:
        return []
    title = _title(case, harvest.name, harvest.page, harvest.origin)
    meaning = f"{change_in(harvest)}. {harvest.note}"
    return [_chart_card(title, _latest(harvest), figures.harvest(harvest.values), meaning)]


def indicator_cards(case: Case, indicators: Sequence[Indicator]) -> list[Any]:
    if not indicators:
        return []
    ordered = sorted(indicators, key=lambda one: not one.values)
    cards = [_indicator(case, one) for one in ordered[:_MOST_CARDS]]
    found: list[Any] = [html.H2("Latest indicators"), html.Div(cards, className="grid tiles")]
    if rest := ordered[_MOST_CARDS:]:
        others: list[Any] = [html.Summary(f"{len(rest)} more")]
        others += notices(f"{one.name}: {one.caution}" for one in rest if one.caution)
        others += [table(indicators_table(rest), "More indicators")]
        others += notices((f"{one.name}: {one.note}" for one in rest if not one.values), "note")
        found.append(html.Details(others, className="card"))
    return found


def _indicator(case: Case, one: Indicator) -> html.Section:
    heading = html.H3(dcc.Link(one.name, href=f"/{case.id}/{one.page}"))
    note = html.P(one.note, className="hint")
    if not one.values:
        return html.Section([heading, note], className="card")
    body = [
        html.Div([heading, badge(one.origin)], className="titled"),
        _latest(one),
        html.P(change_in(one)),
        *notices(filter(None, [one.caution])),
        *([graph(figures.trend(one), _SMALL_HEIGHT)] if len(one.values) > 1 else []),
        note,
    ]
    return html.Section(body, className="card")
