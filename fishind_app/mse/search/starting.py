"""A rule to tune, for somebody who has not yet built one."""

from collections.abc import Sequence

from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.procedure import Procedure, make_procedure

BASELINE_YEARS = 5
# Assumed. A full response overshoots, since the stock takes years to answer a change.
GENTLE = {"response": 0.5, "most_rise_pct": 15, "most_fall_pct": 30}


def simple_rule(fishery: Fishery) -> Procedure:
    return index_rule(fishery, "Index rule", fishery.history.years[-BASELINE_YEARS:], **GENTLE)


def index_rule(fishery: Fishery, name: str, baseline: Sequence[int], **options: float) -> Procedure:
    """Its target is a past mean, which has no unit, so it carries over to a real index."""
    rule = {
        "kind": "index-target",
        "sets": "effort" if fishery.status_quo.quota_t is None else "quota",
        "baseline_from": baseline[0],
        "baseline_to": baseline[-1],
    }
    return make_procedure(fishery, name, rule=rule | options)
