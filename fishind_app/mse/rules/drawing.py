"""How a rule responds, found by putting made-up observations through the rule itself."""

from dataclasses import dataclass, replace

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.mse.rules.deciding import decide
from fishind_app.mse.rules.observed import Observed
from fishind_app.mse.rules.rule import Rule, WithTargets


@dataclass(frozen=True)
class Response:
    axis: str
    x: Array
    advised: Array  # before the brakes
    decided: Array
    here: tuple[float, float]  # the real observations, and their decision
    present: float


def response(rule: Rule, seen: Observed) -> Response | None:
    """`seen` has one replicate."""
    if (sketch := rule.sketch(seen)) is None:
        return None
    ones = np.ones_like(sketch.x)
    # What the sketch leaves out stays as it is, for the stock as a whole.
    rest = {name: seen.latest(name, 1) * ones for name in rule.needs if name not in sketch.series}
    made_up = replace(
        seen,
        series={**rest, **sketch.series},
        limit=seen.limit * ones,
        standing=seen.standing * ones,
    )
    drawn = rule.with_targets_of(seen) if isinstance(rule, WithTargets) else rule
    return Response(
        sketch.axis,
        sketch.x,
        drawn.advise(made_up).limit,
        decide(drawn, made_up).limit,
        (float(sketch.place(seen)), float(decide(rule, seen).limit[0])),
        float(seen.limit[0]),
    )
