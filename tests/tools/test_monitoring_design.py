import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from fishind_app.cli.main import main
from fishind_app.indicators.simulation import simulate_logbook
from fishind_app.tools import age_sampling
from scripts.acceptance import monitoring

DAYS = "trip,age,count\nA,2,15\nA,5,5\nB,2,4\nB,5,16\nC,2,9\nC,5,11\nD,2,14\nD,5,6\n"


@pytest.fixture
def saved(tmp_path):
    def write(content):
        text = content if isinstance(content, str) else content.to_csv(index=False)
        (path := tmp_path / "table.csv").write_text(text)
        return path

    return write


def test_only_the_known_mismatches_lie_outside():
    assert [row.quantity for row in monitoring.section().rows if not row.holds] == [
        "NT shots to detect a 20% fall, crimson snapper",
        "Queensland’s days over NT’s, saddletail snapper",
        "Source: % of aged fish from Queensland and WA",
    ]


def test_typed_values_and_their_cost(document):
    found = document("detect-decline", "--variance=0.583", "--zeros=1.4", "--days-per-record=0.25")
    assert (found["records"], found["days"]) == (108, 27)
    assert found["cost"] == 2 * 27 * (600 + 250) + 2 * 5 * 700 + 1000


def test_a_decline_that_years_hide_has_no_answer(document):
    found = document("detect-decline", "--example", "--year-sd=0.1")
    assert [plan["days"] is None for plan in found["declines"]] == [True, False, False]


def test_a_logbook_gives_back_its_variance_and_zeros(document, saved):
    records = simulate_logbook(
        {2001: 1, 2002: 1, 2003: 1}, records=3000, fleet=8, zeros=0.3
    ).records
    found = document("detect-decline", saved(records))
    vessel_days = len(records.drop_duplicates(["Date", "Vessel"]))
    # The moon and the gear, which the usual model leaves out, add a little to the true 0.306.
    assert 0.29 < found["variance"] < 0.34
    assert found["zeros_pct"] == pytest.approx(100 * (records["Catch (kg)"] == 0).mean())
    assert found["days_per_record"] == pytest.approx(vessel_days / 3000)


def test_a_single_year_against_least_squares(document, saved):
    random = np.random.default_rng(1)
    log = pd.DataFrame({"year": 2020, "area": list("NS" * 40), "days": random.integers(3, 12, 80)})
    log["catch_kg"] = (log["days"] * random.lognormal(3, 0.7, 80) * (log.index % 5 > 0)).round(1)
    fit = smf.ols("np.log(catch_kg) ~ area + np.log(days)", log[log["catch_kg"] > 0]).fit()
    found = document("detect-decline", saved(log))
    assert (found["variance"], found["zeros_pct"], found["days_per_record"]) == pytest.approx(
        (fit.scale, 20, log["days"].median())
    )


def test_quasi_poisson_gives_the_squared_cv(document, saved):
    catch = 12 * np.random.default_rng(1).poisson(2.5, 3000)
    log = pd.DataFrame({"year": [2020, 2021] * 1500, "catch_kg": catch})
    found = document("detect-decline", saved(log), "--family=quasi-poisson")
    assert (found["variance"], found["zeros_pct"]) == (pytest.approx(1 / 2.5, rel=0.2), 0)


def test_a_trip_without_the_species_is_a_zero(document, saved):
    rows = [f"2020-03-{day:02},Kim,Bream,{day}" for day in range(1, 21)]
    rows += [f"2020-03-{day:02},Kim,Cod,{3 * day}" for day in range(1, 16)]
    path = saved("\n".join(["date,vessel,species,catch_kg", *rows]))
    found = document("detect-decline", path, "--series=cod")
    assert (found["zeros_pct"], found["variance"]) == pytest.approx(
        (25, np.log(np.arange(1, 16)).var(ddof=1))
    )


def test_the_example_finds_its_schooling(document):
    found, truth = document("age-sampling", "--example"), age_sampling.TOOL.example().truth
    sampled = found["sampled"]
    assert sampled["correlation"] == pytest.approx(truth.correlation, abs=0.015)
    assert found["share_older"] == pytest.approx(
        truth.shares[sampled["older_than"] + 1 :].sum(), abs=0.025
    )


def test_a_pilot_and_its_cost(document):
    pilot = ["--logit-se=0.26", "--pilot-days=6", "--share-older=0.59", "--fish-per-day=30"]
    found = document("age-sampling", *pilot)
    assert (found["days"], found["cost"]) == (26, 2 * 26 * 850 + 2 * 5 * 700 + 1000 + 16 * 780)


def test_dates_trips_and_single_fish_are_the_same_days(document, saved):
    by_trip = document("age-sampling", table := saved(DAYS))
    counts = pd.read_csv(table)
    fish = counts.loc[counts.index.repeat(counts["count"])]
    dates = fish["trip"].map(lambda trip: f"2020-05-{ord(trip) - 50}")
    by_date = document("age-sampling", saved(pd.DataFrame({"date": dates, "age": fish["age"]})))
    assert by_date["sampled"] == pytest.approx(by_trip["sampled"])


def test_more_fish_a_day_are_worth_less_each(document, saved):
    found = document("age-sampling", saved(DAYS), "--fish-per-day=200")
    rho = found["sampled"]["correlation"]
    assert 0.5 < found["effective_per_day"] * rho < 1 < found["effective_per_day"]


def test_lingcod_hauls_against_the_spread_between_them(document, realdata):
    path = realdata / "lingcod_length_age.csv"
    found = document("age-sampling", path, "--trip", "Trawl_id")
    fish = pd.read_csv(path).dropna(subset="Age_years")
    older = fish["Age_years"] > found["sampled"]["older_than"]
    by_haul = older.groupby(fish["Trawl_id"]).mean()
    size = by_haul.mean() * (1 - by_haul.mean()) / by_haul.sem() ** 2
    assert found["sampled"]["effective_size"] == pytest.approx(size, rel=0.1)


@pytest.mark.parametrize(
    ("command", "text", "arguments", "cause"),
    [
        ("detect-decline", None, [], "--variance: is needed"),
        ("detect-decline", None, ["--variance=1", "--power=0.8"], "--power: must be at least 50"),
        ("detect-decline", "year,catch_kg\n2020,0\n2020,0\n", [], "No usable record has a catch"),
        ("detect-decline", "year,catch_kg\n" + "2020,5\n" * 9, [], "Every catch is the same"),
        ("age-sampling", None, [], "--effective-per-day: is needed"),
        ("age-sampling", None, ["--logit-se=0.3"], "--pilot-days: is needed"),
        ("age-sampling", None, ["--effective-per-day=9", "--fish-per-day=5"], "at least the 9"),
        ("age-sampling", "year,age\n2020,3\n2020,4\n", [], "on which day"),
        ("age-sampling", "trip,age\nA,3\nA,4\n", [], "from 1 sampling day"),
        ("age-sampling", "trip,age\nA,3\nB,4\nC,5\n", [], "No sampling day has two fish"),
        ("age-sampling", "trip,age\nA,3\nB,3\nC,3\nC,3\n", [], "Every fish is aged 3"),
        ("age-sampling", DAYS, ["--older-than=5"], "--older-than: must be from 2 to 4"),
        ("age-sampling", "trip,age,count\nA,2,.4\nA,3,.6\nB,2,.7\nB,3,.3\n", [], "proportions"),
    ],
)
def test_a_fault_names_its_cause(capsys, saved, command, text, arguments, cause):
    assert main([command, *([str(saved(text))] if text else []), *arguments]) == 2
    assert cause in capsys.readouterr().err
