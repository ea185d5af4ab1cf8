"""The truth of a game, and what a rule and the status quo would have made of the same future."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fishind_app.assessment.history import shortfall_warnings
from fishind_app.assessment.input_checks import input_warnings
from fishind_app.assessment.scale_notes import scale_warnings
from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.limits import lever_nights
from fishind_app.mse.managing.game import Sets
from fishind_app.mse.managing.playing import Known, as_procedure, future_of
from fishind_app.mse.managing.rivals import Rival, rival_of
from fishind_app.mse.measures import measure_all
from fishind_app.mse.msy import against_msy, levels_of
from fishind_app.mse.objectives.objective import Objective, Score, score
from fishind_app.mse.objectives.reading import read_objective
from fishind_app.mse.procedure import Procedure, make_procedure
from fishind_app.mse.projection import project

YOU, RULE, STATUS_QUO = "you", "rule", "status_quo"


@dataclass(frozen=True)
class Course:
    """How the years went under one manager."""

    procedure: Procedure
    series: dict[str, Array]  # as `project` gives them, for one replicate
    limits: dict[Sets, Array]  # (years,) of those that it has
    values: dict[str, float]  # by measure


@dataclass(frozen=True)
class Verdict:
    objective: Objective
    years: range  # that were looked at
    is_due: bool  # if not, it is about other years, and is neither met nor missed
    scores: dict[str, Score]  # by manager
    shares: dict[str, float]  # of the years in which it held


@dataclass(frozen=True)
class Reveal:
    known: Known
    rival: Rival
    past_biomass_ratio: Array  # (years of history,)
    courses: dict[str, Course]  # by manager
    verdicts: tuple[Verdict, ...]
    warnings: tuple[str, ...]

    @property
    def true_biomass_ratio(self) -> Array:
        """(years of history and of play,) under the player."""
        return np.r_[self.past_biomass_ratio, self.courses[YOU].series["biomass_ratio"][:, 0]]


def reveal(known: Known, scenario: Procedure | None, objectives: Sequence[str] = ()) -> Reveal:
    """Over the years played. `scenario` has a rule, or is None for the plain one."""
    fishery, game, years = known.fishery, known.game, known.years
    if not years:
        raise InputError("There is nothing to reveal until one year has been decided.")
    future, rival = future_of(fishery, game.number, len(years)), rival_of(known, scenario)
    procedures = {
        YOU: as_procedure(fishery, game),
        RULE: rival.procedure,
        STATUS_QUO: make_procedure(fishery, "Status quo"),
    }
    courses = {who: _course(fishery, p, project(future, p)) for who, p in procedures.items()}

    warnings = [*scale_warnings(fishery), *input_warnings(fishery)]
    if shortfall_warnings(fishery, future.past.series["harvest_t"]):
        warnings.append("In this game the stock could not supply the whole harvest history.")
    if any(np.any(course.series.get("beyond_the_model", 0)) for course in courses.values()):
        warnings.append(
            "In some years effort was so high that more would lower the model’s catch. The model "
            "cannot be relied on there."
        )
    verdicts, levels = [], None
    for text in filter(str.strip, objectives):
        try:
            objective = read_objective(fishery, text)
            if objective.quantity.needs_msy:
                levels = levels or levels_of(fishery, future.model)
            verdicts.append(_verdict(objective, known, courses, levels))
        except InputError as error:
            warnings.append(f"{error} It is not judged.")
    past = future.past.series["biomass_ratio"][:, 0]
    return Reveal(known, rival, past, courses, tuple(verdicts), tuple(warnings))


def _course(fishery: Fishery, procedure: Procedure, series: dict[str, Array]) -> Course:
    levers, years = procedure.as_run, range(len(series["harvest_t"]))
    limits: dict[Sets, Array] = {}
    if levers.quota_t is not None:
        limits["quota"] = np.full(len(years), levers.quota_t)
    if levers.effort_nights is not None:
        limits["effort"] = np.array([lever_nights(fishery, levers, y) for y in years])
    if levers.rule and "limit" in series:
        limits[levers.rule.sets] = series["limit"][:, 0]
    values = {key: float(value[0]) for key, value in measure_all(fishery, series).items()}
    return Course(procedure, series, limits, values)


def _verdict(
    objective: Objective, known: Known, courses: dict[str, Course], levels: dict[str, Array] | None
) -> Verdict:
    """Its years are cut to those played. In one future, a chance across futures is all or none."""
    played = known.years
    first, last = objective.first_year or played[0], objective.last_year or played[-1]
    years = range(max(first, played[0]), min(last, played[-1]) + 1)
    is_due = bool(years) and not (objective.counting == "last year" and last > played[-1])
    years = years or played
    cut = replace(objective, first_year=years[0], last_year=years[-1])
    scores, shares = {}, {}
    for who, course in courses.items():
        series = against_msy(course.series, levels)
        scores[who] = score(cut, known.fishery, course.procedure, series)
        by_year = score(replace(cut, counting="years"), known.fishery, course.procedure, series)
        shares[who] = by_year.value.estimate
    return Verdict(objective, years, is_due, scores, shares)
