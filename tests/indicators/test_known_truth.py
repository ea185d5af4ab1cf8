import numpy as np
import pandas as pd
import pytest

from benchmarks.accuracy.catch_rates import DECLINE, recovery
from fishind_app.indicators import derived
from fishind_app.indicators.catch_rates.model import Model
from fishind_app.indicators.catch_rates.selection import select_terms
from fishind_app.indicators.logbook import Logbook
from fishind_app.indicators.simulation import example_model, simulate_logbook
from fishind_app.reports.index_exports import stock_synthesis_rows
from tests.indicators.support import balanced, book, run


@pytest.mark.parametrize(
    "family, logbooks, records", [("lognormal", 30, 3000), ("two-part", 12, 10_000)]
)
def test_the_index_and_power_are_recovered_where_the_raw_rate_misleads(family, logbooks, records):
    found = recovery(family, logbooks, records)
    assert found["raw_error"] > 0.5 and found["converged"] == 1
    assert abs(found["index_error"]) < 0.05 and abs(found["power_error"]) < 0.05
    assert 0.9 < found["index_covered"] < 0.99 and found["power_covered"] > 0.87


@pytest.mark.parametrize("family", ["lognormal", "cube-root", "gamma", "quasi-poisson", "tweedie"])
def test_real_units_are_the_mean_and_not_the_median(family):
    random = np.random.default_rng(1)
    years = np.repeat([2001, 2002, 2003], 4000)
    root = np.cbrt([200, 300, 120])[years - 2001] + random.normal(0, 1.1, len(years))
    catch = root**3 if family == "cube-root" else random.lognormal(np.log(years - 2000), 0.9)
    frame = pd.DataFrame({"year": years, "catch": catch * 3, "hours": 3})
    found = run(frame, family=family, log_offset="hours", held_at={"hours": 6})
    assert found.indices.by_time["rate"].tolist() == pytest.approx(
        (2 * frame.groupby("year")["catch"].mean()).tolist(), rel=0.02
    )
    assert found.unit == "catch in 6 hours"


def test_the_first_year_has_an_interval_like_the_others():
    found = run(balanced({"year": [1, 2, 3, 4], "mean": 10}, 50)).indices.by_time
    sd = np.log(1.5) / 2 * np.sqrt(200 / 196)
    assert found["rate_log_se"].tolist() == pytest.approx([sd / np.sqrt(50)] * 4)
    assert found["log_se"].tolist() == pytest.approx([sd / np.sqrt(50) * np.sqrt(3 / 4)] * 4)


def test_areas_are_weighted_and_a_thin_or_empty_cell_is_filled_and_marked():
    cells = {
        "year": [1, 2, 3, 4, 1, 2, 4],
        "area": ["N"] * 4 + ["S"] * 3,
        "mean": [10, 12, 14, 16, 40, 999, 20],
        "n": [60, 60, 60, 60, 20, 2, 20],
    }
    settings = {
        "family": "gamma",
        "terms": {"area": "factor"},
        "interactions": [["year", "area"]],
        "area": "area",
    }
    found = run(balanced(cells), **settings, area_weights={"n": 1, "S": 3})
    by_time, south = (
        found.indices.by_time,
        found.indices.by_factor["area"].query("`by area` == 'S'"),
    )
    assert by_time["rate"].tolist() == pytest.approx([32.5, 25.5, 26, 19])
    assert by_time["filled"].tolist() == [0, 0.75, 0.75, 0]
    assert (south["rate"].tolist(), south["records"].tolist()) == (
        pytest.approx([40, 30, 30, 20]),
        [20, 2, 0, 20],
    )
    assert by_time["log_se"][1] > 2 * by_time["log_se"][0]
    assert "at most 75% of the index" in " ".join(found.warnings)
    by_records = run(balanced(cells), **settings)
    assert by_records.indices.by_time["rate"][0] == pytest.approx((240 * 10 + 42 * 40) / 282)


def test_an_index_by_year_month_and_region():
    grid = pd.MultiIndex.from_product(
        [[1, 2], [3, 9], ["N", "S"]], names=["year", "month", "area"]
    ).to_frame(index=False)
    grid["mean"] = (
        10 * grid["year"] ** (grid["month"] / 3) * (grid["year"] + 1) ** (grid["area"] == "S")
    )
    crossed = [["year", "month"], ["year", "area"]]
    found = run(
        balanced(grid),
        family="gamma",
        terms={"month": "factor", "area": "factor"},
        interactions=crossed,
    ).indices
    assert found.by_cell["rate"].tolist() == pytest.approx(grid["mean"].tolist())
    assert found.by_factor["month"]["rate"].tolist() == pytest.approx([15, 15, 40, 160])


@pytest.mark.parametrize("order", [["grid", "zone"], ["zone", "grid"]])
def test_grids_within_zones_give_the_same_index_in_either_order(order):
    cells = pd.MultiIndex.from_product([[1, 2], list("abcd")], names=["year", "grid"]).to_frame(
        index=False
    )
    cells = cells.assign(
        zone=np.where(cells["grid"] < "c", "N", "S"), mean=[90, 110, 8, 12, 18, 22, 8, 12]
    )
    found = run(
        balanced(cells),
        family="gamma",
        terms=dict.fromkeys(order, "factor"),
        interactions=[["year", "zone"]],
    )
    assert found.indices.by_time["rate"].tolist() == pytest.approx([55, 15])


@pytest.mark.parametrize("zones", ["AAB", "BBA"])
def test_gear_never_used_in_a_zone_gives_no_power_and_a_rate_that_ignores_names(zones):
    cells = {
        "year": [1] * 3 + [2] * 3,
        "zone": list(zones * 2),
        "gear": ["x", "y", "x"] * 2,
        "mean": [10, 20, 60, 5, 10, 30],
    }
    settings = {"terms": {"zone": "factor", "gear": "factor"}, "interactions": [["zone", "gear"]]}
    found = run(balanced(cells), family="gamma", power_terms=["gear"], **settings)
    assert (found.power, found.indices.by_time["rate"].tolist()) == (None, pytest.approx([30, 15]))


def test_a_vessel_that_never_caught_anything_has_no_power():
    cells = {"year": [1, 1, 2, 2], "vessel": list("ABAC"), "mean": [10, 10, 10, 0]}
    found = run(
        balanced(cells), family="quasi-poisson", terms={"vessel": "factor"}, vessel="vessel"
    )
    assert found.power["estimate"].tolist() == pytest.approx([1, 0.5])
    assert found.indices.by_time["rate"].tolist() == pytest.approx([7.5, 7.5])


def test_filling_widens_every_year_and_never_overrules_a_whole_year():
    settings = {"family": "gamma", "terms": {"area": "factor"}, "interactions": [["year", "area"]]}
    cells = {
        "year": [1, 2, 3, 4, 1, 2],
        "area": list("NNNNSS"),
        "mean": [10, 15, 10, 15, 20, 14],
        "n": 400,
    }
    found = run(balanced(cells), **settings)
    assert found.indices.by_time["log_se"][0] > 5 * found.indices.by_time["rate_log_se"][0]
    assert "33% filled in" in stock_synthesis_rows(found)
    cells = {
        "year": [1, 1, 2, 2],
        "area": list("NSNS"),
        "mean": [10, 10, 2, 2],
        "n": [40, 40, 18, 18],
    }
    assert run(balanced(cells), **settings).indices.by_time["rate"].tolist() == pytest.approx(
        [10, 2]
    )


def test_longer_trips_move_neither_the_raw_rate_nor_any_step_and_are_not_blamed():
    hours = np.array([1, 3, 4, 6, 7, 11])
    frame = balanced({"year": [1, 1, 2, 2, 3, 3], "hours": hours, "mean": 10 * hours})
    found = run(frame, {"effort": "hours"}, terms={"hours": "log"})
    for values in (
        found.indices.by_time["raw"],
        found.influences[0].by_time,
        *found.steps.values(),
    ):
        assert list(values) == pytest.approx([1, 1, 1])
    ignoring = run(frame, {"effort": "hours"})
    assert ignoring.indices.by_time["raw"].tolist() == pytest.approx([1, 1, 1])
    assert "leaves out “hours”" in " ".join(ignoring.warnings)


def test_each_year_is_transformed_back_with_its_own_variance():
    sd = np.repeat([0.3, 1.2], 20_000)
    catch = np.random.default_rng(1).lognormal(np.log(10) - sd**2 / 2, sd)
    found = run(
        pd.DataFrame({"year": np.repeat([1, 2], 20_000), "catch": catch}), dispersion=["year"]
    )
    assert found.indices.by_time["rate"].tolist() == pytest.approx([10, 10], rel=0.03)


def test_stepwise_selection_keeps_gear_that_came_in_with_the_years():
    random, year = np.random.default_rng(1), np.repeat(np.arange(5), 600)
    gps = random.random(3000) < np.array([0, 0.03, 0.5, 0.97, 1])[year]
    frame = pd.DataFrame(
        {"year": year, "gps": gps * 1.0, "map": year > 2, "catch": random.lognormal(0.4 * gps, 0.3)}
    )
    full = Model(catch="catch", terms={"gps": "number", "map": "factor"})
    assert select_terms(Logbook(frame, {"time": "year"}), full).model == full


FLEET = {
    "year": [1, 1, 1, 2, 2, 2],
    "vessel": list("ABBBBC"),
    "sonar": ["no", "no", "yes", "no", "yes", "yes"],
    "mean": [10, 20, 30, 10, 15, 30],  # the stock halves, and A, B and C are as 1, 2 and 4
}


def test_fishing_power_and_influence_worked_by_hand():
    terms = {"vessel": "factor", "sonar": "factor"}
    found = run(balanced(FLEET), terms=terms, vessel="vessel", power_terms=["sonar"])
    assert found.indices.by_time["estimate"].tolist() == pytest.approx([4 / 3, 2 / 3])
    power = found.power.iloc[1]
    assert (power["estimate"], power["gear"]) == pytest.approx((11 / 6, 4 / 3.5))
    assert power["turnover"] == pytest.approx(11 / 6 * 3.5 / 4)
    assert power["lower"] < power["estimate"] < power["upper"]
    vessel, sonar = found.influences
    assert sonar.by_time == pytest.approx([1.5 ** (-1 / 6), 1.5 ** (1 / 6)])
    assert (vessel.overall, *vessel.effects) == pytest.approx((2 ** (1 / 3) - 1, 0.5, 1, 2))
    assert vessel.shares.tolist() == [
        pytest.approx([1 / 3, 2 / 3, 0]),
        pytest.approx([0, 2 / 3, 1 / 3]),
    ]
    first, *_, last = found.steps.values()
    assert (first[1] / first[0], last[1] / last[0]) == pytest.approx((0.75 ** (1 / 3), 0.5))


@pytest.mark.parametrize("family", ["lognormal", "cube-root", "tweedie"])
def test_a_creep_or_a_known_series_is_divided_out(family):
    frame = balanced({"year": [2000, 2001, 2004], "mean": 50 * 1.1 ** np.array([0, 1, 4])})
    for known in ({"creep_pct": 10}, {"known_power": {2001: 2, 2002: 2.2}}):
        found = run(frame, family=family, **known)
        assert found.indices.by_time["estimate"].tolist() == pytest.approx([1, 1, 1])
        assert "assumed" in " ".join(found.warnings)


def test_stepwise_selection_removes_a_twin_and_a_term_of_no_effect():
    logbook = simulate_logbook(DECLINE, records=4000, fleet=20).logbook
    random, frame = np.random.default_rng(1), logbook.frame
    frame["Fuel"] = frame["Hours"] * random.lognormal(0, 0.05, len(frame))
    frame["Cloud"] = random.random(len(frame))
    full = example_model(logbook)
    full = full.model_copy(update={"terms": full.terms | {"Fuel": "log", "Cloud": "number"}})
    selection = select_terms(logbook, full)
    assert (
        "too like" in selection.removed["Fuel"] and "not significant" in selection.removed["Cloud"]
    )
    assert {"Hours", "Area", "Month", "Moon", "Nets"} <= set(selection.model.terms)


def test_the_moon_is_new_at_a_solar_eclipse_and_full_at_a_lunar_one():
    # Eclipses at 20:38 UT on 13 November 2012 and 20:22 UT on 27 July 2018.
    dates = pd.Series(pd.to_datetime(["2012-11-13", "2018-07-27", None]))
    assert derived.moon(dates).tolist() == pytest.approx([0, 1, np.nan], abs=0.002, nan_ok=True)
    assert derived.moon(dates, days_ahead=7)[:2].tolist() == pytest.approx([0.55, 0.58], abs=0.06)


def test_the_moon_is_taken_at_the_local_midnight():
    # First quarter was at 14:31 UT on 20 November 2012, which is midnight at 142° east.
    assert derived.moon(pd.Series([pd.Timestamp("2012-11-20")]), 142)[0] == pytest.approx(0.5, 0.01)


def test_derived_terms():
    text = "date,vessel,catch\n2004-10-31,A,5\n2004-11-01,A,5\n2004-11-01,A,7\n2004-07-01,B,5\n"
    frame = book(text, first_month="Nov").frame
    assert frame["Fishing year"].tolist() == [2003, 2004, 2004, 2003]
    assert frame["Season"].iloc[3] == 0.5
    assert np.exp(frame["Experience"]).tolist() == pytest.approx(
        [d / (365.25 + d) for d in (1, 2, 2, 1)]
    )


def test_a_row_for_each_species_becomes_trips_with_zeros_and_the_other_catch():
    text = "date,vessel,species,catch\n2004-01-13,A,Prawn,5\n2004-01-13,A,Squid,7\n"
    frame = book(text + "2004-01-13,A,Bug,1\n2004-01-14,A,Squid,9\n", species="prawn").frame
    assert frame[["catch", "Other species’ catch"]].to_numpy().tolist() == [[5, 8], [0, 9]]


def test_shots_stay_apart_and_a_catch_that_is_missing_is_not_a_zero():
    rows = ["1,Ling,1,3", "1,Cod,4,9", "2,Cod,6,9", "2,Ling,2,3", "3,Cod,,9", "3,Ling,2,3"]
    text = "date,shot,species,catch,price\n" + "".join(f"2004-01-13,{row}\n" for row in rows)
    logbook = book(text, species="Cod")
    assert logbook.frame["catch"].tolist() == pytest.approx([4, 6, np.nan], nan_ok=True)
    assert logbook.frame["price"].tolist() == [9, 9, 9]
    assert logbook.notes == ("6 rows make 3 trips, each agreeing in: date, shot.",)
