"""Survival by year, and observed against fitted ages."""

from collections.abc import Callable, Mapping

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.figures import theme
from fishind_app.figures.fit_data import FITTED, TRUE, points, year_axis
from fishind_app.figures.theme import Figure, axis, compact, figure, line
from fishind_app.indicators.ages.samples import Places
from fishind_app.indicators.ages.survival import Survival

MOST_PANELS, _COLUMNS = 24, 4
_BESIDE = ((theme.HISTORY, "square-open"), (theme.OWN_COLOURS[2], "x-thin-open"))


def age_axis(
    ages: Places | Array, plus_age: int | None = None, title: str = "Age (years)", ticks: int = 10
) -> dict[str, object]:
    """With at most so many ticks, at whole ages, and one of them at any plus group."""
    step = next(step for step in (1, 2, 5, 10, 20, 50, 100) if np.ptp(ages) < step * ticks)
    marks = {"dtick": step, "tick0": 0, "tickangle": 0}
    plus = {"tick0": plus_age, "labelalias": {str(plus_age): f"{plus_age}+"}}
    marks_plus = plus if plus_age == np.max(ages) else {}
    return axis(title, showgrid=False, zeroline=False, **marks | marks_plus)


def by_year(
    found: Survival,
    name: str,
    years: Places,
    beside: Mapping[str, Array],
    truth: Mapping[int, float] | None,
) -> Figure:
    """`beside` holds other methods' estimates for `years`."""
    shown = (found.years >= found.sample_years[0]) & ~np.isnan(found.estimate)
    point, lower, upper = found.estimate[shown], found.lower[shown], found.upper[shown]
    # One interval with no upper limit must not flatten the rest.
    top = 1.05 * max(1.0, point.max(), min(upper.max(), 2 * point.max()))
    bars = {
        "array": compact(upper.clip(max=2 * top) - point), "arrayminus": compact(point - lower),
        "width": 0, "thickness": 2, "color": theme.translucent(FITTED, 0.4),
    }  # fmt: skip
    traces = [
        points(found.years[shown] * 1.0, point, name, FITTED, error_y=bars, marker={"size": 8})
    ]
    for (other, values), (colour, symbol) in zip(beside.items(), _BESIDE, strict=False):
        known = ~np.isnan(values)
        traces.append(
            points(years[known] * 1.0, values[known], other, colour, marker={"symbol": symbol})
        )
    if truth:
        traces.append(line([*truth], np.array([*truth.values()]), "Simulated truth", TRUE, "dash"))
    y = axis("Share surviving a year", range=[0, top], hoverformat=".2f")
    return figure(traces, year_axis(years), y, showlegend=True)


def ages_by_year(
    found: Survival, name_of: Callable[[int], str], plus_age: int | None
) -> tuple[Figure, int]:
    """A panel for each year, and the height that they need."""
    shown = np.flatnonzero(found.observed.any(axis=1))[-MOST_PANELS:]
    columns = min(len(shown), _COLUMNS)
    rows, ages = -(-len(shown) // columns), found.ages.tolist()
    totals = found.observed[shown].sum(axis=1, keepdims=True)
    observed, fitted = 100 * found.observed[shown] / totals, 100 * found.fitted[shown] / totals
    top = 1.1 * float(np.nanmax([observed, fitted]))
    traces, axes, labels = [], {}, []
    for place, at in enumerate(shown):
        n = str(place + 1) if place else ""
        on, known = {"xaxis": f"x{n}", "yaxis": f"y{n}"}, ~np.isnan(fitted[place])
        bars = {"type": "bar", "x": ages, "y": compact(observed[place]), "name": "Observed"}
        curve = line(found.ages[known].tolist(), fitted[place][known], "Fitted", FITTED)
        traces += [bars | on | {"marker": {"color": "#b7c2c8"}}, curve | on]
        is_low, is_left = place >= len(shown) - columns, place % columns == 0
        axes[f"xaxis{n}"] = age_axis(found.ages, plus_age, "Age" * is_low, 5 if columns > 1 else 10)
        axes[f"yaxis{n}"] = axis(
            "% of fish" * is_left, range=[0, top], showticklabels=is_left, hoverformat=".1f"
        )
        labels.append(
            {"text": name_of(found.sample_years[at]), "showarrow": False, "x": 1, "y": 1,
             "xref": f"x{n} domain", "yref": f"y{n} domain"}
        )  # fmt: skip
    grid = {"rows": rows, "columns": columns, "pattern": "independent", "xgap": 0.15, "ygap": 0.3}
    drawn = figure(
        traces, axes.pop("xaxis"), axes.pop("yaxis"), grid=grid, annotations=labels, **axes
    )
    return drawn, max(280, 40 + 120 * rows)


def pooled_ages(found: Survival, plus_age: int | None) -> Figure:
    """Over the years that have a fit."""
    has_fit = ~np.isnan(found.fitted).all(axis=1)
    observed, fitted = found.observed[has_fit].sum(axis=0), found.fitted[has_fit].sum(axis=0)
    seen, known = observed > 0.01, fitted > 0.01
    traces = [
        points(found.ages[seen] * 1.0, observed[seen], "Observed"),
        line(found.ages[known].tolist(), fitted[known], "Fitted", FITTED),
    ]
    y = axis("Fish (log scale)", type="log", minorloglabels="complete", hoverformat=",.0f")
    return figure(traces, age_axis(found.ages, plus_age), y, showlegend=True)


def residuals(found: Survival, plus_age: int | None) -> Figure:
    """Pearson's, as circles of that area."""
    pearson = np.nan_to_num((found.observed - found.fitted) / np.sqrt(found.fitted.clip(0.5)))
    year, age = np.meshgrid(found.sample_years * 1.0, found.ages * 1.0, indexing="ij")
    traces = []
    for sign, name, colour, symbol in (
        (1, "More than fitted", FITTED, "circle"),
        (-1, "Fewer", TRUE, "circle-open"),
    ):
        own = sign * pearson > 0.1
        size = np.abs(pearson[own])
        marker = {"size": compact(7 * np.sqrt(size.clip(max=9))), "symbol": symbol}
        hover = {
            "customdata": compact(pearson[own]),
            "hovertemplate": "%{x}, age %{y}: %{customdata:.1f}",
        }
        traces.append(points(year[own], age[own], name, colour, marker=marker, **hover))
    x, y = year_axis(found.sample_years), age_axis(found.ages, plus_age)
    return figure(traces, x, y, showlegend=True, hovermode="closest")
