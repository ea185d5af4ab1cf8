import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fishind_app.cli.main import main
from fishind_app.fishery.basis import CALENDAR_YEAR
from fishind_app.tools.cohorts import TOOL
from fishind_app.tools.running import run_tool
from fishind_app.tools.tool import Given

Q, M = 1e-4, 0.045
KNOWN = ["--catchability", Q, "--mortality", M]
GROWTH = ["--linf", "44.8,37.5", "--growth-rate", "0.041,0.034", "--recruit-length", "28,26"]
GROWTH += ["--weight-a", "0.00373,0.00207", "--weight-b", "2.574,2.764"]
ARRIVING = [9, 7, 4, 2, 1, 0, 0, 0, 0, 1, 2, 5]
SPAWNING = [0.1, 0.1, 0.1, 0.2, 0.3, 0.4, 0.6, 0.9, 0.9, 0.7, 0.3, 0.1]
PATTERNS = [
    "--recruiting",
    ",".join(map(str, ARRIVING)),
    "--spawning",
    ",".join(map(str, SPAWNING)),
]
RECRUITS = [200, 120, 310, 180]


@pytest.fixture(scope="module")
def stepped():
    """Ten steps a week of plain bookkeeping, after five years like the first. Creep is 10%."""
    steps, recruits = 10, [RECRUITS[0]] * 5 + RECRUITS
    month = (np.arange(52) + 0.5) * 12 / 52 - 0.5
    arriving, spawning = (
        np.interp(month, range(-1, 13), [v[-1], *v, v[0]]) for v in (ARRIVING, SPAWNING)
    )
    age = np.arange(len(recruits) * 52 * steps) / steps
    grams = 0.00373 * (44.8 - 16.8 * np.exp(-0.041 * age)) ** 2.574 / 2
    grams += 0.00207 * (37.5 - 11.5 * np.exp(-0.034 * age)) ** 2.764 / 2
    alive, rows = np.zeros(len(age)), []
    for year, total in enumerate(recruits, start=1995):
        for week in range(52):
            effort = (14 <= week < 46) * (100 + 4 * week)
            fishing = Q * effort * 1.1 ** max(year - 2000, 0)
            half = np.exp(-(M + fishing) / steps / 2)
            animals = tonnes = females = 0
            for _ in range(steps):
                new = total * arriving[week] / arriving.sum() / steps
                alive = np.roll(alive, 1) * half
                alive[0] = new / 2  # on average, half of them have arrived
                animals += 1e6 * fishing / steps * alive.sum()
                tonnes += fishing / steps * alive @ grams
                females += alive.sum() / 2 / steps
                alive[0] = new
                alive *= half
            rows.append((year, week + 1, animals, tonnes, effort, females * spawning[week]))
    frame = pd.DataFrame(rows, columns=["year", "week", "animals", "tonnes", "days", "spawners"])
    return frame[frame["year"] >= 2000]


@pytest.fixture
def table(stepped):
    return stepped[["year", "week", "animals", "days"]].rename(columns={"animals": "catch"})


@pytest.fixture
def run(document, tmp_path):
    def analysed(frame, *more, unit="animals"):
        frame.to_csv(tmp_path / "w.csv", index=False)
        options = [*KNOWN, *PATTERNS, "--creep", 10, "--unit", f"catch={unit}", *more]
        found = document("cohorts", tmp_path / "w.csv", *options)
        return pd.DataFrame(found["years"]).set_index("year"), " ".join(found["warnings"])

    return analysed


@pytest.mark.parametrize(
    ("column", "unit", "per"), [("animals", "animals", 1), ("tonnes", "kg", 1000)]
)
def test_it_recovers_a_stock_stepped_finely(run, stepped, table, column, unit, per):
    years, warnings = run(table.assign(catch=stepped[column] * per), *GROWTH, unit=unit)
    assert years["recruits"].tolist() == pytest.approx(RECRUITS, rel=1e-3)
    spawners = stepped.groupby("year")["spawners"].mean()
    assert years["spawners"].tolist() == pytest.approx(spawners.tolist(), rel=1e-3)
    assert warnings == ""


def test_calendar_weeks_and_monthly_patterns_follow_the_first_month(run, table):
    year, week = np.divmod(table["week"] - 1 + 26, 52)
    moved = table.assign(year=table["year"] + year, week=week + 1)
    early = pd.DataFrame({"year": 2000, "week": range(1, 27), "catch": 5e5, "days": 100})
    patterns = [",".join(map(str, np.roll(values, 6))) for values in (ARRIVING, SPAWNING)]
    years, warnings = run(
        pd.concat([moved, early]), "--first-month", "Jul", "--unit", "year=calendar year",
        "--recruiting", patterns[0], "--spawning", patterns[1],
    )  # fmt: skip
    pd.testing.assert_frame_equal(years, run(table)[0])
    assert "1999 is left out as incomplete" in warnings


def test_closed_weeks_need_no_rows_and_order_does_not_matter(run, table):
    years, warnings = run(table[table["days"] > 0].sample(frac=1, random_state=1))
    pd.testing.assert_frame_equal(years, run(table)[0])
    assert "no row for 80 weeks" in warnings


def test_a_missing_year_and_a_single_year(run, table):
    years, warnings = run(table[table["year"] != 2001])
    alone, _ = run(table[table["year"] == 2002], "--base-year", 2000)
    assert years.index.tolist() == [2000, 2002, 2003]
    assert years["recruits"][2002] == pytest.approx(alone["recruits"][2002])
    assert "no catch with its effort for 2001" in warnings


def test_catch_with_no_effort_is_not_taken_for_more_recruits(run, table):
    years, warnings = run(table.assign(days=table["days"].mask(table["week"] == 30)))
    assert years["recruits"].tolist() == pytest.approx(RECRUITS, rel=0.01)
    assert "Effort is lacking in 4 rows" in warnings


def test_negative_recruits_are_left_blank(run, table):
    years, warnings = run(table.assign(catch=table["catch"].where(table["year"] != 2001, 10)))
    assert years["recruits"].isna().tolist() == [False, True, False, False]
    assert "In 2001, earlier years’ survivors more than explain" in warnings


def test_the_fishery_page_fills_in_growth_and_mortality(spencer):
    example, stock = TOOL.example(), spencer.stock
    given = Given(example.tables, CALENDAR_YEAR.model_copy(update={"stock": stock}))
    found = run_tool(TOOL, given, {"catchability": "0.0001", "recruit_length": "30"})
    weekly = stock.natural_mortality_per_month * 12 / 52
    assert f"Natural mortality (a week) ({weekly:.5g})" in found.warnings[-1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "must be weights or animals, with a known unit"),
        (["--unit", "catch=kg"], "--linf: is needed to turn a catch by weight into animals"),
        (["--recruiting", "1,2,3"], "--recruiting: needs 12 values"),
        (["--spawning", "50"], "--spawning: entry 1 must be at most 1"),
        (["--mortality", "2.3"], "--mortality: must be at most 0.5"),
        (["--unit", "catch=t", *GROWTH, "--recruit-length", "40"], "must not exceed the maximum"),
    ],
)
def test_a_fault_names_its_cause(capsys, tmp_path, table, arguments, cause):
    table.to_csv(path := tmp_path / "w.csv", index=False)
    assert main(["cohorts", str(path), *map(str, KNOWN), *arguments]) == 2
    assert cause in capsys.readouterr().err


def test_moreton_bay_follows_a_delay_difference_fit(run, realdata):
    expected = json.loads((realdata / "expected" / "moreton_tiger_prawn_weekly.json").read_text())
    peer, weeks = (
        expected["fits"]["delay_difference"],
        pd.read_csv(realdata / "moreton_tiger_prawn_weekly.csv"),
    )
    effort = weeks["Targeted_Effort"] + weeks["Nontargeted_Effort"] * peer["q2"] / peer["q1"]
    # Its growth in weight is a von Bertalanffy curve, so let "length" stand for grams.
    rho, now, before = (peer["fixed"][key] for key in ("rho", "w_recruit", "w_before"))
    growth = ["--linf", 1000 * (now - rho * before) / (1 - rho), "--growth-rate", -np.log(rho)]
    growth += ["--recruit-length", 1000 * now, "--weight-a", 1, "--weight-b", 1]
    months = stats.vonmises.pdf((np.arange(12) - 5.5) * np.pi / 6, peer["kappa"], peer["mu"])
    years, _ = run(
        weeks[["Year", "Week"]].assign(catch=weeks["FishCatch"], effort=effort), *growth,
        "--catchability", peer["q1"], "--creep", 0, "--recruiting", ",".join(map(str, months)),
        unit="kg",
    )  # fmt: skip
    theirs = pd.DataFrame(peer["by_year"]).set_index("Year")
    assert years["fishing_mortality"].tolist() == pytest.approx(theirs["sum_F"].tolist())
    ratio = 1e6 * years["recruits"] / theirs["recruits"]
    assert np.corrcoef(years["recruits"], theirs["recruits"])[0, 1] > 0.95
    assert ratio.median() == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("layout", ["areas", "wide species", "long species"])
def test_effort_that_parts_of_the_catch_share_counts_once(run, table, layout):
    parts = table.assign(N=table["catch"] / 4, S=table["catch"] * 3 / 4).drop(columns="catch")
    if layout == "long species":
        parts = parts.melt(["year", "week", "days"], var_name="species", value_name="catch")
    years, warnings = run(
        parts, *(["--across", "area"] if layout == "areas" else ["--series", "N,S"])
    )
    assert years["recruits"].tolist() == pytest.approx(RECRUITS, rel=1e-3)
    assert "repeated" not in warnings


def test_rows_for_each_vessel_are_still_weekly(run, table):
    halves = table.assign(catch=table["catch"] / 2, days=table["days"] / 2)
    years, _ = run(pd.concat([halves.assign(vessel=name) for name in "PQ"]))
    assert years["recruits"].tolist() == pytest.approx(RECRUITS, rel=1e-3)


def dated(table, month="01"):
    starts = pd.to_datetime(table["year"].astype(str) + f"-{month}-01")
    return table.assign(week=starts + pd.to_timedelta(7 * (table["week"] - 1), "D"))


@pytest.mark.parametrize(("month", "name"), [("01", "Jan"), ("07", "Jul")])
def test_weeks_as_dates(run, table, month, name):
    years, warnings = run(dated(table, month).drop(columns="year"), "--first-month", name)
    pd.testing.assert_frame_equal(years, run(table, "--first-month", name)[0])
    assert "week" not in warnings.lower()


def test_dates_beside_a_year_and_dates_that_are_not_weekly(run, capsys, file, table):
    def refusal(frame):
        assert main(["cohorts", str(file(frame)), *map(str, KNOWN), "--unit", "catch=animals"]) == 2
        return capsys.readouterr().err

    assert "--date" in refusal(dated(table))
    pd.testing.assert_frame_equal(run(dated(table), "--date", "week")[0], run(table)[0])
    assert "a month or more apart" in refusal(
        dated(table[table["week"] % 5 == 0]).drop(columns="year")
    )
    assert "weeks or dates" in refusal(table.drop(columns="week"))


def test_weeks_from_another_first_month_are_an_assumption(run, table):
    assert "Week 1 is taken to be the first of July" in run(table, "--first-month", "Jul")[1]


def test_calendar_weeks_within_split_years(run, table):
    split = table.assign(
        year=[f"{year}/{year % 100 + 1:02}" for year in table["year"]],
        week=(table["week"] + 25) % 52 + 1,
    )
    years, _ = run(split, "--first-month", "Jul", "--unit", "year=calendar year")
    pd.testing.assert_frame_equal(years, run(table, "--first-month", "Jul")[0])


def test_an_incomplete_last_year_is_not_hidden_by_one_short_season(run, table):
    years, warnings = run(table[~(table["year"].isin([2001, 2003]) & (table["week"] > 30))])
    assert years.index.tolist() == [2000, 2001, 2002]
    assert (
        "2003 is left out as incomplete: its rows stop in week 30, and usually in week 52"
        in warnings
    )
    assert "Fishing in 2001 starts or stops" in warnings
    assert "22 weeks of 2001" in warnings


def test_a_last_year_that_ends_in_zeros_is_kept_and_named(run, table):
    table.loc[(table["year"] == 2003) & (table["week"] > 30), ["catch", "days"]] = 0
    years, warnings = run(table)
    assert years.index[-1] == 2003
    assert "Fishing in 2003 starts or stops" in warnings
