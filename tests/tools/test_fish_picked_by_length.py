"""A simulated stock with survival 0.6, in which fish are fully recruited from age 2."""

import re

import numpy as np
import pandas as pd
import pytest

from fishind_app.cli.main import main
from fishind_app.tools.age_length import TOOL
from fishind_app.tools.running import run_tool
from fishind_app.tools.tool import Given, table_of
from tests.tools.test_catch_curve import PLAIN, warned

QUICK = ("--resamples", 100)


def simulated(each_year, each_class=None, spread=lambda length: 3.5):
    rng, year = np.random.default_rng(1), np.repeat(np.arange(2010, 2018), each_year)
    numbers = 0.6 ** np.arange(25) * np.r_[0.1, 0.4, np.ones(23)]
    age = rng.choice(25, len(year), p=numbers / numbers.sum())
    mean = -60 * np.expm1(-0.25 * (age + 0.5))
    length = rng.normal(mean, spread(mean)).round().clip(1)
    fish = pd.DataFrame({"year": year, "age": age, "length": length})
    rank = fish.groupby([year, length // 2]).cumcount()
    return fish.assign(age=fish["age"].where(rank < (each_class or np.inf)))


@pytest.fixture(scope="module")
def picked():
    return simulated(2000, 15)


@pytest.fixture
def saved(tmp_path):
    def save(fish):
        fish.to_csv(path := tmp_path / "fish.csv", index=False)
        return path

    return save


def mean_survival(found):
    return np.exp(np.mean(np.log([one["estimate"] for one in found["survival"]])))


def test_the_default_full_age_comes_from_all_the_fish(document, saved, picked):
    assert picked["age"].mode()[0] == 0
    found = document("survival", saved(picked), "--method", "mixture-lengths", *QUICK)
    assert (found["full_age"], mean_survival(found)) == (3, pytest.approx(0.6, abs=0.04))


@pytest.mark.parametrize("plus", [[], ["--plus-group", 7]])
def test_a_keys_numbers_give_the_true_mortality(document, saved, picked, tmp_path, plus):
    document("age-length", saved(picked), "--csv", (path := tmp_path / "n.csv"), *plus)
    status = document("catch-curve", path, *PLAIN, "--first-age", 2, "--pool")
    assert status["plus_group"] == (7 if plus else None)
    assert np.exp(-0.2 - status["samples"][0]["f"]) == pytest.approx(0.6, abs=0.015)
    found = document("survival", path, "--full-age", 2, *QUICK)
    assert mean_survival(found) == pytest.approx(0.6, abs=0.03)
    curves = found["catch_curves"]["chapman_robson"]["years"]
    assert sum(one["lower"] < 0.6 < one["upper"] for one in curves) >= 7


def under(document, path, growth):
    return document("survival", path, "--growth", growth, "--full-age", 2, *QUICK)


def test_the_true_curve_needs_no_unaged_fish(document, saved, picked):
    found = under(document, saved(picked.dropna()), "60,0.25,-0.5,12.3")
    assert (mean_survival(found), found["warnings"]) == (pytest.approx(0.6, abs=0.06), [])


@pytest.mark.parametrize(("t0", "way"), [(0, "lowered"), (-1, "raised")])
def test_a_curve_half_a_year_out_is_noticed(document, saved, picked, t0, way):
    found = under(document, saved(picked.dropna()), f"60,0.25,{t0},12.3")
    said = re.search(rf"{way} by (\S+) to match, survival averages (\S+),", str(found["warnings"]))
    assert [*map(float, said.groups())] == pytest.approx([0.5, 0.6], abs=0.06)
    assert abs(mean_survival(found) - 0.6) > 0.3


@pytest.mark.parametrize("variance", [3.5, 40])
def test_a_wrong_variance_is_noticed(document, saved, picked, variance):
    found = under(document, saved(picked.dropna()), f"60,0.25,-0.5,{variance}")
    assert warned(found, "standard deviations from the growth curve")


def test_what_model_3_cannot_know_is_said(document, saved, picked):
    growth = ("--growth", "60,0.25,-0.5,12.3", *QUICK)
    assert warned(document("survival", saved(picked.dropna()), *growth), "that misleads, so set it")
    fish = picked.assign(age=picked["age"].where(picked["year"] < 2017))
    assert warned(document("survival", saved(fish), *growth), "No fish was aged in 2017")


def test_lengths_that_vary_more_with_age_warn(document, saved):
    fish = simulated(3000, spread=lambda length: 0.1 * length)
    assert warned(document("survival", saved(fish), "--full-age", 2, *QUICK), "Model 2 falls")


@pytest.mark.parametrize(("age", "length"), [(3, 350), (3, 3.5), (None, 350)])
def test_a_slipped_decimal_point_does_not_bend_growth(document, saved, age, length):
    sound = document("age-length", saved(fish := simulated(100)))
    fish.loc[len(fish)] = [2017, age, length]
    found = document("age-length", saved(fish))
    assert found["growth"] == sound["growth"]
    assert warned(found, "1 fish, first in row 802") and not warned(sound, "not measured")


def test_lengths_in_two_units(capsys, document, saved):
    fish = simulated(100)
    is_late = fish["year"] > 2013
    by_year = fish.assign(length=fish["length"] * np.where(is_late, 10, 1))
    assert main(["survival", str(saved(by_year))]) == 2
    assert "all the lengths are in one unit" in capsys.readouterr().err
    area = np.where(fish.index % 2, "N", "S")
    by_area = fish.assign(area=area, length=fish["length"] / np.where(area == "S", 2.54, 1))
    assert warned(document("age-length", saved(by_area)), "as long in “N” as in “S”")


def test_choosing_a_sex_says_that_the_unaged_have_none(document, saved, picked):
    fish = picked.assign(sex=np.where(picked["age"].isna(), "", "F"))
    assert warned(document("age-length", saved(fish), "--sex", "F"), "Some were only measured")


def test_biased_growth_stays_out_of_the_answer(picked):
    given = Given({"ages": table_of(picked, "Fish", "ages", length="cm")})
    assert "grow towards" not in run_tool(TOOL, given, {}).answer
    assert "grow towards" in run_tool(TOOL, given, {"weight_growth": "yes"}).answer


def test_a_given_curve_allows_for_growth_within_an_age_group(document, saved):
    """Fish lie 0.4 of a year either side of mid-year, and grow 10 cm a year, almost steadily."""
    ages = np.repeat([0.1, 0.9, 1.1, 1.9, 2.1, 2.9], 20)
    fish = pd.DataFrame({"year": [2001, 2002] * 60, "age": ages, "length": 10 * ages})
    arguments = ("--growth", "10000,0.001,0,4", "--full-age", 0, *QUICK)
    growth = document("survival", saved(fish), *arguments)["growth"]
    assert (growth["t0"], growth["variance"]) == pytest.approx((-0.5, 4 + 4**2), rel=0.01)
