"""From a fishery's tables to a fit, and from a chosen fit to reference points and scenarios."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from fishind_app import api
from fishind_app.assessment.fitting.gathering import suggested_model
from fishind_app.assessment.fitting.setup import Setup
from fishind_app.assessment.fitting.simulation import simulate_example
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.assessment.scale import build_model
from fishind_app.cli.main import main
from fishind_app.fishery.draft import Draft
from fishind_app.months import MONTHS
from fishind_app.reports.assumptions import assumptions
from fishind_app.reports.exports import evaluation_rows
from fishind_app.workspace.archive import export_fishery, import_fishery
from fishind_app.workspace.copying import copy_fishery
from fishind_app.workspace.fisheries import add_fishery, examples, open_case, save_draft
from fishind_app.workspace.fits import SUGGESTED, FitCase, choose_no_fit, open_fit, saved_fit
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.store import Edit, Key, Store
from fishind_app.workspace.tables import add_table
from tests.assessment.fitting.stocks import as_csv, schaefer_stock
from tests.support import ECONOMICS, altered, outcome_of, table_from, typed_fish

FLEET = {"vessels": "10", "nights": "1000", "catch_rate": "300"}


def upload(store, id_, name, text, kind, **reading):
    return add_table(store, id_, name, text.encode(), table_from(text, kind=kind, **reading))


def chosen(store, id_, **setup):
    fitting = FitCase(store, open_case(store, id_), "a", saved_fit("Mine", Setup(**setup))).save()
    fitting.choose()
    return fitting.result(), open_case(store, id_).fishery


@pytest.fixture
def bare(store):
    """A fishery with a fleet and one table, and no biology."""
    id_ = add_fishery(store, Draft.blank("Bare").with_fields(FLEET))
    return id_, upload(store, id_, "cpue.csv", as_csv(schaefer_stock()), "catches")


def test_a_surplus_fit_is_compared_against_half_of_k(store, bare, tmp_path, capsys):
    id_, table = bare
    chosen(store, id_, model="schaefer", catches=table)
    asked = ["biomass above MSY", "biomass above 50% of unfished"]
    words = [id_, "--replicates", "30", *(f"--objective={text}" for text in asked)]
    assert main(["compare", *words, "--json"]) == 0
    (usual,) = json.loads(capsys.readouterr().out)["procedures"]
    chances = [score["value"]["estimate"] for score in usual["scores"]]
    assert chances == pytest.approx([usual["measures"]["above_msy"]["estimate"]] * 2, abs=0.01)
    assert main(["report", *words, "--out", str(tmp_path / "r.html")]) == 0
    assert main(["compare", id_, "--objective", "spawning above 20%"]) == 2
    assert "Write “biomass”" in capsys.readouterr().err


def test_a_surplus_fit_is_projected_by_its_own_equation(store, bare):
    id_, table = bare
    assert open_fit(store, open_case(store, id_), SUGGESTED).setup == Setup(
        model="schaefer", catches=table
    )
    steady = {"production_cv": {"value": 0}}
    fit, fishery = chosen(store, id_, model="schaefer", catches=table, parameters=steady)
    run = api.run_mse(
        fishery,
        [api.make_procedure(fishery, "Quota", quota_t=350, vessels=50, effort_nights=5000)],
        replicates=50,
    )

    r, k = (fit.values[key][1:51] for key in ("r", "k_t"))
    biomass, ratios = k, []
    for catch in [*fishery.history.harvest_t, *[350] * 30]:
        ratios.append(biomass / k)
        biomass = biomass * (1 + r * (1 - biomass / k)) - catch
    assert run.outcomes[0].series["biomass_ratio"] == pytest.approx(np.array(ratios[30:]), rel=2e-3)

    msy = api.reference_points(fishery).fleet.quantities["msy_t"]
    limits = np.quantile(fit.values["r"][1:] * fit.values["k_t"][1:] / 4, (0.025, 0.975))
    assert (msy.lower, msy.upper) == pytest.approx(limits, rel=1e-3)
    assert run.status_quo.series["catch_rate"][0].mean() == pytest.approx(300, rel=0.05)


@pytest.mark.parametrize("model", ["length", "age", "delay-difference", "fox"])
def test_each_model_settles_at_its_msy_under_the_effort_for_it(store, model):
    id_ = add_fishery(store, typed_fish(**ECONOMICS, harvests="", most_nights="365"))
    table = upload(store, id_, "cpue.csv", as_csv(schaefer_stock(sd=0.01)), "catches")
    steady = {"recruitment_sd": 0, "parameters": {"production_cv": {"value": 0}}, "starts": 2}
    fit, fishery = chosen(store, id_, model=model, catches=table, **steady)
    points = api.reference_points(fishery, replicates=200).fleet.quantities
    at_msy = api.make_procedure(
        fishery, "MSY", effort_nights=points["effort_msy"].estimate, vessels=300
    )
    harvest_t = (
        api.run_mse(fishery, [at_msy], years=80, replicates=200).outcomes[0].series["harvest_t"]
    )
    assert np.median(harvest_t[-1]) == pytest.approx(fit.msy_t.estimate, rel=0.01)
    assert points["msy_t"].estimate == pytest.approx(fit.msy_t.estimate, rel=0.01)
    assert 0 < points["effort_mey"].estimate < points["effort_msy"].estimate
    assert {"estimated", "assumed"} <= {a.source.origin for a in assumptions(fishery)}


def test_a_failed_check_and_changed_data_follow_the_fit_into_every_result(store, bare):
    id_, table = bare
    _, fishery = chosen(
        store, id_, model="schaefer", catches=table, parameters={"r": {"upper": 0.2}}
    )
    run = api.run_mse(fishery, api.preset_procedures(id_), replicates=20)
    for warnings in (run.warnings, api.reference_points(fishery, replicates=20).warnings):
        assert any("“Mine” cannot be trusted" in w and "upper bound" in w for w in warnings)

    closed = api.make_procedure(fishery, "Closed", open_months=MONTHS[1:])
    assert (
        "model is yearly" in api.run_mse(fishery, [closed], replicates=20).outcomes[0].warnings[0]
    )

    case = open_case(store, id_)
    save_draft(store, id_, case.draft.with_fields({"vessels": "12"}), Edit(case.revision))
    assert open_case(store, id_).warnings == ()
    upload(store, id_, "survey.csv", "year,index\n2001,1\n2002,2\n2003,1.5\n", "index")
    assert "is out of date: the data" in api.load_fishery(id_).caveats[0]
    store.set_deleted(Key(id_, "fit", "a"), True)
    run = api.run_mse(api.load_fishery(id_), api.preset_procedures(id_), replicates=20)
    assert (
        "is out of date: it has been deleted"
        in dict(zip(*evaluation_rows(run)[:2], strict=True))["basis"]
    )


def test_a_chosen_fit_goes_with_an_export(store, bare, tmp_path):
    id_, table = bare
    _, fishery = chosen(store, id_, model="fox", catches=table)
    export_fishery(store, open_case(store, id_), file := io.BytesIO())
    elsewhere = Store(Workspace(tmp_path / "elsewhere"))
    case = open_case(elsewhere, import_fishery(elsewhere, file, "a.fishind"))
    assert case.fishery == fishery
    assert open_fit(elsewhere, case, "a").is_in_use


def test_an_example_keeps_its_published_parameters_until_a_fit_is_picked(store, spencer):
    assert open_fit(store, open_case(store, "spencer-gulf"), SUGGESTED).setup.model == "length"
    assert api.load_fishery("spencer-gulf") == spencer
    _, fishery = chosen(store, "spencer-gulf", model="schaefer")
    assert api.load_fishery("spencer-gulf") == fishery != spencer
    warnings = api.reference_points(fishery, replicates=20).warnings
    assert any("simulated observations" in warning for warning in warnings)
    choose_no_fit(store, "spencer-gulf")
    assert api.load_fishery("spencer-gulf") == spencer


def test_tables_by_calendar_month_give_the_observations_that_were_simulated(store, spencer):
    id_ = copy_fishery(store, examples()["spencer-gulf"])
    (rates, *_), (lengths, grades) = (
        (stock := simulate_example(spencer).stock).indices,
        stock.samples,
    )

    def dates(source):
        """Its fishing year runs from October, and is named after the year in which it ends."""
        month = (source.month + MONTHS.index("Oct")) % 12 + 1
        return [f"{y - (m >= 10)}-{m:02}-15" for y, m in zip(source.year, month, strict=True)]

    def long(samples, column, names, amount, **more):
        wide = pd.DataFrame(2000 * samples.shares, columns=names).assign(
            date=dates(samples), **more
        )
        return wide.melt(["date", *more], var_name=column, value_name=amount).to_csv(index=False)

    days = pd.to_datetime(dates(rates))
    index = pd.DataFrame({"year": days.year, "month": days.month, "index": rates.value})
    text = index.to_csv(index=False)
    upload(store, id_, "rates.csv", text, "index", units={"year": "calendar year"})
    assert suggested_model(open_fit(store, open_case(store, id_), SUGGESTED).materials)[0] == (
        "delay-difference"
    )
    sexes = np.array(["F", "M"])[lengths.sex]
    upload(
        store,
        id_,
        "survey.csv",
        long(lengths, "length_mm", lengths.labels, "count", sex=sexes),
        "lengths",
    )
    names = ["small", "medium", "large", "extra large"]
    upload(store, id_, "grades.csv", long(grades, "grade", names, "catch_kg"), "grades")

    problem = open_fit(store, open_case(store, id_), SUGGESTED).problem()
    (read,) = problem.stocks
    assert (problem.setup.model, problem.cautions) == ("length", ())
    assert read.catch_kg == pytest.approx(stock.catch_kg)
    assert read.indices[0].time.tolist() == rates.time.tolist()
    assert read.indices[0].value == pytest.approx(rates.value)
    for ours, made in zip(read.samples, stock.samples, strict=True):
        assert (ours.measures, ours.time.tolist()) == (made.measures, made.time.tolist())
        assert ours.sex.tolist() == made.sex.tolist()
        below = [
            np.cumsum(s.shares, axis=1)[:, np.searchsorted(s.edges, ours.edges)]
            for s in (ours, made)
        ]
        assert below[0] == pytest.approx(below[1])


def by_month(stock):
    """Catch and nights whose seasons differ, so that a mean of monthly rates is not the year's."""
    catch, nights = (np.array(s) / sum(s) for s in ([9, 6, 3, *[1] * 9], [3, 2, 2, *[1] * 9]))
    years = zip(stock.years, stock.catch_kg.sum(axis=1), 100 * stock.indices[0].value, strict=True)
    rows = [
        f"{year},{m + 1},{kg * catch[m]},{kg / rate * nights[m]}\n"
        for year, kg, rate in years
        for m in range(12)
    ]
    return "year,month,catch_kg,nights\n" + "".join(rows)


def test_monthly_rows_give_the_effort_at_msy_that_yearly_ones_do(store):
    found, monthly = [], by_month(schaefer_stock())
    yearly = pd.read_csv(io.StringIO(monthly)).groupby("year")[["catch_kg", "nights"]].sum()
    for text in (monthly, yearly.to_csv()):
        id_ = add_fishery(store, Draft.blank("Bare").with_fields(FLEET))
        table = upload(store, id_, "c.csv", text, "catches")
        _, fishery = chosen(store, id_, model="schaefer", catches=table)
        points = api.reference_points(fishery, replicates=50)
        found.append(points.fleet.quantities["effort_msy"].estimate)
        assert any("is not standardised" in warning for warning in points.warnings)
    assert found[0] == pytest.approx(found[1], rel=1e-3)


def test_a_part_year_and_a_slip_in_units_fail_checks(store):
    id_ = add_fishery(
        store,
        typed_fish(harvests="", first_month="Oct", maturity__l50_mm="43", maturity__l95_mm="52"),
    )
    table = upload(store, id_, "c.csv", by_month(schaefer_stock()), "catches")
    doubts = " ".join(chosen(store, id_, model="age", catches=table, starts=2)[1].fit.doubts)
    assert "2019/20 may be incomplete" in doubts and "Check that both are in millimetres" in doubts


def test_a_later_buy_back_leaves_the_fitted_catchability(store):
    id_ = add_fishery(store, Draft.blank("Bare").with_fields(FLEET | {"sizes": "5, 1.3\n10, 1"}))
    table = upload(store, id_, "c.csv", by_month(schaefer_stock()), "catches")
    _, before = chosen(store, id_, model="schaefer", catches=table)
    case = open_case(store, id_)
    save_draft(store, id_, case.draft.with_fields({"vessels": "5"}), Edit(case.revision))
    then, now = (
        api.reference_points(fishery, 5, replicates=20).fleet.quantities["effort_msy"].estimate
        for fishery in (before, api.load_fishery(id_))
    )
    assert now == pytest.approx(then, rel=1e-4)


@pytest.mark.parametrize("is_fitted", [True, False])
def test_variable_recruitment_adds_nothing_to_a_stock_with_no_past_deviations(store, is_fitted):
    id_ = add_fishery(store, typed_fish(recruits__log_sd="0.8"))
    if is_fitted:
        table = upload(store, id_, "cpue.csv", as_csv(schaefer_stock()), "catches")
        chosen(store, id_, model="age", catches=table, starts=2)
    rest = api.make_procedure(fishery := api.load_fishery(id_), "Rest", vessels=0)
    biomass = (
        api.run_mse(fishery, [rest], years=50, replicates=400).outcomes[0].series["biomass_ratio"]
    )
    assert biomass[-10:].mean() == pytest.approx(1, abs=0.05)  # and not exp(0.32)


def test_a_surveys_lengths_leave_the_fleets_selectivity_alone(store):
    id_ = add_fishery(store, typed_fish())
    rows = "".join(f"2015,{mm},{40 - abs(mm - 400) // 10}\n" for mm in range(200, 700, 20))
    upload(store, id_, "survey.csv", f"year,length_mm,count\n{rows}", "lengths")
    free = [
        slot.key for slot in open_fit(store, open_case(store, id_), SUGGESTED).problem().space.free
    ]
    assert "survey_l50_mm" in free and "fleet_l50_mm" not in free


def test_a_yearly_models_cap_reads_the_survey_that_is_reported(store):
    _, fishery = chosen(store, "spencer-gulf", model="schaefer")
    fishery = altered(fishery, {"survey.cv": 0})
    seen = outcome_of(fishery, years=1, catch_cap=None).series["survey_catch_rate"]
    steps = [{"survey_from": 0, "cap_t": 0}, {"survey_from": 0.999 * seen.min(), "cap_t": 1e5}]
    cap = {"months": ["May", "Jun"], "survey_month": "Apr", "steps": steps}
    capped, free = (
        outcome_of(fishery, years=1, catch_cap=c).values["harvest_t"] for c in (cap, None)
    )
    assert capped == pytest.approx(free)


def test_a_monthly_fits_catchability_is_that_of_the_fleet_that_was_fitted(store):
    id_ = add_fishery(store, typed_fish(sizes="5, 1.6\n14, 1.25"))
    table = upload(store, id_, "c.csv", by_month(schaefer_stock()), "catches")
    _, fishery = chosen(store, id_, model="delay-difference", catches=table, starts=1)
    at_base_power = build_model(fishery, POINT_ESTIMATES).dynamics.catchability
    a_night = 1.25 * np.exp(np.log(at_base_power).mean())
    assert a_night == pytest.approx(fishery.fit.estimates["catchability"])
