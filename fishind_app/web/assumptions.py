"""The Assumptions page: where does each number come from?"""

from collections import Counter
from itertools import groupby
from typing import Any

from dash import html

from fishind_app.assessment.scale_notes import scale_statement
from fishind_app.reports.assumptions import ORIGINS, Assumption, assumptions
from fishind_app.web.components import badge, notices, scrolling, table
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.store import Store


def layout(_: Store, case: Case) -> html.Div:
    fishery = case.fishery
    rows = assumptions(fishery)
    counts = Counter(row.source.origin for row in rows)
    *most, last = [f"{count} {origin}" for origin, count in counts.most_common()]
    tally = f"{', '.join(most)} and {last}" if most else last
    about = [fishery.species, fishery.citation and f"Source: {fishery.citation}"]
    caveats = [one for one in fishery.caveats if one not in case.warnings]  # shown above the page
    rows.sort(key=lambda row: row.section != "General")
    return html.Div(
        [
            html.H1(f"The model of this fishery rests on {len(rows)} inputs: {tally}."),
            html.P(". ".join(filter(None, about)), className="hint"),
            *notices(filter(None, [scale_statement(fishery), *caveats])),
            html.P(
                [html.Span([badge(origin), f" {ORIGINS[origin]}"]) for origin in counts],
                className="legend",
            ),
            *(_section(name, list(group)) for name, group in groupby(rows, lambda r: r.section)),
        ],
        className="stack",
    )


def _section(name: str, rows: list[Assumption]) -> html.Section:
    head = html.Tr([html.Th(text, scope="col") for text in ("Input", "Value", "Origin", "Note")])
    body = [
        html.Tr(
            [
                html.Th(row.label, scope="row"),
                html.Td(row.value),
                html.Td(badge(row.source.origin)),
                html.Td(row.source.note),
            ]
        )
        for row in rows
        if not row.table
    ]
    lines = html.Table([html.Thead(head), html.Tbody(body)], className="inputs")
    parts: list[Any] = [html.H2(name), *[scrolling(lines, name)] * bool(body)]
    for row in rows:
        if row.table:
            origin = html.P([badge(row.source.origin), f" {row.source.note}"], className="hint")
            parts += [html.H3(row.label), origin, table(row.table, row.label)]
    return html.Section(parts, className="card assumptions")
