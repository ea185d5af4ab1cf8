"""Figures of why an index differs from the raw rate, and of how well its model fits."""

import numpy as np

from fishind_app.figures import theme
from fishind_app.figures.catch_rates import (
    MOST_LINES,
    RELATIVE,
    over_time,
    series,
    styles,
    time_axis,
    times_of,
)
from fishind_app.figures.theme import BLUE, RED, Figure, Trace, axis, compact, figure, line, plain
from fishind_app.indicators.catch_rates.influence import Influence
from fishind_app.indicators.catch_rates.standardise import Standardisation

_LARGEST_BUBBLE_PX = 18
_SCALES = {"lognormal": "Fitted log catch", "cube-root": "Fitted cube root of catch"}


def step(result: Standardisation, position: int) -> Figure:
    """One step beside the one before it, which for the first is the raw rate."""
    indices = [result.indices.by_time["raw"].to_numpy(), *result.steps.values()]
    times, top = times_of(result), 1.05 * float(np.max(indices))
    traces = [
        series(times, indices[position], "Before" if position else "Raw", theme.HISTORY, "dash"),
        series(times, indices[position + 1], "With it", BLUE),
    ]
    drawn = over_time(result, traces, RELATIVE, range=[0.9 * float(np.min(indices)), top])
    ticks = drawn["layout"]["xaxis"]
    ticks |= {"tickvals": ticks["tickvals"][::2], "ticktext": ticks["ticktext"][::2]}
    return drawn


def influences(result: Standardisation) -> Figure:
    traces = [
        series(times_of(result), influence.by_time, influence.term, *style)
        for influence, style in zip(result.influences[:MOST_LINES], styles(), strict=False)
    ]
    return over_time(result, traces, "Influence (1 is none)", rangemode="normal")


def coefficient_distribution_influence(result: Standardisation, influence: Influence) -> Figure:
    """Effects above, each year's shares of the records below, and influence beside those."""
    places, times = list(range(len(influence.levels))), times_of(result)
    names = [plain(level) for level in influence.levels]
    effects: Trace = {
        "type": "scatter", "mode": "markers", "x": places, "y": compact(influence.effects),
        "yaxis": "y2", "marker": {"color": BLUE, "size": 8}, "text": names,
        "hovertemplate": "%{text}: × %{y:.2f}<extra></extra>",
    }  # fmt: skip
    if influence.effect_log_se is not None:
        reach = np.exp(np.minimum(1.96 * influence.effect_log_se, 3))
        above, below = influence.effects * (reach - 1), influence.effects * (1 - 1 / reach)
        effects["error_y"] = {"array": compact(above), "arrayminus": compact(below), "color": BLUE}
    year, level = np.nonzero(influence.shares)
    shares = influence.shares[year, level]
    bubbles = {
        "type": "scatter", "mode": "markers", "x": level.tolist(), "y": times[year].tolist(),
        "marker": {"size": compact(_LARGEST_BUBBLE_PX * np.sqrt(shares / shares.max())),
                   "color": theme.translucent(theme.STATUS_QUO, 0.55), "line": {"width": 0}},
        "customdata": compact(shares),
        "text": [f"{names[j]}, {result.labels[i]}" for i, j in zip(year, level, strict=True)],
        "hovertemplate": "%{text}: %{customdata:.0%} of records<extra></extra>",
    }  # fmt: skip
    side = series(times, influence.by_time, "Influence", RED)
    side |= {"x": side["y"], "y": side["x"], "xaxis": "x2"}
    return figure(
        [effects, bubbles, side],
        axis(influence.term, tickvals=places, ticktext=names, domain=[0, 0.74], zeroline=False),
        time_axis(result, domain=[0, 0.7]),
        yaxis2=axis("Effect on catch", domain=[0.76, 1], anchor="x", zeroline=False, nticks=4),
        xaxis2=axis("Influence", domain=[0.8, 1], anchor="y", zeroline=False, nticks=4),
        hovermode="closest",
    )


def _points(x: list[float], y: list[float], opacity: float) -> Trace:
    marker = {"color": BLUE, "size": 5, "opacity": opacity}
    return {
        "type": "scatter",
        "mode": "markers",
        "x": x,
        "y": y,
        "marker": marker,
        "hoverinfo": "skip",
    }


def residuals_against_fit(result: Standardisation) -> Figure:
    found = result.residuals
    x = axis(_SCALES.get(result.parts[-1].kind, "Log of the fitted catch"), zeroline=False)
    return figure(
        [_points(compact(found.fitted), compact(found.residuals), 0.35)], x, axis("Residual (SDs)")
    )


def quantiles(result: Standardisation) -> Figure:
    found = result.residuals
    ends = found.normal_quantiles[[0, -1]]
    traces = [
        line(compact(ends), ends, "Normal", theme.MUTED, "dash") | {"hoverinfo": "skip"},
        _points(compact(found.normal_quantiles), compact(found.quantiles), 0.8),
    ]
    return figure(traces, axis("Normal quantile (SDs)"), axis("Residual (SDs)"))


def residuals_by_year(result: Standardisation) -> Figure:
    known = ~np.isnan(result.residuals.by_time[:, 0])
    names = ("lowerfence", "q1", "median", "q3", "upperfence")
    boxes: Trace = dict(zip(names, map(compact, result.residuals.by_time[known].T), strict=True))
    boxes |= {
        "type": "box",
        "x": times_of(result)[known].tolist(),
        "line": {"color": BLUE, "width": 1.5},
        "hoverinfo": "skip",
    }
    return figure([boxes], time_axis(result), axis("Residual (SDs)"))


def box_cox(result: Standardisation) -> Figure:
    profile = result.box_cox
    trace = line(compact(profile.lambdas), profile.log_likelihood, "Log-likelihood", BLUE)
    x = axis(
        "Power λ",
        tickvals=[-1, 0, 1 / 3, 1],
        ticktext=["−1", "0 (log)", "⅓", "1 (none)"],
        hoverformat=".2f",
    )
    return figure([trace], x, axis("Log-likelihood, from its best", hoverformat=",.1f"))
