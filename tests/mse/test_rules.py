"""Each rule against its source, worked by hand."""

import math

import pytest

from fishind_app.errors import InputError
from fishind_app.mse.rules.applying import apply_rule
from fishind_app.mse.rules.drawing import response
from fishind_app.mse.rules.kinds import parse_rule

CRAB = {"kind": "matrix", "base": 1631, "fishery_target": 1.043, "survey_target": 13.971}


def decided(rule, current=1000, standing=None, **indicators):
    yearly = {
        name: dict(enumerate(values, 2016 - len(values)))
        if isinstance(values, list)
        else {2015: values}
        for name, values in indicators.items()
    }
    return apply_rule(parse_rule(rule), yearly, current, standing)


def published_factor(f, s, band):
    """The table, cell by cell, with f and s in hundredths."""
    fishery, survey = (
        "low" if v <= 100 - band else "high" if v >= 100 + band else "mid" for v in (f, s)
    )
    theta = (f + s) / 200
    return {
        ("high", "high"): 1 + (theta - 1) / 2,
        ("low", "mid"): theta if s < 100 else 1,
        ("mid", "low"): theta if f < 100 else 1,
        ("low", "low"): 0 if f + s <= 100 else theta,
    }.get((fishery, survey), 1)


@pytest.mark.parametrize("band", [10, 20])
def test_every_cell_and_boundary_of_the_crab_matrix(band):
    edges = [edge + step for edge in (50, 100 - band, 100, 100 + band) for step in (-1, 0, 1)]
    for f in (0, 30, *edges, 70, 170):
        for s in (0, 30, *edges, 70, 170):
            found = decided(CRAB | {"band_pct": band}, fishery=f * 0.01043, survey=s * 0.13971)
            assert found.limit == pytest.approx(1631 * published_factor(f, s, band)), (f, s)


def test_the_2015_crab_decision():
    rule = CRAB | {"dead_band_pct": 5, "cap": 2000}
    indices = {
        "fishery": [2, 0.7 * 1.043, 0.82 * 1.043],
        "survey": [1, 1.3 * 13.971, 1.14 * 13.971],
    }
    assert decided(rule, 1923, **indices).limit == 1631
    assert decided(rule, 1700, **indices).limit == 1700
    assert decided(rule, 1631, fishery=2, survey=30).limit == 2000


def test_one_index_stands_for_both():
    assert decided(CRAB | {"uses": "survey"}, survey=0.8 * 13.971).limit == pytest.approx(
        0.8 * 1631
    )


@pytest.mark.parametrize(("last", "target"), [(2013, 1.3 * 15), (None, 1.3 * 13.5)])
def test_a_baseline_is_fixed_or_updated(last, target):
    rule = {
        "kind": "index-target",
        "baseline_from": 2012,
        "baseline_to": last,
        "target_factor": 1.3,
    }
    found = decided(rule | {"response": 0.5}, fishery=[99, 14, 16, 11, 13])
    assert found.limit == pytest.approx(1000 * math.sqrt(12 / target))


def test_the_regression_rule_that_gave_2901_t():
    rates = [5, *(1 + 0.68 * year / 5 + wobble for year, wobble in enumerate([1, -2, 1, 1, -2, 1]))]
    rates = [r - 0.9 * w for r, w in zip(rates, [0, 1, -2, 1, 1, -2, 1], strict=True)]
    assert round(decided({"kind": "slope"}, 1727, nominal=rates).limit) == 2901


@pytest.mark.parametrize("root", [1, 2, 3])
def test_the_survival_rule(root):
    rule = {"kind": "survival", "survival_target": 0.45, "root": root, "cap": 1363}
    assert decided(rule, survival=[0.9, 0.3, 0.42]).limit == pytest.approx(1000 * 0.8 ** (1 / root))
    assert decided(rule, 1300, survival=0.7).limit == 1363


@pytest.mark.parametrize(
    ("biomass", "wanted"), [(1.4, 0.17), (1, 0.17), (0.8, 0.102), (0.5, 0), (0.2, 0)]
)
def test_the_age_based_rules(biomass, wanted):
    seen = {"fishing_mortality": 0.25, "biomass_over_msy": biomass}
    plain, tier = (
        decided({"kind": k, "f_target": 0.17}, **seen).limit for k in ("wanted-f", "tier")
    )
    assert plain == pytest.approx(1000 * wanted / 0.25)
    assert tier == pytest.approx(1000 * (1 - math.exp(-wanted)) / (1 - math.exp(-0.25)))


def test_the_stepped_rule():
    rule = {"kind": "stepped", "f_target": 0.1, "f_threshold": 0.15, "f_limit": 0.2}
    found = [
        decided(rule, fishing_mortality=f).limit for f in (0, 0.1, 0.11, 0.15, 0.16, 0.2, 0.21)
    ]
    assert found == pytest.approx([1100, 1100, 1000, 1000, 900, 900, 500])


def test_the_hockey_stick_and_the_brakes():
    def limit(biomass, current=1000, standing=None, **brakes):
        return decided(
            {"kind": "hockey-stick", "base": 2000} | brakes, current, standing, biomass=biomass
        ).limit

    assert [limit(b) for b in (0.1, 0.2, 0.25, 0.4, 0.9)] == pytest.approx([0, 0, 500, 2000, 2000])
    assert limit(0.9, most_rise_pct=15) == pytest.approx(1150)
    assert limit(0.1, most_fall_pct=30) == pytest.approx(700)
    assert limit(0.1, most_fall_pct=30, floor=800) == 800
    assert [limit(b, dead_band_pct=10) for b in (0.31, 0.311)] == pytest.approx([1000, 1110])
    assert limit(0.9, 0, 400, most_rise_pct=50) == pytest.approx(600)  # it can reopen


def test_the_drawing_is_of_the_rule_itself():
    decision = decided(
        {"kind": "index-target", "baseline_from": 2013, "cap": 1200}, fishery=[12, 10, 8]
    )
    drawn = response(decision.rule, decision.seen)
    assert drawn.here == pytest.approx((0.9, 900))
    assert drawn.decided == pytest.approx((1000 * drawn.x).clip(max=1200))


@pytest.mark.parametrize(
    ("rule", "indicators", "cause"),
    [
        (CRAB, {"fishery": 1}, "survey: needs a value"),
        (CRAB, {"fishery": 1, "survey": -1}, "not negative"),
        ({"kind": "survival", "survival_target": 0.4}, {"survival": 45}, "not a percentage"),
        (
            {"kind": "index-target", "baseline_from": 1990, "baseline_to": 1995},
            {"fishery": 1},
            "none in the baseline",
        ),
        ({"kind": "slope"}, {"nominal": [1, 2]}, "needs values for 3"),
        ({"kind": "f-msy"}, {}, "needs the true stock"),
    ],
)
def test_what_cannot_be_decided(rule, indicators, cause):
    with pytest.raises(InputError, match=cause):
        decided(rule, **indicators)


def test_an_index_in_another_unit_is_warned_of():
    assert "the same unit" in decided(CRAB, fishery=850, survey=14).warnings[0]


@pytest.mark.parametrize(("sets", "unit"), [("quota", "t"), ("effort", "nights")])
def test_a_last_catch_or_effort_older_than_the_rest_is_named_in_its_unit(sets, unit):
    rule = {"kind": "wanted-f", "multiplies": "taken", "sets": sets}
    given = {name: {2015: 1} for name in ("fishing_mortality", "f_mey", "biomass_over_msy")}
    (said,) = apply_rule(parse_rule(rule), given | {"taken": {2014: 90}}, 100).warnings
    assert f"above zero ({unit})” ends in 2014" in said
