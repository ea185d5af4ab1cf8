"""How each stakeholder group would rank the scenarios."""

import math
from dataclasses import dataclass

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.figures import options as figures
from fishind_app.mse.measures import MEASURES
from fishind_app.mse.ranking import ranks, weighted_scores
from fishind_app.reports.comparison.parts import Cell, Matrix, Panel, Section
from fishind_app.reports.comparison.showing import Showing
from fishind_app.units import listed, quoted, read_number


@dataclass(frozen=True)
class Ranking:
    group: str
    weights: dict[str, float]
    scores: Array  # of the contending rows


def rankings(showing: Showing) -> tuple[list[Ranking], list[str]]:
    """With the reasons why any group is left out."""
    found, problems = [], []
    for number, group in enumerate(showing.aims.groups_for(showing.fishery), 1):
        name = group.name.strip() or f"Group {number}"
        try:
            weights = _weights(showing, group.weights)
        except ValueError as error:
            problems.append(f"{quoted(name)} is not ranked: {error}.")
            continue
        table = showing.estimates([MEASURES[key] for key in weights])[showing.contending]
        found.append(Ranking(name, weights, weighted_scores(table, np.array([*weights.values()]))))
    return found, problems


def _weights(showing: Showing, typed: dict[str, str]) -> dict[str, float]:
    weights = {}
    for key, text in typed.items():
        weight = read_number(text.strip() or "0")
        label = quoted(MEASURES[key].label if key in MEASURES else key)
        if isinstance(weight, str) or not (math.isfinite(weight) and 0 <= weight <= 1e6):
            raise ValueError(f"its weight for {label} must be a plain number, 0 or more")
        if weight and key not in showing.evaluation.status_quo.values:
            label = quoted(MEASURES[key].heading) if key in MEASURES else label
            raise ValueError(f"it weights {label}, which is not a measure of this fishery")
        weights[key] = weight
    if not any(weights.values()):
        raise ValueError("it gives no measure any weight")
    return {key: weight for key, weight in weights.items() if weight}


def _agreement(showing: Showing, found: list[Ranking], places: Array) -> str:
    names = [quoted(showing.outcomes[row].name, 80) for row in showing.contending]
    worst = places.max(axis=0)
    best = [name for name, place in zip(names, worst, strict=True) if place == worst.min()]
    which = listed(best) if len(best) < 4 else f"{len(best)} scenarios"
    if worst.min() == 1:
        return f"{'Every group' if len(found) > 1 else quoted(found[0].group)} puts {which} first."
    if worst.min() == len(names):
        return "There is no common ground: each scenario comes last for some group."
    return (
        f"The groups put different scenarios first. The nearest to common ground is {which}, "
        f"which every group has in its top {worst.min()}."
    )


def ranking(showing: Showing) -> Section:
    found, problems = rankings(showing)
    if not found:
        return Section([], notes=problems or ["Add a group, and weight what matters to it."])
    rows, judged = showing.contending, bool(showing.card.objectives)
    places = np.array([ranks(one.scores) for one in found])
    head = [
        Cell("Scenario"),
        *(Cell(one.group, "place and score") for one in found),
        *[Cell("Objectives met")] * judged,
    ]
    body = [
        [
            showing.name(rows[i], numbered=True),
            *(
                Cell(str(place[i]), f"{100 * one.scores[i]:.0f}", "shade-4" * int(place[i] == 1))
                for one, place in zip(found, places, strict=True)
            ),
            *[showing.met(rows[i])] * judged,
        ]
        for i in np.argsort(places.mean(axis=0), kind="stable")
    ]
    chart = figures.places(
        [showing.options[row] for row in rows],
        [one.group for one in found],
        np.array([one.scores for one in found]),
    )
    meaning = (
        f"For {showing.years}. On each measure the worst scenario shown scores 0 and the best 100, "
        "and a group’s score is its weighted mean of those. So scores change with the scenarios "
        "shown, and a weight is for the gap between their best and worst."
    )
    if showing.aims.groups is None:
        meaning += " These groups and weights are assumed, as a start. No real group gave them."
    if aside := len(showing.outcomes) - len(rows):
        meaning += f" Yardsticks and scenarios with another future are not ranked ({aside})."
    panels = [
        Panel("Places", matrix=Matrix(head, body)),
        Panel(
            "How the ranking moves",
            "Each line is a scenario, by its number.",
            chart,
            70 + 27 * max(len(rows), 3),
        ),
    ]
    return Section(panels, "two", _agreement(showing, found, places), meaning, problems)


def weights_table(showing: Showing) -> Matrix:
    found, _ = rankings(showing)
    keys = dict.fromkeys(key for one in found for key in one.weights)
    return Matrix(
        [Cell("Weights"), *(Cell(one.group) for one in found)],
        [
            [Cell(MEASURES[key].label), *(Cell(f"{one.weights.get(key, 0):g}") for one in found)]
            for key in keys
        ],
    )
