"""Each model and likelihood against its equations, written out plainly."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from benchmarks.accuracy.known_stocks import EVEN_YEAR, FISH, PRAWN
from fishind_app.assessment.fitting import likelihood
from fishind_app.assessment.fitting.observations import StockData
from fishind_app.assessment.fitting.residuals import runs_test
from fishind_app.assessment.fitting.retrospective import Hindcast, mohns_rho
from fishind_app.assessment.fitting.simulation import planned_index, planned_samples, true_stock
from fishind_app.assessment.fitting.space import Space
from fishind_app.assessment.models.kinds import STRUCTURES, model_from
from fishind_app.assessment.models.structure import Support
from fishind_app.fishery.fleet import Catchability

RNG = np.random.default_rng(4)


def built(model, values, basis=EVEN_YEAR):
    block = {key: np.array([value], float) for key, value in values.items()}
    return model_from(model, basis, range(1), block)


def test_the_delay_difference_model_follows_the_deriso_schnute_recursion():
    values = PRAWN | {"r0": 1e7, "steepness": 0.6, "recruitment_peak": 3}
    values |= {"recruitment_concentration": 1.5}
    model = built("delay-difference", values)
    population, biomass, rates, recruits = model.start(), [], [], []
    season = np.exp(1.5 * np.cos(2 * np.pi * (np.arange(1, 13) - 3) / 12))
    for deviation in (0.3, -0.4, 0.1):
        year = model.take(population, RNG.uniform(0, 2e4, 12), np.array([deviation]))
        biomass += list(year.biomass_kg[:, 0])
        rates += list(year.harvest_rate[:, 0])
        recruits += list(population.recruits[0] * season / season.sum())

    rho, w, most = math.exp(-1.9 / 12), 0.018, 0.064
    w_before = (w - most * (1 - rho)) / rho
    s = math.exp(-2.2 / 12) * (1 - np.array(rates))
    b = np.array(biomass) / math.exp(-2.2 / 24)  # it is reported at mid-month
    for t in range(2, 36):
        grown = (1 + rho) * s[t - 1] * b[t - 1] - rho * s[t - 1] * s[t - 2] * b[t - 2]
        recruited = w * recruits[t] - rho * s[t - 1] * w_before * recruits[t - 1]
        assert b[t] == pytest.approx(grown + recruited, rel=1e-9)


@pytest.mark.parametrize(
    ("model", "msy_t", "at_msy"),
    [("schaefer", 0.4 * 5000 / 4, 0.5), ("fox", 2000 / math.e, 1 / math.e)],
)
def test_surplus_production_has_its_textbook_msy(model, msy_t, at_msy):
    values = {"r": 0.4, "k_t": 5000, "start_ratio": 1, "production_cv": 0}
    totals = true_stock(EVEN_YEAR, StockData("", 2000, np.ones((3, 12))), values, model).totals
    assert totals["msy_t"][0] == pytest.approx(msy_t, rel=1e-4)
    assert totals["biomass_msy_t"][0] == pytest.approx(5000 * at_msy, rel=5e-3)


def test_the_age_model_has_the_msy_of_yield_and_eggs_per_recruit():
    age = np.arange(21)
    weight = 4.8 * (1 - np.exp(-0.22 * (age + 0.4))) ** 3.05
    kept, mature = (1 / (1 + 19 ** ((a - age) / d)) for a, d in ((3.6, 1.4), (4.2, 1.7)))

    def per_recruit(rate):
        survival = math.exp(-0.2) * (1 - rate * kept)
        alive = np.cumprod(np.r_[1, survival[:-1]])
        alive[-1] /= 1 - survival[-1]
        return alive @ (weight * mature), math.exp(-0.1) * rate * alive @ (kept * weight)

    def yield_t(rate):
        (eggs, caught), unfished = per_recruit(rate), per_recruit(0)[0]
        return 1e3 * caught * (4 * 0.7 - 0.3 * unfished / eggs) / (5 * 0.7 - 1)

    best = optimize.minimize_scalar(lambda rate: -yield_t(rate), bounds=(0.01, 0.9))
    values = FISH | {"r0": 1e6, "fleet_a50": 3.6, "fleet_spread": 1.4}
    totals = true_stock(EVEN_YEAR, StockData("", 2000, np.ones((3, 12))), values, "age").totals
    assert totals["msy_t"][0] == pytest.approx(-best.fun, rel=1e-3)


@pytest.mark.parametrize("log_se", [np.zeros(20), RNG.uniform(0.05, 0.3, 20)])
def test_catchability_and_extra_error_are_those_that_a_search_finds(log_se):
    level = RNG.uniform(100, 900, 20)
    value = 0.02 * level * RNG.lognormal(0, 0.35, 20)
    index = replace(planned_index("I", "fleet", range(20)), value=value, log_se=log_se)

    def nll(x):
        return -stats.norm.logpdf(np.log(value / level), x[0], np.hypot(log_se, x[1])).sum()

    best = optimize.minimize(nll, [-4, 0.3], tol=1e-10)
    term, log_q, extra = likelihood.index_fit(index, level[:, None], 1e-3)
    assert (term.nll[0], log_q[0], extra[0]) == pytest.approx((best.fun, *best.x), abs=1e-5)


def test_effective_sample_size_recovers_the_number_of_independent_animals():
    chances = np.full(12, 1 / 12)
    classes = {"edges": tuple(range(11)), "labels": tuple("abcdefghijkl"), "one_size": True}
    samples = planned_samples("S", range(400), 5000, measures="fleet", kind="ages", **classes)
    samples = replace(samples, shares=RNG.multinomial(300, chances, 400) / 300)
    size = likelihood.samples_fit(samples, np.tile(chances[:, None], (400, 1, 1))).size
    assert size == pytest.approx(np.full((400, 1), 300), rel=0.06)


def test_deviations_sum_to_zero_and_every_year_is_equally_free():
    space = Space((), range(2000, 2008), "simplex")
    deviations = np.array(list(space.values(np.eye(7)).values()))
    assert deviations.sum(axis=0) == pytest.approx(np.zeros(7), abs=1e-12)
    assert np.ptp(np.sum(deviations**2, axis=1)) < 1e-12


def test_the_runs_test_counts_every_order_of_the_signs():
    def runs(signs):
        return len(list(itertools.groupby(signs)))

    orders = [o for o in itertools.product((-1, 1), repeat=11) if sum(o) == 3]
    for order in orders[::23]:
        chance = np.mean([runs(other) <= runs(order) for other in orders])
        assert runs_test(np.array(order)) == pytest.approx(chance)


def test_mohns_rho_by_hand():
    full, peels = np.array([10, 20, 40, 50.0]), [np.array([9, 21, 48.0]), np.array([11, 18.0])]
    assert mohns_rho(full, peels) == pytest.approx((0.2 - 0.1) / 2)


def test_the_mean_absolute_scaled_error_by_hand():
    observed, forecast, naive = np.array([[10, 40], [20, 20], [80, 40.0]])
    assert Hindcast(None, None, observed, forecast, naive).mase == pytest.approx(2 / 3)


def test_status_against_msy_by_hand():
    values = {"r": 0.4, "k_t": 5000, "start_ratio": 0.8, "production_cv": 0}
    found = true_stock(EVEN_YEAR, StockData("", 2000, np.full((1, 12), 1e5)), values, "schaefer")
    assert found.series["harvest_rate"][0, 0] == pytest.approx(1200 / 4000)
    assert found.totals["biomass_over_msy"][0] == pytest.approx(4000 / 2500, rel=5e-3)
    assert found.totals["fishing_over_msy"][0] == pytest.approx(math.log(0.7, 0.8), rel=5e-3)


def test_a_deviation_multiplies_surplus_production():
    model = built("schaefer", {"r": 0.4, "k_t": 5, "start_ratio": 0.3, "production_cv": 0})
    model.take(population := model.start(), np.full(12, 10), np.array([0.25]))
    assert population.numbers.item() == pytest.approx(1500 + 1.25 * 0.4 * 1500 * 0.7 - 120)


def test_at_one_price_the_value_of_an_aged_stock_follows_its_biomass():
    model = built("age", FISH | {"r0": 1e6, "fleet_a50": 3.6, "fleet_spread": 1.4})
    priced = replace(model, value=np.tile(7 * model.by_age.weight_kg, (12, 1, 1)))
    year = priced.settled(np.full((12, 1), 0.02))
    assert year.landed_value == pytest.approx(7 * year.harvest_kg)


def test_catchability_peaks_in_the_fisherys_month():
    basis = EVEN_YEAR.model_copy(update={"season": Catchability(peak_month="Mar")})
    values = {"r0": 1e7, "steepness": 0.6, "recruitment_peak": 3, "recruitment_concentration": 1}
    values |= PRAWN | {"catchability_cos": 0.4, "catchability_sin": 0.1}
    log_q = np.log(built("delay-difference", values, basis).dynamics.catchability[:, 0])
    assert log_q[[2, 5, 8]] == pytest.approx([0.4, 0.1, -0.4])


def test_the_simpler_models_take_their_ages_and_growth_from_the_curve_in_length(spencer):
    def usual(model):
        return {p.key: p.value for p in STRUCTURES[model].parameters(spencer.basis, Support(1))}

    def length_mm(age, curve):
        return curve.max_length_mm * (1 - np.exp(-365 * curve.k_per_day * age))

    stock, fleet = spencer.basis.biology
    assert length_mm(usual("age")["fleet_a50"], stock.female.growth) == pytest.approx(fleet.l50_mm)

    ages, rates = np.linspace(0, 8, 9000), []
    for curve in (stock.female.growth, stock.male.growth):
        caught, most = fleet.l50_mm**3, curve.max_length_mm**3
        weights = length_mm(ages, curve) ** 3
        first, halfway = np.interp([caught, (caught + most) / 2], weights, ages)
        rates.append(math.log(2) / (halfway - first))
    assert usual("delay-difference")["weight_k"] == pytest.approx(np.mean(rates), rel=1e-4)
