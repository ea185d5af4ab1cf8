"""A search or a tuning from its settings as they are typed, on the page or the command line.

Everything that can be refused is refused here, before any work starts.
"""

import re
from collections.abc import Mapping

from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.levers import MOST_VESSELS
from fishind_app.fishery.stand_in import NO_FLEET, has_stand_in
from fishind_app.months import as_month
from fishind_app.mse.measures import measures_for
from fishind_app.mse.objectives.objective import Objective
from fishind_app.mse.objectives.reading import MOST_OBJECTIVES, read_objective
from fishind_app.mse.objectives.suggesting import limit_objective
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.search.dials import dials_for
from fishind_app.mse.search.question import (
    LEADERS,
    Budget,
    Question,
    usual_budget,
    usual_goal,
)
from fishind_app.mse.search.ranges import read_range
from fishind_app.mse.search.searching import Search
from fishind_app.mse.search.space import (
    LEVERS,
    QUOTA,
    VESSELS,
    Space,
    levers_for,
    months_for,
    usual_levers,
)
from fishind_app.mse.search.tuning import Tuning
from fishind_app.mse.size import check_size
from fishind_app.units import quoted, read_number

Typed = Mapping[str, str]

BUDGET = {
    "candidates": "Candidates",
    "search_replicates": "Futures for each",
    "replicates": "Futures to recheck",
    "years": "Years",
    "seed": "Seed",
}
LABELS = {
    "goal": "Make best",
    "objectives": "Objectives that must hold",
    **LEVERS,
    "months": "Months that may be opened or closed",
    "most_months": "Most months changed",
    "option": "What to tune",
    "range": "Its range",
    **BUDGET,
}
_USUAL_SWITCHES = 2
_PLACE = "The settings"


def usual_search(fishery: Fishery, start: Procedure) -> dict[str, str]:
    return {
        "goal": usual_goal(fishery),
        "objectives": limit_objective(fishery),
        **{name: str(span) for name, span in usual_levers(fishery, start).items()},
        "months": " ".join(months_for(fishery)),
    }


def usual_tuning(fishery: Fishery, start: Procedure) -> dict[str, str]:
    dial = next(iter(dials_for(fishery, start).values()))
    return {
        "objectives": limit_objective(fishery),
        "option": dial.name,
        "range": str(dial.usual or ""),
    }


def read_search(fishery: Fishery, start: Procedure, typed: Typed) -> Search:
    """A lever that is left blank stays as it is in `start`."""
    question, offered = _question(fishery, start, typed, False), levers_for(fishery, start)
    ranges, problems = {}, {}
    for name in (name for name in LEVERS if typed.get(name, "").strip()):
        try:
            if name != QUOTA and has_stand_in(fishery):
                problems[name] = f"cannot be searched, since {NO_FLEET}"
            elif name == VESSELS:
                ranges[name] = read_range(typed[name], is_whole=True, most=MOST_VESSELS)
            elif name in offered:
                ranges[name] = read_range(typed[name])
            else:
                problems[name] = "is set by this scenario’s rule; tune the rule instead"
        except ValueError as error:
            problems[name] = str(error)
    months: tuple[str, ...] = ()
    try:
        months = _months(fishery, typed.get("months", ""))
    except ValueError as error:
        problems["months"] = str(error)
    most = read_number(typed.get("most_months", "").strip() or str(_USUAL_SWITCHES))
    if most not in range(13):
        problems["most_months"] = "must be a whole number from 0 to 12"
    if problems:
        raise InputError(_PLACE, problems)
    if not (ranges or (months and most)):
        raise InputError("Nothing may vary. Give a range for a lever, or choose some months.")
    space = Space(fishery, start, ranges, months, min(int(most), len(months)))
    search = Search(question, space)
    question.check_size(search.candidates)
    return search


def read_tuning(fishery: Fishery, start: Procedure, typed: Typed) -> Tuning:
    question, dials = _question(fishery, start, typed, True), dials_for(fishery, start)
    if len(question.objectives) != 1:
        raise InputError("Tuning needs exactly one objective.")
    if not (dial := dials.get(typed.get("option") or next(iter(dials)))):
        raise InputError(_PLACE, {"option": f"must be one of: {', '.join(dials)}"})
    if not (text := typed.get("range", "").strip() or str(dial.usual or "")):
        raise InputError(_PLACE, {"range": "is needed for this option, such as 0.5 to 2"})
    try:
        tuning = Tuning(question, dial, read_range(text, dial.is_whole))
    except ValueError as error:
        raise InputError(_PLACE, {"range": str(error)}) from None
    if len(tuning.scan) < 2:
        try:
            for end in (tuning.span.high, tuning.span.low):
                dial.set_to(fishery, start, end)
        except InputError as error:
            causes = "; ".join(f"{name} {cause}" for name, cause in error.problems.items())
            raise InputError(_PLACE, {"range": f"is not allowed by the rule: {causes}"}) from None
    question.check_size(tuning.candidates)
    return tuning


def _question(fishery: Fishery, start: Procedure, typed: Typed, is_tuning: bool) -> Question:
    if start.is_yardstick:
        raise InputError(f"{quoted(start.name, 80)} is a yardstick. Start from another scenario.")
    goal, goals = typed.get("goal") or usual_goal(fishery), measures_for(fishery)
    if goal not in goals:
        raise InputError(_PLACE, {"goal": f"must be one of: {', '.join(goals)}"})
    given = {name: read_number(typed[name]) for name in BUDGET if typed.get(name, "").strip()}
    budget = Budget.parse(usual_budget(fishery, start, is_tuning).model_dump() | given, _PLACE)
    larger = budget.model_copy(
        update={"replicates": max(budget.replicates, budget.search_replicates)}
    )
    check_size(fishery, [start] * (LEADERS + 1), larger)
    question = Question(fishery, start, goal, _objectives(fishery, typed), budget)
    for objective in question.objectives:
        objective.years(question.years)
    return question


def _objectives(fishery: Fishery, typed: Typed) -> tuple[Objective, ...]:
    lines = dict.fromkeys(filter(None, map(str.strip, typed.get("objectives", "").splitlines())))
    if len(lines) > MOST_OBJECTIVES:
        raise InputError(f"There can be at most {MOST_OBJECTIVES} objectives.")
    return tuple(read_objective(fishery, line) for line in lines)


def _months(fishery: Fishery, text: str) -> tuple[str, ...]:
    words = re.findall(r"[^,;\s]+", text.lower())
    if words and not months_for(fishery):
        raise ValueError("cannot be searched, since this fishery’s model is yearly")
    chosen = fishery.months if words == ["all"] else [as_month(word) for word in words]
    return tuple(month for month in fishery.months if month in chosen)
