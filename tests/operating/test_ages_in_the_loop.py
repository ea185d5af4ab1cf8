"""Sampling ages from a simulated catch, assessing them, and deciding on the result."""

from dataclasses import replace

import numpy as np
import pytest

from fishind_app import api
from fishind_app.assessment.randomness import Draws
from fishind_app.indicators.status.curve import Window, expected_shares, fit_curve
from fishind_app.mse.ages import assessing, sampling
from fishind_app.mse.ages.beliefs import aged_species
from fishind_app.mse.futures import draw_futures
from fishind_app.mse.loop.kinds import closed_loop
from fishind_app.mse.manager import Manager
from fishind_app.mse.rules.kinds import parse_rule
from fishind_app.mse.rules.observed import Observed
from fishind_app.workspace.fisheries import add_fishery
from tests.assessment.fitting.stocks import as_csv, schaefer_stock
from tests.operating.support import calm, calm_futures
from tests.support import typed_fish
from tests.workspace.test_fits import chosen, upload


@pytest.fixture(scope="module")
def snapper():
    return api.load_fishery("red-snapper")


@pytest.fixture(scope="module")
def whiting():
    return api.load_fishery("stout-whiting")


def seen_after(futures, **levers):
    loop = closed_loop(futures, api.make_procedure(futures.fishery, "Trial", **levers))
    years = [loop.fish(y)[0] for y in range(len(futures.log_recruitment))]
    return loop.manager.seen(), years[-1]


def test_the_loops_catch_curve_is_distributed_as_the_tools_is_on_real_draws(snapper):
    saddletail, rng = aged_species(snapper)[1], np.random.default_rng(3)
    biology = saddletail.biology()
    shares = expected_shares(biology, 0.15)
    counts = rng.multinomial(250, shares[:, 0], 4000).T
    drawn = fit_curve(counts, biology, Window(last=39)).f
    at_age = np.tile(shares, 4000)[None]
    sample = sampling.random_sample([saddletail], at_age, 50, rng.standard_normal((1, 4000)))
    found = assessing.by_catch_curve([saddletail], [0], [sample])["fishing_mortality"][0]
    quantiles = [0.05, 0.5, 0.95]
    assert np.quantile(found, quantiles) == pytest.approx(np.quantile(drawn, quantiles), abs=0.003)

    mean = (counts[:-1] * biology.exposure[:-1]).sum(axis=0) / counts[:-1].sum(axis=0)
    same = assessing.by_catch_curve([saddletail], [0], [np.array([[mean], [1 + 0 * mean]])])
    assert same["fishing_mortality"][0] == pytest.approx(drawn, abs=1e-4)


def test_a_settled_stock_is_assessed_at_its_true_f_but_for_what_is_assumed(snapper):
    rule = {"kind": "wanted-f", "wait_years": 20, "interval_years": 50, "floor": 1e6}
    seen, year = seen_after(calm_futures(snapper, 70), rule=rule, quota_t=1e6)
    true_f = -np.log1p(-year.regions.harvest_rate).sum(axis=0)[4, 0]
    kimberley = {name: values[0, 4] for name, values in seen.series.items()}
    # The method note finds that Table 15's values turn a true 0.10 into 0.144 and 0.126.
    assert kimberley["fishing_mortality:Red emperor"] == pytest.approx(true_f + 0.04, abs=0.01)
    assert kimberley["fishing_mortality:Goldband snapper"] == pytest.approx(true_f + 0.02, abs=0.01)
    assert kimberley["catch:Red emperor"] + kimberley["catch:Goldband snapper"] == pytest.approx(1)


def test_the_mixture_finds_survival_from_fish_picked_by_length(whiting):
    world = api.World(recruitment_sd=0)
    futures = draw_futures(whiting, Draws(1, range(60)), 14, world=world)
    rule = {"kind": "survival", "survival_target": 0.45, "wait_years": 50, "sample_days": 300}
    seen, year = seen_after(futures, rule=rule, quota_t=5000, effort_nights=500)
    true = np.exp(-0.59) * np.prod(1 - year.harvest_rate, axis=0)
    assert np.mean(seen.mean("survival", 2) / true) == pytest.approx(1, abs=0.03)
    assert seen.latest_years("survival", 2) == [2025, 2026] and seen.last_year == 2027

    (aged,) = aged_species(whiting)
    counts = sampling.sample_by_length(aged, year.at_age[0], 50, futures.draws, 0)
    assert counts[8:].mean() == pytest.approx(50, rel=0.02)
    assert counts[:8].sum(axis=0).tolist() == counts[8:].sum(axis=0).tolist()
    assert counts[3].mean() / counts[2].mean() > 1.2 * true.mean()  # raw ages would mislead


def test_ages_do_not_reveal_the_stocks_size_or_the_years_to_come(whiting):
    rule = {"kind": "survival", "survival_target": 0.45, "lag_years": 1}
    futures = draw_futures(whiting, Draws(1, range(4)), 5)
    later = futures.log_recruitment + np.c_[[0, 0, 0, 0, -3]]
    usual, failed = (
        seen_after(one, rule=rule)[0].series["survival"]
        for one in (futures, replace(futures, log_recruitment=later))
    )
    np.testing.assert_array_equal(usual, failed)
    (aged,), at_age = aged_species(whiting), np.exp(-0.8 * np.c_[0:9]) * np.ones(4)
    small, large = (
        sampling.sample_by_length(aged, k * at_age, 50, futures.draws, 0) for k in (1, 2**20)
    )
    assert small.tolist() == large.tolist()


def test_species_factors_are_weighted_by_catch():
    values = {
        "fishing_mortality:A": 0.1, "biomass_over_msy:A": 1.4, "f_mey:A": 0.2, "catch:A": 300,
        "fishing_mortality:B": 0.4, "biomass_over_msy:B": 0.75, "f_mey:B": 0.16, "catch:B": 100,
        "taken": 500,
    }  # fmt: skip
    series = {name: np.array([[value]], float) for name, value in values.items()}
    rule = parse_rule({"kind": "wanted-f", "multiplies": "taken"})
    advice = rule.advise(Observed(series, 2012, np.array([900.0]), np.array([900.0])))
    assert advice.limit[0] == pytest.approx(500 * (0.75 * 0.2 / 0.1 + 0.25 * 0.08 / 0.4))
    assert "B is 25% of the catch" in " ".join(advice.steps())


@pytest.mark.parametrize(("rate", "after"), [(45.4, 140), (45.5, 200)])
def test_the_midterm_check_cuts_until_the_next_survey(rate, after):
    rule = parse_rule(
        {"kind": "stepped", "f_target": 0.1, "f_threshold": 0.3, "f_limit": 0.4, "wait_years": 1,
         "interval_years": 4, "check_year": 2008}
    )  # fmt: skip
    now = {"fishing_mortality": np.array([0.2]), "fishery": np.array([rate])}
    history = {
        "fishing_mortality": [np.array([0.2])] * 2,
        "fishery": [np.array([100.0]), now["fishery"]],
    }
    manager, limits = Manager(rule, history, 2009, np.array([200.0])), []
    for _ in range(6):
        limits.append(manager.limit()[0])
        manager.record(now)
    assert limits == pytest.approx([200, 200, 200, after, after, after])


def test_each_region_is_managed_on_its_own_ages(snapper):
    (first, *_), years = api.preset_procedures("red-snapper"), 50
    levers = first.model_dump(include={"effort_nights", "ramp_years", "nights_by_area"})
    managed, free = calm(snapper, years, rule=first.rule, **levers), calm(snapper, years, **levers)
    cut = managed["region_effort"] / free["region_effort"]
    assert cut[3] < 0.75 and cut[[1, 2, 4]] == pytest.approx(1, abs=0.01)
    assert managed["limit"][:3] == pytest.approx(6664)


def test_simulated_crab_indices_are_in_the_published_units():
    crab = api.load_fishery("spanner-crab")
    futures = calm_futures(crab, 1, depletion_pct=20, hyperstability=0.4)
    seen = closed_loop(futures, api.preset_procedures("spanner-crab")[0]).manager.seen()
    means = [seen.baseline(name, 2000, 2007)[0] for name in ("fishery", "survey")]
    assert means == pytest.approx([1.043, 13.971])


def test_rules_on_ages_can_be_tested_on_anyones_fitted_age_model(store):
    id_ = add_fishery(store, typed_fish(harvests="", most_nights="365"))
    table = upload(store, id_, "cpue.csv", as_csv(schaefer_stock(sd=0.01)), "catches")
    _, fishery = chosen(store, id_, model="age", catches=table, recruitment_sd=0, starts=1)
    by_survival = {"kind": "survival", "sets": "effort", "survival_target": 0.6, "root": 3}
    futures = calm_futures(fishery, 80)
    _, year = seen_after(futures, vessels=300, rule=by_survival)
    survival = np.exp(-0.36) * np.prod(1 - year.harvest_rate)
    assert survival == pytest.approx(0.6, abs=0.01)

    by_f = {"kind": "tier", "sets": "effort", "interval_years": 4, "most_rise_pct": 10}
    seen, year = seen_after(futures, vessels=300, rule=by_f)
    fishing = -np.log1p(-year.harvest_rate).sum()
    assert fishing == pytest.approx(seen.mean("f_mey", 1)[0], rel=0.15)
