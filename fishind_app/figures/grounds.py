"""Maps by grid, drawn on plain axes so that nothing is fetched, and other figures of grounds."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from fishind_app.engine.arrays import Array
from fishind_app.figures import theme
from fishind_app.figures.fit_data import year_axis
from fishind_app.figures.theme import Figure, Trace, axis, figure, plain
from fishind_app.indicators.grounds.positions import unbroken
from fishind_app.units import number

MOST_BARS = 20
_MOST_ACROSS = 220  # grids, beyond which each would be too small to see
_SHADES = [[0, "#f3e9b5"], [0.35, "#6fbfb0"], [0.7, "#2470a8"], [1, "#101f52"]]
_TICK_STEPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 90)


def grid_map(grids: pd.DataFrame, values: Array, unit: str, minutes: float | None) -> Figure:
    """`grids` has grid, latitude and longitude. Without a size, each is drawn as a marker."""
    y, x = grids["latitude"].to_numpy(), unbroken(grids["longitude"])
    side = (minutes or 0) / 60
    notes = [plain(f"{n}: {number(v)} {unit}") for n, v in zip(grids["grid"], values, strict=True)]
    # Square roots, or a few rich grids would leave the rest all one shade.
    shade, top = theme.compact(np.sqrt(values)), float(values.max()) or 1
    ticks = [
        0,
        *(float(f"{top * part:.1g}") for part in (0.04, 0.2, 0.45)),
        float(f"{0.95 * top:.2g}"),
    ]
    bar = {"title": {"text": plain(unit)}, "thickness": 10, "outlinewidth": 0}
    bar |= {"tickvals": np.sqrt(ticks).tolist(), "ticktext": [f"{tick:,.10g}" for tick in ticks]}
    reach = max(np.ptp(x), np.ptp(y))
    if side and reach / side <= _MOST_ACROSS:
        trace = _squares(x, y, side, shade, notes)
    else:
        marker = {"color": shade, "coloraxis": "coloraxis", "size": 4 if side else 11}
        trace = {"type": "scatter", "mode": "markers", "x": x.round(4).tolist(), "y": y.tolist()}
        trace |= {"marker": marker | {"symbol": "square" if side else "circle"}, "text": notes}
    margin = max(side, reach / 20) or 0.1
    # A degree of longitude shortens towards the poles.
    stretch = 1 / max(float(np.cos(np.radians((y.min() + y.max()) / 2))), 0.05)
    width, height = (float(np.ptp(values) + 2 * margin) for values in (x, y))
    width, height = max(width, height * stretch / 2), max(height, width / stretch / 3)
    return figure(
        [trace | {"hovertemplate": "%{text}<extra></extra>"}],
        _degrees("Longitude", x, width, max(width, height * stretch), "EW"),
        _degrees("Latitude", y, height, max(height, width / stretch), "NS")
        | {"scaleanchor": "x", "scaleratio": stretch},
        hovermode="closest",
        coloraxis={"colorscale": _SHADES, "cmin": 0, "cmax": top**0.5, "colorbar": bar},
    )


def _squares(x: Array, y: Array, side: float, shade: list[float], notes: list[str]) -> Trace:
    row, column = (np.round((v - v.min()) / side).astype(int) for v in (y, x))
    z, text = np.full((2, row.max() + 1, column.max() + 1), None)
    z[row, column], text[row, column] = shade, notes
    return {
        "type": "heatmap",
        "x": (x.min() + side * (np.arange(z.shape[1] + 1) - 0.5)).round(6).tolist(),
        "y": (y.min() + side * (np.arange(z.shape[0] + 1) - 0.5)).round(6).tolist(),
        "z": z.tolist(),
        "text": text.tolist(),
        "coloraxis": "coloraxis",
        "hoverongaps": False,
    }


def _degrees(title: str, values: Array, span: float, room: float, sides: str) -> dict[str, Any]:
    """`room` is the degrees that would fill the figure, which sets the space between ticks."""
    low, high = (values.min() + values.max() + np.array([-span, span])) / 2
    step = next((step for step in _TICK_STEPS if room / step <= 5), _TICK_STEPS[-1])
    ticks = step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)
    signed = ((ticks + 180) % 360 - 180).round(4).tolist()
    names = [f"{abs(t):g}°{sides[t < 0] if t % 180 else ''}" for t in signed]
    return axis(
        title, range=[low, high], tickvals=ticks.tolist(), ticktext=names, constrain="domain",
        zeroline=False, showline=True, mirror=True, linecolor=theme.GRID,
    )  # fmt: skip


def grid_bars(grids: pd.DataFrame, values: Array, unit: str) -> Figure:
    """For grids with no position: the largest, in order."""
    order = np.argsort(-values, kind="stable")[:MOST_BARS]
    names, places = [plain(name[:30]) for name in grids["grid"].iloc[order]], [*range(len(order))]
    bars: Trace = {
        "type": "bar",
        "orientation": "h",
        "x": theme.compact(values[order]),
        "y": places,
    }
    bars |= {"marker": {"color": theme.MEY}, "hovertemplate": "%{x:,}<extra></extra>"}
    y = axis("Grid", tickvals=places, ticktext=names, autorange="reversed", showgrid=False)
    return figure([bars], axis(unit), y | {"zeroline": False}, hovermode="closest")


def yearly_lines(
    series: Mapping[str, pd.Series], title: str, truths: Mapping[str, pd.Series] | None = None
) -> Figure:
    """Each series is by year, and its line breaks where one is missing. Truths are dotted."""
    years = np.concatenate([values.index for values in series.values()])
    span = list(range(years.min(), years.max() + 1))

    def drawn(name: str, values: pd.Series, colour: str, dash: str) -> Trace:
        return theme.line(span, values.reindex(span).to_numpy(float), name, colour, dash)

    colours = (*theme.OWN_COLOURS, *theme.PRESET_COLOURS)
    traces = [
        drawn(name, values, colours[n % len(colours)], theme.DASHES[n % len(theme.DASHES)])
        | {"mode": "lines+markers", "marker": {"size": 4}}
        for n, (name, values) in enumerate(series.items())
    ]
    traces += [drawn(name, values, theme.INK, "dot") for name, values in (truths or {}).items()]
    y = axis(title, rangemode="tozero", hoverformat=",.3~r")
    return figure(traces, year_axis(years), y, showlegend=len(traces) > 1)


def correlations(years: list[int], matrix: Array) -> Figure:
    names = list(map(str, years))
    cells = {
        "type": "heatmap",
        "x": names,
        "y": names,
        "z": [[None if np.isnan(r) else round(r, 3) for r in row] for row in matrix.tolist()],
        "zmin": -1,
        "zmax": 1,
        "colorscale": [[0, theme.MSY], [0.5, "#f4f4f4"], [1, theme.MEY]],
        "colorbar": {"title": {"text": "Correlation"}, "thickness": 10, "outlinewidth": 0},
        "hoverongaps": False,
        "hovertemplate": "%{x} and %{y}: %{z:.2f}<extra></extra>",
    }
    x, y = (axis("Fishing year", type="category", showgrid=False, nticks=6) for _ in range(2))
    return figure([cells], x, y, hovermode="closest")


def recruits_on_spawners(pairs: pd.DataFrame, x_title: str, y_title: str) -> Figure:
    """`pairs` has spawners and recruits, by the recruits' year. Lines mark each half's mean."""
    s, r = pairs["spawners"], pairs["recruits"]
    dots = theme.line(theme.compact(s.to_numpy()), r.to_numpy(), "Years", theme.MEY)
    dots |= {"mode": "markers", "marker": {"size": 7, "color": theme.MEY}, "showlegend": False}
    dots["text"] = [f"Spawners of {year - 1}, recruits of {year}" for year in pairs.index]
    dots["hovertemplate"] = "%{text}<br>%{x:,.3r} and %{y:,.3r}<extra></extra>"
    halves = {
        "below": (s < s.median(), s.min(), "dash"),
        "above": (s > s.median(), s.max(), "solid"),
    }
    means = [
        theme.line([end, s.median()], np.full(2, r[half].mean()), f"Mean {side} the median",
                   theme.MSY, dash)
        for side, (half, end, dash) in halves.items()
        if half.any()
    ]  # fmt: skip
    x, y = (axis(title, rangemode="tozero") for title in (x_title, y_title))
    return figure([*means, dots], x, y, hovermode="closest", showlegend=True)
