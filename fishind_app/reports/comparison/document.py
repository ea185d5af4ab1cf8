"""A comparison as one HTML file, which needs no connection and prints on A4 or Letter."""

from dataclasses import replace
from functools import cache
from itertools import groupby
from pathlib import Path

import jinja2
from plotly.offline import get_plotlyjs

from fishind_app.paths import bundled
from fishind_app.reports.assumptions import ORIGINS, assumptions
from fishind_app.reports.comparison import scoring, weighing, yearly
from fishind_app.reports.comparison.parts import Cell, Matrix, Panel, Section
from fishind_app.reports.comparison.record import made_from
from fishind_app.reports.comparison.showing import Showing
from fishind_app.reports.comparison.views import views_of
from fishind_app.reports.lever_cautions import cautions_by_scenario, other_caveats
from fishind_app.reports.procedures import changes_made
from fishind_app.reports.sentences import cycle_note, futures_note

_COLUMNS_ON_PAPER = 6


@cache
def _template() -> jinja2.Template:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    return jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    ).get_template("report.html")


def _for_paper(matrix: Matrix) -> list[Matrix]:
    """A wide one is cut into several, each with the first column."""
    columns = len(matrix.head) - 1
    pieces = -(-columns // _COLUMNS_ON_PAPER)
    width = -(-columns // max(pieces, 1))
    return [
        Matrix(
            [matrix.head[0], *matrix.head[i : i + width]],
            [[row[0], *row[i : i + width]] for row in matrix.rows],
        )
        for i in range(1, columns + 1, width or 1)
    ]


def _sections(showing: Showing) -> dict[str, list[Section]]:
    found = {view.title: [view.draw(showing)] for view in views_of(showing.evaluation).values()}
    # Paper has no menu, so it gets a few scenarios in detail and then the stock under each.
    series = showing.choices.get("series") or "biomass_ratio"
    found["Year by year"] = [
        yearly.years(replace(showing, choices={**showing.choices, "series": key}))
        for key in ("", series)
    ]
    found["Ranking"].append(Section([Panel("", matrix=weighing.weights_table(showing))]))
    rows = [
        [
            showing.name(row, numbered=True),
            Cell("\n".join(changes_made(showing.fishery, p)), p.note, "words"),
        ]
        for row, p in enumerate(outcome.procedure for outcome in showing.outcomes)
    ]
    head = [Cell("Scenario"), Cell("Changes from the status quo", tone="words")]
    first, *others = found.items()
    return dict(
        [first, ("The scenarios", [Section([Panel("", matrix=Matrix(head, rows))])]), *others]
    )


def report(showing: Showing) -> bytes:
    evaluation, fishery = showing.evaluation, showing.fishery
    inputs = sorted(assumptions(fishery), key=lambda one: one.section != "General")
    best = showing.outcomes[scoring.best_row(showing)]
    facts = made_from(showing)
    cautions = [
        *showing.problems,
        *showing.card.problems,
        *cautions_by_scenario(evaluation).values(),
        *other_caveats(evaluation),
        *evaluation.run_warnings,
        *(f"{best.name}. {warning}" for warning in best.warnings),
        *futures_note(evaluation),
        *cycle_note(fishery),
    ]
    origin = facts["Origin of the results"]
    for caution in cautions:  # which follow it on the page
        origin = origin.replace(caution, "")
    page = _template().render(
        fishery=fishery,
        answer=scoring.answer(showing),
        facts=facts,
        origin=origin,
        cautions=cautions,
        sections=_sections(showing),
        warned=[outcome for outcome in showing.outcomes if outcome.warnings],
        inputs={name: list(group) for name, group in groupby(inputs, lambda one: one.section)},
        origins={o: ORIGINS[o] for o in ORIGINS if any(i.source.origin == o for i in inputs)},
        for_paper=_for_paper,
        as_matrix=Matrix.of,
        matrix_styles=(bundled("assets") / "matrix.css").read_text(encoding="utf-8"),
        plotly=get_plotlyjs(),
    )
    return page.encode()
