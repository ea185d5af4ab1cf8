"""Fisheries with an operating model, through copies, edits, fits and the Assumptions page."""

import numpy as np
import pytest

from fishind_app import api
from fishind_app.assessment.fitting.checks import checklist, trust_in
from fishind_app.cli.main import main
from fishind_app.mse.run import first_response
from fishind_app.reports.assumptions import assumptions
from fishind_app.web.fit.form import suggestion
from fishind_app.workspace.copying import copy_fishery
from fishind_app.workspace.fisheries import examples, fully_checked, open_case, own_names
from fishind_app.workspace.fits import SUGGESTED, open_fit
from fishind_app.workspace.logbooks import example_logbook
from fishind_app.workspace.scenarios import Library

STATED = [id_ for id_, case in examples().items() if case.fishery.operating_model]


@pytest.mark.parametrize("id_", STATED)
def test_an_example_is_unchanged_by_a_copy_an_export_and_an_import(store, tmp_path, id_):
    case, file = examples()[id_], str(tmp_path / "a.fishind")
    copy = copy_fishery(store, case)
    assert main(["export", copy, "--out", file]) == main(["import", file]) == 0
    (imported,) = own_names(store).keys() - {copy}
    again = open_case(store, imported)
    apart = {"name": True, "origins": {"name"}}
    assert again.fishery.model_dump(exclude=apart) == case.fishery.model_dump(exclude=apart)
    sound, faulty = Library(store, again).runnable()
    usual = (case.fishery.status_quo, None)
    assert not faulty
    assert {p.name: p.strategy for p in sound.values() if p.strategy != usual} == {
        p.name: p.strategy for p in case.presets if p.strategy != usual
    }
    before, after = (
        [row for row in assumptions(one.fishery) if row.section in ("Operating model", "Outlook")]
        for one in (case, again)
    )
    assert before == after


@pytest.mark.parametrize(
    ("id_", "changes", "key"),
    [
        ("spanner-crab", {"depletion_pct": ""}, "depletion_pct"),
        ("spanner-crab", {"catch_rate": "0"}, "catch_rate"),
        ("spanner-crab", {"harvests": "2015, 100"}, "harvests"),
        ("stout-whiting", {"lowest_pct": "70"}, "lowest_pct"),
        ("red-snapper", {"areas": "North, 50"}, "areas"),
        ("red-snapper", {"harvests": "2008, 100\n2009, 0"}, "harvests"),
        ("brown-tiger-prawn", {"harvests": "1993, 100"}, "harvests"),
    ],
)
def test_a_fault_in_a_copy_is_beside_its_field(id_, changes, key):
    assert [*fully_checked(examples()[id_].draft.with_fields(changes)).problems] == [key]


def test_only_the_depletion_and_the_catch_rate_of_a_stated_size_are_asked():
    draft = examples()["spanner-crab"].draft
    assert {"size_from", "r0", "catchability_from", "catchability"} <= draft.not_asked()
    fishery = fully_checked(draft.with_fields({"depletion_pct": "55"})).fishery
    assert fishery.scale.depletion == 0.55
    assert "depletion_pct" in examples()["red-snapper"].draft.not_asked()


def test_species_regions_and_cases_are_tables():
    def table(id_, label):
        (found,) = (r.table for r in assumptions(examples()[id_].fishery) if r.label == label)
        return {first: dict(zip(found.head[1:], rest, strict=True)) for first, *rest in found.rows}

    species, regions = table("red-snapper", "Species"), table("red-snapper", "Regions")
    assert species["Natural mortality, M (a year)"]["Red emperor"] == "0.161 (SE 0.0036)"
    assert regions["Unfished biomass (t): Goldband snapper"]["Timor"] == "4,890"
    assert regions["% of the quota"]["Kimberley"] == "–"
    assert table("spanner-crab", "Cases to test")["Biomass now (% of unfished)"]["Case 5"] == "60"


def test_a_simulated_logbook_is_small_and_has_about_the_fisherys_catch_rate():
    records = example_logbook("eastern-king-prawn").records
    assert len(records) <= 16_000
    assert records["Catch (kg)"].mean() == pytest.approx(3e6 / 24_000, rel=0.3)


def test_one_stock_by_age_is_fitted_by_its_own_form_and_the_truth_is_found(store):
    fitting = open_fit(store, case := examples()["stout-whiting"], SUGGESTED)
    fit, truth = fitting.result(), fitting.materials.example.truth.totals
    assert fitting.setup.model == "age" and fitting.materials.is_simulated
    assert truth["depletion"][0] == pytest.approx(case.fishery.scale.depletion, abs=0.005)
    for key in ("msy_t", "depletion", "unfished_biomass_t"):
        assert fit.total(key).lower < truth[key][0] < fit.total(key).upper


def test_published_catch_rates_are_not_called_simulated_and_cannot_support_a_fit(store):
    fitting = open_fit(store, examples()["brown-tiger-prawn"], SUGGESTED)
    example, (index,) = fitting.materials.example, fitting.problem().stocks[0].indices
    assert (example.origin, example.truth) == ("published", None)
    assert index.value[-1] == pytest.approx(849_000 / 5753)
    assert trust_in(checklist(fitting.result())) == "unsound"


def test_a_fit_leaves_out_procedures_that_need_regions(store):
    open_fit(store, before := examples()["eastern-king-prawn"], SUGGESTED).choose()
    case = open_case(store, before.id)
    assert not case.fishery.regions
    (price,) = case.fishery.economics.prices
    assert price.per_kg == pytest.approx(40e6 / 3e6, rel=0.15)  # as the source reports
    regional = [p.name for p in before.presets if p.nights_by_area or p.close_below]
    assert regional and all(name in " ".join(case.fishery.caveats) for name in regional)
    api.run_mse(case.fishery, case.presets, replicates=8, years=2)
    ids = [{s.name: s.id for s in Library(store, one).scenarios.values()} for one in (case, before)]
    assert ids[0].items() < ids[1].items()


def test_under_a_fit_typed_targets_keep_their_units(store):
    open_fit(store, before := examples()["spanner-crab"], SUGGESTED).choose()
    case = open_case(store, before.id)
    assert case.presets == before.presets
    assert np.isclose(first_response(case.fishery, case.presets[0]).here[0], 1, atol=0.1)


def test_a_fit_asks_for_nothing_that_cannot_be_given(store, tmp_path, capsys):
    assert main(["fit", "stout-whiting", "--model", "length", "--workspace", str(tmp_path)]) == 2
    assert "has an operating model in their place" in capsys.readouterr().err
    copy = open_case(store, copy_fishery(store, examples()["stout-whiting"]))
    assert suggestion(open_fit(store, copy, SUGGESTED)).startswith("A fit needs an index")
