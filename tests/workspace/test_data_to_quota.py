"""What lets a table reach a quota with nothing invented or retyped."""

import io

import numpy as np
import pandas as pd
import pytest

from fishind_app import api
from fishind_app.errors import InputError
from fishind_app.fishery.draft import Draft
from fishind_app.indicators.simulation import simulate_logbook
from fishind_app.mse.rules.drawing import response
from fishind_app.mse.search.reading import read_search, usual_search
from fishind_app.mse.search.starting import simple_rule
from fishind_app.reports.quota import decision_sentence
from fishind_app.tables.writing import csv_bytes
from fishind_app.workspace import analyses
from fishind_app.workspace.analyses import open_analysis
from fishind_app.workspace.archive import export_fishery, import_fishery
from fishind_app.workspace.fisheries import add_fishery, examples, open_case, save_draft
from fishind_app.workspace.fits import SUGGESTED, open_fit
from fishind_app.workspace.indices import keep_index
from fishind_app.workspace.materials import example_origin
from fishind_app.workspace.quota import SETTINGS_ID, QuotaCase
from fishind_app.workspace.quota_start import opening_values, take_scenario, take_table
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.searches import keep_as_scenario
from fishind_app.workspace.store import Edit
from fishind_app.workspace.tool_settings import ToolSettings, save_settings, settings_of
from tests.assessment.fitting.stocks import as_csv, schaefer_stock
from tests.support import outcome_of
from tests.workspace.test_fits import upload

STOCK = schaefer_stock()
LAST_T = round(STOCK.catch_kg[-1].sum() / 1000, 1)


@pytest.fixture
def blank(store):
    return add_fishery(store, Draft.blank("Ours"))


@pytest.fixture
def fitted(fitted_to):
    return fitted_to(as_csv(STOCK)).id


def on_the_page(store, id_, **more):
    values = settings_of(store, id_, SETTINGS_ID)[0].values
    return QuotaCase(store, open_case(store, id_), values | more)


def test_an_index_that_is_kept_from_a_logbook_is_fitted(store, blank):
    abundance = dict(zip(STOCK.years, schaefer_stock(sd=0.05).indices[0].value, strict=True))
    records = simulate_logbook(abundance, records=6000, fleet=20).records
    logbook = upload(store, blank, "logbook.csv", csv_bytes(records).decode("utf-8-sig"), None)
    rows = zip(STOCK.years, STOCK.catch_kg.sum(axis=1) / 1000, strict=True)
    landings = "Year,Landings (t)\n" + "".join(f"{year},{t:.1f}\n" for year, t in rows)
    upload(store, blank, "landings.csv", landings, None)
    case = open_case(store, blank)
    index = keep_index(store, case, open_analysis(store, case, analyses.SUGGESTED + logbook))
    open_fit(store, case, SUGGESTED).choose()
    case = open_case(store, blank)
    assert case.chosen.index == index
    r, k_t = (case.fit.estimates[key] for key in ("r", "k_t"))
    assert r * k_t / 4 == pytest.approx(400, rel=0.08)


def test_a_target_in_the_fitted_indexs_unit_means_the_same_in_a_simulation(store, fitted):
    recent = STOCK.indices[0].value[-10:].mean()
    rule = {"kind": "index-target", "index_target": 2 * recent, "years_averaged": 10}
    first = outcome_of(open_case(store, fitted).fishery, 200, rule=rule).series["limit"][0]
    assert np.median(first) == pytest.approx(LAST_T / 2, rel=0.06)


def test_a_search_of_a_yearly_fit_looks_far_enough_ahead_to_stay_near_msy(store, fitted):
    fishery = open_case(store, fitted).fishery
    small = {"quota_t": "300 to 700 by 20", "search_replicates": "50", "replicates": "50"}
    start = api.make_procedure(fishery, "Status quo")
    search = read_search(fishery, start, usual_search(fishery, start) | small)
    assert search.run(lambda *_: None).findings.winner.trial.procedure.quota_t <= 400  # its MSY


def test_a_scenario_arrives_with_the_fitted_index_and_keeps_a_typed_limit(store, fitted):
    upload(store, fitted, "other.csv", "year,index\n2018,2\n2019,1\n", "index")
    case = open_case(store, fitted)
    id_, _ = keep_as_scenario(Library(store, case), simple_rule(case.fishery), Edit())
    save_settings(store, fitted, SETTINGS_ID, ToolSettings(values={"current": "500"}), Edit())
    take_scenario(store, case, id_)
    index = STOCK.indices[0].value
    by_hand = 500 * (index[-2:].mean() / index[-5:].mean()) ** 0.5
    assert on_the_page(store, fitted).decision().limit == pytest.approx(by_hand)


def test_a_limit_in_nights_is_not_taken_for_a_scenarios_tonnes(store, fitted):
    own = {"rule": "slope", "rule.sets": "effort", "current": "5000"}
    save_settings(store, fitted, SETTINGS_ID, ToolSettings(values=own), Edit())
    case = open_case(store, fitted)
    id_, _ = keep_as_scenario(Library(store, case), simple_rule(case.fishery), Edit())
    take_scenario(store, case, id_)
    assert on_the_page(store, fitted).decision().seen.limit[0] == pytest.approx(LAST_T)


def test_a_fit_without_a_fleet_is_exported_and_imported_whole(store, fitted):
    export_fishery(store, open_case(store, fitted), archive := io.BytesIO())
    back = open_case(store, import_fishery(store, archive, "ours.fishind"))
    assert back.fishery.outlook == open_case(store, fitted).fishery.outlook
    assert [*opening_values(store, back).values()] == [back.chosen.index]


def test_the_page_opens_on_an_index_only_if_there_is_no_other(store, blank):
    text = "year,index\n2018,2\n2019,1\n"
    first = upload(store, blank, "a.csv", text, "index")
    assert opening_values(store, open_case(store, blank)) == {"table.fishery": first}
    upload(store, blank, "b.csv", text, "index")
    assert opening_values(store, open_case(store, blank)) == {}


def test_a_table_leaves_a_rule_that_reads_it_as_it_was(store, blank):
    rule = {"rule": "index-target", "rule.index_target": "0.5", "current": "100"}
    save_settings(store, blank, SETTINGS_ID, ToolSettings(values=rule), Edit())
    table = upload(store, blank, "a.csv", "year,index\n2018,2\n2019,1\n", "index")
    take_table(store, open_case(store, blank), table)
    decision = on_the_page(store, blank).decision()
    assert decision.limit == pytest.approx(300)
    assert response(decision.rule, decision.seen).x[-1] > 3  # so that the decision is on the curve
    with pytest.raises(InputError, match="no yearly index"):
        take_table(store, open_case(store, blank), "gone")


def test_a_baseline_of_all_years_follows_the_rule_to_another_table(store, blank):
    old = upload(store, blank, "a.csv", "year,index\n2016,9\n2017,8\n", "index")
    new = upload(store, blank, "b.csv", "year,index\n2017,7\n2018,4\n2019,4\n", "index")
    take_table(store, case := open_case(store, blank), old)
    assert "mean of all" in take_table(store, case, new)
    page = on_the_page(store, blank, current="100")
    assert page.decision().limit == pytest.approx(100 * (4 / 5) ** 0.5)

    for own in ({"rule.baseline_to": "2017"}, {"rule": "trigger", "rule.fishery_target": "850"}):
        settings, revision = (
            ToolSettings(values=page.values | own),
            settings_of(store, blank, SETTINGS_ID)[1],
        )
        save_settings(store, blank, SETTINGS_ID, settings, Edit(revision))
        assert "set for another table" in take_table(store, case, old)
        assert on_the_page(store, blank).values["rule.baseline_from"] == "2017"


def test_a_region_with_no_quota_is_in_nights_even_while_its_rule_is_unfinished(store):
    values = {"scenario": "own", "rule": "matrix", "region": "Kimberley"}
    page = QuotaCase(store, open_case(store, "red-snapper"), values)
    assert (page.limit_unit, page.rule_unit) == ("nights", "t")


def test_a_present_limit_that_is_not_the_fisherys_quota_is_doubted(store, fitted):
    case = open_case(store, fitted)
    id_, _ = keep_as_scenario(Library(store, case), simple_rule(case.fishery), Edit())
    take_scenario(store, case, id_)
    assert "Fishery page" not in " ".join(on_the_page(store, fitted).decision().warnings)
    save_draft(store, fitted, case.draft.with_fields({"quota_t": "1,280"}), Edit(case.revision))
    assert "gives a quota of 1,280 t" in on_the_page(store, fitted).decision().warnings[0]
    said = on_the_page(store, fitted, current="1280").decision().warnings
    assert "Fishery page" not in " ".join(said)


def test_biomass_can_be_a_percentage_and_a_change_too_small_to_show_is_none(store, blank):
    rule = {"rule": "hockey-stick", "rule.base": "300.2", "current": "300"}
    for typed in ("0.1; 0.52", "10%; 52 %"):
        decision = on_the_page(store, blank, **rule, **{"typed.biomass": typed}).decision()
        assert decision.seen.series["biomass"].ravel().tolist() == [0.1, 0.52]
        assert decision_sentence(decision) == "The quota stays at 300 t."


def test_survival_above_one_is_doubted_and_percentages_are_refused(store, blank):
    own = {"current": "100", "rule.survival_target": "0.5"}
    table = upload(store, blank, "s.csv", "year,survival\n2017,0.4\n2018,2.2\n", None)
    take_table(store, open_case(store, blank), table)
    decision = on_the_page(store, blank, **own).decision()
    assert decision.limit == pytest.approx(115)
    assert any("above 1 in 2018," in warning for warning in decision.warnings)
    table = upload(store, blank, "p.csv", "year,survival\n2017,40\n2018,45\n", None)
    take_table(store, open_case(store, blank), table)
    with pytest.raises(InputError, match="not a percentage"):
        on_the_page(store, blank, **own).decision()


def test_every_example_has_a_rule_to_tune(example):
    fishery = examples()[example].fishery
    run = api.run_mse(fishery, [simple_rule(fishery)], replicates=4, years=3)
    assert (run.outcomes[0].series["limit"] > 0).all()


def test_an_index_with_gaps_keeps_its_unit_in_a_simulation(fitted_to):
    table = pd.read_csv(io.StringIO(as_csv(STOCK)))
    table.loc[~table["year"].isin([1990, *range(2000, 2010), 2018, 2019]), "cpue"] = np.nan
    rule = {"kind": "index-target", "index_target": 2.2}
    fishery = fitted_to(table.to_csv(index=False)).fishery
    first = outcome_of(fishery, 200, rule=rule).series["limit"][0]
    assert np.median(first) == pytest.approx(LAST_T * table["cpue"][-2:].mean() / 2.2, rel=0.1)


def test_a_tuned_rule_goes_to_its_own_index_and_says_when_it_reads_another(store, fitted):
    rows = "".join(f"{year},{5 - 2 * (year > 2017)}\n" for year in range(2015, 2020))
    other = upload(store, fitted, "other.csv", f"year,index\n{rows}", "index")
    take_table(store, case := open_case(store, fitted), other)
    id_, _ = keep_as_scenario(Library(store, case), simple_rule(case.fishery), Edit())
    assert "on which it was tested" in take_scenario(store, case, id_)
    index, page = STOCK.indices[0].value, on_the_page(store, fitted)
    by_hand = LAST_T * (index[-2:].mean() / index[-5:].mean()) ** 0.5
    assert page.decision().limit == pytest.approx(by_hand)
    assert "cpue" in page.units

    assert "set for another table" in take_table(store, case, other)
    page = on_the_page(store, fitted)
    assert any("not the index that was fitted" in said for said in page.decision().warnings)
    assert page.units == ""


def test_an_index_from_an_examples_logbook_is_still_known_as_simulated(store, blank):
    records = simulate_logbook({2018: 1, 2019: 0.8}, records=400, fleet=8).records
    text = csv_bytes(records.assign(origin="simulated example")).decode("utf-8-sig")
    logbook = upload(store, blank, "logbook.csv", text, None)
    real = upload(store, blank, "a.csv", "year,index\n2018,2\n2019,1\n", "index")
    case = open_case(store, blank)
    index = keep_index(store, case, open_analysis(store, case, analyses.SUGGESTED + logbook))
    assert [example_origin(store, case, id_) for id_ in (index, real)] == ["simulated", None]
