import numpy as np
import pandas as pd
import pytest
from scipy import optimize
from statsmodels.tsa.statespace.sarimax import SARIMAX

from fishind_app.cli.main import main
from fishind_app.indicators.recruitment import annual
from fishind_app.indicators.recruitment.autoregression import fit_line
from scripts.acceptance import recruitment
from tests.tools.test_cohorts import GROWTH

BROWN, Q = annual.Parameters(14.41, 0.0096, 0.111, 0.354, 14.08, 0.494), 8.8e-5
TYPED = [f"--{name}={value}" for name, value in BROWN._asdict().items()]


def test_the_published_values():
    assert [row for row in recruitment.section().rows if not row.holds] == []


def test_replicates_stepped_for_long_enough_reach_the_equilibrium():
    random = np.random.default_rng(1)
    p = annual.Parameters(*(value * random.uniform(0.95, 1.05, 1000) for value in BROWN))
    fishing, spawners = random.choice([0, 0.3, 0.7, 2.5], 1000), np.full(1000, 10.0)
    for _ in range(400):
        recruits = annual.recruits_from(p, spawners)
        spawners = annual.spawners_from(p, recruits, fishing)
    stepped = np.array([spawners, recruits, annual.catch_from(p, recruits, fishing)])
    assert np.allclose(annual.equilibrium(p, fishing), stepped)


@pytest.mark.parametrize("b3", [0, 0.354, 0.494, 3])
def test_msy_is_the_top_of_the_curve(b3):
    p = BROWN._replace(b3=b3)
    top = optimize.minimize_scalar(lambda f: -annual.equilibrium(p, f).catch, bounds=(0, 1.3))
    points = annual.reference_points(p)
    assert [points.msy, points.fishing_msy] == pytest.approx([-top.fun, top.x], rel=1e-4)


@pytest.mark.parametrize(("correlation", "missing"), [(0.6, []), (-0.5, [4, 11, 12])])
def test_the_line_matches_statsmodels(correlation, missing):
    random = np.random.default_rng(2)
    x, errors = random.uniform(0, 2, 30), random.normal(0, 0.3, 30)
    for t in range(1, 30):
        errors[t] += correlation * errors[t - 1]
    y = 1 - 0.5 * x + errors
    y[missing], known = np.nan, np.delete(np.arange(30), missing)
    model = SARIMAX(y, np.column_stack([np.ones(30), x]), order=(1, 0, 0))
    peer = model.fit(disp=False, pgtol=1e-8, factr=1e4)
    line = fit_line(known, x[known], y[known])
    ours = [*line.coefficients, line.correlation, line.sd**2 * (1 - line.correlation**2)]
    assert ours == pytest.approx(peer.params, rel=1e-3)
    assert line.log_likelihood == pytest.approx(peer.llf, abs=1e-5)


def history(sd, years=30):
    """Brown tiger prawns, with a creep of 2% a year from 1900."""
    random, spawners, rows = np.random.default_rng(4), 48.0, []
    for year in range(years):
        fishing = 0.6 - 0.5 * np.cos(year / 5)
        noise = random.lognormal(0, [sd, sd / 5, sd / 5])
        recruits = 14.41 * spawners * np.exp(-0.0096 * spawners) * noise[0]
        spawners = 0.111 * recruits * np.exp(-0.354 * fishing) * noise[1]
        catch = 14.08 * recruits * fishing * np.exp(-0.494 * fishing) * noise[2]
        rows.append((1900 + year, spawners, recruits, 1000 * catch, fishing / Q / 1.02**year))
    return pd.DataFrame(rows, columns=["year", "spawners", "recruits", "catch_kg", "days"])


@pytest.fixture
def run(document, tmp_path):
    def fitted(frame, *options):
        frame[::-1].to_csv(tmp_path / "r.csv", index=False)
        return document("annual-model", tmp_path / "r.csv", "--creep", 2, *options)

    return fitted


def test_exact_years_give_back_the_parameters_despite_a_gap(run):
    found = run(history(0).drop(index=7), "--catchability", Q)
    assert [one["estimate"] for one in found["parameters"].values()] == pytest.approx(BROWN)
    assert found["msy"]["estimate"] == pytest.approx(1880.1, rel=1e-4)
    assert "recruits leaves out 1907 to 1908" in found["warnings"][0]


def test_noisy_years_with_no_catchability(run):
    table = history(0.15, 60)
    found = run(table)
    for key, truth in {"msy": 1880, "effort_msy": 7189, "spawners_virgin": 48.9}.items():
        assert 0.6 * truth < found[key]["lower"] < truth < found[key]["upper"] < 1.6 * truth
    effort = table["days"] * 1.02 ** np.arange(60)
    status, best = found["status"], found["effort_msy"]["estimate"]
    assert status["recent"]["effort_over_msy"] == pytest.approx(effort[-5:].mean() / best)
    assert status["last"]["effort_over_msy"] == pytest.approx(effort.iloc[-1] / best)
    assert best == pytest.approx(run(table, "--catchability", Q)["effort_msy"]["estimate"])


def test_at_the_replacement_effort_half_of_the_years_replace_themselves(run):
    table = history(0.2, 31)
    effort = run(table, *TYPED, "--catchability", Q)["effort_rep"]["estimate"]
    left = 0.111 * table["recruits"] * np.exp(-0.354 * Q * effort)
    assert (left > table["spawners"].shift()).sum() == 15


def test_the_jackknife_finds_a_false_year(run):
    table = history(0.001, 15)
    table.loc[14, ["spawners", "recruits", "catch_kg"]] *= 1.1
    found = run(table)
    without = {one["year"]: one["msy"] for one in found["jackknife"]}
    assert without.pop(1914) == pytest.approx(1880, rel=0.01)
    assert min(abs(msy / 1880 - 1) for msy in without.values()) > 0.02


def test_typed_parameters_need_no_table(document):
    found = document(
        "annual-model", *TYPED, "--catchability", Q, "--current-effort", 4293, "--current-year",
        1999, "--creep", 5, "--base-year", 1993, "--current-spawners", 15.8,
    )  # fmt: skip
    last = found["status"]["last"]
    assert last["effort_over_msy"] == pytest.approx(5753 / 7189, rel=1e-3)
    assert last["spawners_over_msy"] == pytest.approx(15.8 / 25.6, rel=1e-3)
    assert found["creeps"][0]["effort_over_msy"] == pytest.approx(4293 / 7189, rel=1e-3)
    assert (found["effort_rep"]["estimate"], found["msy"]["upper"]) == (None, None)


def test_no_msy_is_given_if_recruits_never_level_off(run):
    table = history(0.1)
    found = run(table.assign(recruits=10 * table["spawners"].shift() ** 1.3))
    assert (found["msy"]["estimate"], found["status"]["last"]["effort_over_msy"]) == (None, None)


def test_the_cohort_analysis_feeds_the_other_two(document, capsys, tmp_path):
    paths = {creep: tmp_path / f"{creep}.csv" for creep in (3, 5)}
    for creep, path in paths.items():
        years = document("cohorts", "--example", "--creep", creep, "--csv", path)["years"]
    first, second = (document("annual-model", path) for path in paths.values())
    assert (first["catchability"], first["base_year"], first["catch_unit"]) == (Q, 2020, "t")
    (moved,) = (one for one in first["creeps"] if one["creep"] == 5)
    for key in ("msy", "effort_msy"):
        assert moved[key] == pytest.approx(second[key]["estimate"], rel=0.03)

    pair = document("stock-recruit", paths[5])["pairs"][0]
    assert (pair["parents"], pair["recruits"]) == pytest.approx(
        (years[0]["spawners"], years[1]["recruits"])
    )
    assert main(["annual-model", str(paths[5]), "--creep", "5"]) == 2
    assert "--creep: must be left out: the table’s effort is already" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        (None, [], "or type the six parameters"),
        (None, TYPED[:5], "--b3: is needed: type all six"),
        (None, TYPED, "--catchability: is needed with typed parameters"),
        (None, [*TYPED, "--catchability=1e-4", "--creep=5"], "--base-year: is needed"),
        (history(0.1, 1), [], "needs at least 6 years with recruits, and spawners in the year"),
        (history(0.1).assign(days=100), [], "Effort is the same in every year"),
        (history(0.1).drop(columns="days"), [], "needs a column for effort"),
    ],
)
def test_a_fault_names_its_cause(capsys, tmp_path, table, options, cause):
    if table is not None:
        table.to_csv(path := tmp_path / "r.csv", index=False)
        options = [str(path), *options]
    assert main(["annual-model", *options]) == 2
    assert cause in capsys.readouterr().err


def test_another_creep_on_moreton_bay_is_close_to_repeating_the_cohorts(
    document, realdata, tmp_path
):
    """Fishing is heavy here, which is where the shortcut is hardest."""
    options = ["--unit", "catch=kg", "--catchability", 3.7e-4, "--mortality", 0.045, *GROWTH]
    options += [
        "--recruiting",
        "1 4 7 4 1.5 0.5 0.2 0.1 0.1 0.1 0.2 0.5",
        "--csv",
        tmp_path / "m.csv",
    ]
    found = []
    for creep in (2, 0):
        document("cohorts", realdata / "moreton_tiger_prawn_weekly.csv", *options, "--creep", creep)
        found.append(document("annual-model", tmp_path / "m.csv", "--other-creeps", 0)["creeps"][0])
    assert found[0] == pytest.approx(found[1], rel=0.03)
