import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import optimize

from fishind_app.cli.main import main
from fishind_app.indicators.recruitment.curve_fit import fit_curve
from fishind_app.indicators.recruitment.curves import Conditions

EXMOUTH = "exmouth_tiger_prawn_stock_recruit"


@pytest.fixture
def exmouth(document, realdata):
    def fitted(name, *options):
        expected = json.loads((realdata / "expected" / f"{EXMOUTH}.json").read_text())["fits"]
        columns = ["--spawners", "Spawn", "--recruits", "Recruit"]
        found = document("stock-recruit", realdata / f"{EXMOUTH}.csv", *columns, *options)
        for key in ("rss", "sigma"):
            assert found[key] == pytest.approx(expected[name][key], rel=1e-3)
        return found, expected[name]

    return fitted


@pytest.mark.parametrize(
    ("form", "error"),
    [("ricker", "lognormal"), ("beverton-holt", "lognormal"), ("beverton-holt", "normal")],
)
def test_exmouth_curves_match_r(exmouth, form, error):
    found, r = exmouth(f"{form.replace('-', '_')}_{error}", "--form", form, "--error", error)
    for name, theirs in r["coefficients"].items():
        ours = {key: found["parameters"][name][key] for key in theirs}
        assert ours == pytest.approx(theirs, rel=1e-3)
    assert found["log_likelihood"] == pytest.approx(-r["neg_loglik"], rel=1e-3)


def test_exmouth_with_rainfall_matches_r(exmouth):
    found, r = exmouth("ricker_with_cyclones", "--covariates", "cycloneJan,cyclonefeb")
    a, b = found["parameters"].values()
    ours = [(np.log(a["estimate"]), a["se"] / a["estimate"]), (-b["estimate"], b["se"])]
    ours += [(one["estimate"], one["se"]) for one in found["covariates"].values()]
    theirs = [(one["estimate"], one["se"]) for one in r["coefficients"].values()]
    assert np.array(ours) == pytest.approx(np.array(theirs), rel=1e-3)
    assert found["log_likelihood"] == pytest.approx(r["loglik"], rel=1e-3)


@pytest.fixture
def stock():
    """Spawners give the next year's recruits."""
    random, years = np.random.default_rng(3), np.arange(1985, 2016)
    spawners, rain = random.uniform(8, 70, len(years)), random.gamma(2, 20, len(years))
    parents = np.roll(spawners, 1)
    recruits = 15 * parents * np.exp(-0.015 * parents) + 70 * np.cos(1.74 * (years - 1985) - 5.33)
    recruits += random.normal(0, 15, len(years))
    return pd.DataFrame({"year": years, "spawners": spawners, "recruits": recruits, "rain": rain})


@pytest.fixture
def run(document, tmp_path):
    def fitted(frame, *options):
        frame.sample(frac=1, random_state=1).to_csv(tmp_path / "s.csv", index=False)
        return document("stock-recruit", tmp_path / "s.csv", *options)

    return fitted


def estimates(found, key="estimate"):
    return [one[key] for one in (found["parameters"] | found["covariates"]).values()]


@pytest.mark.parametrize("error", ["normal", "lognormal"])
@pytest.mark.parametrize("form", ["lagged", "cyclical"])
def test_against_a_general_optimiser(run, stock, form, error):
    s, last = stock["spawners"].to_numpy()[:-1], stock["recruits"].to_numpy()[:-1]
    scale = np.log if error == "lognormal" else np.asarray

    def model(t, a, b, *more):
        extra = more[0] * (last if form == "lagged" else np.cos(more[1] * t - more[2]))
        return scale(a * s * np.exp(-b * s) + extra)

    start = [15, 0.015, *([0.1] if form == "lagged" else [70, 1.74, 5.33])]
    best, covariance = optimize.curve_fit(
        model, np.arange(1, 31), scale(stock["recruits"][1:]), start
    )
    found = run(stock, "--lag", 1, "--form", form, "--error", error)
    assert estimates(found) == pytest.approx(best, rel=1e-3)
    assert estimates(found, "se") == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)


def test_a_cycle_is_found_and_forecast(run, stock):
    found = run(stock, "--lag", 1, "--form", "cyclical", "--error", "normal")
    assert found["cycle"]["period"] == pytest.approx(3.61, abs=0.05)
    assert found["cycle"]["chance"] < 0.01
    assert min(found["forms"], key=lambda one: one["aicc_change"])["form"] == "cyclical"
    s, forecast = stock["spawners"].iloc[-1], found["forecast"]
    truth = 15 * s * np.exp(-0.015 * s) + 70 * np.cos(1.74 * 31 - 5.33)
    assert (forecast["year"], forecast["estimate"]) == (2016, pytest.approx(truth, rel=0.05))
    residuals = sorted(pair["residual"] for pair in found["pairs"])
    assert forecast["outcomes"] == pytest.approx(forecast["estimate"] + np.array(residuals))


def test_a_gap_a_lag_and_a_covariate_against_statsmodels(run, stock):
    stock = stock[stock["year"] != 2000]
    pairs = stock.merge(stock.assign(year=stock["year"] + 2), on="year", suffixes=("", "_then"))
    design = sm.add_constant(pairs[["spawners_then", "rain"]])
    peer = sm.OLS(np.log(pairs["recruits"] / pairs["spawners_then"]), design).fit()
    found = run(stock, "--lag", 2, "--covariates", "rain", "--forecast-covariates", 55)
    level, slope, rain = peer.conf_int().to_numpy()
    limits = np.transpose([estimates(found, "lower"), estimates(found, "upper")])
    assert limits == pytest.approx(np.array([np.exp(level), -slope[::-1], rain]), rel=1e-5)
    s = stock["spawners"].iloc[-2]
    ahead = s * np.exp(peer.get_prediction([1, s, 55]).conf_int(obs=True)[0])
    assert [found["forecast"][end] for end in ("lower", "upper")] == pytest.approx(ahead)
    assert "2000 and 2002 are left out" in found["warnings"][0]


@pytest.mark.parametrize("form", ["ricker", "beverton-holt"])
def test_units_and_a_table_with_no_years_change_nothing(run, stock, form):
    pairs = stock.assign(spawners=np.roll(stock["spawners"], 1))
    small = run(pairs, "--form", form, "--error", "normal")
    large = run(pairs[["spawners", "recruits"]] * [1e7, 1e9], "--form", form, "--error", "normal")
    assert large["sigma"] == pytest.approx(1e9 * small["sigma"])
    assert "parents of the recruits in the same row" in small["warnings"][0]
    assert [one["form"] for one in large["forms"]] == ["ricker", "beverton-holt"]


@pytest.mark.parametrize(("power", "words"), [(-0.5, "do not rise"), (1.5, "rise without limit")])
def test_a_beverton_holt_curve_that_the_data_deny(run, stock, power, words):
    found = run(stock.assign(recruits=stock["spawners"] ** power), "--form", "beverton-holt")
    assert found["parameters"]["b"]["upper"] is None
    assert words in " ".join(found["warnings"])


def simulated(random, form):
    s = random.uniform(2, 24, 20)
    mean = 27 * s / (4 + s) if form == "beverton-holt" else 4 * s * np.exp(-0.07 * s)
    given = Conditions(s, s, np.arange(20.0), np.zeros((20, 0)))
    return fit_curve(form, True, given, mean * random.lognormal(0, 0.3, 20))


def test_intervals_cover_the_truth():
    random = np.random.default_rng(1)
    limits = np.array([simulated(random, "beverton-holt").intervals()[1:] for _ in range(60)])
    assert np.mean((limits[:, 0] < [27, 4]) & (limits[:, 1] > [27, 4])) > 0.88


def test_noise_is_seldom_taken_for_a_cycle():
    random = np.random.default_rng(1)
    chances = [simulated(random, "cyclical").cycle_chance for _ in range(12)]
    assert 0.25 < np.mean(chances) < 0.75


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda t: t[:1], [], "needs at least 4 pairs"),
        (lambda t: t.assign(spawners=5), [], "Spawners are the same in every year"),
        (lambda t: pd.concat([t, t[:1]]), [], "more than one row for 1985"),
        (lambda t: t.assign(recruits=t["recruits"] * (t["year"] != 1990)), [], "are 0 in 1990"),
        (lambda t: t.drop(columns="year"), ["--lag", "1"], "--lag: must be 0"),
        (lambda t: t.assign(area=["N", "S"] * 15 + ["N"]), [], "--area: is needed"),
        (lambda t: t.assign(rain=3), ["--covariates", "rain"], "--covariates: must each vary"),
        (lambda t: t.assign(rain="wet"), ["--covariates", "rain"], "has text among its values"),
        (lambda t: t, ["--covariates", "wind"], "Those with numbers are: “rain”"),
    ],
)
def test_a_fault_names_its_cause(capsys, tmp_path, stock, change, options, cause):
    change(stock).to_csv(path := tmp_path / "s.csv", index=False)
    assert main(["stock-recruit", str(path), *options]) == 2
    assert cause in capsys.readouterr().err
