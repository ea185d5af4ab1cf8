"""Building whichever operating model a fishery states."""

from dataclasses import replace

import numpy as np
from numpy.typing import DTypeLike

from fishind_app.assessment.fleet import fishing_power
from fishind_app.assessment.history import run_history
from fishind_app.assessment.model import Model
from fishind_app.assessment.operating import community, length_age, spawners, species, travelling
from fishind_app.assessment.operating.regions import Regional
from fishind_app.assessment.parameters import AS_STATED, OtherBiology
from fishind_app.assessment.randomness import Draws
from fishind_app.engine.arrays import Year
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.operating.ages import Ages
from fishind_app.fishery.operating.length_age import LengthsAndAges
from fishind_app.fishery.operating.travelling import Travelling


def operating_model(
    fishery: Fishery, draws: Draws, precision: DTypeLike, other: OtherBiology = AS_STATED
) -> Model:
    """One that needs a stated scale has an R0 and a catchability of 1. One with regions and
    another biology has no catchability until `with_last_nights` gives it one.
    """
    model = _built(fishery, draws, precision, other)
    if isinstance(model, Regional) and other == AS_STATED:
        past = run_history(fishery, model)
        _require_last_harvest(fishery, model, past.last_year)
        model = with_last_nights(fishery, model, past.last_year)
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


def with_last_nights(fishery: Fishery, model: Regional, last_year: Year) -> Regional:
    """Each region's last nights then take its last harvest, in every replicate."""
    nights = np.array([[region.last_nights] for region in fishery.regions])
    return model.fitted_to_nights(last_year, nights * fishing_power(fishery, fishery.status_quo))


def _require_last_harvest(fishery: Fishery, model: Regional, last_year: Year) -> None:
    wanted_kg = 1000 * fishery.history.harvest_t[-1] * model.harvest_shares[:, None]
    is_short = last_year.by_region.harvest_kg.sum(axis=0) <= 0.999 * wanted_kg
    if (short := is_short.mean(axis=1) > 0.5).any():
        name = fishery.regions[int(short.argmax())].name
        cause = f"must end in a harvest of which {name} can supply its share"
        raise InputError(fishery.name, {"history.harvest_t": cause})
