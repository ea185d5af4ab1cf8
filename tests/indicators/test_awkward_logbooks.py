import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fishind_app.errors import InputError
from fishind_app.indicators.catch_rates.model import FAMILIES
from fishind_app.reports.index_exports import stock_synthesis_rows
from tests.indicators.support import run

WITH_ZEROS = ["two-part", "two-part-gamma", "tweedie", "quasi-poisson"]


def records(n=600, seed=1, zeros=0.0):
    random = np.random.default_rng(seed)
    frame = pd.DataFrame(
        {
            "year": random.integers(2001, 2006, n),
            "vessel": random.choice(list("ABCDEFGH"), n),
            "area": random.choice(["N", "S"], n),
            "hours": random.uniform(2, 9, n),
        }
    )
    return frame.assign(catch=random.lognormal(3, 0.5, n) * (random.random(n) >= zeros))


def said(result):
    return " ".join(result.warnings)


@pytest.mark.parametrize("family", ["lognormal", "gamma"])
def test_zeros_under_a_log_model_are_counted_and_the_two_part_model_is_suggested(family):
    frame = records(zeros=0.2)
    found, zeros = run(frame, family=family), int((frame["catch"] == 0).sum())
    assert (found.dropped, found.rows_used) == ({"catch is zero": zeros}, 600 - zeros)
    assert f"{zeros} records" in said(found) and "Try the two-part model" in said(found)


@pytest.mark.parametrize("family", WITH_ZEROS)
@pytest.mark.parametrize("random", [[], [["vessel"]]])
def test_years_with_all_or_no_zero_catches_stay_finite_and_are_named(family, random):
    frame = records(3000, zeros=0.3)
    frame.loc[frame["year"] == 2002, "catch"] = 0
    frame.loc[(frame["year"] == 2004) & (frame["catch"] == 0), "catch"] = 20
    found = run(frame, family=family, random=random)
    index = found.indices.by_time.set_index("time")
    assert index["rate"].tolist() == pytest.approx(
        frame.groupby("year")["catch"].mean().tolist(), rel=0.05
    )
    assert 0 < index["upper"][2002] < 0.1 and index["log_se"].max() < 0.15
    assert "Every catch in 2002 was zero" in said(found)
    assert ("No catch in 2004 was zero" in said(found)) == family.startswith("two-part")
    assert "# 2002: nothing was caught" in stock_synthesis_rows(found)


def test_a_year_without_records_is_a_gap_and_shifts_no_label():
    frame = records().query("year != 2003")
    found = run(frame.assign(catch=frame["catch"] * np.where(frame["year"] == 2005, 4, 1)))
    assert found.labels == ("2001", "2002", "2004", "2005")
    assert found.indices.by_time.set_index("time")["estimate"].idxmax() == 2005
    assert "no usable records for 2003" in said(found)


def test_gear_that_the_whole_fleet_took_up_at_once_is_called_confounded_and_not_estimated():
    frame = records().assign(gps=lambda f: np.where(f["year"] >= 2003, "yes", "no"))
    found = run(frame, terms={"gps": "factor"}, power_terms=["gps"])
    assert "“gps” is confounded with the year" in said(found)
    assert found.power is None
    assert found.indices.by_time["estimate"].tolist() == pytest.approx(
        run(frame).indices.by_time["estimate"].tolist()
    )


@pytest.mark.parametrize(
    "change, settings, words",
    [
        ({"vessel": "A"}, {"random": [["vessel"]], "vessel": "vessel"}, "from a single vessel"),
        (
            {"vessel": "A"},
            {"terms": {"vessel": "factor"}, "vessel": "vessel"},
            "from a single vessel",
        ),
        ({"hours": 8.0}, {"terms": {"hours": "spline"}}, "“hours” is the same in every record"),
        (
            {"catch": lambda f: f["catch"] ** 3},
            {"family": "gamma", "random": [["vessel"]]},
            "times as wide",
        ),
        ({}, {"random": [["vessel"]], "vessel": "vessel", "creep_pct": 2}, "counted twice"),
        (
            {"catch": lambda f: f["catch"] * (f.index > 1)},
            {"family": "two-part", "random": [["vessel"]]},
            "only 2 zeros",
        ),
        (
            {"catch": lambda f: f["catch"] * 2.0 ** ((f["year"] % 2 == 0) == (f["vessel"] < "E"))},
            {"random": [["vessel"]], "vessel": "vessel"},
            "Add the random effect vessel × year",
        ),
        (
            {"catch": lambda f: f["catch"] * np.exp(f["hours"])},
            {"terms": {"hours": "number"}},
            "are not typical",
        ),
        ({}, {"random": [["area"]]}, "“area” is zero"),
        (
            {"port": lambda f: f["vessel"] < "D"},
            {"terms": {"vessel": "factor", "port": "factor"}},
            "“port” is aliased with “vessel”",
        ),
        (
            {"fuel": lambda f: f["hours"] + f["year"] % 2 / 9 + f.index % 3 / 9},
            {"terms": {"hours": "number", "fuel": "number"}},
            "nearly in step",
        ),
        (
            {"vessel": lambda f: f["vessel"] + (f["year"] > 2003).astype(str)},
            {"random": [["vessel"]], "vessel": "vessel"},
            "No vessel fished both before and from 2004",
        ),
        (
            {"area": lambda f: f["area"].mask(f["year"] == 2002, "N")},
            {"terms": {"area": "factor"}, "interactions": [["year", "area"]]},
            "year 2002 × area S",
        ),
        (
            {"hours": lambda f: f["hours"].mask(f.index < 3, 0)},
            {"log_offset": "hours"},
            "in 3, hours is not above zero",
        ),
        (
            {"hours": lambda f: f["hours"].astype(str).mask(f.index < 2, "long")},
            {"terms": {"hours": "log"}},
            "in 2, hours is not a number",
        ),
    ],
)
def test_what_weakens_an_index_is_said_in_plain_words(change, settings, words):
    assert words in said(run(records().assign(**change), **settings))


@pytest.mark.parametrize(
    "frame, settings, cause",
    [
        (records().assign(year=2001), {}, "at least two years"),
        (records().assign(catch=0), {"family": "tweedie"}, "needs catches"),
        (records().drop_duplicates("year"), {}, "records of single trips"),
        (records().assign(catch=5), {}, "fits every catch exactly"),
        (records(), {"terms": {"depth": "number"}}, "no column “depth”"),
        (records(), {"terms": {"area": "log"}}, "does not hold numbers"),
        (
            records(),
            {"terms": {"area": "factor"}, "area": "area", "area_weights": {"N": 1}},
            "none for “S”",
        ),
        (
            records(),
            {"terms": {"hours": "spline"}, "held_at": {"hours": 90}},
            "cannot be held at 90",
        ),
        (records(5000), {"terms": {"hours": "factor"}}, "Most are for hours"),
    ],
)
def test_what_cannot_give_an_index_is_refused_with_its_cause(frame, settings, cause):
    with pytest.raises(InputError, match=cause):
        run(frame, **settings)


@settings(max_examples=20)
@given(
    st.sampled_from(list(FAMILIES)),
    st.integers(4, 60),
    st.integers(0, 10**6),
    st.sampled_from([0, 0.3, 0.8]),
    st.sampled_from([[], [["vessel"]], [["vessel"], ["area", "year"]]]),
    st.sampled_from([[], [["year", "area"]], [["area", "hours"]]]),
)
def test_a_scrap_of_a_logbook_gives_an_index_with_warnings_or_a_refusal(
    family, n, seed, zeros, random, crossed
):
    fixed = {
        "terms": {"area": "factor", "hours": "log"},
        "vessel": "vessel",
        "power_terms": ["hours"],
    }
    try:
        found = run(
            records(n, seed, zeros), family=family, random=random, interactions=crossed, **fixed
        )
    except InputError:
        return
    index = found.indices.by_time
    assert found.warnings and index["estimate"].mean() == pytest.approx(1)
    assert ((index["lower"] <= index["estimate"]) & (index["estimate"] <= index["upper"])).all()
