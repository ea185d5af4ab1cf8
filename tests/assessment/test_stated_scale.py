import numpy as np
import pytest

from fishind_app import api
from fishind_app.assessment.history import run_history
from fishind_app.assessment.input_checks import growth_distortion
from fishind_app.assessment.randomness import POINT_ESTIMATES, Draws
from fishind_app.assessment.scale import build_model
from fishind_app.engine import growth
from fishind_app.workspace.fisheries import fully_checked
from tests.support import ECONOMICS, HARVESTS_T, altered, bare, outcome_of, typed_fish


def fish(**changes):
    return typed_fish(**changes).check().fishery


def test_a_true_depletion_and_catch_rate_give_back_the_true_r0_and_catchability(spencer):
    true = altered(bare(spencer), {"status_quo.fishing_power": 1.3})
    model = build_model(true, POINT_ESTIMATES)
    past = run_history(true, model)
    catch_rate = 1000 * true.history.harvest_t[-1] / (past.last_year.nights.sum() / 1.3)
    scale = {"depletion": past.series["biomass_ratio"][-1, 0], "catch_rate": catch_rate}
    unknown = {"stock.recruitment.r0": None, "fleet.catchability.per_night": None, "scale": scale}
    found = build_model(altered(true, unknown), POINT_ESTIMATES)
    assert found.parameters.r0[0] == pytest.approx(true.stock.recruitment.r0, rel=1e-4)
    assert np.exp(np.log(found.dynamics.catchability).mean()) == pytest.approx(2.0588e-4, rel=2e-4)


def age_model_depletion(unfished_t):
    """The invented fish by months of age on its smooth growth curve, with no length classes."""
    age = np.arange(480) / 12
    length = 820 - 610 * np.exp(-0.27 * age)
    weight = 0.0115 * (length / 10) ** 3.04
    kept, mature = (1 / (1 + 19 ** ((a - length) / (b - a))) for a, b in ((380, 450), (430, 520)))
    numbers = np.exp(-0.36 * age)
    numbers *= unfished_t / (numbers @ (kept * weight) * np.exp(-0.015))
    monthly_r0, eggs_0, egg_ratio = numbers[0], numbers @ (mature * weight), 1
    for harvest_t in HARVESTS_T.values():
        recruits = monthly_r0 * 2.88 * egg_ratio / (0.28 + 2.6 * egg_ratio)
        biomass, eggs = [], []
        for _ in range(12):
            numbers[0] = recruits
            biomass.append(numbers @ (kept * weight) * np.exp(-0.015))
            eggs.append(numbers @ (mature * weight))
            numbers = np.roll(
                numbers * (1 - kept * harvest_t / 12 / biomass[-1]) * np.exp(-0.03), 1
            )
        egg_ratio = np.mean(eggs) / eggs_0
    return np.mean(biomass) / unfished_t


def test_the_implied_size_gives_the_stated_depletion_in_a_separate_age_model():
    unfished_t = build_model(fish(), POINT_ESTIMATES).unfished_biomass_kg[0] / 1000
    assert age_model_depletion(unfished_t) == pytest.approx(0.42, abs=0.01)


def test_the_stated_range_is_the_range_of_futures_and_each_starts_at_the_stated_catch_rate():
    fishery = fish(lowest_pct="25", highest_pct="70")
    past = run_history(fishery, build_model(fishery, Draws(3, range(3000))))
    ends = np.quantile(past.series["biomass_ratio"][-1], [0.025, 0.5, 0.975])
    assert ends == pytest.approx([0.25, 0.42, 0.70], abs=0.02)
    assert 330_000 / past.last_year.nights.sum(axis=0) == pytest.approx(170, rel=0.01)


def test_effort_at_msy_follows_each_replicates_own_catchability():
    spread = api.reference_points(fish(lowest_pct="25", highest_pct="70"), replicates=600)
    high = api.reference_points(fish(depletion_pct="70"), replicates=1)
    for key in ("msy_t", "effort_msy"):
        assert spread.fleet.quantities[key].upper == pytest.approx(
            high.fleet.quantities[key].estimate, rel=0.12
        )


def test_r0_with_a_catch_rate_after_a_closed_year():
    fishery = fish(size_from="r0", r0="2,000,000", r0_cv="0.3", harvests="2018 200\n2019 0")
    r0 = build_model(fishery, Draws(1, range(2000))).parameters.r0
    assert (np.median(r0), r0.std() / r0.mean()) == pytest.approx((2e6, 0.3), rel=0.06)
    assert outcome_of(fishery, years=1, effort_nights=1).measures[
        "catch_rate"
    ].estimate == pytest.approx(170, rel=0.03)


def test_every_result_says_where_the_size_came_from():
    fishery = fish()
    run = api.run_mse(fishery, [api.make_procedure(fishery, "A")], replicates=200)
    for result in (run, api.reference_points(fishery, replicates=200)):
        assert "No model has been fitted" in result.warnings[0]
        assert "42% of unfished in 2019 and a catch rate of 170 kg" in result.warnings[0]
        assert "leave out any doubt about the stock's size" in result.warnings[0]


@pytest.mark.parametrize(
    "changes, key, cause",
    [
        (
            {"harvests": "2010 900\n" + "\n".join(f"{y} 0" for y in range(2011, 2040))},
            "depletion_pct",
            "cannot be reached",
        ),
        ({"harvests": "2010 0"}, "depletion_pct", "nothing has been caught"),
        ({"size_from": "r0", "r0": "5000"}, "r0", "cannot supply the harvest history"),
    ],
)
def test_statements_that_the_history_contradicts_are_refused_at_their_field(changes, key, cause):
    assert cause in fully_checked(typed_fish(**changes)).problems[key]


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"catch_rate": "0.17"}, "Check the units of all three"),
        ({"catch_rate": "0.17", "nights": "", "quota_t": "330"}, "Check the units of all three"),
        ({"selectivity__l50_mm": "38", "selectivity__l95_mm": "45"}, "both are in millimetres"),
        ({"effort__Mar": "1", "open_months": ["Apr"]}, "not the months that have effort"),
        ({"harvests": "2019 300", "depletion_pct": "60"}, "by the year's end"),
        (ECONOMICS | {"prices": "600, 12.5"}, "under 600 mm have no price"),
        (
            {"size_from": "r0", "r0": "2e6", "origin__scale": "published"},
            "a stated R₀ of 2,000,000",
        ),
        ({"weight__length_in": "mm"}, "hard to believe"),
    ],
)
def test_a_likely_slip_or_a_weak_basis_is_pointed_out(changes, words):
    assert words in " ".join(api.reference_points(fish(**changes), replicates=1).warnings)


@pytest.mark.parametrize("k, m", [("0.06", "0.05"), ("0.27", "0.36"), ("2.5", "3")])
def test_automatic_length_classes_suit_slow_and_fast_growers(k, m):
    assert growth_distortion(fish(female__k_per_year=k, m_per_year=m)) == pytest.approx(1, abs=0.02)


def test_growth_without_an_sd_keeps_its_mean_exactly():
    length_mm, rate = np.arange(10.0, 320, 10), np.array([0.004, 0.3])
    means = length_mm @ growth.transitions(length_mm, 287, rate, None)
    assert means == pytest.approx(
        length_mm + np.maximum(287 - length_mm, 0) * (1 - np.exp(-rate[:, None]))
    )


def test_closing_a_named_area_is_closing_its_share_of_the_stock():
    fishery = fish(areas="North shelf, 35\nSouth, 20")
    named = outcome_of(
        fishery,
        closed_areas={"North shelf": ["Mar", "Apr"], "South": ["Apr"]},
        area_closed_pct={"Apr": 10},
    )
    plain = outcome_of(fishery, area_closed_pct={"Mar": 35, "Apr": 65})
    assert named.measures == plain.measures != outcome_of(fishery).measures
    with pytest.raises(api.InputError, match="East: is not one of this fishery's areas"):
        outcome_of(fishery, closed_areas={"East": ["Mar"]})
