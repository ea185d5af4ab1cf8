"""What must hold of any stock model, and the faults that an operating model's file can have."""

import numpy as np
import pytest

from fishind_app import api
from fishind_app.assessment.optima import equilibria
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.assessment.scale import build_model
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from tests.operating.support import calm, calm_futures
from tests.support import altered

KINDS = ["eastern-king-prawn", "spanner-crab", "stout-whiting", "red-snapper", "brown-tiger-prawn"]
FREE = {"quota_t": None, "closed_areas": "none", "vessels": 5000}


@pytest.mark.parametrize("example", KINDS)
def test_unfished_stays_unfished_and_effort_at_msy_settles_at_msy(example):
    fishery = api.load_fishery(example)
    model = calm_futures(fishery, 1).model
    population = model.start()
    for _ in range(3):
        status = model.stock_status(model.take(population, np.zeros(12), np.zeros(1)))
        assert (status["biomass_ratio"], status["egg_ratio"]) == pytest.approx((1, 1), abs=1e-4)

    found = equilibria(fishery, POINT_ESTIMATES)
    msy_t, nights = found.at_msy.harvest_kg.sum() / 1000, found.at_msy.nights.sum()
    series = calm(fishery, 150, effort_nights=nights, **FREE)
    assert series["harvest_t"][-1] == pytest.approx(msy_t, rel=1e-3)
    assert msy_t == pytest.approx(found.curve.harvest_kg.max() / 1000, rel=1e-3)


@pytest.mark.parametrize("example", KINDS)
def test_a_future_does_not_depend_on_the_other_futures_or_the_years(example):
    fishery, procedure = api.load_fishery(example), api.preset_procedures(example)[-4]
    few, more = (
        api.run_mse(fishery, [procedure], replicates=replicates, years=years).outcomes[0].series
        for replicates, years in ((3, 5), (7, 8))
    )
    assert few["harvest_t"] == pytest.approx(more["harvest_t"][:5, :3], rel=1e-4)


def test_discards_that_die_cost_yield_but_are_not_landed():
    crab = api.load_fishery("spanner-crab")

    def per_recruit(dying_pct):
        fishery = altered(crab, {"operating_model.discards_dying_pct": dying_pct})
        model = build_model(fishery, POINT_ESTIMATES)
        year = model.settled(0.3 / 12 / model.dynamics.catchability)
        return np.array([year.harvest_kg.sum(), model.unfished_biomass_kg[0]]) / model.parameters.r0

    (harvest, unfished), (less, same) = per_recruit(0), per_recruit(100)
    assert less < 0.8 * harvest and same == pytest.approx(unfished, rel=1e-5)


def test_a_regional_stock_at_another_depletion_still_agrees_with_each_regions_nights():
    futures = calm_futures(api.load_fishery("red-snapper"), 1, depletion_pct=35, steepness=0.5)
    ratios = futures.past.last_year.regions.biomass_kg[0] / futures.model.unfished_by_region()
    assert ratios == pytest.approx(0.35, abs=0.005)  # the two Gulf regions share their fish
    fishing = -np.log1p(-futures.past.last_year.regions.harvest_rate[0, :, 0])
    assert fishing / futures.model.catchability[0, :, 0] == pytest.approx(
        [200, 100, 700, 1000, 1090]
    )


def test_a_spawner_recruit_model_refuses_another_depletion():
    fishery = api.load_fishery("brown-tiger-prawn")
    with pytest.raises(InputError, match="fix its size and depletion"):
        calm(fishery, 1, {"depletion_pct": 30})


@pytest.mark.parametrize(
    ("example", "path", "value", "cause"),
    [
        ("spanner-crab", "operating_model.kind", "ages", "operating_model.kind must be one of"),
        ("spanner-crab", "operating_model.legal_mm", 160, "legal_mm must be less than L∞"),
        ("spanner-crab", "scale.depletion", None, "scale.depletion is required"),
        ("spanner-crab", "fleet.catchability.per_night", 1e-5, "cannot be given with this"),
        ("spanner-crab", "status_quo.recruitment_pct", -5, "is for procedures only"),
        ("brown-tiger-prawn", "history.harvest_t", [1, 2], "must cover the 7 years"),
        ("brown-tiger-prawn", "operating_model.a1", 8, "dies out unfished"),
        ("red-snapper", "areas", [], "must be the model’s regions"),
        ("red-snapper", "operating_model.regions.0.harvest_pct", 20, "add to 109.1"),
        ("red-snapper", "operating_model.regions.0.larvae_reach", ["Gulf"], 'mention "Gulf"'),
        ("red-snapper", "operating_model.species.1.natural_mortality", -1, "species.2.natural_m"),
        ("eastern-king-prawn", "operating_model.regions.2.costs", None, "must all have costs"),
    ],
)
def test_a_fault_in_the_file_is_named(example, path, value, cause):
    table = content = api.load_fishery(example).model_dump(mode="json")
    *tables, key = path.split(".")
    for name in tables:
        table = table[int(name) if name.isdigit() else name]
    table[key] = value
    with pytest.raises(InputError) as raised:
        Fishery.parse(content, "The file")
    assert any(cause in f"{where} {why}" for where, why in raised.value.problems.items())
