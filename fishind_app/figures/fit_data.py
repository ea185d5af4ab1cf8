"""Observed against fitted."""

from typing import Any

import numpy as np

from fishind_app.assessment.fitting.observations import WHOLE_YEAR, Samples, Source
from fishind_app.assessment.fitting.residuals import SourceFit, class_middles
from fishind_app.assessment.fitting.retrospective import Hindcast
from fishind_app.engine.arrays import Array
from fishind_app.figures import theme
from fishind_app.figures.theme import Figure, Trace, axis, compact, figure, line, plain

FITTED, TRUE = theme.OWN_COLOURS[:2]
DIVERGING = [[0, TRUE], [0.5, "#ffffff"], [1, FITTED]]
_UNITS = {"fleet-rate": "kg a vessel-night", "survey-rate": "kg a shot", "biomass": "t"}
_CLASSES = {"lengths": "Length (mm)", "grades": "Grade (1 = smallest)", "ages": "Age (years)"}
_SEXES = {-1: ("", theme.INK), 0: ("females", TRUE), 1: ("males", FITTED)}


def year_axis(times: Any) -> dict[str, Any]:
    whole = {"dtick": 1} if np.ptp(times) < 6 else {}
    return axis("Fishing year", showgrid=False, tickformat="d", separatethousands=False, **whole)


def _when(times: Array) -> list[float]:
    return [round(time, 3) for time in times.tolist()]


def points(x: Array, y: Array, name: str, colour: str = theme.INK, **more: Any) -> Trace:
    size = 4 if len(x) > 60 else 6
    marker = {"color": colour, "size": size} | more.pop("marker", {})
    return line(_when(x), y, name, colour) | {"mode": "markers", "marker": marker, **more}


def _by_sex(source: Source) -> list[tuple[Any, str, str]]:
    sex = source.sex if isinstance(source, Samples) else np.full(len(source.year), -1)
    return [(sex == code, *_SEXES[code]) for code in sorted({*sex.tolist()})]


def over_time(found: SourceFit) -> Figure:
    """An index, or the mean size or age in each sample. Bars hold 95% of the fitted error."""
    source, traces = found.source, []
    if isinstance(source, Samples):
        above = below = 1.96 * found.sd
        title = f"Mean {_CLASSES[source.kind].lower()}"
    else:
        above, below = (found.observed * np.abs(np.expm1(z * found.sd)) for z in (1.96, -1.96))
        title = _UNITS.get(source.measures, "Index")
    for own, sex, colour in _by_sex(source):
        bars = {
            "array": compact(above[own]), "arrayminus": compact(below[own]), "width": 0,
            "thickness": 1, "color": theme.translucent(colour, 0.3),
            "visible": bool(own.sum() < 100),
        }  # fmt: skip
        time = source.time[own]
        fitted = line(_when(time), found.fitted[own], f"Fitted {sex}", colour if sex else FITTED)
        fitted["line"]["width"] = 1.3 if (source.month != WHOLE_YEAR).any() else 2
        traces += [
            points(time, found.observed[own], f"Observed {sex}", colour, error_y=bars),
            fitted,
        ]
    floor = {} if isinstance(source, Samples) else {"rangemode": "tozero"}
    y = axis(title, hoverformat=",.3r", **floor)
    return figure(traces, year_axis(source.time), y, showlegend=True, hovermode="closest")


def residuals(found: SourceFit) -> Figure:
    source = found.source
    traces = [
        points(source.time[own], found.residuals[own], sex or "Residual", colour)
        for own, sex, colour in _by_sex(source)
    ]
    reach = max(3.2, 1.1 * float(np.abs(found.residuals).max()))
    y = axis("Residual ÷ its SD", range=[-reach, reach], hoverformat=".2f")
    usual = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": -1.96, "y1": 1.96}
    usual |= {"layer": "below", "fillcolor": theme.translucent(FITTED, 0.07), "line": {"width": 0}}
    return figure(traces, year_axis(source.time), y, shapes=[usual], hovermode="closest")


def _shown_classes(samples: Samples, fitted: Array) -> slice:
    used = np.flatnonzero(samples.shares.mean(axis=0) + fitted.mean(axis=0) > 2e-4)
    return slice(used[0], used[-1] + 1)


def composition(found: SourceFit) -> Figure:
    """All the samples together, each weighted by its effective size."""
    samples, fitted, sizes = found.source, found.shares, found.sizes
    assert isinstance(samples, Samples) and fitted is not None and sizes is not None
    shown, traces = _shown_classes(samples, fitted), []
    x = class_middles(samples)[shown]
    for own, sex, colour in _by_sex(samples):
        seen, expected = (
            100 * np.average(shares[own], axis=0, weights=sizes[own])[shown]
            for shares in (samples.shares, fitted)
        )
        traces += [
            points(x, seen, f"Observed {sex}", colour),
            line(compact(x), expected, f"Fitted {sex}", colour if sex else FITTED),
        ]
    names = {"tickvals": compact(x), "ticktext": list(map(plain, samples.labels[shown]))}
    x_axis = axis(_CLASSES[samples.kind], **(names if samples.kind == "grades" else {}))
    y = axis("% of a sample", rangemode="tozero", hoverformat=".1f")
    return figure(traces, x_axis, y, showlegend=True)


def class_residuals(found: SourceFit) -> Figure:
    """Pearson residuals, as bubbles. A diagonal stripe is a year class that the model misses."""
    samples, fitted, sizes = found.source, found.shares, found.sizes
    assert isinstance(samples, Samples) and fitted is not None and sizes is not None
    pearson = (samples.shares - fitted) / np.sqrt(fitted * (1 - fitted) / sizes[:, None])
    shown = _shown_classes(samples, fitted)
    time, middle = np.meshgrid(
        samples.time + 0.04 * samples.sex.clip(0), class_middles(samples)[shown], indexing="ij"
    )
    traces = []
    for sign, name, colour in ((1, "More than fitted", FITTED), (-1, "Fewer", TRUE)):
        own = sign * pearson[:, shown] > 0.5
        size = np.abs(pearson[:, shown][own])
        marker = {"size": np.round(4 * np.sqrt(size.clip(max=9)), 1).tolist(), "opacity": 0.6}
        marker |= {"symbol": "circle" if sign > 0 else "circle-open", "line": {"width": 0}}
        traces.append(points(time[own], middle[own], name, colour, marker=marker, hoverinfo="skip"))
    y = axis(_CLASSES[samples.kind], **({"dtick": 1} if samples.kind == "grades" else {}))
    return figure(traces, year_axis(samples.time), y, showlegend=True)


def hindcast(forecasts: Hindcast) -> Figure:
    source = forecasts.source
    recent = source.time > forecasts.time.min() - 4
    traces = [
        points(source.time[recent], source.value[recent], "Observed"),
        points(forecasts.time, forecasts.forecast, "Forecast", FITTED, marker={"symbol": "x"}),
        points(
            forecasts.time, forecasts.naive, "No change", TRUE, marker={"symbol": "circle-open"}
        ),
    ]
    y = axis(_UNITS.get(source.measures, "Index"), rangemode="tozero", hoverformat=",.3r")
    return figure(traces, year_axis(source.time[recent]), y, showlegend=True, hovermode="closest")
