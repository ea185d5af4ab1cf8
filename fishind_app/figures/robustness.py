"""Each scenario's risk in each case."""

from fishind_app.figures import theme
from fishind_app.figures.theme import Figure, axis, figure, plain
from fishind_app.mse.robustness import Grid, Standard


def risks(grid: Grid, standard: Standard) -> Figure:
    """Cases are numbered. A cross marks a failure, so that colour is not the only sign."""
    by_procedure = list(zip(*grid.trials, strict=True))
    cells = {
        "type": "heatmap",
        "x": [str(number + 1) for number in range(len(grid.worlds))],
        "y": [f"{n}. {plain(theme.shortened(name))}" for n, name in enumerate(grid.names, 1)],
        "z": [
            [0 if t.holds(standard) else 0.4 + 0.6 * t.risk(standard) for t in own]
            for own in by_procedure
        ],
        "text": [
            [f"{100 * t.risk(standard):.0f}{'' if t.holds(standard) else ' ✗'}" for t in own]
            for own in by_procedure
        ],
        "zmin": 0,
        "zmax": 1,
        "colorscale": [[0, "#dbeaf5"], [0.39, "#ffedc2"], [1, "#f0a070"]],
        "showscale": False,
        "texttemplate": "%{text}",
        "xgap": 2,
        "ygap": 2,
        "textfont": {"color": theme.INK},
        "hovertemplate": "%{y}, case %{x}: %{text}<extra></extra>",
    }
    y = axis(autorange="reversed", showgrid=False, type="category")
    x = axis("Case", showgrid=False, type="category", side="top")
    return figure([cells], x, y, hovermode="closest")
