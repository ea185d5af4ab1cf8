"""Figures of reference points."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fishind_app.assessment.intervals import Interval
from fishind_app.assessment.reference_points import ReferencePoints
from fishind_app.figures import theme
from fishind_app.figures.scales import scale_for
from fishind_app.figures.theme import Figure, Trace, axis, band, compact, figure, line
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.stand_in import TODAYS_NIGHTS, has_stand_in
from fishind_app.mse.measures import MEASURES

_TARGETS = {"msy": (theme.MSY, "dash"), "mey": (theme.MEY, "solid")}
_OTHER_FORMS = {
    "mey_double_days": ("At MEY with twice the nights a vessel", "#56B4E9", "dashdot"),
    "mey_variable": ("At MEY before fixed costs", "#009E73", "dot"),
}
QUADRANTS = {
    "Healthy": "#009E73",
    "Overfishing": "#F0E442",
    "Overfished": "#F0E442",
    "Overfished,<br>overfishing": "#D55E00",
}
_MOST_KOBE_POINTS = 300


def _ribbon(
    x: Sequence[Any],
    values: Sequence[Interval],
    name: str,
    colour: str,
    dash: str,
    factor: float = 1,
) -> list[Trace]:
    lower, middle, upper = factor * np.array([(v.lower, v.estimate, v.upper) for v in values]).T
    return [band(x, lower, upper, colour, 0.15), line(x, middle, name, colour, dash)]


def _against_effort(
    fishery: Fishery, points: ReferencePoints, traces: list[Trace], y_title: str, **layout: Any
) -> Figure:
    """Curves with upright lines at the present effort, MEY and MSY."""
    quantities = points.fleet.quantities
    marks = [
        (target.upper(), quantities[f"effort_{target}"].estimate, colour, "start")
        for target, (colour, _) in _TARGETS.items()
        if f"effort_{target}" in quantities
    ]
    if fishery.status_quo.effort_nights is not None:
        marks.append(("Now", fishery.status_quo.effort_nights, theme.STATUS_QUO, "end"))
    title = "Effort (vessel-nights a year)"
    if has_stand_in(fishery):  # whose nights are a percentage
        title, at_msy = (
            "Effort (% of today’s)",
            TODAYS_NIGHTS * quantities["relative_effort_msy"].estimate,
        )
        marks = [
            ("MSY", at_msy, theme.MSY, "start"),
            ("Now", TODAYS_NIGHTS, theme.STATUS_QUO, "end"),
        ]
    shapes = [
        {
            "type": "line", "x0": nights, "x1": nights, "yref": "paper", "y0": 0, "y1": 1,
            "line": {"color": colour, "width": 1.5, "dash": "dot"},
            "label": {"text": name, "textposition": end, "textangle": 0, "xanchor": "left",
                      "yanchor": "top" if end == "end" else "bottom",
                      "font": {"color": colour}},
        }
        for name, nights, colour, end in marks
    ]  # fmt: skip
    x = axis(title, hoverformat=",.0f", showgrid=False)
    return figure(traces, x, axis(y_title, hoverformat=",.3r"), shapes=shapes, **layout)


def yield_curve(fishery: Fishery, points: ReferencePoints) -> Figure:
    curves = points.curves
    traces = _ribbon(compact(curves.effort_nights), curves.harvest_t, "Harvest", theme.INK, "solid")
    return _against_effort(fishery, points, traces, "t a year")


def profit_curve(fishery: Fishery, points: ReferencePoints) -> Figure:
    curves, nights = points.curves, compact(points.curves.effort_nights)
    largest = max(abs(v.estimate) for v in curves.profit + curves.profit_variable)
    scale = scale_for(MEASURES["profit"], fishery, largest)
    traces = [
        *_ribbon(nights, curves.profit, "After all costs", theme.INK, "solid", scale.factor),
        *_ribbon(
            nights, curves.profit_variable, "After variable costs", "#009E73", "dash", scale.factor
        ),
    ]
    return _against_effort(fishery, points, traces, scale.title, showlegend=True)


def monthly_catch_rates(
    fishery: Fishery,
    catch_rates: Mapping[str, Sequence[Interval]],
    source: str,
    has_key: bool = True,
) -> Figure:
    """Of the whole fishery or of a region. `source` is `fishery` or `survey`."""
    traces = []
    for target, (colour, dash) in _TARGETS.items():
        if rates := catch_rates.get(f"{source}_{target}"):
            traces += _ribbon(fishery.months, rates, f"At {target.upper()}", colour, dash)
    for target, style in _OTHER_FORMS.items():
        if rates := catch_rates.get(f"{source}_{target}"):
            traces.append(line(fishery.months, np.array([r.estimate for r in rates]), *style))
    unit = "kg a vessel-night" if source == "fishery" else "kg a shot"
    y = axis(unit, rangemode="tozero", hoverformat=",.3r")
    return figure(traces, axis("Month", showgrid=False), y, showlegend=has_key)


def kobe(points: ReferencePoints) -> Figure:
    status = points.status
    biomass = np.median(status.biomass_over_msy, axis=1)
    fishing = np.median(status.fishing_over_msy, axis=1)
    cloud_x = status.biomass_over_msy[-1, :_MOST_KOBE_POINTS]
    cloud_y = status.fishing_over_msy[-1, :_MOST_KOBE_POINTS]
    right = 1.06 * float(max(2, biomass.max(), cloud_x.max()))
    top = 1.06 * float(max(2, fishing.max(), cloud_y.max()))
    first, last = status.years[0], status.years[-1]
    traces: list[Trace] = [
        {
            "type": "scatter", "mode": "markers", "name": f"{last}, by replicate",
            "x": compact(cloud_x), "y": compact(cloud_y), "hoverinfo": "skip",
            "marker": {"color": theme.MEY, "size": 5, "opacity": 0.3},
        },
        {
            "type": "scatter", "mode": "lines+markers", "name": f"{first} to {last}, median",
            "x": compact(biomass), "y": compact(fishing), "text": [str(y) for y in status.years],
            "line": {"color": theme.STATUS_QUO, "width": 1}, "marker": {"size": 4},
            "hovertemplate": "%{text}: biomass %{x:.2f}, fishing %{y:.2f}<extra></extra>",
        },
        {
            "type": "scatter", "mode": "markers+text", "text": [f"<b>{last}</b>"],
            "x": compact(biomass[-1:]), "y": compact(fishing[-1:]), "textposition": "top center",
            "marker": {"color": "white", "size": 11, "line": {"color": theme.INK, "width": 3}},
            "hoverinfo": "skip", "showlegend": False,
        },
    ]  # fmt: skip
    if max(np.ptp(cloud_x), np.ptp(cloud_y)) < 1e-3:  # no errors are known
        del traces[0]
        traces[0]["name"] = f"{first} to {last}"
    return on_kobe_plot(traces, "Biomass ÷ biomass at MSY", right, top, showlegend=True)


def on_kobe_plot(
    traces: list[Trace], stock: str, right: float, top: float, **layout: Any
) -> Figure:
    """Each quadrant is named, so that its colour is not the only clue."""
    bottom = -0.04 * top
    corners = [
        (1, right, bottom, 1, "top right"),
        (1, right, 1, top, "top right"),
        (0, 1, bottom, 1, "bottom left"),
        (0, 1, 1, top, "top left"),
    ]
    shapes = [
        {
            "type": "rect", "x0": x0, "x1": x1, "y0": y0, "y1": y1, "layer": "below",
            "fillcolor": theme.translucent(colour, 0.18), "line": {"color": "white", "width": 2},
            "label": {"text": name, "textposition": corner, "font": {"color": theme.MUTED}},
        }
        for (x0, x1, y0, y1, corner), (name, colour) in zip(corners, QUADRANTS.items(), strict=True)
    ]  # fmt: skip
    x = axis(stock, range=[0, right], showgrid=False, zeroline=False)
    y = axis("Fishing mortality ÷ that at MSY", range=[bottom, top], showgrid=False, zeroline=False)
    return figure(traces, x, y, shapes=shapes, hovermode="closest", **layout)
