import json

import pandas as pd
import pytest

from fishind_app.assessment.growth.curves import Curve
from fishind_app.assessment.growth.simulation import simulate_lengths, simulate_tags
from fishind_app.cli.main import main


def from_r(realdata, name, fit):
    return json.loads((realdata / "expected" / f"{name}.json").read_text())["fits"][fit]


@pytest.fixture
def tags(tmp_path):
    records = simulate_tags({"F": Curve(57, 0.8, 0.7, 70), "M": Curve(46, 0.9, 0.6, 70)}, 120, 0.5)
    records.to_csv(tmp_path / "tags.csv", index=False)
    return tmp_path / "tags.csv"


@pytest.fixture
def lengths(tmp_path):
    samples = [
        simulate_lengths([(0.5, mean, 2), (0.5, 40, 2)], 500).assign(sex=sex, date=date)
        for mean, sex, date in (
            (22, "M", "2007-02-11"),
            (26, "F", "2007-02-11"),
            (29, "M", "2007-04-20"),
        )
    ]
    pd.concat(samples).to_csv(tmp_path / "lengths.csv", index=False)
    return tmp_path / "lengths.csv"


def test_abalone_growth_matches_r(document, realdata):
    r = from_r(realdata, "abalone_tag_recapture", "fabens")
    result = document("growth", realdata / "abalone_tag_recapture.csv")
    (fit,) = result["groups"]
    for ours, theirs in (("max_length", "Linf"), ("k_per_year", "K")):
        found = {"estimate": fit[ours]["estimate"], "se": fit["standard_errors"][ours]}
        assert found == pytest.approx(r["coefficients"][theirs], rel=1e-4)
    found = result["rows_used"], fit["residual_sd"], fit["neg_log_likelihood"]
    assert found == pytest.approx((r["n"], r["sigma"], r["neg_loglik"]))
    assert "“dt” is taken to be in years" in " ".join(result["warnings"])
    assert "residuals bend" in result["warnings"][-1]  # R's inverse logistic fits far better


@pytest.mark.parametrize(("spread", "name"), [("cv", "constant_cv"), ("equal", "equal_sigma")])
def test_pike_mixtures_match_r(document, realdata, spread, name):
    r = from_r(realdata, "pike_length_frequency", f"normal_{name}")
    file = realdata / "pike_length_frequency.csv"
    result = document("mixture", file, "--components", 5, "--spread", spread)
    assert (result["animals"], result["degrees_of_freedom"]) == (523, r["df"])
    assert result["deviance"] == pytest.approx(r["deviance"])
    for part, values, errors in zip(result["components"], r["parameters"], r["se"], strict=True):
        for ours, theirs in (("proportion", "pi"), ("mean", "mu"), ("sd", "sigma")):
            assert part[ours]["estimate"] == pytest.approx(values[theirs], rel=1e-4)
            if se := errors[f"{theirs}.se"]:
                assert part["standard_errors"][ours] == pytest.approx(se, rel=0.02)


def test_a_close_call_by_bic_is_said_to_be_one(document, realdata):
    result = document("mixture", realdata / "pike_length_frequency.csv")
    assert result["suggested_components"] == 2
    assert "With 4 components the fit is about as good" in " ".join(result["warnings"])


def test_seasonal_growth_and_its_matrices(document, tags, tmp_path):
    options = ["--seasonal", "--least-days", 30, "--unit", "length=mm", "--class-width", 1]
    result = document("growth", tags, *options, "--matrices", tmp_path / "out.csv")
    assert [g["peak_day"]["estimate"] for g in result["groups"]] == pytest.approx([70, 70], abs=6)
    dates = pd.read_csv(tags, parse_dates=["release_date", "recapture_date"])
    brief = ((dates["recapture_date"] - dates["release_date"]).dt.days < 30).sum()
    assert result["dropped"] == {"at liberty for under 30 days": brief}
    totals = pd.read_csv(tmp_path / "out.csv").groupby(["sex", "month", "from (mm)"])["probability"]
    assert totals.sum().to_numpy() == pytest.approx(1) and len(totals) % 24 == 0


def test_a_sample_is_chosen_by_sex_year_and_month(document, lengths):
    chosen = ["--sex", "male", "--year", 2007, "--month", "February"]
    result = document("mixture", lengths, *chosen, "--spread", "equal")
    assert result["animals"] == 500
    assert result["recruits"]["mean"]["estimate"] == pytest.approx(22, abs=0.3)
    # One CV does not suit this sample, and BIC makes up for that by splitting the recruits.
    assert "“One SD”, fits better by BIC, with 2" in " ".join(
        document("mixture", lengths, *chosen)["warnings"]
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("mixture --month Jun", "They have Feb, Apr"),
        ("mixture --components 0", "from 1 to 8"),
        ("growth --shrinkage -2", "more than 0"),
        ("growth --column release_length=Size", "no column “Size”"),
    ],
)
def test_bad_options_are_explained(capsys, tags, lengths, arguments, cause):
    command, *options = arguments.split()
    assert main([command, str(tags if command == "growth" else lengths), *options]) == 2
    assert cause in capsys.readouterr().err


def test_a_time_that_could_be_in_any_unit_is_asked_about(capsys, document, tmp_path):
    rows = (f"{n},{100 - (100 - n) * 0.5 ** (n / 24):.3f},{n // 2}" for n in range(20, 60, 2))
    (file := tmp_path / "t.csv").write_text("l1,l2,dt\n" + "\n".join(rows))
    assert main(["growth", str(file)]) == 2
    assert "--unit liberty=" in capsys.readouterr().err
    (fit,) = document("growth", file, "--unit", "liberty=months")["groups"]
    assert fit["k_per_year"]["estimate"] == pytest.approx(0.6931, rel=1e-3)
