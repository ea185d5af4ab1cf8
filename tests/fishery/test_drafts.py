import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishind_app import api
from fishind_app.figures.curves import CURVES, curve
from fishind_app.fishery.draft import Draft
from fishind_app.fishery.entries import ENTRIES, GROUPS
from fishind_app.fishery.fishery import Fishery
from tests.support import ECONOMICS, altered, bare, typed_fish


def flat(content, path=""):
    if not isinstance(content, dict | list | tuple):
        return {path: content}
    entries = content.items() if isinstance(content, dict) else enumerate(content)
    return {k: v for key, part in entries for k, v in flat(part, f"{path}.{key}").items()}


def assert_round_trip(fishery):
    again = Draft.of(fishery).check().fishery
    expected = flat(fishery.model_dump())
    assert flat(again.model_dump()) == {
        path: pytest.approx(value, rel=1e-5) if isinstance(value, float) else value
        for path, value in expected.items()
    }


def test_an_example_passes_through_the_editor_unchanged(example):
    assert_round_trip(api.load_fishery(example))


def test_so_do_fisheries_with_few_parts_and_with_the_rarer_ones(spencer):
    assert_round_trip(bare(spencer))
    rarer = {
        "areas": [{"name": "Gutter, north", "stock_pct": 12}, {"name": "7", "stock_pct": 30}],
        "status_quo.closed_areas": {"7": ["Nov", "Mar"]},
        "status_quo.area_closed_pct": {"Apr": 5},
        "status_quo.open_months": ["Mar", "Apr"],
        "status_quo.quota_t": 0,
        "status_quo.fuel_per_night": 0,
        "status_quo.creep_pct": -1.5,
        "status_quo.catch_cap": {"months": ["Mar"], "fixed_t": 0, "extra_t": 40},
        "stock.male.growth.amplitude_per_day": 0,
    }
    assert_round_trip(altered(spencer, rarer))
    assert_round_trip(typed_fish(**ECONOMICS, lowest_pct="30", highest_pct="60").check().fishery)


def test_typed_units_become_the_models():
    changes = {"first_month": "Oct", "recruits.peak_month": "2", "recruits.concentration": "3"}
    fishery = typed_fish(**ECONOMICS).with_fields(changes).check().fishery
    stock, economics = fishery.stock, fishery.economics
    assert stock.natural_mortality_per_month == pytest.approx(0.03)
    assert stock.male.growth.k_per_day == pytest.approx(0.27 / 365)
    assert stock.male.weight_g.at(500) == pytest.approx(0.0115 * 50**3.04)
    assert 1 / (1 + math.exp(stock.maturity.slope_per_mm * (430 - 520))) == pytest.approx(0.95)
    assert fishery.months[int(stock.recruitment.peak) - 1] == "Feb"
    assert (economics.crew_share, economics.interest_rate) == (0.35, 0.04)
    assert economics.prices[1].in_month == {"Nov": 9.25, "Dec": 9.25}
    assert (fishery.scale.depletion, fishery.status_quo.effort_nights) == (0.42, 1900)


def test_economics_are_never_filled_in_and_survive_being_switched_off():
    assert typed_fish().check().fishery.economics is None
    needed = set(typed_fish(economics=True).check().problems)
    assert needed == set(ECONOMICS) - {"economics"}
    off = typed_fish(**ECONOMICS).with_fields({"economics": False})
    assert off.check().fishery.economics is None
    assert off.with_fields({"economics": True}).check().fishery.economics.currency == "€"


@pytest.mark.parametrize(
    "text",
    [
        "2004 1,950\n2005 7.5",
        "2005\t7.5\n2004\t1950\n",
        "2004,1950\n\n2005,7.5",
        "2004/05; 1 950\n2005/06; 7.5",
    ],
)
def test_rows_as_they_are_typed_or_pasted(text):
    history = typed_fish(harvests=text).check().fishery.history
    assert (history.first_year, history.harvest_t) == (2004, (1950, 7.5))


def test_blank_effort_is_even_over_the_open_months():
    fishery = typed_fish(open_months=["Apr", "May"]).check().fishery
    assert fishery.fleet.effort_pattern == {"Apr": 1, "May": 1}


def test_a_split_year_takes_the_name_that_the_fishery_gives_it():
    draft = typed_fish(harvests="2004/05, 3", year_named_by="end")
    assert draft.check().fishery.history.first_year == 2005


@pytest.mark.parametrize(
    "key, typed, cause",
    [
        ("steepness", "1", "must be more than 0.2 and less than 1"),
        ("m_per_year", "0,3", "plain number"),
        ("vessels", "2.5", "whole number"),
        ("maturity.l95_mm", "400", "more than the length at 50%"),
        ("recruits.length_mm", "900", "less than L∞, 820 mm"),
        ("harvests", "2004 5\n2007 6", "no line for 2005 to 2006"),
        ("harvests", "2004 5\n2005 7,5", "line 2, “2005 7,5”: tonnes must be a plain number"),
        ("areas", "North, 60\nSouth, 50", "more than 100%"),
        ("harvests", "2010\t412,125\n2011\t380,250", "could be decimal marks"),
        ("areas", "Zone 1", "needs name, then % of the stock"),
        ("areas", "North 12,5", "needs name, then % of the stock"),
        ("male.max_length_mm", "70", "more than the length of recruits"),
        ("areas", "Everywhere, 100, Nov", "nothing open in November"),
        ("sizes", "10 1.1\n20 0", "row 2: fishing power must be at least"),
    ],
)
def test_a_fault_is_marked_at_its_field_in_its_own_unit(key, typed, cause):
    draft = typed_fish().with_fields({key: typed})
    assert list(problems := draft.check().problems) == [key]
    assert cause in problems[key] and draft.fields[key] == typed


def test_a_changed_value_is_no_longer_called_published(spencer):
    draft = Draft.of(spencer).with_fields({"m_per_year": "1.5", "steepness": "0.7"})
    draft = draft.with_fields({"origin.recruitment": "estimated", "note.recruitment": "Our fit"})
    source = draft.check().fishery.source_of
    assert source("stock.natural_mortality_per_month").origin == "assumed"
    assert source("stock.recruitment.steepness").model_dump() == {
        "origin": "estimated",
        "note": "Our fit",
    }
    assert source("stock.maturity.l50_mm").origin == "published"
    assert source("stock.recruitment.r0").origin == "assumed"
    assert draft.check().fishery.caveats[0].startswith("Of the original, before it was edited")
    changed = Draft.of(spencer).with_fields({"maturity.l50_mm": "30", "effort.Mar": ""})
    for path in ("stock.maturity.slope_per_mm", "status_quo.open_months"):
        assert changed.check().fishery.source_of(path).origin == "assumed"
    assert (
        typed_fish(origin__effort="published").check().fishery.source_of("first_month").origin
        == "assumed"
    )
    assert "Left blank" in typed_fish().check().fishery.source_of("stock.fecundity.b").note


def test_curves_pass_through_the_typed_points():
    values = typed_fish().check().values

    def at(group, x):
        trace = curve(group, values)["data"][0]
        return np.interp(x, trace["x"], trace["y"])

    assert at("growth", 3) == pytest.approx(820 - 610 * math.exp(-0.81), rel=1e-3)
    assert at("weight", 500) == pytest.approx(0.0115 * 50**3.04 / 1000, rel=1e-3)
    assert [at("maturity", 430), at("selectivity", 450)] == pytest.approx([50, 95], abs=0.1)
    assert at("mortality", 2) == pytest.approx(100 * math.exp(-0.72), rel=1e-3)
    assert at("recruitment", 20) == pytest.approx(72)
    assert curve("growth", Draft.blank("New").check().values)["data"] == []


TEXT_KEYS = [key for key, entry in ENTRIES.items() if entry.typed_as is str]
ODD = [
    "",
    "0",
    "1",
    "0.5",
    "-1",
    "1e-300",
    "1e300",
    "nan",
    "x",
    "Jan",
    "1 2",
    "1 2 3",
    "0 0",
    "2004 1e9",
]


@given(st.dictionaries(st.sampled_from(TEXT_KEYS), st.sampled_from(ODD), max_size=8), st.booleans())
def test_whatever_is_typed_gives_a_fishery_or_marked_fields(changes, from_example):
    start = Draft.of(api.load_fishery("spencer-gulf")) if from_example else typed_fish(**ECONOMICS)
    checked = start.with_fields(changes).check()
    assert isinstance(checked.fishery, Fishery) != bool(checked.problems)
    assert set(checked.problems) <= set(ENTRIES) and set(CURVES) <= set(GROUPS)
    for group in CURVES:
        assert "layout" in curve(group, checked.values)
