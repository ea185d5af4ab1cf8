"""Building whichever operating model a fishery states."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import DTypeLike

from fishind_app.assessment.fleet import fishing_power
from fishind_app.assessment.history import run_history
from fishind_app.assessment.model import Model
from fishind_app.assessment.operating import community, length_age, spawners, species, travelling
from fishind_app.assessment.operating.regions import Regional
from fishind_app.assessment.parameters import AS_STATED, OtherBiology
from fishind_app.assessment.randomness import POINT_ESTIMATES, Draws
from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.operating.ages import Ages
from fishind_app.fishery.operating.length_age import LengthsAndAges
from fishind_app.fishery.operating.travelling import Travelling


def operating_model(
    fishery: Fishery, draws: Draws, precision: DTypeLike, other: OtherBiology = AS_STATED
) -> Model:
    """One that needs a stated scale has an R0 and a catchability of 1."""
    model = _built(fishery, draws, precision, other)
    if isinstance(model, Regional):
        whole, relative = _catchabilities(fishery)
        model = replace(model, relative_q=relative).with_catchability_times(whole)
    assert fishery.operating_model
    return replace(
        model,
        recruitment_sd=fishery.operating_model.recruitment_sd,
        r0_is_mean=True,
        survey_catchability=fishery.survey.catchability if fishery.survey else 0.0,
    )


def _built(fishery: Fishery, draws: Draws, precision: DTypeLike, other: OtherBiology) -> Model:
    stated, rest = fishery.operating_model, (draws, precision, other)
    assert stated
    if isinstance(stated, Ages):
        return (community.build if stated.regions else species.build)(fishery, stated, *rest)
    if isinstance(stated, LengthsAndAges):
        return length_age.build(fishery, stated, *rest)
    if isinstance(stated, Travelling):
        return travelling.build(fishery, stated, *rest)
    return spawners.build(fishery, stated, *rest)


@lru_cache(maxsize=8)
def _catchabilities(fishery: Fishery) -> tuple[Array, Array]:
    """Those with which each region's last nights take its last harvest, at the point estimates.

    The whole fishery's (12, 1) gives the catch rate of the usual spread of effort in that year.
    """
    model = _built(fishery, POINT_ESTIMATES, np.float64, AS_STATED)
    assert isinstance(model, Regional)
    year = run_history(fishery, model).last_year.by_region
    wanted_kg = 1000 * fishery.history.harvest_t[-1] * model.harvest_shares[:, None]
    short = (year.harvest_kg.sum(axis=0) <= 0.999 * wanted_kg)[:, 0]
    if short.any():
        name = fishery.regions[int(short.argmax())].name
        cause = f"must end in a harvest, of which {name} can supply its share"
        raise InputError(fishery.name, {"history.harvest_t": cause})
    fishing = -np.log1p(-year.harvest_rate) / model.relative_q[: len(year.harvest_rate)]
    nights = np.array([[region.last_nights] for region in fishery.regions])
    q = model.relative_q * fishing.sum(axis=0) / nights / fishing_power(fishery, fishery.status_quo)
    rate = (q * model.effort_shares[:, None] * year.biomass_kg).sum(axis=1)
    whole = rate / year.biomass_kg.sum(axis=1)
    return whole, q / whole[:, None]
