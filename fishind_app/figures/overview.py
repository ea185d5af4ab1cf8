"""Figures of the Overview: the stock against its target and limit, fishing, and indicators."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fishind_app.assessment.intervals import Interval, intervals
from fishind_app.assessment.levels import Levels
from fishind_app.assessment.reference_points import Status
from fishind_app.assessment.standing import Standing
from fishind_app.figures import theme
from fishind_app.figures.theme import Figure, Trace, axis, band, compact, figure, line
from fishind_app.workspace.latest import Indicator

# Darker than the zones that they divide.
_TARGET, _LIMIT = "#00735A", "#B34700"
_ZONES = ("#D55E00", "#F0E442", "#009E73")


def _years_axis(years: Sequence[int], **settings: Any) -> dict[str, Any]:
    whole: dict[str, Any] = {"dtick": 1} if years[-1] - years[0] < 5 else {}
    return axis(showgrid=False, separatethousands=False, tickformat="d", **whole, **settings)


def _trajectory(years: range, values: Sequence[Interval], name: str, spread: bool) -> list[Trace]:
    lower, middle, upper = np.array([(v.lower, v.estimate, v.upper) for v in values]).T
    shaded = [band(list(years), lower, upper, theme.INK, 0.14)] if spread else []
    median = line(years, middle, name, theme.INK) | {"showlegend": False}
    return [*shaded, median, _last(years[-1], middle[-1], theme.INK)]


def _last(year: int, value: float, colour: str) -> Trace:
    return {
        "type": "scatter", "mode": "markers", "x": [year], "y": compact([value]),
        "marker": {"color": colour, "size": 8}, "hoverinfo": "skip", "cliponaxis": False,
        "showlegend": False,
    }  # fmt: skip


def _level(years: range, value: float, name: str, colour: str, dash: str) -> Trace:
    """It is named in the legend, since the stock's line would cross a name set beside it."""
    ends = [years[0] - 0.5, years[-1] + 0.5]
    return line(ends, np.full(2, value), name, colour, dash) | {"hoverinfo": "skip"}


def biomass(standing: Standing, levels: Levels) -> Figure:
    target, limit, spread = standing.target.estimate, standing.limit.estimate, standing.has_errors
    top = 1.06 * max(1, *(v.upper if spread else v.estimate for v in standing.biomass))
    edges = (0, limit, target, top)
    zones = [
        {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": low, "y1": high, "layer": "below",
         "fillcolor": theme.translucent(colour, 0.12), "line": {"width": 0}}
        for low, high, colour in zip(edges, edges[1:], _ZONES, strict=False)
    ]  # fmt: skip
    names = {
        name: f"{name.title()}: {level}{' (assumed)' * level.is_assumed}"
        for name, level in levels.named.items()
    }
    lines = [
        _level(standing.years, target, names["target"], _TARGET, "dash"),
        _level(standing.years, limit, names["limit"], _LIMIT, "solid"),
    ]
    return figure(
        [*lines, *_trajectory(standing.years, standing.biomass, "Biomass", spread)],
        _years_axis(standing.years),
        axis("Biomass, of unfished", range=[0, top], tickformat=".0%", showgrid=False),
        shapes=zones,
        showlegend=True,
    )


def fishing(status: Status, spread: bool) -> Figure:
    values = intervals(status.fishing_over_msy)
    # A few replicates that are fished out would flatten the rest.
    highest = max(v.estimate for v in values)
    top = 1.15 * max(1, highest, min(2 * highest, spread * max(v.upper for v in values)))
    return figure(
        [
            _level(status.years, 1, "MSY level", _LIMIT, "dash"),
            *_trajectory(status.years, values, "Fishing", spread),
        ],
        _years_axis(status.years),
        axis("Times its MSY level", range=[0, top], hoverformat=".2f"),
        showlegend=True,
    )


def harvest(tonnes: Mapping[int, float]) -> Figure:
    years = list(tonnes)
    bars = {
        "type": "bar", "name": "Harvest (t)", "x": years, "y": compact(list(tonnes.values())),
        "marker": {"color": [theme.HISTORY] * (len(years) - 1) + [theme.MEY]},
    }  # fmt: skip
    return figure([bars], _years_axis(years), axis("t a year", hoverformat=",.4~r"))


def trend(indicator: Indicator) -> Figure:
    """From zero, so that a small change looks small."""
    years, values = list(indicator.values), np.array(list(indicator.values.values()))
    ends = sorted({years[0], years[-1]})
    ticks = {"tickmode": "array", "tickvals": ends, "ticktext": list(map(indicator.name_of, ends))}
    points = line(years, values, indicator.unit or "Value", theme.MEY)
    points["hovertemplate"] = "%{y:,.3~r}<extra></extra>"
    return figure(
        [points, _last(years[-1], values[-1], theme.MEY)],
        _years_axis(years, **ticks),
        axis(rangemode="tozero", nticks=3),
    )
