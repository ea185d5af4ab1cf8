"""Figures of a strategy evaluation."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.figures import theme
from fishind_app.figures.scales import Scale, scale_for
from fishind_app.figures.theme import Figure, Trace, axis, band, compact, figure, line, plain
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.measures import MEASURES
from fishind_app.mse.outcome import Evaluation, Outcome

# Each outcome to draw, with its colour.
Shown = Sequence[tuple[Outcome, str]]

DASHES = ("solid", "dash", "dashdot", "longdash")
_QUANTILES = (0.025, 0.25, 0.5, 0.75, 0.975)
_LONGEST_LABEL = 32
# Years, their quantiles, and the line's name, colour and dash.
_Fan = tuple[list[int], Array, str, str, str]


def history_label(evaluation: Evaluation) -> str:
    return f"History ({evaluation.fishery.source_of('history.harvest_t').origin} harvests)"


def dashes_for(shown: Shown) -> list[str]:
    """The status quo is dotted; other lines differ in dash as well as colour."""
    others = cycle(DASHES)
    return ["dot" if colour == theme.STATUS_QUO else next(others) for _, colour in shown]


def box_plot(evaluation: Evaluation, key: str, shown: Shown) -> Figure:
    """A box holds half of the futures and its whiskers 95%. The line is the status quo's median."""
    spread = np.array([np.quantile(outcome.values[key], _QUANTILES) for outcome, _ in shown])
    scale = scale_for(MEASURES[key], evaluation.fishery, np.abs(spread).max())
    traces: list[Trace] = []
    for row, (outcome, colour) in enumerate(shown):
        low, q1, median, q3, high = ([value] for value in compact(spread[row] * scale.factor))
        traces.append(
            {
                "type": "box", "orientation": "h", "y": [row], "name": plain(outcome.name),
                "lowerfence": low, "q1": q1, "median": median, "q3": q3, "upperfence": high,
                "line": {"color": colour, "width": 1.5}, "width": 0.62, "hoverinfo": "skip",
                "fillcolor": theme.translucent(colour, 0.35),
            }
        )  # fmt: skip
    # A box's own labels would call the whiskers its minimum and maximum.
    written = f":{scale.hoverformat}}}"
    traces.append(
        {
            "type": "scatter", "mode": "markers", "marker": {"opacity": 0, "size": 22},
            "x": compact(spread[:, 2] * scale.factor), "y": list(range(len(shown))),
            "text": [plain(outcome.name) for outcome, _ in shown],
            "customdata": [compact(row[[0, -1]] * scale.factor) for row in spread],
            "hovertemplate": f"%{{text}}<br>%{{x{written} (%{{customdata[0]{written} to "
            f"%{{customdata[1]{written}) {plain(scale.title)}<extra></extra>",
        }
    )  # fmt: skip
    usual = evaluation.status_quo.measures[key].estimate * scale.factor
    names = axis(
        tickvals=list(range(len(shown))),
        ticktext=[plain(_shortened(outcome.name)) for outcome, _ in shown],
        tickfont={"size": 11}, range=[len(shown) - 0.4, -0.6], showgrid=False, zeroline=False,
    )  # fmt: skip
    marker = {
        "type": "line", "x0": usual, "x1": usual, "yref": "paper", "y0": 0, "y1": 1,
        "line": {"color": theme.STATUS_QUO, "width": 1, "dash": "dot"}, "layer": "below",
    }  # fmt: skip
    # Plotly would spread its ticks over the rounding error of values that are all the same.
    is_flat = np.ptp(spread) <= 1e-5 * np.abs(spread).max()
    limits = sorted([0.9 * usual, 1.1 * usual]) if is_flat and usual else None
    return figure(
        traces,
        axis(scale.title, tickangle=0, nticks=4, range=limits),
        names,
        shapes=[marker],
        hovermode="closest",
    )


def trajectory(
    evaluation: Evaluation, key: str, shown: Shown, years_of_history: int | None = None
) -> Figure:
    """Medians with 50% and 95% bands, joined to history where the series has one."""
    future_years = list(evaluation.years)
    past = evaluation.history.get(key)
    futures = [np.quantile(outcome.series[key], _QUANTILES, axis=1) for outcome, _ in shown]
    scale = scale_for(MEASURES[key], evaluation.fishery, np.abs(futures).max())

    fans: list[_Fan] = []
    if past is not None:
        recent = slice(-years_of_history if years_of_history else None, None)
        past_years = list(evaluation.fishery.history.years)[recent]
        before = np.quantile(past[recent], _QUANTILES, axis=1)
        fans.append((past_years, before, history_label(evaluation), theme.HISTORY, "solid"))
        future_years.insert(0, past_years[-1])
        futures = [np.hstack([before[:, -1:], future]) for future in futures]
    for (outcome, colour), future, dash in zip(shown, futures, dashes_for(shown), strict=True):
        fans.append((future_years, future, outcome.name, colour, dash))
    return _fan_chart(fans, scale)


def limits(evaluation: Evaluation, shown: Shown) -> dict[str, Figure]:
    """What rules allow each year: a figure for `quota` and one for `effort`, if any sets it."""
    years, usual, found = list(evaluation.years), evaluation.fishery.status_quo, {}
    for sets, fixed, unit in (
        ("quota", usual.quota_t, "Quota (t a year)"),
        ("effort", usual.effort_nights, "Nights allowed a year"),
    ):
        fans: list[_Fan] = [
            (years, np.quantile(o.series["limit"], _QUANTILES, axis=1), o.name, colour, dash)
            for (o, colour), dash in zip(shown, dashes_for(shown), strict=True)
            if (rule := o.procedure.rule) and rule.needs and rule.sets == sets
        ]
        if fans and fixed is not None:
            level = np.full((len(_QUANTILES), len(years)), fixed)
            fans.insert(0, (years, level, evaluation.status_quo.name, theme.STATUS_QUO, "dot"))
        if fans:
            found[sets] = _fan_chart(fans, Scale(1, unit))
    return found


def _fan_chart(fans: Sequence[_Fan], scale: Scale) -> Figure:
    bands, lines = [], []
    for years, spread, name, colour, dash in fans:
        low, q1, median, q3, high = spread * scale.factor
        bands += [band(years, low, high, colour, 0.1), band(years, q1, q3, colour, 0.18)]
        mode = "lines" if len(years) > 1 else "markers"
        lines.append(line(years, median, name, colour, dash) | {"mode": mode})
    span = fans[-1][0][-1] - fans[0][0][0]
    x = axis("Fishing year", tickformat="d", showgrid=False, dtick=1 if span < 5 else None)
    y = axis(scale.title, rangemode="tozero", hoverformat=scale.hoverformat)
    return figure(bands + lines, x, y)


def effort_by_month(evaluation: Evaluation, shown: Shown) -> Figure:
    bars: list[Trace] = [
        {
            "type": "bar",
            "x": list(evaluation.fishery.months),
            "y": compact(outcome.nights_by_month),
            "name": plain(outcome.name),
            "marker": {"color": colour, "opacity": 0.45 if colour == theme.STATUS_QUO else 1},
        }
        for outcome, colour in shown
    ]
    y = axis("vessel-nights", rangemode="nonnegative", hoverformat=",.0f")
    return figure(bars, axis("Month", showgrid=False), y, bargap=0.25)


def closures(fishery: Fishery, outcome: Outcome) -> Figure:
    """The chance of an in-season closure. A month that is closed in any case is left blank."""
    assert outcome.closed_by_month is not None
    levers, names = outcome.procedure, [region.name for region in fishery.regions]
    chances = [
        [
            round(100 * chance, 1)
            if month in levers.open_months and month not in levers.closed_areas.get(name, ())
            else None
            for month, chance in zip(fishery.months, own, strict=True)
        ]
        for name, own in zip(names or [""], outcome.closed_by_month.T.tolist(), strict=True)
    ]
    cells = {
        "type": "heatmap", "x": list(fishery.months), "y": list(map(plain, names or ["Fishery"])),
        "z": chances, "zmin": 0, "zmax": 100, "colorscale": [[0, "#f4f7f8"], [1, "#f0a070"]],
        "text": [["" if pct is None else f"{pct:.0f}" for pct in row] for row in chances],
        "texttemplate": "%{text}", "textfont": {"color": theme.INK}, "showscale": False,
        "xgap": 2, "ygap": 2, "hoverongaps": False,
        "hovertemplate": "%{y}, %{x}: %{z}%<extra></extra>",
    }  # fmt: skip
    x = axis(showgrid=False, type="category", side="top", dtick=1)
    y = axis(showgrid=False, type="category", autorange="reversed")
    return figure([cells], x, y, hovermode="closest")


def _shortened(name: str) -> str:
    """The end is kept, because that is where a copy's name differs."""
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 12]}…{name[-11:]}"
