"""Figures of a strategy evaluation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.figures import theme
from fishind_app.figures.scales import MOST_FISHING, Scale, scale_for
from fishind_app.figures.theme import Figure, Trace, axis, band, compact, figure, line, plain
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.measures import MEASURES, Measure
from fishind_app.mse.outcome import Evaluation, Outcome

# Each outcome to draw, with its colour.
Shown = Sequence[tuple[Outcome, str]]

_QUANTILES = (0.025, 0.25, 0.5, 0.75, 0.975)
# What can be followed from year to year.
YEARLY = {
    key: MEASURES[key]
    for key in (
        *("harvest_t", "biomass_ratio", "profit", "catch_rate", "effort"),
        *("relative_catch_rate", "relative_effort", "egg_ratio"),
    )
} | {
    key: Measure(key, label, "× its level at MSY", "", key)
    for key, label in (
        ("spawning_over_msy", "Spawning against MSY"),
        ("fishing_over_msy", "Fishing mortality against MSY"),
    )
}
# Years, their rows from `Fan.rows`, and the line's name, colour and dash.
_Line = tuple[list[int], Array, str, str, str]


@dataclass(frozen=True)
class Fan:
    outer: float = 0.95  # the share of futures in the outer band
    singles: int = 0  # how many single futures are drawn

    def rows(self, series: Array) -> Array:
        """Five quantiles and then the single futures, each by year, from (years, R)."""
        tail = (1 - self.outer) / 2
        spread = np.quantile(series, (tail, 0.25, 0.5, 0.75, 1 - tail), axis=1)
        return np.vstack([spread, series[:, : self.singles].T])


_USUAL_FAN = Fan()


def history_label(evaluation: Evaluation) -> str:
    return f"History ({evaluation.fishery.source_of('history.harvest_t').origin} harvests)"


def dashes_for(shown: Shown) -> list[str]:
    """The status quo is dotted; other lines differ in dash as well as colour."""
    others = cycle(theme.DASHES)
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
    names = theme.rows_axis([plain(theme.shortened(outcome.name)) for outcome, _ in shown])
    marker = {
        "type": "line", "x0": usual, "x1": usual, "yref": "paper", "y0": 0, "y1": 1,
        "line": {"color": theme.STATUS_QUO, "width": 1, "dash": "dot"}, "layer": "below",
    }  # fmt: skip
    # Plotly would spread its ticks over the rounding error of values that are all the same.
    is_flat = np.ptp(spread) <= 1e-5 * np.abs(spread).max()
    limits = sorted([0.9 * usual, 1.1 * usual]) if is_flat and usual else None
    return figure(
        traces,
        axis(scale.title, tickangle=0, nticks=3, range=limits),
        names,
        shapes=[marker],
        hovermode="closest",
    )


def _lines(
    evaluation: Evaluation, key: str, shown: Shown, years_of_history: int | None, style: Fan
) -> list[_Line]:
    """Any history comes first, and the others start from its last year."""
    years, lines = list(evaluation.years), list[_Line]()
    futures = [style.rows(outcome.series[key]) for outcome, _ in shown]
    if (past := evaluation.history.get(key)) is not None:
        recent = slice(-years_of_history if years_of_history else None, None)
        past_years, before = (
            list(evaluation.fishery.history.years)[recent],
            style.rows(past[recent]),
        )
        lines.append((past_years, before, history_label(evaluation), theme.HISTORY, "solid"))
        years.insert(0, past_years[-1])
        futures = [np.hstack([before[:, -1:], future]) for future in futures]
    for (outcome, colour), future, dash in zip(shown, futures, dashes_for(shown), strict=True):
        lines.append((years, future, outcome.name, colour, dash))
    return lines


def _scale(evaluation: Evaluation, key: str, lines: Sequence[_Line]) -> Scale:
    largest = max(np.abs(rows).max() for _, rows, *_ in lines)
    scale = scale_for(YEARLY[key], evaluation.fishery, largest)
    top = max(MOST_FISHING, *(2 * float(rows[2, :2].max()) for _, rows, *_ in lines))
    if key == "fishing_over_msy" and largest > top:
        return replace(scale, title=f"{scale.title} (cut off)", top=top * scale.factor)
    return scale


def trajectory(
    evaluation: Evaluation,
    key: str,
    shown: Shown,
    years_of_history: int | None = None,
    style: Fan = _USUAL_FAN,
) -> Figure:
    """Medians with their bands, joined to history where the series has one."""
    lines = _lines(evaluation, key, shown, years_of_history, style)
    return _fan_chart(lines, _scale(evaluation, key, lines))


def side_by_side(
    evaluation: Evaluation, key: str, shown: Shown, years_of_history: int, style: Fan
) -> list[Figure]:
    """A figure for each outcome, all on one scale, and each with the status quo's median."""
    usual = (evaluation.status_quo, theme.STATUS_QUO)
    lines = _lines(evaluation, key, [*shown, usual], years_of_history, style)
    scale, past = _scale(evaluation, key, lines), lines[: -len(shown) - 1]
    values = np.concatenate([one[1].ravel() for one in lines]) * scale.factor
    high = scale.top or 1.04 * max(float(values.max()), 0)
    limits = [1.04 * min(float(values.min()), 0), high or 1]
    years, rows, name, colour, dash = lines[-1]
    charts = []
    for own in lines[len(past) : -1]:
        chart = _fan_chart([*past, (*own[:4], "solid")], scale)
        chart["data"].append(line(years, rows[2] * scale.factor, name, colour, dash))
        chart["layout"]["yaxis"]["range"] = limits
        chart["layout"]["xaxis"] |= {"nticks": 4, "dtick": None, "tickangle": 0}
        charts.append(chart)
    return charts


def limits(evaluation: Evaluation, shown: Shown, style: Fan = _USUAL_FAN) -> dict[str, Figure]:
    """What rules allow each year: a figure for `quota` and one for `effort`, if any sets it."""
    years, usual, found = list(evaluation.years), evaluation.fishery.status_quo, {}
    for sets, fixed, unit in (
        ("quota", usual.quota_t, "Quota (t a year)"),
        ("effort", usual.effort_nights, "Nights allowed a year"),
    ):
        lines: list[_Line] = [
            (years, style.rows(o.series["limit"]), o.name, colour, dash)
            for (o, colour), dash in zip(shown, dashes_for(shown), strict=True)
            if (rule := o.procedure.rule)
            and rule.needs
            and rule.sets == sets
            and "limit" in o.series
        ]
        if lines and fixed is not None:
            level = np.full((len(_QUANTILES), len(years)), fixed)
            lines.insert(0, (years, level, evaluation.status_quo.name, theme.STATUS_QUO, "dot"))
        if lines:
            found[sets] = _fan_chart(lines, Scale(1, unit))
    return found


def _fan_chart(lines: Sequence[_Line], scale: Scale) -> Figure:
    bands, thin, medians = [], [], []
    for years, rows, name, colour, dash in lines:
        low, q1, median, q3, high, *singles = rows * scale.factor
        bands += [band(years, low, high, colour, 0.1), band(years, q1, q3, colour, 0.18)]
        faint = {"line": {"color": colour, "width": 0.8}, "hoverinfo": "skip", "opacity": 0.8}
        thin += [line(years, single, name, colour) | faint for single in singles]
        mode = "lines" if len(years) > 1 else "markers"
        medians.append(line(years, median, name, colour, dash) | {"mode": mode})
    span = lines[-1][0][-1] - lines[0][0][0]
    x = axis("Fishing year", tickformat="d", showgrid=False, dtick=1 if span < 5 else None)
    y = axis(scale.title, rangemode="tozero", hoverformat=scale.hoverformat)
    y |= {"range": [0, scale.top]} if scale.top else {}
    known = {"type": "linear"}  # which spares Plotly from working it out at each change of a lever
    return figure(bands + thin + medians, x | known, y | known)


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
            round(100 * chance, 3)
            if month in levers.open_months and month not in levers.closed_areas.get(name, ())
            else None
            for month, chance in zip(fishery.months, own, strict=True)
        ]
        for name, own in zip(names or [""], outcome.closed_by_month.T.tolist(), strict=True)
    ]
    cells = {
        "type": "heatmap", "x": list(fishery.months), "y": list(map(plain, names or ["Fishery"])),
        "z": chances, "zmin": 0, "zmax": 100, "colorscale": [[0, "#f4f7f8"], [1, "#f0a070"]],
        "text": [[_whole(pct) for pct in row] for row in chances],
        "texttemplate": "%{text}", "textfont": {"color": theme.INK}, "showscale": False,
        "xgap": 2, "ygap": 2, "hoverongaps": False,
        "hovertemplate": "%{y}, %{x}: %{z:.1f}%<extra></extra>",
    }  # fmt: skip
    x = axis(showgrid=False, type="category", side="top", dtick=1, ticks="")
    y = axis(showgrid=False, type="category", autorange="reversed", ticks="")
    return figure([cells], x, y, hovermode="closest")


def closures_px(fishery: Fishery) -> int:
    return 50 + 26 * max(len(fishery.regions), 1)


def _whole(pct: float | None) -> str:
    """It never rounds "some" to none, or "most" to all."""
    if pct is None:
        return ""
    return plain("<1" if 0 < pct < 1 else ">99" if 99 < pct < 100 else f"{pct:.0f}")
