"""A view's parts as a page's components."""

from typing import Any

from dash import html

from fishind_app.reports.comparison.parts import Cell, Matrix, Panel, Section
from fishind_app.web.components import graph, key, notices, scrolling


def _inside(cell: Cell) -> list[Any]:
    swatch = html.I(className="swatch", style={"background": cell.colour})
    return [
        *[swatch] * bool(cell.colour),
        cell.text,
        *[html.Small(cell.detail)] * bool(cell.detail),
    ]


def _table(matrix: Matrix, label: str) -> html.Div:
    head = html.Tr([html.Th(_inside(c), scope="col", className=c.tone) for c in matrix.head])
    rows = [
        html.Tr(
            [html.Th(_inside(first), scope="row")]
            + [html.Td(_inside(cell), className=cell.tone) for cell in rest]
        )
        for first, *rest in matrix.rows
    ]
    return scrolling(html.Table([html.Thead(head), html.Tbody(rows)], className="scores"), label)


def _panel(panel: Panel) -> html.Section:
    parts: list[Any] = [
        html.H2(panel.title, className="minor"),
        html.P(panel.meaning, className="hint"),
    ]
    parts += [_table(panel.matrix, panel.title)] if panel.matrix else []
    parts += [graph(panel.figure, panel.height)] if panel.figure else []
    return html.Section(parts, className="card")


def section(content: Section) -> list[Any]:
    keys = [key(*one) if one[1] else html.Span(one[0]) for one in content.keys]
    return [
        *[html.H2(content.answer)] * bool(content.answer),
        html.P(content.meaning, className="hint"),
        *notices(content.notes, "note"),
        html.P(keys, className="legend"),
        html.Div(list(map(_panel, content.panels)), className=f"grid {content.columns}"),
    ]
