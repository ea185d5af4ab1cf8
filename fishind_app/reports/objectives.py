"""Objectives and their scores, in words."""

from dataclasses import asdict
from typing import Any

import numpy as np

from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.objectives.objective import Objective, Score
from fishind_app.reports.values import currency, has_width, written_range
from fishind_app.units import money, number, share

MOST_REPLICATES = 10_000
_DEFINITIONS = {
    "years": "Mean over years: the share of all years, in all futures, in which it holds.",
    "worst year": "Worst year: the share of futures in which it holds, in the year when fewest do.",
    "throughout": "Never once: the share of futures in which it fails in no year.",
    "last year": "Last year: the share of futures in which it holds at the end.",
    "mean": "The mean over all years and futures.",
}


def _percent(chance: float) -> str:
    return f"{100 * chance:.4g}%"


def _amount(objective: Objective, value: float, fishery: Fishery) -> str:
    if objective.quantity.is_money:
        return money(value, currency(fishery))
    return f"{number(100 * value)}%" if objective.quantity.is_share else number(value)


def _in_full(objective: Objective, value: float, fishery: Fishery, figures: int) -> str:
    quantity = objective.quantity
    size = float(f"{abs(value) * (100 if quantity.is_share else 1):.{figures}g}")
    sign, before = "−" * (value < 0), currency(fishery) * quantity.is_money
    return f"{sign}{before}{size:,.15g}{'%' * quantity.is_share}"


def statement(objective: Objective, fishery: Fishery, years: range) -> str:
    """As it was understood, with nothing left to a default."""
    quantity, unit = objective.quantity, objective.quantity.units[0]
    typed = _in_full(objective, objective.threshold, fishery, 10)
    amount = f"{typed}{unit[1:]}" if quantity.is_share else f"{typed} {unit}"
    chance = _percent(objective.chance)
    often = {
        "years": f"in {chance} of years",
        "worst year": f"in each year with a {chance} chance",
        "throughout": f"throughout in {chance} of futures",
        "last year": f"at the end in {chance} of futures",
        "mean": "on average",
    }[objective.counting]
    if len(years) == 1 and objective.counting != "mean":  # every way of counting is then the same
        often = f"with a {chance} chance"
    when = f"from {years[0]} to {years[-1]}" if len(years) > 1 else f"in {years[0]}"
    return f"{quantity.names[0].capitalize()} {objective.side} {amount} {often}, {when}"


def definition(objective: Objective) -> str:
    return _DEFINITIONS[objective.counting]


def written_score(objective: Objective, score: Score, fishery: Fishery) -> str:
    """With enough figures that a failure never looks equal to the bar, or a risk like none."""
    if not score.applies:
        return "no quota"
    value = score.value.estimate
    if objective.counting == "mean":
        return _written_mean(objective, value, fishery)
    if objective.chance <= 0.99 < value < 1:
        return share(value)
    looks_like = {f"{100 * level:.0f}" for level in (0, objective.chance, 1) if level != value}
    for places in range(4):
        if float(text := f"{100 * value:.{places}f}") not in map(float, looks_like):
            break
    return f"{text}%"


def _written_mean(objective: Objective, value: float, fishery: Fishery) -> str:
    """Rounding must not carry it onto the bar, or over it."""
    bar = objective.threshold
    if abs(value - bar) > 1e-6 * abs(bar):
        for figures in range(3, 8):
            if (float(f"{value:.{figures}g}") - bar) * np.sign(value - bar) > 1e-9 * abs(bar):
                break
        if figures > 3:
            return _in_full(objective, value, fishery, figures)
    return _amount(objective, value, fishery)


def written_error(objective: Objective, score: Score, fishery: Fishery) -> str:
    """The Monte Carlo interval, if it has any width."""
    if not (score.applies and has_width(score.value)):
        return ""
    if objective.counting != "mean":
        return written_range(score.value, "chance", fishery)
    ends = (_amount(objective, end, fishery) for end in (score.value.lower, score.value.upper))
    return " to ".join(dict.fromkeys(ends))


def mark(score: Score) -> str:
    return ("✓" if score.passes else "✗") + "?" * (not score.is_sure)


def score_json(score: Score) -> dict[str, Any]:
    return {
        "passes": score.passes,
        "applies": score.applies,
        "value": asdict(score.value) if score.applies else None,
        "replicates_needed": score.replicates_needed,
    }


def objective_json(objective: Objective, fishery: Fishery, years: range) -> dict[str, Any]:
    return {
        "text": objective.text,
        "statement": statement(objective, fishery, years),
        "counting": objective.counting,
        "required": objective.bar,
    }
