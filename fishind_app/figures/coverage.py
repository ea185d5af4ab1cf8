"""Figures of what a table covers."""

from fishind_app.figures import theme
from fishind_app.figures.theme import Figure, axis, figure, plain
from fishind_app.tables.report import Coverage, Report

_LONGEST_NAME = 24


def rows_by_year(report: Report) -> Figure:
    bars = {
        "type": "bar",
        "x": [report.year_label(year) for year in report.years],
        "y": list(report.rows_by_year),
        "name": "Rows",
        "marker": {"color": theme.MEY},
    }
    x = axis("Year", showgrid=False, type="category", nticks=12)
    return figure(
        [bars],
        x,
        axis("Rows", tickformat=",d", nticks=5, dtick=1 if max(report.rows_by_year) < 5 else None),
    )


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
    x = axis("Year", showgrid=False, type="category", nticks=12)
    return figure([cells], x, y, hovermode="closest")
