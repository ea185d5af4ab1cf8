"""Every candidate of a search or a tuning. A point's `customdata` is its place among the trials."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fishind_app.figures.theme import (
    HISTORY,
    INK,
    MEY,
    MSY,
    MUTED,
    Figure,
    Trace,
    axis,
    band,
    compact,
    figure,
    plain,
)
from fishind_app.mse.measures import Measure
from fishind_app.mse.objectives.objective import Objective
from fishind_app.mse.search.exploring import unbeaten
from fishind_app.mse.search.question import Question
from fishind_app.mse.search.rechecking import Findings
from fishind_app.mse.search.searching import Searched
from fishind_app.mse.search.trials import Trial
from fishind_app.mse.search.tuning import Tuned

Axis = dict[str, Any]

_FAILS = {"symbol": "x-thin", "size": 6, "line": {"color": MSY, "width": 1.3}}
_BEATEN = {"symbol": "circle-open", "size": 6, "color": HISTORY}
_PASSES = {"symbol": "circle", "size": 7, "color": MEY}
_ANSWER = {"symbol": "star", "size": 17, "color": "#F0E442", "line": {"color": INK, "width": 1.3}}
_USUAL = {"symbol": "square", "size": 10, "color": INK, "line": {"color": "white", "width": 1}}
_BAR = {"type": "line", "line": {"color": MUTED, "width": 1.5, "dash": "dash"}}


def binding(found: Findings) -> int | None:
    """The objective that the most candidates fail, of those on which candidates differ."""
    scores = enumerate(zip(*(trial.scores for trial in found.trials), strict=True))
    numbers = [n for n, own in scores if len({score.margin for score in own}) > 1]
    return min(numbers, key=lambda n: sum(t.scores[n].passes for t in found.trials), default=None)


def frontier(searched: Searched, objective: int | None = None) -> Figure:
    """The goal against the risk to that objective, or else against the stock."""
    found, usual = searched.findings, searched.status_quo
    question, trials = found.question, found.trials

    def across(trial: Trial) -> float:
        if objective is None:
            return trial.against
        value = trial.scores[objective].value.estimate
        return value if question.objectives[objective].counting == "mean" else 1 - value

    def points(name: str, places: Sequence[int], marker: dict[str, Any]) -> Trace:
        shown = [trials[n] for n in places]
        xy = [across(trial) for trial in shown], [trial.goal for trial in shown]
        return _points(name, *xy, shown, marker) | {"customdata": list(places)}

    passing = [n for n, trial in enumerate(trials) if trial.passes]
    safety = [
        trials[n].against if objective is None else trials[n].scores[objective].margin
        for n in passing
    ]
    kept = unbeaten([question.goal.sign * trials[n].goal for n in passing], safety)
    best = sorted((passing[n] for n in kept), key=lambda n: across(trials[n]))
    traces = [
        points("Fails", [n for n, trial in enumerate(trials) if not trial.passes], _FAILS),
        points("Passes, but beaten", sorted({*passing} - {*best}), _BEATEN),
        points("Frontier", best, _PASSES) | _joined(MEY),
        _points("Status quo", [across(usual)], [usual.goal], [usual], _USUAL),
        points("Answer", [] if found.winner_at is None else [found.winner_at], _ANSWER),
    ]
    y = _measure_axis(question, question.goal)
    if objective is None:
        return _figure(traces, _measure_axis(question, question.against), y, [])
    aim = question.objectives[objective]
    is_mean = aim.counting == "mean"
    bar = aim.bar if is_mean else 1 - aim.bar
    x = _score_axis(question, aim, f"Risk of missing objective {objective + 1}")
    return _figure(traces, x, y, [_BAR | {"x0": bar, "x1": bar, "yref": "paper", "y0": 0, "y1": 1}])


def tuning_curve(tuned: Tuned, of_goal: bool = False) -> Figure:
    """The objective's score, with its Monte Carlo band, or else the goal."""
    found, values = tuned.findings, tuned.values
    question, trials, dial = found.question, found.trials, tuned.tuning.dial
    scores = [trial.scores[0].value for trial in trials]
    heights = [trial.goal for trial in trials] if of_goal else [s.estimate for s in scores]

    def points(name: str, places: Sequence[int], marker: dict[str, Any]) -> Trace:
        xy = [values[n] for n in places], [heights[n] for n in places]
        return _points(name, *xy, [trials[n] for n in places], marker) | {"customdata": places}

    behind = {"type": "scatter", "mode": "lines", "hoverinfo": "skip", "showlegend": False}
    traces: list[Trace] = [
        behind | {"x": values, "y": compact(heights), "line": {"color": HISTORY, "width": 1.5}},
        points("Fails", [n for n, t in enumerate(trials) if not t.passes], _FAILS | {"size": 8}),
        points("Passes", [n for n, t in enumerate(trials) if t.passes], _PASSES),
        points("Answer", [] if found.winner_at is None else [found.winner_at], _ANSWER),
    ]
    lines: list[dict[str, Any]] = []
    if dial.now is not None and values[0] <= dial.now <= values[-1]:
        now = {"x0": dial.now, "x1": dial.now, "yref": "paper", "y0": 0, "y1": 1}
        label = {"text": "now", "textposition": "start", "textangle": 0, "xanchor": "left"}
        style = {"color": MUTED, "width": 1, "dash": "dot"}
        lines.append(_BAR | now | {"line": style, "label": label | {"yanchor": "bottom"}})
    if of_goal:
        return _figure(traces, axis(dial.label), _measure_axis(question, question.goal), lines)
    aim = question.objectives[0]
    lower, upper = np.array([(score.lower, score.upper) for score in scores]).T
    traces.insert(0, band(values, lower, upper, HISTORY, 0.2))
    lines.append(_BAR | {"y0": aim.bar, "y1": aim.bar, "xref": "paper", "x0": 0, "x1": 1})
    return _figure(traces, axis(dial.label), _score_axis(question, aim, "Chance it holds"), lines)


def _points(
    name: str, x: list[float], y: list[float], trials: Sequence[Trial], marker: dict[str, Any]
) -> Trace:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": compact(x),
        "y": compact(y),
        "text": [plain(trial.procedure.name) for trial in trials],
        "hovertemplate": f"%{{text}}<br>%{{y}} at %{{x}}<extra>{name}</extra>",
        "marker": marker,
        "cliponaxis": False,
    }


def _joined(colour: str) -> dict[str, Any]:
    return {"mode": "lines+markers", "line": {"color": colour, "width": 1.5}}


def _axis(question: Question, name: str, unit: str, is_money: bool, is_share: bool) -> Axis:
    ticks = {"tickformat": ".1~%", "hoverformat": ".1%"} if is_share else {"hoverformat": ",.4~r"}
    if is_money and (economics := question.fishery.economics):
        unit = f"{economics.currency} {unit}".strip()
        ticks = {"tickformat": "~s", "hoverformat": ".3s"}
    return axis(f"{name} ({unit})" if unit else name, **ticks)


def _measure_axis(question: Question, measure: Measure) -> Axis:
    is_share = measure.kind in ("ratio", "chance")
    return _axis(question, measure.label, measure.unit, measure.kind == "money", is_share)


def _score_axis(question: Question, aim: Objective, title: str) -> Axis:
    if aim.counting != "mean":
        return _axis(question, title, "", is_money=False, is_share=True)
    of = aim.quantity
    return _axis(question, f"Mean {of.names[0]}", of.units[0], of.is_money, of.is_share)


def _figure(traces: list[Trace], x: Axis, y: Axis, shapes: list[dict[str, Any]]) -> Figure:
    drawn = [trace for trace in traces if len(trace["x"])]
    return figure(drawn, x, y, shapes=shapes, showlegend=True, hovermode="closest")
