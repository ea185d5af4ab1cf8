"""Growth from tags, its transition matrices, and a mixture over its length sample."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import scipy

from fishind_app.assessment.growth.curves import Curve
from fishind_app.assessment.growth.recruits import Recruits
from fishind_app.assessment.growth.seasons import MONTH_EDGES
from fishind_app.assessment.growth.simulation import Normal
from fishind_app.assessment.growth.study import Group, Study
from fishind_app.engine.arrays import Array
from fishind_app.engine.growth import DAYS_IN_YEAR
from fishind_app.figures import theme
from fishind_app.figures.theme import Figure, Trace, axis, compact, figure, line, plain
from fishind_app.months import MONTHS

_TRUTH = "Truth (simulated)"
_MOST_POINTS = 3000  # of each sex
_SYMBOLS, _DASHES = ("circle", "triangle-up", "square"), ("solid", "dash", "dashdot")


def _styled(study: Study) -> Iterator[tuple[Group, str, int]]:
    for i, group in enumerate(study.groups):
        yield group, theme.OWN_COLOURS[i % len(theme.OWN_COLOURS)], i % len(_SYMBOLS)


def _scatter(study: Study, x: str, y: str, titles: tuple[str, str], *under: Trace) -> Figure:
    traces = list(under)
    for group, colour, style in _styled(study):
        tags = group.fit.tags.iloc[:: len(group.fit.tags) // _MOST_POINTS + 1]
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "x": compact(tags[x]),
                "y": compact(tags[y]),
                "name": plain(group.label),
                "customdata": tags.index.tolist(),
                "hovertemplate": "%{x:.3~g}, %{y:.3~g}"
                + "<br>Row %{customdata}" * (study.tags.origin != "simulated"),
                "marker": {"color": colour, "symbol": _SYMBOLS[style], "size": 6, "opacity": 0.5},
            }
        )
    legend = len(study.groups) > 1
    return figure(traces, *map(axis, titles), hovermode="closest", showlegend=legend)


def increments(study: Study) -> Figure:
    fitted = np.concatenate([group.fit.tags["fitted"] for group in study.groups])
    ends = np.array([fitted.min(), fitted.max()])
    equal = line(compact(ends), ends, "", theme.MUTED) | {"showlegend": False, "hoverinfo": "skip"}
    titles = ("Fitted growth (mm)", "Observed growth (mm)")
    return _scatter(study, "fitted", "increment", titles, equal)


def residuals(study: Study, against: str) -> Figure:
    title = {"length": "Length at release (mm)", "years": "Time at liberty (years)"}[against]
    return _scatter(study, against, "residual", (title, "Observed less fitted (mm)"))


def _curves(study: Study, truth: Mapping[str, Curve]) -> Iterator[tuple[Curve, dict[str, Any]]]:
    for group, colour, style in _styled(study):
        yield group.fit.curve, {"name": group.label, "colour": colour, "dash": _DASHES[style]}
    for curve in truth.values():
        yield curve, {"name": _TRUTH, "colour": theme.INK, "dash": "dot"}


def _lines(traces: list[Trace], x: dict[str, Any], y: dict[str, Any]) -> Figure:
    """Each name is in the legend once."""
    names = [trace["name"] for trace in traces]
    traces = [t | {"showlegend": t["name"] not in names[:i]} for i, t in enumerate(traces)]
    return figure(traces, x, y, showlegend=len(traces) > 1)


def growth_curves(study: Study, truth: Mapping[str, Curve]) -> Figure:
    """Tags give no ages, so each curve starts on 1 January at the shortest length released."""
    start = np.array(study.tags.frame["length"].min())
    years = int(np.clip(np.ceil(3 / min(g.fit.curve.k_per_year for g in study.groups)), 2, 40))
    days = np.cumsum([0, *np.tile(np.diff(MONTH_EDGES), years)])
    traces = [
        line(compact(days / DAYS_IN_YEAR), start + curve.increment(start, 0 * days, days), **look)
        for curve, look in _curves(study, truth)
    ]
    x = axis("Years from 1 January", hoverformat=".2f")
    return _lines(traces, x, axis("Length (mm)", hoverformat=".3~g"))


def monthly_k(study: Study, truth: Mapping[str, Curve]) -> Figure:
    years = np.diff(MONTH_EDGES) / DAYS_IN_YEAR
    traces = [
        line(MONTHS, curve.rate(MONTH_EDGES[:-1], MONTH_EDGES[1:]) / years, **look)
        for curve, look in _curves(study, truth)
    ]
    return _lines(traces, axis(), axis("K (a year)", rangemode="tozero", hoverformat=".2f"))


def transition_matrix(lengths: Array, chances: Array) -> Figure:
    heat = {
        "type": "heatmap",
        "x": compact(lengths),
        "y": compact(lengths),
        "z": [[p or None for p in row] for row in chances.round(3).tolist()],
        "zmin": 0,
        "zmax": 1,
        "colorscale": [[0, "#cfe5f0"], [0.4, "#1c82b6"], [1, "#053953"]],
        "colorbar": {"thickness": 10, "outlinewidth": 0, "tickformat": ".0%"},
        "hoverongaps": False,
        "hovertemplate": "From %{x} to %{y} mm: %{z:.1%}<extra></extra>",
    }
    x, y = axis("Length as the month starts (mm)"), axis("Length as it ends (mm)")
    return figure([heat], x, y, hovermode="closest")


def mixture(result: Recruits, truth: Sequence[Normal] = ()) -> Figure:
    """Heights are counts in a class of the usual width, so that uneven classes compare."""
    sample = result.sample
    widths = np.diff(sample.closed_edges)
    usual = np.median(widths)
    lengths = np.linspace(sample.closed_edges[0], sample.closed_edges[-1], 240)

    def height(share: float, mean: float, sd: float) -> Array:
        return sample.counts.sum() * usual * share * scipy.stats.norm.pdf(lengths, mean, sd)

    bars = {
        "type": "bar",
        "x": compact(sample.middles),
        "y": compact(sample.counts * usual / widths),
        "width": compact(widths),
        "name": "Simulated sample" if truth else "Measured",
        "marker": {"color": "#d3dbdf", "line": {"color": "white", "width": 0.5}},
    }
    parts = [
        height(c.proportion.estimate, c.mean.estimate, c.sd.estimate)
        for c in result.mixture.components
    ]
    x, total = compact(lengths), np.sum(parts, axis=0)
    recruits = line(x, parts.pop(result.position - 1), "Recruits", theme.OWN_COLOURS[1])
    traces = [
        bars,
        line(x, total, "Mixture", theme.OWN_COLOURS[0]),
        *(line(x, part, "Other components", theme.HISTORY, "dash") for part in parts),
        recruits | {"fill": "tozeroy", "fillcolor": theme.translucent(theme.OWN_COLOURS[1], 0.15)},
        *(line(x, height(*normal), _TRUTH, theme.INK, "dot") for normal in truth),
    ]
    y = axis(f"Animals in {usual:.3g} mm", hoverformat=",.0f")
    return _lines(traces, axis("Length (mm)", hoverformat=".3~g"), y)
