import json

import numpy as np
import pandas as pd
import pytest

from fishind_app.cli.main import main
from fishind_app.figures.grounds import grid_map
from fishind_app.indicators.recruitment.proxies import permutation_p
from fishind_app.tools.grounds.examples import shrinking_grounds
from fishind_app.tools.grounds.pairs import has_runs


def column(entries, key):
    return [entry[key] for entry in entries]


def warned(found, words):
    return any(words in warning for warning in found["warnings"])


def monthly():
    """In year n: 10n t from A and 30 t from B in August, 8 t from C in September, and May."""
    rows = []
    for n, whole in enumerate([200, 300, 500, 400, 900], start=1):
        own = [("Aug", "A", 10 * n), ("Aug", "B", 30), ("Sep", "C", 8)]
        own.append(("May", "B", whole - 10 * n - 38))
        rows += [(2000 + n, *row, 10) for row in own]
    return pd.DataFrame(rows, columns=["year", "month", "grid", "catch_t", "days"])


def test_proxies_by_hand_and_the_table_that_they_give(document, file, tmp_path):
    grids = file("grid,effective\na,Yes\nB,no\n", "grids.csv")
    out = tmp_path / "pairs.csv"
    found = document(
        "proxies", file(monthly()), "--grids-file", grids, "--creep", 10, "--by-month", "--csv", out
    )
    power = 1.1 ** np.arange(4)
    assert column(found["years"], "spawners") == pytest.approx([48, 58, 68, 78] / power * 1000 / 30)
    assert found["effective_share"] == pytest.approx(100 / 252)
    tests = {(t["grounds"], t["proxy"], t["months"]): t for t in found["tests"]}
    test = tests["effective", "catch", "pooled"]
    assert (test["r_max"], test["r_min"], test["spawning_ratio"]) == (1, 0, 4)
    assert test["recruitment_ratio"] == 1300 / 800
    assert test["p_value"] == pytest.approx(2 / 6, abs=0.02)
    assert tests["all", "effective-rate", "Sep"]["r_max"] == 0
    assert tests["all", "effective-rate", "Oct"]["pairs"] == 0
    pairs = pd.read_csv(out)
    assert pairs.iloc[1].tolist() == pytest.approx([2003, 2000 / 1.1, 500, 2002])
    assert document("table", out)["kind"] == "recruits"


def test_the_top_grids_are_chosen_in_each_month(document, file):
    top = ["--proxy", "catch", "--top-grids", "--top-share", 55]
    found = document("proxies", file(monthly()), *top)
    assert column(found["years"], "effective_spawners") == [38, 38, 68, 48]
    found = document("proxies", file(monthly()), *top, "--spawning-areas", "A,C")
    assert column(found["years"], "effective_spawners") == [8, 8, 38, 48]


def test_a_missing_year_is_not_bridged(document, file):
    table = pd.concat([monthly(), monthly().assign(year=monthly()["year"] + 6)])
    found = document("proxies", file(table), "--leave-out", 2011)
    assert column(found["years"], "year") == [2002, 2003, 2004, 2005, 2008, 2009, 2010]
    assert warned(found, "recruits of 2007 are left out")


def test_spawning_months_belong_to_the_fishing_year(document, file):
    rows = [f"{y}-{m:02}-15,{y - 2000 + m}" for y in range(2001, 2007) for m in (2, 9)]
    path = file("\n".join(["date,catch_t", *rows]))
    found = document("proxies", path, "--first-month", "Jul", "--months", "Feb")
    # February 2002 is in 2001/02, and 2002/03 has September 2002 and February 2003.
    assert [found["years"][1][key] for key in ("year", "spawners", "recruits")] == [2002, 4, 11 + 5]


def test_a_shared_trend_is_warned_of(document, file):
    rows = [f"{2000 + n},{month},{100 - 5 * n}" for n in range(15) for month in (5, 9)]
    assert warned(document("proxies", file("\n".join(["year,month,catch", *rows]))), "too small")


def test_runs_of_good_years_fool_the_p_value_but_get_the_warning():
    logs = np.random.default_rng(1).normal(size=(2, 1000, 75))
    for t in range(1, 75):
        logs[..., t] = 0.8 * logs[..., t - 1] + 0.6 * logs[..., t]
    series = zip(*np.exp(logs[..., 50:] / 2), strict=True)
    fooled = [
        (s, r) for seed, (s, r) in enumerate(series) if permutation_p(s, r, seed, 199) <= 0.05
    ]
    assert len(fooled) > 80  # of independent years, 50 would be
    assert np.mean([has_runs(pd.DataFrame({"s": s, "r": r})) for s, r in fooled]) > 0.9


def test_the_true_spawning_area_stands_out(document):
    def headline(area):
        return document("proxies", "--example", "--spawning-areas", area)["tests"][-1]

    assert headline("Bay")["p_value"] < 0.01 < headline("Offshore")["p_value"]


MIXED = """date,vessel,grid,species,catch_kg,hours
2020-08-01,P,A,Tiger,60,4
2020-08-01,P,A,Banana,10,4
2020-08-01,P,B,Banana,30,6
2020-08-02,P,A,Tiger,20,8
2020-08-02,P,A,Banana,20,8
2020-08-02,Q,C,Tiger,0,9
2020-08-03,Q,C,Tiger,30,5
2020-08-03,Q,C,Squid,70,5
"""


@pytest.mark.parametrize(
    ("arguments", "effort", "days"),
    [
        ([], [4, 6], [0.5, 0.5]),
        (["--other-targets", "Banana"], [4, 6, 5], [0.5, 0.5, 1]),
        (["--days", "all"], [12, 6, 14], [1.5, 0.5, 2]),
    ],
)
def test_targeted_days(document, file, arguments, effort, days):
    found = document("concentration", file(MIXED), "--series", "Tiger", *arguments)
    assert (column(found["grids"], "effort"), column(found["grids"], "days")) == (effort, days)


def test_other_targets_in_columns_of_their_own(document, file):
    path = file("date,grid,catch_kg,banana,days\n2020-08-01,A,6,5,1\n2020-08-02,A,5,5,1\n")
    assert document("concentration", path)["years"][0]["effort"] == 2
    assert document("concentration", path, "--other-targets", "Banana")["years"][0]["effort"] == 1


def scattered(places):
    rng = np.random.default_rng(4)
    latitude, longitude = rng.uniform([[-17], [179.5]], [[-16], [180.5]], (2, 6000)).round(places)
    longitude = np.where(longitude > 180, longitude - 360, longitude).round(places)
    hours = rng.gamma(2, 3, 6000).round(1)
    return pd.DataFrame(
        {"year": 2020, "lat": latitude, "lon": longitude, "catch_kg": 5, "hours": hours}
    )


def test_random_fishing_across_the_180th_meridian(document, file):
    found = document("concentration", file(scattered(6)))
    (year,) = found["years"]
    assert year["grids_fished"] == pytest.approx(100, abs=2)
    assert year["aggregation"] == pytest.approx(0, abs=0.07)
    grids = pd.DataFrame(found["grids"])
    drawn = json.loads(json.dumps(grid_map(grids, grids["catch"].to_numpy(), "t", 6)))
    assert np.ptp(drawn["layout"]["xaxis"]["range"]) < 1.5
    assert drawn["layout"]["yaxis"]["scaleratio"] == pytest.approx(1.043, abs=0.001)
    cells = np.array(drawn["data"][0]["z"], dtype=float)
    assert np.nansum(cells**2) == pytest.approx(30, rel=1e-3)


def test_rounded_positions_do_not_pass_for_aggregation(document, file):
    found = document("concentration", file(scattered(1)))
    assert (found["years"][0]["aggregation"], found["cell_minutes"]) == (None, None)
    assert warned(found, "rounded to 6 minutes")


def test_named_grids_with_and_without_positions(document, file):
    grids = file("grid,lat,lon\nA,-13.85,136.95\nB,-13.75,136.95\n", "grids.csv")
    found = document("concentration", file(monthly()), "--grids-file", grids, "--map-year", 2002)
    assert column(found["grids"], "latitude") == [-13.85, -13.75, None]
    assert column(found["grids"], "catch") == [20, 272, 8]
    assert warned(found, "lacks 1 grid with no position, and 3% of the catch")


def test_the_simulated_grounds_and_species_are_recovered(document):
    made = shrinking_grounds()
    found = column(document("concentration", "--example")["years"], "grids_productive")
    assert found == pytest.approx(made.productive_grids.tolist(), rel=0.15)
    years = pd.DataFrame(document("species-split", "--example")["years"])
    catch = years.pivot_table("catch", "year", "species")
    assert catch.sum(axis=1).tolist() == pytest.approx(made.catch_t.sum(axis=1).tolist(), rel=1e-4)
    assert catch["Inshore"].tolist() == pytest.approx(made.catch_t["Inshore"].tolist(), rel=0.04)


SPLIT = "year,month,grid,catch_t,days\n2001,8,A,10,4\n2001,9,B,20,6\n2001,9,C,5,1\n2001,9,,2,1\n"


@pytest.mark.parametrize(
    "shares",
    [
        "grid,species,share\nA,Brown,0.8\nA,Grooved,0.2\nB,Brown,0.25\nB,Grooved,0.75\n",
        "grid,Brown (%),Grooved (%)\nA,80,20\nB,25,75\n",
        "grid,Brown,Grooved\nA,80,20\nb,25,75\nC,,\nD,50,50\n",
    ],
)
def test_a_split_by_hand(document, file, tmp_path, shares):
    out = tmp_path / "split.csv"
    grids = file(shares, "grids.csv")
    found = document("species-split", file(SPLIT), "--grids-file", grids, "--csv", out)
    assert column(found["years"], "species") == ["Brown", "Grooved", "Not split"]
    assert column(found["years"], "catch") == pytest.approx([13, 17, 7])
    assert column(found["years"], "effort") == [4, 6, 2]
    assert found["unsplit"] == [{"grid": "C", "catch": 5}, {"grid": None, "catch": 2}]
    assert warned(found, "19% of the catch")
    assert warned(found, "catch of “Brown” (up to 38%) is from grids")
    assert pd.read_csv(out).iloc[4].tolist() == [2001, "Sep", "Grooved", 15, 6]
    read = document("table", out)
    assert (read["kind"], read["units"]["year"]) == ("catches", "fishing year")


def test_a_split_raises_effort_for_catch_that_has_none(document, file):
    grids = file("grid,Brown,Grooved\nA,1,0\nB,0,1\n", "grids.csv")
    path = file("year,grid,catch_t,days\n2001,A,10,4\n2001,B,5,\n2002,B,5,\n")
    found = document("species-split", path, "--grids-file", grids)
    assert column(found["years"], "effort") == [4, 2, None, None]


@pytest.mark.parametrize(
    ("command", "catches", "grids", "cause"),
    [
        ("species-split", SPLIT, "grid,Brown,Grooved\nA,120,45\n", "not counts or weights"),
        ("species-split", SPLIT, "grid,Brown %,Grooved %\nA,0.2,0.8\n", "unit to fraction"),
        ("species-split", SPLIT, "grid,species,share\nA,x,1\nA,x,0.5\n", "rows 2 and 3 give “A”"),
        ("species-split", SPLIT, "grid,Brown,Grooved\nZ,0.2,0.8\n", "Check their names"),
        ("proxies", SPLIT, "grid,effective\nA,perhaps\n", "“perhaps”. Write yes or no"),
        ("proxies", SPLIT, "grid,effective\nA,no\n", "None of the grids"),
        ("proxies", SPLIT, None, "The table has 0"),
        ("proxies", "year,catch\n2001,4\n2002,5\n", None, "needs months, weeks or dates"),
        ("concentration", "year,catch\n2001,4\n2002,5\n", None, "latitude and longitude"),
        ("concentration", MIXED, None, "--series: is needed"),
    ],
)
def test_a_fault_names_its_cause(capsys, file, command, catches, grids, cause):
    more = ["--grids-file", str(file(grids, "grids.csv"))] if grids else []
    assert main([command, str(file(catches)), *more]) == 2
    assert cause in capsys.readouterr().err


def test_real_hauls_against_a_plain_count(document, realdata):
    path = realdata / "lingcod_survey_hauls.csv"
    found = document("concentration", path, "--catch", "total_catch_wt_kg", "--grid-minutes", 30)
    hauls = pd.read_csv(path)
    hauls[["y", "x"]] = np.floor(2 * hauls[["Latitude_dd", "Longitude_dd"]] + 1 / 6000)
    for year, (_, own) in zip(found["years"], hauls.groupby("Year"), strict=True):
        catch = own.groupby(["y", "x"])["total_catch_wt_kg"].sum().sort_values(ascending=False)
        assert year["catch"] == pytest.approx(catch.sum() / 1000)
        assert year["grids_fished"] == len(catch)
        assert year["grids_productive"] == (catch.cumsum() < 0.8 * catch.sum()).sum() + 1


def test_positions_in_a_table_of_grids_and_effort_beside_wide_species(document, file):
    grids = file("lat,lon,Brown,Grooved\n-13.85,180.05,1,0\n-13.75,180.05,0,1\n", "grids.csv")
    path = file("year,lat,lon,catch\n2001,-13.81,-179.99,3\n2001,-13.8,-179.91,4\n2001,0,0,5\n")
    found = document("species-split", path, "--grids-file", grids)
    assert column(found["years"], "catch") == [3, 4, 5]
    path = file("year,grid,brown_t,grooved_t,days\n2001,A,3,4,20\n2001,B,1,1,5\n")
    (year,) = document("concentration", path, "--series", "brown_t,grooved_t")["years"]
    assert (year["catch"], year["effort"], year["grids_visited"]) == (9, 25, 1)


def seasons():
    """Twelve years of May, August and September. September's catch is 1 to 12 t."""
    may = [90, 40, 52, 75, 61, 83, 99, 70, 104, 88, 95, 110]
    rows = [
        (2000 + n, month, catch)
        for n, own in enumerate(may, start=1)
        for month, catch in ((5, own), (8, 20), (9, n))
    ]
    return pd.DataFrame(rows, columns=["year", "month", "catch_t"])


def test_the_latest_spawners_reach_the_forecast(document, capsys, file, tmp_path):
    document("proxies", file(seasons()), "--csv", out := tmp_path / "pairs.csv")
    found = document("stock-recruit", out)
    assert (found["lag"], found["forecast"]["year"], found["forecast"]["spawners"]) == (0, 2013, 32)
    assert not warned(found, "Assumed")
    assert main(["stock-recruit", str(out), "--lag", "1"]) == 2
    assert "--lag: must be 0" in capsys.readouterr().err
    fuller = file(pd.read_csv(out).assign(catch=5, effort=9))
    assert document("stock-recruit", fuller)["lag"] == 0
    assert main(["annual-model", str(fuller)]) == 2
    assert "spawners of an earlier year" in capsys.readouterr().err


def test_years_that_lack_months_are_not_recruits(document, file, tmp_path):
    table = seasons().set_index(["year", "month"]).drop([(2004, 5), (2012, 8), (2012, 9)])
    table.loc[(2007, 5)] = np.nan
    path, out = file(table.reset_index().assign(days=1)), tmp_path / "pairs.csv"
    found = document("proxies", path, "--proxy", "catch", "--csv", out)
    assert column(found["years"], "year") == [2002, 2003, 2005, 2006, 2008, 2009, 2010, 2011]
    assert found["years"][2]["spawners"] == 24  # the spawning months of 2004 are whole
    assert warned(found, "2004, 2007 and 2012")
    forecast = document("stock-recruit", out)["forecast"]
    assert (forecast["year"], forecast["spawners"]) == (2012, 31)
    assert len(document("proxies", path, "--part-years")["years"]) == 11


def test_half_a_spawning_season_gives_no_spawners_and_a_slight_month_loses_no_year(document, file):
    table = seasons().set_index(["year", "month"]).drop([(2004, 8)]).reset_index()
    slight = pd.DataFrame({"year": range(2001, 2010), "month": 12, "catch_t": 1})
    found = document("proxies", file(pd.concat([table, slight])))
    assert column(found["years"], "year") == [2002, 2003, *range(2006, 2013)]
