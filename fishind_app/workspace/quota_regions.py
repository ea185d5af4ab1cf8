"""One region's part of a rule, which states its base, floor and cap for the whole fishery."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fishind_app.assessment.fleet import most_nights
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.limits import starting_limit
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.regions import sharing_of
from fishind_app.mse.rules.rule import Rule


@dataclass(frozen=True)
class RegionPart:
    name: str
    sets: Literal["quota", "effort"]
    factor: float  # from the whole fishery's limit to the region's, in its own unit
    whole: float  # the limit that the whole fishery starts from

    def applied_to(self, rule: Rule) -> Rule:
        scaled = {name: self.factor * value for name, value in rule.amounts.items()}
        return rule.model_copy(update={**scaled, "sets": self.sets})

    def step(self, rule: Rule) -> str:
        own = self.applied_to(rule)
        if self.sets == rule.sets:
            what = "quota" if self.sets == "quota" else "nights"
            basis = f"{self.name} has {100 * self.factor:.4g}% of the fishery’s {what}."
        else:
            basis = (
                f"{self.name} has no quota, so the rule moves its nights, of which "
                f"{own.amount(self.factor * self.whole)} stand for the whole fishery’s "
                f"{rule.amount(self.whole)}."
            )
        scaled = [
            f"The {name} of {rule.amount(value)} is {own.amount(getattr(own, name))} here."
            for name, value in rule.amounts.items()
        ]
        return " ".join([basis, *scaled])


def part_of(fishery: Fishery, procedure: Procedure, p: int) -> RegionPart:
    """As a simulation shares the limit out, once any ramp in effort is over."""
    assert procedure.rule
    name, whole = fishery.regions[p].name, starting_limit(fishery, procedure)
    split, sets_quota = sharing_of(fishery, procedure, 0), procedure.rule.sets == "quota"
    if sets_quota and split.has_quota[p, 0]:
        return RegionPart(name, "quota", float(split.quota_shares[p, 0]), whole)
    if not whole:
        raise InputError(f"The fishery starts from a limit of nothing, so {name} has no share.")
    nights = procedure.effort_nights
    total = min(most_nights(fishery, procedure), np.inf if nights is None else nights)
    own = split.nights(np.array([total if sets_quota else whole]))[p, 0]
    return RegionPart(name, "effort", float(own / whole), whole)
