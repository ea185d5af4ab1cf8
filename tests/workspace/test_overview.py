"""The status, indicators and next step that the Overview shows."""

import numpy as np
import pytest

from benchmarks.accuracy.catch_rates import DECLINE
from fishind_app import api
from fishind_app.assessment.fitting.setup import Setup
from fishind_app.assessment.history import run_history
from fishind_app.assessment.intervals import interval
from fishind_app.assessment.levels import Level, read_levels
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.assessment.scale import build_model
from fishind_app.assessment.standing import _by_species, size_has_an_error
from fishind_app.errors import InputError
from fishind_app.fishery.draft import Draft
from fishind_app.indicators.simulation import simulate_logbook
from fishind_app.reports.overview import change_in
from fishind_app.reports.status import answer
from fishind_app.tables.writing import csv_bytes
from fishind_app.tools.overview import all_indicators
from fishind_app.tools.saved import ToolCase
from fishind_app.workspace import analyses
from fishind_app.workspace.analyses import Analysis, open_analysis, result_of, save_analysis
from fishind_app.workspace.chosen_fit import key_of, replacing
from fishind_app.workspace.fisheries import add_fishery, open_case, save_draft
from fishind_app.workspace.fits import FitCase, saved_fit
from fishind_app.workspace.history import use_as_history
from fishind_app.workspace.indices import keep_index
from fishind_app.workspace.latest import harvest_of
from fishind_app.workspace.progress import next_step, steps_of
from fishind_app.workspace.results import SavedResult, keep_result
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.status import status_of
from fishind_app.workspace.store import Document, Edit, Key
from fishind_app.workspace.tables import add_table
from fishind_app.workspace.tool_settings import ToolSettings, save_settings
from tests.assessment.fitting.stocks import as_csv, schaefer_stock
from tests.support import table_from, typed_fish

FLEET = {"vessels": "10", "nights": "1000", "catch_rate": "300"}


def upload(store, id_, name, text, kind=None):
    return add_table(store, id_, name, text.encode(), table_from(text, kind=kind))


def action(store, id_):
    return next_step(steps_of(store, open_case(store, id_))).action


def said(store, id_, **levels):
    return " ".join(answer(status_of(store, open_case(store, id_), levels, quick=True)))


@pytest.fixture
def fitted(store):
    id_ = add_fishery(store, Draft.blank("Bare").with_fields(FLEET))
    table = upload(store, id_, "cpue.csv", as_csv(schaefer_stock()), "catches")
    setup = saved_fit("Mine", Setup(model="schaefer", catches=table))
    fitting = FitCase(store, open_case(store, id_), "a", setup).save()
    assert steps_of(store, fitting.case)[2].action == "Run the fit"
    fitting.result()
    assert steps_of(store, fitting.case)[2].action == "Use the fit"
    fitting.choose()
    return id_, fitting.result()


@pytest.mark.parametrize(
    ("text", "level"),
    [
        ("60", Level(0.6)),
        (" 35.5 % of unfished", Level(0.355)),
        ("0.4 × B0", Level(0.4)),
        ("mey", Level(1, "MEY")),
        ("1.2xBmsy", Level(1.2, "MSY")),
        ("120% of MSY", Level(1.2, "MSY")),
    ],
)
def test_a_level_is_read_as_people_write_it(text, level):
    assert read_levels({"target": text}).target == level
    assert read_levels({"target": str(level)}).target == level


@pytest.mark.parametrize("text", ["0.48", "4,8", "100", "-5", "48 MSY", "nan", "%", "15%", "x"])
def test_a_doubtful_target_is_refused(text):
    with pytest.raises(InputError) as error:
        read_levels({"target": text})
    assert [*error.value.problems] == ["target"]


def test_status_follows_the_schaefer_equation_and_the_reference_points(store, fitted):
    id_, fit = fitted
    case = open_case(store, id_)
    r, k = (fit.values[key][1:1001] for key in ("r", "k_t"))
    biomass = k
    for catch in case.fishery.history.harvest_t[:-1]:
        biomass = biomass * (1 + r * (1 - biomass / k)) - catch
    middle = round(100 * np.quantile(biomass / k, 0.7), 2)

    standing = status_of(store, case, {"target": f"{middle}%", "limit": "0.2 MSY"}).standing
    assert standing.whole.biomass.estimate == pytest.approx(np.median(biomass / k), rel=1e-3)
    assert standing.whole.chance_below_target == pytest.approx(0.7, abs=0.01)
    assert standing.limit.estimate == pytest.approx(0.1, rel=0.01)  # its MSY is at half of K
    assert standing.whole.zone == "between"

    points = api.reference_points(case.fishery)
    for name in ("fishing_over_msy", "biomass_over_msy"):
        assert np.array_equal(getattr(standing.optima.status, name), getattr(points.status, name))
    assert standing.optima.msy_t == points.fleet.quantities["msy_t"]
    assert interval(standing.optima.biomass["MSY"]) == points.fleet.quantities["biomass_ratio_msy"]
    assert "must be below the target" in said(store, id_, target="30%", limit="MSY")
    assert "cannot rest on MEY" in said(store, id_, target="MEY")


def test_a_stale_or_untrusted_fit_is_named_in_the_answer(store, fitted):
    id_, _ = fitted
    assert said(store, id_).startswith("By the fit in use, the stock was at")
    upload(store, id_, "survey.csv", "year,index\n2001,1\n2002,2\n2003,2\n", "index")
    assert said(store, id_).startswith("By an out-of-date fit")
    assert action(store, id_) == "Fit the model again"

    def judged(trust):
        chosen = open_case(store, id_).chosen
        fit = chosen.fitted.model_copy(update={"trust": trust, "doubts": ("It did not settle.",)})
        content = chosen.model_copy(update={"fitted": fit}).model_dump_json()
        store.save(Document(key_of(id_), content), replacing(store, id_))
        return said(store, id_)

    assert "Use this with care: the fit fails 1 check." in judged("doubtful")
    assert judged("unsound") == "The stock’s status is not known: the fit in use cannot be trusted."


def test_a_stated_size_is_never_given_a_chance_that_nobody_stated(store):
    id_ = add_fishery(store, typed_fish())
    text = said(store, id_)
    assert text.startswith(
        "On stated values, with no model fitted, the stock was at 42% of its unfished level in "
        "2019: below its assumed target of 48%, but above its assumed limit of 20%."
    )
    assert "stated, not estimated" in text
    assert "nothing says how sure" in text
    assert "chance" not in text
    assert ": at its target of 42%." in said(store, id_, target="42")
    assert ": just below its limit of 42.3%." in said(store, id_, limit="42.3")


def test_errors_in_the_biology_alone_give_no_chance():
    assert size_has_an_error(api.load_fishery("eastern-king-prawn"))  # R0 has standard errors
    assert size_has_an_error(api.load_fishery("stout-whiting"))  # a stated range
    assert not size_has_an_error(api.load_fishery("red-snapper"))


def test_species_add_up_to_the_whole_stock_and_the_lowest_is_found():
    fishery = api.load_fishery("red-snapper")
    model = build_model(fishery, POINT_ESTIMATES)
    past = run_history(fishery, model)
    parts = _by_species(fishery, model, past.last_year)
    names = [one.name for one in fishery.operating_model.species]
    ratios = [parts["species", name][0] for name in names]
    unfished_t = [sum(r.unfished_t.get(name, 0) for r in fishery.regions) for name in names]
    whole = past.series["biomass_ratio"][-1, 0]
    assert np.average(ratios, weights=unfished_t) == pytest.approx(whole, abs=0.01)
    (lowest,) = (ratio[0] for (kind, _), ratio in parts.items() if kind == "stock")
    assert lowest <= min(*ratios, model.biomass_ratio_by_region(past.last_year).min())


def test_the_next_step_leads_from_a_blank_fishery_to_a_fit(store, monkeypatch):
    id_ = add_fishery(store, Draft.blank("New"))
    assert action(store, id_) == "Upload the catches"
    assert said(store, id_).startswith("The stock’s status is not known yet.")
    unread = add_table(store, id_, "odd.csv", b"a,b\n1,2\n")
    assert action(store, id_) == "Confirm the table"
    store.set_deleted(Key(id_, "table", unread), True)
    table = upload(store, id_, "c.csv", "year,catch (t)\n2018,90\n2019,80\n2020,100\n", "catches")
    assert action(store, id_) == "Use them as the harvest history"
    use_as_history(store, id_, table)
    harvest = harvest_of(open_case(store, id_))
    assert (harvest.origin, harvest.year, change_in(harvest)) == (
        "uploaded",
        2020,
        "Up 25% on 2019",
    )
    assert action(store, id_) == "Upload an index or a logbook"

    records = csv_bytes(simulate_logbook(DECLINE, records=600, fleet=6).records)
    logbook = add_table(store, id_, "logbook.csv", records, table_from(records))
    assert action(store, id_) == "Make an index from the logbook"
    case = open_case(store, id_)
    analysis = Analysis("a", open_analysis(store, case, analyses.SUGGESTED + logbook).saved)
    save_analysis(store, id_, analysis)
    assert action(store, id_) == "Keep the index"
    with monkeypatch.context() as patch:
        patch.setattr(analyses, "standardise", None)
        assert [one.values for one in all_indicators(store, case)] == [{}]
    estimates = result_of(store, case, analysis.saved).indices.by_time["estimate"].tolist()
    (before,) = all_indicators(store, case)
    keep_index(store, case, analysis)
    (after,) = all_indicators(store, case)
    assert [*before.values.values()] == estimates
    assert after.values == pytest.approx(before.values, rel=1e-4)
    assert action(store, id_) == "Fit a model"

    save_draft(store, id_, case.draft.with_fields({"first_month": "Jul"}), Edit(case.revision))
    assert action(store, id_) == "Make the index again"
    assert "Out of date" in all_indicators(store, open_case(store, id_))[0].caution


def test_the_next_step_leads_from_typed_values_to_a_quota(store):
    id_ = add_fishery(store, typed_fish(steepness=""))
    assert action(store, id_) == "Fill in the fishery’s values"
    save_draft(store, id_, typed_fish(), Edit(1))
    library = Library(store, case := open_case(store, id_))
    starter = library.latest()
    library.save(starter, starter.fields | {"vessels": "9"}, Edit())
    assert action(store, id_) == "Compare the scenarios"
    result = SavedResult(
        fishery=case.fishery.model_dump(mode="json"),
        procedures=[p.model_dump(mode="json") for p in library.runnable()[0].values()],
        settings={"replicates": 4, "years": 2, "seed": 1},
        version="0", answer="", warnings=(), summary=(), measures=(),
    )  # fmt: skip
    keep_result(store, id_, "run", lambda: result)
    assert action(store, id_) == "Make the quota decision"

    rule = {"rule": "index-target", "rule.sets": "quota", "rule.index_target": "1"}
    typed = rule | {"current": "300", "typed.fishery": "1.0; 0.9"}
    save_settings(store, id_, "quota", ToolSettings(values=typed), Edit())
    assert steps_of(store, case)[-1].state == "done"
    (indicator,) = all_indicators(store, case)
    assert (indicator.origin, change_in(indicator)[:8]) == ("assumed", "Down 10%")

    save_draft(store, id_, typed_fish(steepness="0.6"), Edit(2))
    assert action(store, id_) == "Compare the scenarios again"


def test_survival_is_shown_only_once_its_page_has_worked_it_out(store):
    id_ = add_fishery(store, Draft.blank("Aged"))
    rows = (
        f"{y},{age},{round(5000 * s**age)}"
        for y, s in ((2018, 0.5), (2019, 0.6))
        for age in range(25)
    )
    upload(store, id_, "ages.csv", "\n".join(["year,age,count", *rows]), "ages")
    case, settings = (
        open_case(store, id_),
        ToolSettings(values={"method": "chapman-robson", "full_age": "1"}),
    )
    save_settings(store, id_, "survival", settings, Edit())
    assert not any(one.values for one in all_indicators(store, case))
    ToolCase(store, case, "survival", settings).findings()
    assert all_indicators(store, case)[0].values == pytest.approx({2018: 0.5, 2019: 0.6}, abs=0.005)


def test_a_multiple_of_unfished_is_not_taken_for_a_percentage():
    with pytest.raises(InputError, match="target and limit"):
        read_levels({"limit": "2 × unfished"})


def test_each_chance_is_that_of_the_side_that_is_named(store):
    """A stock that is surely between 60% and 80% of unfished, and so is lightly fished."""
    id_ = add_fishery(store, typed_fish(depletion_pct="70", lowest_pct="60", highest_pct="80"))
    assert "above its target of 40% (over 99% chance)" in said(store, id_, target="40")
    between = said(store, id_, target="95", limit="30")
    assert "below its target of 95% (over 99% chance)" in between
    assert "above its limit of 30% (over 99% chance)" in between
    assert "below the level for the most long-run catch, MSY (over 99% chance)" in said(
        store, id_, target="MSY"
    )


def test_the_latest_index_has_a_lognormal_interval(store):
    id_ = add_fishery(store, Draft.blank("Bare"))
    upload(store, id_, "i.csv", "year,index,log_se\n2001,1,0.1\n2002,3,0.1\n2003,2,0.25\n", "index")
    (index,) = all_indicators(store, open_case(store, id_))
    assert index.interval == pytest.approx((1.2253, 3.2646), abs=1e-4)
