"""Stock status from the catch curve."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.figures import theme
from fishind_app.figures.fit_data import DIVERGING, FITTED, year_axis
from fishind_app.figures.theme import Figure, axis, compact, figure, line

_LEVELS = ((theme.MEY, "dash"), (theme.MSY, "dot"), (theme.INK, "solid"))
_TRUTH = theme.OWN_COLOURS[2]


def _percent(title: str) -> dict[str, Any]:
    return axis(title, rangemode="tozero", tickformat=".0%", hoverformat=".1%")


def against_levels(
    times: Sequence[Any],
    values: Array,
    title: str,
    levels: Mapping[str, float],
    truth: float | None,
    is_share: bool,
) -> Figure:
    """`values` has each time's estimate and limits. A lone time may be words."""
    estimate, lower, upper = values.T
    if len(times) > 1:
        at, x = list(times), year_axis(times)
    else:
        at, x = [0], axis("Sample", showgrid=False, zeroline=False, tickvals=[0])
        x["ticktext"] = [theme.plain(str(times[0]))]
    bars = {"array": compact(upper - estimate), "arrayminus": compact(estimate - lower)}
    marks = line(at, estimate, "Estimate", theme.INK) | {
        "mode": "markers",
        "marker": {"color": theme.INK, "size": 7},
        "error_y": bars | {"width": 0, "thickness": 1.5, "color": theme.HISTORY},
    }
    across = [at[0] - 0.5, *at, at[-1] + 0.5]
    styled = [(*level, *style) for level, style in zip(levels.items(), _LEVELS, strict=False)]
    styled += [] if truth is None else [("Truth", truth, _TRUTH, "solid")]
    lines = [line(across, np.full(len(across), v), name, *style) for name, v, *style in styled]
    y = _percent(title) if is_share else axis(title, rangemode="tozero", hoverformat=".3f")
    return figure([*lines, marks], x, y, showlegend=True)


def observed_and_fitted(ages: Sequence[str], observed: Array, fitted: Array) -> Figure:
    bars = {"type": "bar", "x": list(ages), "y": compact(observed), "name": "Observed"}
    traces = [bars | {"marker": {"color": "#b7c2c8"}}, line(ages, fitted, "Fitted", FITTED)]
    x = axis("Age (years)", type="category", showgrid=False, tickangle=0, nticks=12)
    return figure(traces, x, axis("Number of fish", hoverformat=",.1f"), showlegend=True)


def misfits(years: Sequence[int], ages: Sequence[str], observed: Array, fitted: Array) -> Figure:
    """(years, ages). Square roots give counts an even spread, even where few fish are expected."""
    residuals = np.sqrt(observed) + np.sqrt(observed + 1) - np.sqrt(4 * fitted + 1)
    reach = max(float(np.quantile(np.abs(residuals), 0.98)), 3)
    by_year = dict(zip(years, residuals.round(2).tolist(), strict=True))
    span = range(years[0], years[-1] + 1)  # with its gaps, so that a year class runs straight
    cells = {
        "type": "heatmap",
        "x": list(map(str, span)),
        "y": list(ages),
        "z": [by_year.get(year, [None] * len(ages)) for year in span],
        "transpose": True,
        "hoverongaps": False,
        "colorscale": DIVERGING,
        "zmin": -reach,
        "zmax": reach,
        "colorbar": {"title": {"text": "Misfit (SDs)", "side": "right"}, "thickness": 10},
        "hovertemplate": "%{x}, age %{y}: %{z}<extra></extra>",
    }
    x, y = (axis(t, type="category", showgrid=False) for t in ("Fishing year", "Age (years)"))
    return figure([cells], x, y | {"nticks": 10}, hovermode="closest")


def yield_curve(f: Array, taken: Array, marks: Mapping[str, float]) -> Figure:
    traces = [line(compact(f), taken, "Yield", theme.HISTORY) | {"showlegend": False}]
    for (name, at), style in zip(marks.items(), _LEVELS, strict=True):
        height = np.array([0, 1.05 * taken.max()])
        traces.append(line(compact([at, at]), height, name, *style) | {"hoverinfo": "skip"})
    y = _percent("Yield (% of unfished)") | {"tickformat": "~%"}
    return figure(traces, axis("F (a year)", hoverformat=".3f"), y, showlegend=True)


def by_mortality(m: Array, biomass: Array, target: Array, limit: Array) -> Figure:
    """The assumed M is in the middle."""
    named = zip(("Target", "Limit", "Estimate"), (target, limit, biomass), _LEVELS, strict=True)
    traces = [line(compact(m), values, name, *style) for name, values, style in named]
    middle = slice(len(m) // 2, len(m) // 2 + 1)
    assumed = line(compact(m[middle]), biomass[middle], "As assumed", theme.INK)
    traces.append(assumed | {"mode": "markers", "marker": {"size": 9}, "hoverinfo": "skip"})
    x = axis("Natural mortality, M (a year)", hoverformat=".3f")
    return figure(traces, x, _percent("Biomass (% of unfished)"), showlegend=True)
