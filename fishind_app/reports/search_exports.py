"""A search or a tuning as JSON, whose keys are public."""

from dataclasses import asdict
from typing import Any

from fishind_app.mse.search.rechecking import Recheck
from fishind_app.mse.search.trials import Trial
from fishind_app.mse.search.tuning import Tuned
from fishind_app.reports import objectives
from fishind_app.reports.search import Result, answer
from fishind_app.reports.search_doubts import cautions, caveats, doubts, edges


def result_json(result: Result) -> dict[str, Any]:
    found, question = result.findings, result.findings.question

    def trial_json(trial: Trial) -> dict[str, Any]:
        return {
            "name": trial.procedure.name,
            "goal": trial.goal,
            question.against.key: trial.against,
            "passes": trial.passes,
            "scores": [objectives.score_json(score) for score in trial.scores],
        }

    def recheck_json(one: Recheck) -> dict[str, Any]:
        return trial_json(one.trial) | {
            "goal": asdict(one.goal),
            "change": asdict(one.change),
            "better_share": one.better,
            "procedure": one.trial.procedure.model_dump(mode="json"),
        }

    candidates = [trial_json(trial) for trial in found.trials]
    if isinstance(result, Tuned):
        candidates = [one | {"value": v} for one, v in zip(candidates, result.values, strict=True)]
        own: dict[str, Any] = {
            "option": result.tuning.dial.name,
            "value": None if found.winner_at is None else result.values[found.winner_at],
            "crossings": list(result.crossings),
        }
    else:
        levers = {*result.search.space.ranges, "open_months"}
        for one, trial in zip(candidates, found.trials, strict=True):
            one["levers"] = trial.procedure.model_dump(mode="json", include=levers)
        own = {
            "whole_grid": bool(result.search.grid_size),
            "edges": edges(result),
            "ties": [one.name for one in found.ties],
        }
    return {
        "fishery": question.fishery.name,
        "answer": answer(result),
        "goal": question.goal_key,
        "objectives": [
            objectives.objective_json(o, question.fishery, o.years(question.years))
            for o in question.objectives
        ],
        "settings": question.budget.model_dump() | {"search_seed": question.budget.searching.seed},
        **own,
        "winner": found.winner and recheck_json(found.winner),
        "leaders": [recheck_json(one) | {"candidate": at} for at, one in found.leaders.items()],
        "status_quo": recheck_json(found.status_quo),
        "candidates": candidates,
        "warnings": [*doubts(result), *cautions(found), *caveats(found)],
    }
