"""The arithmetic between a tool's table and its method, on cases small enough to check."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import optimize, stats

from fishind_app.cli.main import main
from fishind_app.fishery.options import read_options
from fishind_app.tools.monitoring.costs import Costs
from fishind_app.tools.recruitment import cohorts_options
from fishind_app.tools.status import options as status_options
from fishind_app.tools.status.sensitivity import status_of
from tests.support import typed_fish
from tests.tools.test_annual_model import history
from tests.tools.test_catch_curve import PLAIN

TWO_YEARS = "year,grid,catch_t,days\n2001,A,10,100\n2002,A,11,200\n"


def test_creep_raises_effort_and_lowers_the_catch_rate(document, file):
    _, later = document("effort", file(TWO_YEARS), "--creep", 10)["years"]
    assert (later["effective_effort"], later["effective_rate"]) == pytest.approx((220, 50))


def test_creep_raises_the_effort_of_grids_and_of_species(document, file):
    grids = file("grid,Brown,Grooved\nA,0.7,0.3\n", "grids.csv")
    by_grid = document("concentration", file(TWO_YEARS), "--creep", 10)["grids"]
    split = document("species-split", file(TWO_YEARS), "--grids-file", grids, "--creep", 10)
    assert by_grid[0]["effective_effort"] == pytest.approx(100 + 220)
    brown = [one["effective_effort"] for one in split["years"] if one["species"] == "Brown"]
    assert brown == pytest.approx([100, 220])


def test_a_missing_weekly_catch_is_its_effort_at_the_years_rate(document, file):
    weeks = pd.DataFrame({"year": 2001, "week": range(1, 53), "catch": 3000.0, "days": 100})
    weeks.loc[20, ["catch", "days"]] = np.nan, 50
    known = ["--catchability", 1e-4, "--mortality", 0.045, "--unit", "catch=animals"]
    (year,) = document("cohorts", file(weeks), *known)["years"]
    assert year["catch"] == pytest.approx(51 * 3000 + 1500)


def test_november_is_the_second_month_of_a_year_that_starts_in_october():
    typed = {"catchability": "0.001", "mortality": "0.045", "recruiting": "0," * 10 + "1,0"}
    arriving = read_options(cohorts_options.Options, typed).biology("Oct", False).arriving
    assert arriving.argmax() == 6  # 12 to 18 November


def test_the_fishery_pages_yearly_values_in_each_tools_own_units():
    basis = typed_fish().basis()  # with K of 0.27, M of 0.36 and a steepness of 0.72
    weekly, yearly = cohorts_options.from_fishery(basis), status_options.from_fishery(basis)
    assert float(weekly["growth_rate"].split(",")[0]) == pytest.approx(0.27 / 52.14, rel=1e-3)
    found = [float(yearly[name]) for name in ("natural_mortality", "growth_k", "compensation")]
    assert found == pytest.approx([0.36, 0.27, 2.88 / 0.28], rel=1e-3)


def test_the_annual_models_intervals_against_generalised_least_squares(document, file):
    years = history(0.15, 20)
    found = document("annual-model", file(years), "--creep", 2)
    parents, recruits = years["spawners"].to_numpy()[:-1], years["recruits"].to_numpy()[1:]
    apart = np.abs(np.subtract.outer(range(19), range(19)))
    errors = found["errors"]["recruits"]["correlation"] ** apart
    peer = sm.GLS(np.log(recruits / parents), sm.add_constant(-parents), errors).fit()
    b1, (lower, upper) = found["parameters"]["b1"], peer.conf_int()[1]
    assert b1["estimate"] == pytest.approx(peer.params[1], rel=1e-4)
    # The peer takes the correlation as known, and so has one more degree of freedom.
    assert b1["upper"] - b1["lower"] == pytest.approx(upper - lower, rel=0.05)


def test_curves_with_as_many_parameters_differ_in_aicc_by_their_scatter(document, file):
    found = document("stock-recruit", file(history(0.15, 12)))
    ricker, *_, other = found["forms"]
    assert other["form"] == "beverton-holt"
    assert other["aicc_change"] == pytest.approx(2 * 11 * np.log(other["sigma"] / ricker["sigma"]))


def test_a_keys_numbers_at_age_add_up_to_the_fish_aged_and_to_those_measured(
    document, file, tmp_path
):
    fish = "age,length_cm,count\n1,10,6\n2,10,2\n,10,72\n2,20,12\n,20,8\n"
    document("age-length", file(fish), "--class-width", 5, "--csv", tmp_path / "ages.csv")
    at_age = pd.read_csv(tmp_path / "ages.csv")
    assert at_age["raised"].tolist() == pytest.approx([60, 40])
    assert at_age["count"].tolist() == pytest.approx([12, 8])


def test_the_intervals_of_growth_against_scipy(document, file):
    def curve(age, linf, k, t0):
        return linf * (1 - np.exp(-k * (age - t0)))

    age = np.repeat(np.arange(1, 9), 5)
    length = np.random.default_rng(1).normal(curve(age, 50, 0.4, -0.5), 1.5).round(1)
    (found,) = document("age-length", file(pd.DataFrame({"age": age, "length_cm": length})))[
        "growth"
    ]
    best, covariance = optimize.curve_fit(curve, age, length, (50, 0.4, -0.5))
    expected = stats.t.interval(0.95, 40 - 3, best[1], covariance[1, 1] ** 0.5)
    assert (found["k"]["lower"], found["k"]["upper"]) == pytest.approx(expected, rel=1e-3)


def test_fish_that_halve_have_a_total_mortality_of_ln_2(capsys, file):
    ages = file("age,count\n1,512\n2,256\n3,128\n4,64\n")
    assert main(["survival", str(ages), "--method", "regression", "--full-age", "1"]) == 0
    assert " 0.69 " in capsys.readouterr().out.splitlines()[-1]


def test_status_against_the_target_and_the_limit():
    found = [status_of(biomass, 0.4, 0.2) for biomass in (0.41, 0.39, 0.21, 0.19)]
    assert found == ["above_target", "between", "between", "below_limit"]


def test_the_interval_of_f_from_two_ages_is_binomial(document, file):
    """Survival is the share that are older, so the variance of Z is (1 - S) / (n S)."""
    shares = file("age,count\n0,0.25\n1+,0.75\n")
    (found,) = document("catch-curve", shares, *PLAIN, "--sample-size", 300)["samples"]
    f, reach = -np.log(0.75) - 0.2, 1.96 * (0.25 / (300 * 0.75)) ** 0.5
    assert (found["f_lower"], found["f_upper"]) == pytest.approx((f - reach, f + reach), rel=1e-3)
    assert found["biomass_ratio_lower"] < found["biomass_ratio"] < found["biomass_ratio_upper"]


def test_a_plan_of_age_samples_and_the_total_of_its_costs(document):
    found = document("age-sampling", "--effective-per-day", 8)
    assert found["effective_size"] == 8 * found["days"]
    part = Costs().cost_part("Cost", {"salary": 1200, "ageing": 0, "travel": 700})
    assert part.table.rows == [["Salary", "1,200"], ["Travel", "700"], ["Total", "1,900"]]


def test_a_day_is_targeted_while_other_species_make_under_half_of_it(document, file):
    days = {1: (90, 10, 1), 2: (60, 40, 2), 3: (40, 60, 4)}  # tiger and banana prawns, and hours
    rows = [
        f"2020-08-0{day},P,{species},{kg},{hours}"
        for day, (*catches, hours) in days.items()
        for species, kg in zip(("Tiger", "Banana"), catches, strict=True)
    ]
    logbook = file("\n".join(["date,vessel,species,catch_kg,hours", *rows]))
    (year,) = document("effort", logbook, "--series", "Tiger", "--days", "targeted")["years"]
    assert year["nominal_effort"] == 1 + 2
