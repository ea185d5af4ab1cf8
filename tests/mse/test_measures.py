import numpy as np
import pytest

from fishind_app import api
from fishind_app.assessment.randomness import Sampling
from fishind_app.mse.measures import MEASURES, measure_all
from fishind_app.mse.msy import against_msy, msy_levels
from fishind_app.mse.ranking import dominated, ranks, weighted_scores
from tests.support import altered

# One future of five years.
SERIES = {
    "harvest_t": [100, 140, 0, 60, 200],
    "effort": [50, 80, 0, 20, 100],
    "biomass_ratio": [0.5, 0.4, 0.3, 0.45, 0.55],
    "egg_ratio": [0.5, 0.3, 0.02, 0.1, 0.45],
    "fishing_mortality": [0.1, 0.3, 0, 0.2, 0.25],
    "profit": [10, -20, -50, 30, 80],
    "profit_variable": [60, 30, 0, 80, 130],
    "profit_per_vessel": [1, -2, -5, 3, 8],
    "catch_rate": [2000, 1750, 1250, 3000, 2000],
    "relative_effort": [1, 1.6, 0, 0.5, 2.4],
    "relative_catch_rate": [1, 0.8, 0.6, 1.3, 0.9],
    "mean_length_mm": [40, 42, 44, 46, 38],
    "survey_catch_rate": [9, 7, 5, 6, 13],
    "mean_grade": [2, 3, 4, 3, 1],
}
AT_MSY = {"harvest_t": 160, "biomass_ratio": 0.35, "egg_ratio": 0.4, "fishing_mortality": 0.2}
# Over all the years, and over the second to the fourth. Interest is 25%, so a year is worth 0.8.
BY_HAND = {
    "harvest_t": (100, 200 / 3),
    "profit": (10, -40 / 3),
    "biomass_ratio": (0.55, 0.45),
    "effort": (50, 100 / 3),
    "npv": [8 - 12.8 - 25.6 + 12.288 + 0.4096 * 80 / 0.25] * 2,
    "egg_ratio": (0.45, 0.1),
    "catch_rate": (2000, 2000),
    "relative_effort": (1, 0.5),
    "relative_catch_rate": (0.92, 0.9),
    "profit_variable": (60, 110 / 3),
    "mean_length_mm": (42, 44),
    "survey_catch_rate": (8, 6),
    "npv_variable": [48 + 19.2 + 0 + 32.768 + 0.4096 * 130 / 0.25] * 2,
    "mean_grade": (2.6, 10 / 3),
    "profit_per_vessel": (1, -4 / 3),
    "harvest_variation": ((40 + 140 + 60 + 140) / 4 / 100, 100 / (200 / 3)),
    "effort_variation": ((30 + 80 + 20 + 80) / 4 / 50, 50 / (100 / 3)),
    "above_tenth_msy": (4 / 5, 2 / 3),
    "above_half_msy": (3 / 5, 1 / 3),
    "above_msy": (2 / 5, 0),
    "no_overfishing": (3 / 5, 2 / 3),
    "green_kobe": (1 / 5, 0),
    "short_term_yield": (120 / 160, 140 / 160),
    "long_term_yield": (130 / 160, 60 / 160),
    "open_years": (4 / 5, 2 / 3),
}


@pytest.mark.parametrize("key", MEASURES)
def test_each_measure_worked_by_hand(spencer, key, monkeypatch):
    monkeypatch.setattr("fishind_app.mse.measures.measures_for", lambda _: MEASURES)
    fishery = altered(spencer, {"economics.interest_rate": 0.25})
    series = against_msy({name: np.c_[values] * 1.0 for name, values in SERIES.items()}, AT_MSY)
    found = [measure_all(fishery, series, w)[key].item() for w in (slice(None), slice(1, 4))]
    assert found == pytest.approx(BY_HAND[key])


def test_short_and_long_term_are_at_most_ten_years(spencer):
    found = measure_all(spencer, {"harvest_over_msy": np.c_[1.0:51]})
    assert (found["short_term_yield"], found["long_term_yield"]) == (5.5, 45.5)


def test_a_chance_is_a_mean_and_the_rest_are_medians():
    values = np.array([0, 1, 1, 1, 0.5])
    assert MEASURES["above_msy"].summary(values).estimate == pytest.approx(0.7)
    assert MEASURES["long_term_yield"].summary(values).estimate == 1


@pytest.mark.parametrize("name", ["gulf-st-vincent", "stout-whiting", "brown-tiger-prawn"])
def test_fishing_at_msy_is_measured_as_just_that(name):
    fishery = api.load_fishery(name)
    roomy = {"rule": {"kind": "f-msy"}, "fishing_power": 30, "quota_cv_pct": 0}
    steady = api.World(recruitment_sd=0, unseen_creep_pct=0)
    procedure = api.make_procedure(fishery, "At MSY", **roomy)
    run = api.run_mse(fishery, [procedure], replicates=8, years=80, world=steady)
    series = against_msy(run.outcomes[0].series, msy_levels(fishery, Sampling(replicates=8)))
    assert series["fishing_over_msy"] == pytest.approx(1, abs=1e-3)
    assert series["no_overfishing"].all()
    if name == "stout-whiting":  # the others' mean recruitment is above that of their curve
        for key in ("spawning", "biomass", "harvest"):
            assert series[f"{key}_over_msy"][-1] == pytest.approx(1, abs=0.01)


def test_better_in_a_share_of_futures_is_paired(spencer):
    procedures = [api.make_procedure(spencer, "Fewer", effort_nights=1900)]
    run = api.run_mse(spencer, procedures, replicates=60)
    fewer, usual = run.outcomes[0], run.status_quo
    assert fewer.measures["biomass_ratio"].lower < usual.measures["biomass_ratio"].upper
    assert run.better_and_worse(fewer, "biomass_ratio") == (1, 0)
    assert run.better_and_worse(fewer, "effort") == (1, 0)
    assert run.better_and_worse(usual, "profit") == (0, 0)
    assert fewer.values["profit_per_vessel"] == pytest.approx(fewer.values["profit"] / 39)


def test_dominance_and_weights_worked_by_hand():
    table = np.array([[100, 0.2, 7], [80, 0.6, 7], [80, 0.5, 7], [60, 0.7, 7], [100, 0.2, 7]])
    assert dominated(table).tolist() == [False, False, True, False, False]
    scores = weighted_scores(table, np.array([3, 1, 1]))
    assert scores == pytest.approx(np.array([4, 3.3, 3.1, 2, 4]) / 5)
    assert ranks(scores) == [1, 3, 4, 5, 1]
