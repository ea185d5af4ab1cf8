"""What more days of monitoring buy."""

from collections.abc import Mapping

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.figures import theme
from fishind_app.figures.fit_data import points
from fishind_app.figures.theme import Figure, axis, band, compact, figure, line

_SHARE = "Share of older fish"


def power_curves(days: Array, by_decline: Mapping[float, Array], wanted: float) -> Figure:
    styles = zip(by_decline.items(), theme.OWN_COLOURS, theme.DASHES, strict=False)
    traces = [
        line(compact(days), power, f"{decline:g}% decline", colour, dash)
        for (decline, power), colour, dash in styles
    ]
    aim = line([0, float(days[-1])], np.full(2, wanted), "Power wanted", theme.HISTORY, "dot")
    x = axis("Days in a survey", rangemode="tozero", hoverformat=",.0f")
    y = axis("Chance of detecting it (%)", range=[0, 1.02], tickformat=".0%")
    return figure([*traces, aim | {"hoverinfo": "skip"}], x, y, showlegend=True)


def narrowing_limits(days: Array, share: float, lower: Array, upper: Array, needed: int) -> Figure:
    at = compact(days)
    mark = line([needed] * 2, np.array([lower[0], upper[0]]), "Days needed", theme.MSY, "dot")
    traces = [
        band(at, lower, upper, theme.MEY, 0.15),
        line(at, upper, "Upper limit", theme.MEY, "dash") | {"showlegend": False},
        line(at, np.full(len(at), share), "Share", theme.MEY),
        line(at, lower, "Lower limit", theme.MEY, "dash") | {"showlegend": False},
        mark | {"hoverinfo": "skip"},
    ]
    x = axis("Days sampled", rangemode="tozero", hoverformat=",.0f")
    return figure(traces, x, axis(_SHARE, hoverformat=".3f"), showlegend=True)


def daily_shares(fish: Array, older: Array, share: float, truth: float | None) -> Figure:
    """Days with the same number of fish are spread a little, so that each can be seen."""
    sizes = np.geomspace(1, fish.max() + 1, 60)
    reach = 1.96 * np.sqrt(share * (1 - share) / sizes)
    nudged = fish + np.random.default_rng(0).uniform(-0.3, 0.3, len(fish))
    traces = [
        band(compact(sizes), (share - reach).clip(0), (share + reach).clip(0, 1), theme.MEY, 0.15),
        points(nudged, older / fish, "A day", marker={"opacity": 0.5}),
        line(compact(sizes), np.full(len(sizes), share), "Estimate", theme.MEY),
    ]
    if truth is not None:
        traces.append(
            line(compact(sizes), np.full(len(sizes), truth), "Truth", theme.OWN_COLOURS[2], "dash")
        )
    x, y = axis("Fish aged on the day", hoverformat=",.0f"), axis(_SHARE, hoverformat=".2f")
    return figure(traces, x, y, showlegend=True, hovermode="closest")
