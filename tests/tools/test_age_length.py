import json

import numpy as np
import pytest

from fishind_app.cli.main import main


def expected(realdata, name):
    return json.loads((realdata / "expected" / f"{name}.json").read_text())["fits"]


def column(records, key):
    return [one[key] for one in records]


def test_a_small_key_by_hand(document, tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "length_cm,age,count\n12,1,3\n14,2,1\n13,,56\n22,2,2\n24,3,2\n23,,36\n35,,5\n"
    )
    found = document("age-length", path, "--class-width", 10)
    (year,) = found["years"]
    assert column(year["ages"], "proportion") == pytest.approx([0.45, 0.35, 0.2])
    variance = 0.6**2 * 0.75 * 0.25 / 3 + (0.6 * 0.3**2 + 0.4 * 0.45**2) / 100
    assert year["ages"][0]["se"] == pytest.approx(variance**0.5)
    assert "leave out their 5 fish" in found["warnings"][0]


def test_weighting_recovers_growth_from_fish_picked_by_length(document):
    _, female, male = document("age-length", "--example")["growth"]
    for one, truth in ((female, (20.579, 0.321, -2.668)), (male, (19, 0.36, -2.668))):
        for key, true in zip(("linf", "k", "t0"), truth, strict=True):
            assert one[key]["lower"] < true < one[key]["upper"]
        assert one["variance"] == pytest.approx(1.647, rel=0.08)


@pytest.mark.parametrize(
    ("lengths", "cause"),
    [((10, 20, 31, 43), "does not level off"), ((40, 30, 20, 10), "does not rise with age")],
)
def test_a_curve_that_cannot_be_fitted_leaves_the_key(document, tmp_path, lengths, cause):
    rows = [f"{age},{length + off}" for age, length in enumerate(lengths) for off in (-1, 0, 1)]
    (path := tmp_path / "a.csv").write_text("\n".join(["age,length", *rows]))
    found = document("age-length", path)
    assert found["growth"] == []
    assert any(cause in warning for warning in found["warnings"])
    assert column(found["years"][0]["ages"], "proportion") == pytest.approx([0.25] * 4)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--key-year", "1999"], "--key-year: has no key. The table has keys for 2001 to 2008"),
        (["--class-limits", "18,12"], "--class-limits: needs two lengths"),
        (["--class-width", "0.0001"], "--class-width: gives over 2,000 classes"),
    ],
)
def test_a_fault_names_its_option(capsys, arguments, cause):
    assert main(["age-length", "--example", *arguments]) == 2
    assert cause in capsys.readouterr().err


def test_snapper_matches_r_and_its_plus_group_is_noticed(document, realdata, tmp_path):
    path, wanted = realdata / "snapper_length_age.csv", expected(realdata, "snapper_length_age")
    found = document("age-length", path)
    for ours, theirs in (("proportion", "prop"), ("se", "se")):
        assert column(found["years"][0]["ages"], ours) == pytest.approx(
            column(wanted["age_length_key"]["age_distribution"], theirs)
        )
    assert any("set it as the plus group" in warning for warning in found["warnings"])
    document("age-length", path, "--plus-group", 16, "--csv", (saved := tmp_path / "n.csv"))
    next_step = document("survival", saved, "--method", "chapman-robson")
    assert "Age 16+ is taken as a plus group." in next_step["warnings"]


def test_lingcod_keys_growth_and_catch_curves_match_r(document, realdata, tmp_path):
    wanted, saved = expected(realdata, "lingcod_length_age"), tmp_path / "n.csv"
    classes = ("--class-width", 10, "--class-limits", "20,80")
    found = document("age-length", realdata / "lingcod_length_age.csv", *classes, "--csv", saved)
    years = wanted["age_length_key_by_year"]["years"]
    assert column(found["years"], "year") == [*map(int, years)]
    for ours, theirs in zip(found["years"], years.values(), strict=True):
        seen = [one for one in ours["ages"] if one["age"] in theirs["age"]]
        assert column(seen, "proportion") == pytest.approx(theirs["prop"])
        assert column(seen, "se") == pytest.approx(theirs["se"])

    growth = {one["sex"]: one for one in found["growth"]}
    for sex, name in (("F", "female"), ("M", "male")):
        theirs = wanted[f"von_bertalanffy_{name}"]
        assert np.sqrt(growth[sex]["variance"]) == pytest.approx(theirs["sigma"])
        for key, values in theirs["coefficients"].items():
            ours = growth[sex][key.lower()]
            assert [ours["estimate"], ours["se"]] == pytest.approx([*values.values()], rel=1e-4)

    arguments = ("--method", "chapman-robson", "--full-age", 3, "--count", "raised")
    curves = document("survival", saved, *arguments)["survival"]
    assert column(curves, "estimate") == pytest.approx(column(years.values(), "chapman_robson_S"))
