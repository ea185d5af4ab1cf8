"""Figures of an index and of fishing power. A year without records is a gap in a line."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from fishind_app.engine.arrays import Array
from fishind_app.figures import theme
from fishind_app.figures.theme import (
    BLUE,
    GREEN,
    RED,
    Figure,
    Trace,
    axis,
    band,
    compact,
    figure,
    line,
)
from fishind_app.indicators.catch_rates.standardise import Standardisation

RELATIVE = "Times the mean"
_DASHES = ("solid", "dash", "dashdot", "dot")
_MOST_TICKS = 8
MOST_LINES = 12


def times_of(result: Standardisation) -> Array:
    return result.indices.by_time["time"].to_numpy()


def time_axis(result: Standardisation, **settings: Any) -> dict[str, Any]:
    every = -(-len(result.labels) // _MOST_TICKS)
    ticks = {"tickvals": times_of(result)[::every].tolist(), "ticktext": result.labels[::every]}
    return axis("Fishing year", showgrid=False, hoverformat="d", **ticks | settings)


def _runs(times: Array) -> list[np.ndarray]:
    return np.split(np.arange(len(times)), np.flatnonzero(np.diff(times) > 1) + 1)


def series(times: Array, values: Any, name: str, colour: str, dash: str = "solid") -> Trace:
    x: list[float | None] = []
    y: list[float | None] = []
    for run in _runs(times):
        x += [*times[run].tolist(), None]
        y += [*compact(np.asarray(values)[run]), None]
    trace = line([], np.empty(0), name, colour, dash)
    return trace | {"x": x, "y": y, "mode": "lines+markers", "marker": {"size": 4}}


def _spread(times: Array, lower: Any, upper: Any, colour: str) -> list[Trace]:
    lower, upper = np.asarray(lower), np.asarray(upper)
    traces = []
    for run in _runs(times):
        x = times[run].tolist()
        if len(run) == 1:  # a year on its own gets a bar
            x, run = [x[0] - 0.15, x[0] + 0.15], np.repeat(run, 2)
        traces.append(band(x, lower[run], upper[run], colour, 0.16))
    return traces


def over_time(result: Standardisation, traces: list[Trace], title: str, **y: Any) -> Figure:
    y_axis = axis(title, **{"rangemode": "tozero", "hoverformat": ",.3r"} | y)
    return figure(traces, time_axis(result), y_axis, showlegend=True)


def _rings(rows: pd.DataFrame, column: str) -> list[Trace]:
    filled = rows[rows["filled"] > 1e-9]
    marker = {"symbol": "circle-open", "size": 11, "color": theme.INK, "line": {"width": 1.5}}
    rings = {
        "type": "scatter",
        "mode": "markers",
        "name": "Partly or wholly filled in",
        "marker": marker,
    }
    points = {"x": filled["time"].tolist(), "y": compact(filled[column]), "hoverinfo": "skip"}
    return [rings | points] * bool(len(filled))


def _truth(times: Array, truth: Mapping[int, float] | None) -> list[Trace]:
    if truth is None:
        return []
    values = np.array([truth[time] for time in times])
    return [series(times, values, "Truth (simulated)", theme.INK, "dot") | {"mode": "lines"}]


def index(result: Standardisation, truth: Mapping[int, float] | None) -> Figure:
    rows, times = result.indices.by_time, times_of(result)
    traces = [
        *_spread(times, rows["lower"], rows["upper"], BLUE),
        series(times, rows["estimate"], "Standardised", BLUE),
        series(times, rows["raw"], "Raw", RED, "dash"),
        *_truth(times, truth),
        *_rings(rows, "estimate"),
    ]
    return over_time(result, traces, RELATIVE)


def real_units(result: Standardisation) -> Figure:
    rows, times = result.indices.by_time, times_of(result)
    traces = _spread(times, rows["rate_lower"], rows["rate_upper"], BLUE)
    traces += [series(times, rows["rate"], "Standardised", BLUE), *_rings(rows, "rate")]
    return over_time(result, traces, result.unit)


def styles() -> Any:
    colours = (*theme.OWN_COLOURS, *theme.PRESET_COLOURS)
    return zip(cycle(colours), cycle(_DASHES))


def by_level(result: Standardisation, factor: str) -> Figure:
    """The levels that have the most records."""
    rows, column = result.indices.by_factor[factor], f"by {factor}"
    busiest = rows.groupby(column)["records"].sum().nlargest(MOST_LINES).index
    rows = rows[rows[column].isin(busiest)]
    traces = [
        series(part["time"].to_numpy(), part["rate"], str(level), *style)
        for (level, part), style in zip(rows.groupby(column, sort=False), styles(), strict=False)
    ]
    return over_time(result, traces + _rings(rows, "rate"), result.unit)


def fishing_power(result: Standardisation, truth: Mapping[int, float] | None) -> Figure:
    times, traces = times_of(result), []
    if (power := result.power) is not None:
        traces += _spread(times, power["lower"], power["upper"], BLUE)
        traces.append(series(times, power["estimate"], "Fishing power", BLUE))
        if np.ptp(power["gear"]) > 1e-9 and np.ptp(power["turnover"]) > 1e-9:
            traces.append(series(times, power["gear"], "Gear alone", RED, "dash"))
            traces.append(
                series(times, power["turnover"], "Fleet turnover alone", GREEN, "dashdot")
            )
    if result.known_power is not None:
        traces.append(
            series(times, result.known_power, "Assumed, and divided out", theme.MUTED, "dash")
        )
    traces += _truth(times, truth)
    return over_time(result, traces, f"Times that of {result.labels[0]}", rangemode="normal")


def side_by_side(results: Mapping[str, Standardisation]) -> Figure:
    """Each is scaled to a mean of 1 over the years that all have, if there are any."""
    shared = set.intersection(*(set(times_of(result).tolist()) for result in results.values()))
    traces = []
    for (name, result), style in zip(results.items(), styles(), strict=False):
        rows = result.indices.by_time
        mean = rows["estimate"][rows["time"].isin(shared)].mean() if shared else 1
        traces.append(series(times_of(result), rows["estimate"] / (mean or 1), name, *style))
    return over_time(max(results.values(), key=lambda result: len(result.labels)), traces, RELATIVE)
