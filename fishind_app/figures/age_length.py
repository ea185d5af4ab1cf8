"""Age–length keys, proportions at age, and growth."""

from collections.abc import Mapping

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.figures import theme
from fishind_app.figures.fit_data import FITTED, points, year_axis
from fishind_app.figures.survival import age_axis
from fishind_app.figures.theme import Figure, axis, compact, figure, line
from fishind_app.indicators.ages.growth import Growth, GrowthFit
from fishind_app.indicators.ages.keys import Key
from fishind_app.indicators.ages.samples import Fish, Places

_SHADES = [[0, "#ffffff"], [1, FITTED]]
_STYLES = tuple(zip(theme.OWN_COLOURS, ("circle", "diamond", "square") * 2, strict=True))
_MOST_POINTS = 600

Groups = Mapping[str, tuple[Fish, GrowthFit]]


def _shaded(x: Array, y: Array, shares: Array, hover: str) -> theme.Trace:
    return {
        "type": "heatmap",
        "x": x.tolist(),
        "y": y.tolist(),
        "z": [
            [None if np.isnan(v) else round(100 * v, 1) for v in row] for row in shares.T.tolist()
        ],
        "zmin": 0,
        "colorscale": _SHADES,
        "colorbar": {"thickness": 10, "outlinewidth": 0, "ticksuffix": "%"},
        "hovertemplate": f"{hover}, age %{{y}}: %{{z}}%<extra></extra>",
        "hoverongaps": False,
    }


def key_shares(key: Key, width: float, length_title: str, plus_age: int | None) -> Figure:
    steps = np.round((key.classes - key.classes[0]) / width).astype(int)
    shares = np.full((steps[-1] + 1, len(key.ages)), np.nan)
    shares[steps[key.is_covered]] = key.shares[key.is_covered]
    edges = key.classes[0] + width * np.arange(len(shares) + 1)
    trace = _shaded(edges, key.ages * 1.0, shares, "Length %{x}")
    return figure(
        [trace],
        axis(length_title, showgrid=False),
        age_axis(key.ages, plus_age),
        hovermode="closest",
    )


def proportions(key: Key, plus_age: int | None) -> Figure:
    shares, errors = key.proportions()
    reach = 196 * errors
    bars = {
        "type": "bar", "x": key.ages.tolist(), "y": compact(100 * shares), "name": "By the key",
        "marker": {"color": theme.translucent(FITTED, 0.55)},
        "error_y": {"array": compact(reach), "arrayminus": compact(np.minimum(reach, 100 * shares)),
                    "width": 0, "color": theme.INK},
    }  # fmt: skip
    raw = 100 * key.aged.sum(axis=0) / key.aged.sum()
    aged = points(key.ages * 1.0, raw, "Aged fish alone", theme.MSY, marker={"symbol": "diamond"})
    y = axis("% of fish", rangemode="tozero", hoverformat=".1f")
    return figure([bars, aged], age_axis(key.ages, plus_age), y, showlegend=True)


def proportions_by_year(years: Places, ages: Places, shares: Array, plus_age: int | None) -> Figure:
    trace = _shaded(years * 1.0, ages * 1.0, shares, "%{x}")
    return figure([trace], year_axis(years), age_axis(ages, plus_age), hovermode="closest")


def growth_curves(groups: Groups, length_title: str, truth: Mapping[str, Growth] | None) -> Figure:
    traces = []
    for place, ((name, (fish, fit)), (colour, symbol)) in enumerate(
        zip(groups.items(), _STYLES, strict=False)
    ):
        kinds = np.unique(np.column_stack([fish.age, fish.length]), axis=0)
        kinds = kinds[:: len(kinds) // _MOST_POINTS + 1]
        ages = np.linspace(fish.age.min(), fish.age.max(), 60)
        x, mean, reach = (
            compact(ages),
            fit.growth.length_at(ages),
            fit.quantile * fit.error_at(ages),
        )
        marker = {"opacity": 0.25, "symbol": symbol}
        quiet = {"showlegend": False, "hoverinfo": "skip"}
        traces += [
            points(
                kinds[:, 0] + _aside(place, groups),
                kinds[:, 1],
                name,
                colour,
                marker=marker,
                **quiet,
            ),
            theme.band(x, mean - reach, mean + reach, colour, 0.25),
            line(x, mean, name, colour),
        ]
        if truth and name in truth:
            true = line(x, truth[name].length_at(ages), "Simulated truth", theme.INK, "dot")
            traces.append(true | {"showlegend": place == 0})
    x_axis = age_axis(_ages(groups)) | {"hoverformat": ".1f"}
    return figure(traces, x_axis, axis(length_title, hoverformat=".1f"), showlegend=True)


def growth_residuals(groups: Groups, title: str) -> Figure:
    """The mean at each age, with bars of one standard deviation."""
    traces = []
    for place, ((name, (fish, fit)), (colour, symbol)) in enumerate(
        zip(groups.items(), _STYLES, strict=False)
    ):
        ages, _, mean, sd = fit.residuals_by_age(fish.age, fish.length, fish.count)
        bars = {"array": compact(sd), "width": 0, "color": theme.translucent(colour, 0.4)}
        x = ages + _aside(place, groups)
        traces.append(points(x, mean, name, colour, error_y=bars, marker={"symbol": symbol}))
    y = axis(title, hoverformat=".2f")
    return figure(traces, age_axis(_ages(groups)), y, showlegend=True, hovermode="closest")


def _aside(place: int, groups: Groups) -> float:
    """So that one sex does not hide another."""
    return 0.14 * (place - (len(groups) - 1) / 2)


def _ages(groups: Groups) -> Array:
    return np.concatenate([fish.age for fish, _ in groups.values()])
