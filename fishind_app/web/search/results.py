"""What a finished search or tuning shows."""

from typing import Any

from dash import dcc, html

from fishind_app.figures import search as figures
from fishind_app.figures.theme import Figure
from fishind_app.mse.search.rechecking import Findings
from fishind_app.mse.search.tuning import Tuned
from fishind_app.reports import search as words
from fishind_app.reports import search_doubts
from fishind_app.units import quoted
from fishind_app.web.components import (
    card,
    graph,
    named,
    notices,
    small_button,
    table,
    warning_list,
)
from fishind_app.web.quota.arriving import THEN_QUOTA

_CLICK = "Click a point to save it as a scenario."
_MARKS = "✓ met, ✗ missed, ? within Monte Carlo error of the bar."


def results(result: words.Result, can_apply: bool) -> list[Any]:
    found = result.findings
    charts = [
        html.Section(
            [
                html.H2(title),
                graph(figure, 330, id={"search-figure": n}),
                html.P(meaning, className="hint"),
            ],
            className="card",
        )
        for n, (title, meaning, figure) in enumerate(_charts(result))
    ]
    aims = [*words.statements(found.question), _MARKS] if found.question.objectives else []
    return [
        *(_onward(result) if can_apply else ()),
        html.Div(charts, className="grid two" if len(charts) > 1 else "grid"),
        *warning_list(search_doubts.doubts(result)),
        *warning_list(found.winner.warnings if found.winner else (), "What the answer rests on"),
        card(
            "Rechecked on fresh futures",
            words.method(result),
            _leaders(result),
            *(html.P(text, className="hint") for text in aims),
        ),
        *notices(search_doubts.caveats(found), "note"),
    ]


def _onward(result: words.Result) -> list[html.Div]:
    """Not for a rule that any value would have suited, since nothing was then tuned."""
    found = result.findings
    if isinstance(result, Tuned) and words.is_always_met(result):
        return []
    if not (found.winner and found.winner.trial.procedure.rule):
        return []
    id_ = {"search-save": f"{found.winner_at}{THEN_QUOTA}"}
    button = small_button("Apply it to real data →", id_, variant="filled")
    hint = html.Span("Saves the answer as a scenario, and opens the Quota page.", className="hint")
    return [html.Div([button, hint], className="actions")]


def _charts(result: words.Result) -> list[tuple[str, str, Figure]]:
    found, question = result.findings, result.findings.question
    goal = question.goal.label
    if isinstance(result, Tuned):
        band = "Before the recheck. The dashed line is the bar, and the band is Monte Carlo error."
        return [
            ("How well the objective is met", band, figures.tuning_curve(result)),
            (goal, _CLICK, figures.tuning_curve(result, of_goal=True)),
        ]
    beaten = f"Before the recheck. Nothing that passes beats the frontier on both. {_CLICK}"
    title = f"{goal} against {question.against.label.lower()}"
    charts = [(title, beaten, figures.frontier(result))]
    if (n := figures.binding(found)) is not None:
        aim = question.objectives[n]
        title = f"{goal} against {aim.quantity.names[0] if aim.counting == 'mean' else 'risk'}"
        meaning = f"The dashed line is the bar of {quoted(aim.text, 200)}."
        charts.append((title, meaning, figures.frontier(result, n)))
    return charts


def _leaders(result: words.Result) -> html.Div:
    """The usual table, with a button in each leader's row."""
    found, shown = result.findings, table(words.leaders_table(result), "Rechecked candidates")
    head, body = shown.children.children
    head.children.children.insert(1, html.Th("Scenario", scope="col"))
    places = [*found.leaders]
    for n, row in enumerate(body.children):
        button = None
        if n < len(places):
            label = f"Save {found.leaders[places[n]].name}"
            id_ = {"search-save": str(places[n])}
            button = small_button("Save", id_, size="compact-xs", **named(label))
            row.className = "answer" if places[n] == found.winner_at else ""
        row.children.insert(1, html.Td(button))
    return shown


def saved_notice(fishery_id: str, name: str, is_new: bool, found: Findings, at: int) -> html.P:
    said = f"Saved as the scenario {quoted(name, 80)}."
    if not is_new:
        said = f"This is already the scenario {quoted(name, 80)}."
    trial = found.leaders[at].trial if at in found.leaders else found.trials[at]
    if not trial.passes:
        said += " It misses an objective."
    elif at not in found.leaders:
        said += " It has not been rechecked."
    pages = {"scenarios": "Open it", "compare": "Compare it", "what-if": "What if we are wrong?"}
    links = [dcc.Link(label, href=f"/{fishery_id}/{slug}") for slug, label in pages.items()]
    return html.P([html.Span(said), *links], className="notice note")
