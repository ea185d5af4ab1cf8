"""Spawners, recruits, the curve between them, and the yield that they sustain."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.figures import theme
from fishind_app.figures.fit_data import FITTED, TRUE, points, year_axis
from fishind_app.figures.theme import Figure, Trace, axis, compact, figure, line

_DASHES = ("solid", "dot", "dashdot", "longdash", "dash")
_OTHERS = (FITTED, *theme.OWN_COLOURS[2:])


def _amounts(title: str) -> dict[str, Any]:
    return axis(title, rangemode="tozero", hoverformat=",.3r")


def _labelled(x: Array, y: Array, name: str, labels: Sequence[Any], **more: Any) -> Trace:
    hover = "%{text}: %{x:,.3r}, %{y:,.3r}<extra></extra>"
    text = [str(label) for label in labels]
    return points(x, y, name, text=text, hovertemplate=hover, **more) | {"x": compact(x)}


def _with_gaps(years: Array, values: Array, name: str, colour: str, dash: str = "solid") -> Trace:
    span = np.arange(years.min(), years.max() + 1)
    filled = np.full(len(span), np.nan)
    filled[np.searchsorted(span, years)] = values
    trace = line(span.tolist(), filled, name, colour, dash)
    return trace | {"mode": "lines+markers", "marker": {"size": 4}}


def _truth(x: Array, y: Array | None) -> list[Trace]:
    return [] if y is None else [line(compact(x), y, "Simulated truth", TRUE, "dash")]


def by_year(
    years: Array, lines: Mapping[str, Array], title: str, truth: Array | None = None
) -> Figure:
    styles = zip(lines.items(), _OTHERS, _DASHES, strict=False)
    traces = [_with_gaps(years, y, name, colour, dash) for (name, y), colour, dash in styles]
    traces += _truth(years, truth)
    return figure(traces, year_axis(years), _amounts(title), showlegend=len(traces) > 1)


def through_the_year(lines: Mapping[str, Array], title: str) -> Figure:
    styles = zip(lines.items(), (theme.INK, FITTED), _DASHES, strict=False)
    traces = [
        line(range(1, len(y) + 1), y, name, colour, dash) for (name, y), colour, dash in styles
    ]
    x = axis("Week of the fishing year", showgrid=False)
    return figure(traces, x, _amounts(title), showlegend=True)


def residuals(years: Array, lines: Mapping[str, tuple[Array, Array]], title: str) -> Figure:
    styles = zip(lines.items(), _OTHERS, _DASHES, strict=False)
    traces = [_with_gaps(x, y, name, colour, dash) for (name, (x, y)), colour, dash in styles]
    y = axis(title, hoverformat=",.3r")
    return figure(traces, year_axis(years), y, showlegend=len(traces) > 1)


def curves(
    seen: tuple[Array, Array, Sequence[Any]] | None,
    x: Array,
    lines: Mapping[str, Array],
    titles: tuple[str, str],
    limits: Array | None = None,
    truth: Array | None = None,
) -> Figure:
    """Labelled points, with curves through them. `limits` (2, x) belong to the first curve."""
    styles = zip(lines.items(), _OTHERS, _DASHES, strict=False)
    traces = [line(compact(x), y, name, colour, dash) for (name, y), colour, dash in styles]
    traces += _truth(x, truth)
    if limits is not None:
        # A band that runs away would flatten everything else.
        top = 1.5 * max(np.nanmax(y) for y in (*lines.values(), *(seen[1:2] if seen else ())))
        lower, upper = np.minimum(limits, top)
        traces.insert(0, theme.band(compact(x), lower, upper, FITTED, 0.15))
    if seen:
        traces.append(_labelled(seen[0], seen[1], "Observed", seen[2]))
    return figure(traces, *map(_amounts, titles), showlegend=True, hovermode="closest")


def marked(drawn: Figure, places: Mapping[str, float]) -> Figure:
    """With an upright line at each place, named at its own height so that none is hidden."""
    shapes, notes = [], []
    for rank, (name, x) in enumerate(places.items()):
        if np.isfinite(x):
            style = {"color": theme.MUTED, "width": 1, "dash": "dot"}
            shapes.append({"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1,
                           "line": style})  # fmt: skip
            notes.append({"x": x, "yref": "paper", "y": 0.02 + 0.08 * rank, "text": name,
                          "showarrow": False, "xanchor": "left", "yanchor": "bottom"})  # fmt: skip
    return drawn | {"layout": drawn["layout"] | {"shapes": shapes, "annotations": notes}}


def chances(outcomes: Array, title: str) -> Figure:
    """Equally likely outcomes, in rising order."""
    shares = 100 * np.arange(len(outcomes) + 1) / len(outcomes)
    trace = line(compact([outcomes[0], *outcomes]), shares, "Chance (%)", FITTED)
    trace["line"]["shape"] = "hv"
    return figure([trace], _amounts(title), _amounts("Chance of this many or fewer (%)"))


def influence(
    left_out: tuple[Array, Array, Sequence[Any]], whole: Array, titles: tuple[str, str]
) -> Figure:
    cross = {"symbol": "diamond", "size": 11, "color": theme.MSY}
    traces = [
        _labelled(left_out[0], left_out[1], "One year left out", left_out[2]),
        _labelled(whole[:1], whole[1:], "All years", ["All years"], marker=cross),
    ]
    return figure(traces, *map(axis, titles), showlegend=True, hovermode="closest")
