"""Figures of what a table covers."""

from collections.abc import Sequence

from fishind_app.figures import theme
from fishind_app.figures.theme import Figure, axis, figure, plain
from fishind_app.tables.report import Coverage, Report

_LONGEST_NAME = 24


def by_year(report: Report, values: Sequence[float | None], title: str) -> Figure:
    bars = {
        "type": "bar",
        "x": [report.year_label(year) for year in report.years],
        "y": list(values),
        "name": title,
        "marker": {"color": theme.MEY},
    }
    are_few = all(isinstance(value, int) and value < 5 for value in values)
    y = axis(title, nticks=5, dtick=1 if are_few else None)
    return figure([bars], axis("Year", showgrid=False, type="category", nticks=8, tickangle=0), y)


def rows_by_name(report: Report, coverage: Coverage) -> Figure:
    """Names against years, with a blank where a name has no rows."""
    names = [
        plain(n if len(n) <= _LONGEST_NAME else f"{n[: _LONGEST_NAME - 1]}…")
        for n in coverage.names
    ]
    years = [report.year_label(year) for year in report.years] or ["All"]
    cells = {
        "type": "heatmap",
        "x": years,
        "y": list(range(len(names))),
        "z": [[count or None for count in row] for row in coverage.rows],
        "zmin": 0,
        "text": [[name] * len(years) for name in names],
        "colorscale": [[0, "#cfe5f0"], [1, "#053953"]],
        "colorbar": {"title": {"text": "Rows"}, "thickness": 10, "outlinewidth": 0},
        "xgap": 1,
        "ygap": 1,
        "hoverongaps": False,
        "hovertemplate": "%{text}, %{x}: %{z:,} rows<extra></extra>",
    }
    y = axis(
        tickvals=cells["y"], ticktext=names, tickfont={"size": 11}, autorange="reversed",
        showgrid=False, zeroline=False,
    )  # fmt: skip
    x = axis("Year", showgrid=False, type="category", nticks=6, tickangle=0)
    return figure([cells], x, y, hovermode="closest")
