"""Which loop a fishery and its rule need."""

from fishind_app.assessment.operating.regions import Regional
from fishind_app.mse.futures import Futures
from fishind_app.mse.loop.regional import EachRegion, SharedByRegions
from fishind_app.mse.loop.whole import Loop
from fishind_app.mse.procedure import Procedure


def closed_loop(futures: Futures, procedure: Procedure) -> Loop:
    model, stated, rule = futures.model, futures.fishery.operating_model, procedure.rule
    if not isinstance(model, Regional):
        return Loop(futures, procedure)
    alone = stated and stated.regions_act_alone and len(futures.fishery.regions) > 1
    if alone and rule and "true_msy_effort" not in rule.needs:
        return EachRegion(futures, procedure, model)
    return SharedByRegions(futures, procedure, model)
