"""The cautions that bear on what a scenario changes, and so belong beside its answer."""

import re

from fishind_app.assessment.fleet import fishing_power
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.stand_in import NO_FLEET
from fishind_app.mse.outcome import Evaluation
from fishind_app.mse.procedure import Procedure
from fishind_app.units import counted, listed, quoted

MARK = "⚠"
_MOST_NAMED = 3
# Caveats are free text, so a lever is known by its word. One that is missed is still shown, lower.
_WORDS = {
    "vessels": "vessel",
    "effort_nights": "night",
    "open_months": "month",
    "quota_t": "quota",
    "catch_cap": "catch cap",
}


def cautions_for(fishery: Fishery, procedure: Procedure) -> list[str]:
    usual, rule = fishery.status_quo, procedure.rule
    if procedure.is_yardstick:
        return []
    words = [w for name, w in _WORDS.items() if getattr(procedure, name) != getattr(usual, name)]
    if rule:
        words += ["rule", "quota" if rule.sets == "quota" else "night"]
    named = [
        caveat
        for caveat in fishery.caveats
        if NO_FLEET not in caveat  # which holds for every scenario
        and any(re.search(rf"\b{word}s?\b", caveat, re.IGNORECASE) for word in words)
    ]
    return named + _of_a_smaller_fleet(fishery, procedure)


def _of_a_smaller_fleet(fishery: Fishery, procedure: Procedure) -> list[str]:
    usual, said = fishery.status_quo, []
    if procedure.vessels >= usual.vessels:
        return []
    if fishery.economics:
        said.append("Profit leaves out the cost of buying out the vessels that go.")
    is_stronger = fishing_power(fishery, procedure) > fishing_power(fishery, usual)
    if procedure.vessels and is_stronger and procedure.fishing_power is None:
        said.append("The vessels that stay are taken to be the more powerful ones.")
    return [" ".join(said)] if said else []


def cautions_by_scenario(evaluation: Evaluation) -> dict[str, str]:
    """Each caution once, and its wording with the scenarios that it bears on."""
    names: dict[str, list[str]] = {}
    for outcome in evaluation.outcomes:
        for caution in cautions_for(evaluation.fishery, outcome.procedure):
            names.setdefault(caution, []).append(quoted(outcome.name, 80))
    return {
        caution: f"{MARK} For "
        f"{listed(own) if len(own) <= _MOST_NAMED else counted(len(own), 'scenario')}: {caution}"
        for caution, own in names.items()
    }


def other_caveats(evaluation: Evaluation) -> list[str]:
    said = cautions_by_scenario(evaluation)
    return [caveat for caveat in evaluation.fishery.caveats if caveat not in said]
