"""How limits fall on regions, and closing a season on low catch rates."""

import numpy as np
import pytest

from fishind_app import api
from fishind_app.assessment.optima import catch_rates_by_region, reference_rates
from fishind_app.engine.arrays import simple_controls
from fishind_app.errors import InputError
from fishind_app.mse.limits import trend
from fishind_app.mse.loop.kinds import closed_loop
from tests.operating.support import calm, calm_futures

HOCKEY = {"kind": "hockey-stick", "base": 3000}


@pytest.fixture(scope="module")
def snapper():
    return api.load_fishery("red-snapper")


@pytest.fixture(scope="module")
def prawn():
    return api.load_fishery("eastern-king-prawn")


def test_effort_ramps_up_outside_a_region_that_has_its_own(snapper):
    series = calm(snapper, 5, effort_nights=5090, ramp_years=4, nights_by_area={"Kimberley": 1090})
    assert series["effort"] == pytest.approx([3590, 4090, 4590, 5090, 5090])
    assert series["region_effort"] == pytest.approx(
        [*(1.7 * np.array([200, 100, 700, 1000])), 1090]
    )
    tight = calm(snapper, 1, effort_nights=500, nights_by_area={"Kimberley": 1090})
    assert tight["region_effort"] == pytest.approx([0, 0, 0, 0, 500])


def test_each_region_stops_at_its_share_of_the_quota_unless_it_has_none(snapper):
    series = calm(snapper, 1, effort_nights=6180, quota_t=666.4)
    assert series["region_harvest_t"][:4] == pytest.approx([125, 30.5, 280.5, 230.4], rel=2e-3)
    assert series["region_effort"][4] == pytest.approx(2180)
    assert calm(snapper, 2, rule={"kind": "no-fishing"})["harvest_t"].tolist() == [0, 0]


def test_a_closed_region_is_not_fished_even_to_catch_up_a_quota(prawn):
    shut = {"Qld Offshore North": ["Jul", "Aug", "Sep", "Oct"]}
    procedure = api.make_procedure(prawn, "Trial", closed_areas=shut, quota_t=2000)
    year, _ = closed_loop(calm_futures(prawn, 1), procedure).fish(0)
    assert not year.regions.nights[8:, 5].any() and year.regions.nights[:8, 5].all()
    assert year.regions.harvest_kg.sum(axis=0)[:, 0] == pytest.approx(
        20_000 * np.array([5, 8, 5, 32, 25, 25]), rel=1e-4
    )


@pytest.mark.parametrize(
    ("example", "nights"), [("spencer-gulf", 3900), ("eastern-king-prawn", 24_000)]
)
def test_a_season_ends_the_month_after_the_first_low_catch_rate(example, nights):
    fishery = api.load_fishery(example)
    futures = calm_futures(fishery, 1, recruitment_pct=-50)
    free = {
        "effort_nights": nights,
        "open_months": "all",
        "catch_cap": None,
        "closed_areas": "none",
    }
    target = "mey" if example == "spencer-gulf" else "mey_variable"
    procedure = api.make_procedure(fishery, "Trial", close_below=target, always_open=3, **free)
    year, record = closed_loop(futures, procedure).fish(0)
    is_low = (catch_rates_by_region(futures.model, year) < reference_rates(fishery, target))[..., 0]
    last_open = 2 + is_low[2:].argmax(axis=0)
    is_closed = np.arange(12)[:, None] > last_open
    assert is_closed.any() and is_low[2:].any(axis=0).all()
    assert (year.by_region.nights[..., 0] == 0).tolist() == is_closed.tolist()
    assert record["closed_by_month"][..., 0].tolist() == is_closed.tolist()


def test_half_of_a_closed_regions_nights_move_to_the_open_ones(prawn):
    futures = calm_futures(prawn, 1)
    controls = futures.model.as_usual(simple_controls(np.full((12, 1), 2400.0)))
    controls[3] = controls[3]._replace(close_below_kg=1e12 * np.eye(12)[:, [4]])
    year = futures.model.advance_regions(futures.past.population, controls, np.zeros(1))
    usual = np.array([250, 250, 120, 900, 480, 400])
    assert year.regions.nights[4, :, 0] == pytest.approx(usual)
    assert year.regions.nights[11, :, 0] == pytest.approx(usual * [1.3, 1.3, 1.3, 0, 1.3, 1.3])


def test_a_quota_that_never_binds_leaves_displaced_nights_alone(prawn):
    levers = {"close_below": "msy", "effort_nights": 60_000, "closed_areas": "none"}
    free, slack = (
        calm(prawn, 2, {"recruitment_pct": -50}, quota_t=quota, **levers) for quota in (None, 1e6)
    )
    assert np.ptp(free["closed_by_month"], axis=1).any()  # some are closed while others are open
    assert slack["region_effort"] == pytest.approx(free["region_effort"])


def test_a_region_without_a_quota_is_outside_it_but_not_outside_no_fishing(prawn):
    content = prawn.model_dump()
    content["history"]["harvest_t"] = [3000]
    content["operating_model"]["regions"][3]["quota_pct"] = 100
    partly = type(prawn).parse(content, "Trial")
    assert not calm(partly, 1, rule={"kind": "no-fishing"})["effort"].any()
    cut = {"kind": "trigger", "fishery_target": 1e4, "multiplies": "taken"}
    assert calm(partly, 2, quota_t=900, rule=cut)["limit"] == pytest.approx([672, 470.4], rel=1e-4)


def test_an_overrun_applies_to_a_regions_own_nights(snapper):
    series = calm(snapper, 1, {"overrun_pct": 50}, nights_by_area={"Kimberley": 1090})
    assert series["region_effort"] == pytest.approx([300, 150, 1050, 1500, 1635])


@pytest.mark.parametrize("start", [None, 50_000])
def test_regions_fish_the_nights_that_their_rule_sets_from_any_start(snapper, start):
    rule = HOCKEY | {"sets": "effort"}
    series = calm(snapper, 1, {"overrun_pct": 10}, effort_nights=start, quota_t=None, rule=rule)
    assert (series["limit"][0], series["effort"][0]) == pytest.approx((3000, 3300))


def test_a_biased_catch_rate_keeps_a_season_open(spencer):
    def nights(**world):
        levers = {"close_below": "mey", "effort_nights": 3900, "catch_cap": None}
        return calm(spencer, 3, {"recruitment_pct": -40} | world, **levers)["effort"][-1]

    assert nights() < nights(hyperstability=0.1) and nights() < nights(unseen_creep_pct=20)


def test_power_can_rise_in_alternate_decades():
    exponents = np.log(trend(2, 50, 10)) / np.log(1.02)
    assert exponents == pytest.approx(
        [*[0] * 10, *range(1, 11), *[10] * 10, *range(11, 21), *[20] * 10]
    )


@pytest.mark.parametrize(
    ("example", "levers", "cause"),
    [
        ("red-snapper", {"close_below": "msy"}, "needs monthly catch rates"),
        ("red-snapper", {"nights_by_area": {"Gulf": 5}}, "is not a region"),
        ("red-snapper", {"catch_cap": {"months": ["Jan"], "fixed_t": 9}}, "with regions"),
        ("red-snapper", {"quota_t": 0, "rule": HOCKEY}, "nights in Kimberley follow it"),
        (
            "red-snapper",
            {
                "effort_nights": 0,
                "nights_by_area": {"Timor": 5},
                "rule": HOCKEY | {"sets": "effort"},
            },
            "gives each region its share",
        ),
        (
            "stout-whiting",
            {"rule": {"kind": "tier", "interval_years": 2, "check_year": 2012, "lag_years": 5}},
            "check_year: is 2012, but with this lag the data end in 2008",
        ),
        ("spanner-crab", {"ramp_years": 3, "effort_nights": 500}, "needs total nights"),
        ("spanner-crab", {"rule": {"kind": "survival", "survival_target": 0.5}}, "does not give"),
        (
            "stout-whiting",
            {"rule": {"kind": "tier", "interval_years": 2, "check_year": 1950}},
            "outside the history",
        ),
    ],
)
def test_levers_that_a_model_cannot_support_are_refused(example, levers, cause):
    with pytest.raises(InputError, match=cause):
        api.make_procedure(api.load_fishery(example), "Trial", **levers)


def test_half_of_a_closed_areas_nights_move_to_the_open_ones(prawn):
    shut = {"Qld Inshore": list(prawn.months)}
    series = calm(prawn, 1, effort_nights=24_000, closed_areas=shut, close_below=None)
    assert series["region_effort"] == pytest.approx(
        1.3 * np.array([2500, 2500, 1200, 0, 4800, 4000])
    )
