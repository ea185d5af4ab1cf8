"""One decision: a rule's advice, and then its brakes."""

from collections.abc import Iterator

import numpy as np

from fishind_app.engine.arrays import NO_LIMIT
from fishind_app.mse.rules.observed import Observed
from fishind_app.mse.rules.rule import Advice, Rule

_ROUNDING = 1e-9  # so that a value typed at a boundary counts as on it


def decide(rule: Rule, seen: Observed) -> Advice:
    advice = rule.advise(seen)
    if rule.is_yardstick:
        return advice
    change = np.abs(advice.limit - seen.limit)
    is_small = change <= (rule.dead_band_pct / 100 + _ROUNDING) * seen.limit
    held = np.where(is_small, seen.limit, advice.limit)
    # A rise is from the standing limit, or else a fishery that had closed could never reopen.
    highest = (
        NO_LIMIT if rule.most_rise_pct is None else seen.standing * (1 + rule.most_rise_pct / 100)
    )
    lowest = 0 if rule.most_fall_pct is None else seen.limit * (1 - rule.most_fall_pct / 100)
    braked = np.clip(held, lowest, highest)
    limit = np.clip(braked, rule.floor, rule.cap)

    def steps() -> Iterator[str]:
        yield from advice.steps()
        now = rule.amount(seen.limit)
        if rule.dead_band_pct and change[0]:
            how, then = ("within", "stays") if is_small[0] else ("not within", "changes")
            yield (
                f"That is {how} {rule.dead_band_pct:g}% of the present {now}, so the limit {then}."
            )
        if braked[0] != held[0]:
            way, most = (
                ("rise", rule.most_rise_pct)
                if held[0] > braked[0]
                else ("fall", rule.most_fall_pct)
            )
            yield f"It may not {way} by more than {most:g}%, which gives {rule.amount(braked)}."
        if limit[0] != braked[0]:
            end = "cap" if limit[0] < braked[0] else "floor"
            yield f"It is held to the {end} of {rule.amount(limit)}."

    return Advice(limit, steps)
