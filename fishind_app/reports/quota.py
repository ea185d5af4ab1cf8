"""A decision in words and as JSON, whose keys are public."""

from typing import Any

from fishind_app.mse.rules.applying import Decision
from fishind_app.mse.rules.kinds.matrix import LEVELS, Matrix


def decision_sentence(decision: Decision, region: str = "") -> str:
    rule, before = decision.rule, float(decision.seen.limit[0])
    what = "quota" if rule.sets == "quota" else "limit on effort"
    what += f" for {region}" if region else ""
    if rule.amount(decision.limit) == rule.amount(before):
        return f"The {what} stays at {rule.amount(before)}."
    if not decision.limit:
        closes = "The region closes" if region else "The fishery closes"
        return f"{closes}: the {what} falls from {rule.amount(before)} to nothing."
    way = "rises" if decision.limit > before else "falls"
    return f"The {what} {way} from {rule.amount(before)} to {rule.amount(decision.limit)}."


def matrix_cell(decision: Decision) -> tuple[int, int] | None:
    """The levels of the fishery and the survey."""
    if not isinstance(rule := decision.rule, Matrix):
        return None
    fishery, survey = (int(rule.level(ratio)[0]) for ratio in rule.ratios(decision.seen))
    return fishery, survey


def decision_json(decision: Decision) -> dict[str, Any]:
    cell = matrix_cell(decision)
    return {
        "quota_t" if decision.rule.sets == "quota" else "effort_nights": decision.limit,
        "steps": list(decision.steps),
        "rule": decision.rule.model_dump(mode="json"),
        "cell": cell and {"fishery": LEVELS[cell[0]], "survey": LEVELS[cell[1]]},
        "warnings": list(decision.warnings),
    }
