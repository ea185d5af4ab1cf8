"""The rules that a player can be set against."""

from collections.abc import Mapping
from dataclasses import dataclass

from fishind_app.fishery.levers import OF_THE_FUTURE, Levers
from fishind_app.mse.managing.playing import Known
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.rules.kinds.index_target import IndexTarget

PLAIN, PLAIN_NAME = "plain", "A plain rule (assumed)"
_BASELINE_YEARS, _LARGEST_CHANGE_PCT = 10, 15


@dataclass(frozen=True)
class Rival:
    procedure: Procedure
    is_assumed: bool = False
    set_aside: tuple[str, ...] = ()  # its levers that would have given it another future
    differs_in: tuple[str, ...] = ()  # its other levers that are not as the player's


def with_rules(scenarios: Mapping[str, Procedure]) -> dict[str, Procedure | None]:
    """The usual choice comes first. None is the plain rule, for want of any but yardsticks."""
    rules = {id_: (one, one.rule.is_yardstick) for id_, one in scenarios.items() if one.rule}
    real: dict[str, Procedure | None] = {i: one for i, (one, ref) in rules.items() if not ref}
    return (real or {PLAIN: None}) | {i: one for i, (one, ref) in rules.items() if ref}


def rival_of(known: Known, scenario: Procedure | None) -> Rival:
    if scenario is None:
        return Rival(_plain(known), is_assumed=True)
    assert scenario.rule
    mine, theirs = known.levers, scenario.as_run
    moved = "quota_t" if scenario.rule.sets == "quota" else "effort_nights"
    moved_by_me = "quota_t" if known.game.sets == "quota" else "effort_nights"
    others = [n for n in Levers.model_fields if getattr(mine, n) != getattr(theirs, n)]
    aside = {name: getattr(mine, name) for name in others if name in OF_THE_FUTURE}
    return Rival(
        scenario.model_copy(update=aside),
        set_aside=tuple(aside),
        differs_in=tuple(name for name in others if name not in (*aside, moved, moved_by_me)),
    )


def _plain(known: Known) -> Procedure:
    baseline = known.fishery.history.years[-_BASELINE_YEARS:]
    rule = IndexTarget(
        sets=known.game.sets,
        baseline_from=baseline[0],
        baseline_to=baseline[-1],
        response=0.5,
        most_rise_pct=_LARGEST_CHANGE_PCT,
        most_fall_pct=_LARGEST_CHANGE_PCT,
    )
    note = (
        "No scenario of this fishery has a rule that could be adopted, so this one is assumed, "
        "and is not tuned. Each year it multiplies the limit by the square root of the last two "
        f"years’ catch rate over its mean from {baseline[0]} to {baseline[-1]}, and changes it by "
        f"at most {_LARGEST_CHANGE_PCT}%."
    )
    return known.levers.model_copy(update={"name": PLAIN_NAME, "note": note, "rule": rule})
