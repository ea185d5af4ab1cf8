"""Pieces that several pages use."""

from collections.abc import Iterable
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from fishind_app.figures.evaluation import Shown, dashes_for, history_label
from fishind_app.figures.theme import HISTORY, Figure
from fishind_app.mse.outcome import Evaluation
from fishind_app.reports.tables import Table

_EMPTY: Figure = {"layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}


def card(title: str, meaning: str, *body: Any) -> html.Section:
    return html.Section(
        [html.H3(title), html.P(meaning, className="hint"), *body], className="card"
    )


def graph(figure: Figure | None, height: int, **props: Any) -> dcc.Graph:
    return dcc.Graph(
        figure=figure or _EMPTY,
        config={"displayModeBar": False},
        responsive=True,
        style={"height": height},
        **props,
    )


def number_input(
    id_: str | dict[str, str], label: str | None, step: float | None = 1, **props: Any
) -> dmc.TextInput:
    """A text field, for `read_number`. Number fields drop what they do not like, and so turn
    1,5 into 15 without a word. `assets/fields.js` works the arrows.
    """
    if step and not props.get("disabled"):
        arrows = [html.Span(className=way) for way in ("up", "down")]
        size: dict[str, Any] = {"data-step": step}
        props |= {
            "rightSection": html.Div(arrows, className="stepper", **size),
            "rightSectionWidth": 26,
        }
    return dmc.TextInput(
        id=id_,
        label=label,
        autoComplete="off",
        inputWrapperOrder=["label", "input", "error", "description"],
        **props,
    )


def notices(messages: Iterable[str], kind: str = "warning") -> list[html.P]:
    return [html.P(message, className=f"notice {kind}") for message in messages]


def badge(origin: str) -> html.Span:
    return html.Span(origin, className=f"badge {origin}")


def as_sentence(cause: str) -> str:
    return f"{cause[:1].upper()}{cause[1:]}{'' if cause.endswith('?') else '.'}"


def legend(evaluation: Evaluation, shown: Shown) -> list[html.Span]:
    """One key for a group of trajectories."""
    entries = [(history_label(evaluation), HISTORY, "solid")]
    entries += [(o.name, c, dash) for (o, c), dash in zip(shown, dashes_for(shown), strict=True)]
    return [
        html.Span([html.I(className=f"key {dash}", style={"color": colour}), name])
        for name, colour, dash in entries
    ]


def table(content: Table, label: str) -> html.Div:
    """A short table for reading. It can take the focus, so that a keyboard can scroll it."""
    head = html.Tr([html.Th(text, scope="col") for text in content.head])
    rows = [
        html.Tr([html.Th(first, scope="row"), *map(_cell, rest)]) for first, *rest in content.rows
    ]
    return scrolling(html.Table([html.Thead(head), html.Tbody(rows)]), label)


def _cell(text: str) -> html.Td:
    """An estimate, with any interval after it set smaller and kept on one line."""
    estimate, bracket, spread = text.partition(" (")
    return html.Td([estimate, html.Small(bracket + spread)] if bracket else text)


def scrolling(content: Any, label: str) -> html.Div:
    named: dict[str, Any] = {"aria-label": label}
    return html.Div(content, className="scrolls", tabIndex=0, role="region", **named)
