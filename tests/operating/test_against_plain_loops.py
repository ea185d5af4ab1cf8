"""Each operating model, against its source's equations written out with nothing shared."""

import numpy as np
import pytest
from scipy.stats import lognorm, norm

from fishind_app import api
from fishind_app.assessment.history import run_history
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.assessment.scale import build_model
from fishind_app.months import DAYS, first_day
from tests.operating.support import calm
from tests.support import altered


def history_of(fishery):
    model = build_model(fishery, POINT_ESTIMATES, np.float64)
    return model, run_history(fishery, model)


def beverton_holt(eggs, h):
    return 4 * h * eggs / (1 - h + (5 * h - 1) * eggs)


def test_three_equations_under_effort_and_creep():
    fishery = api.load_fishery("brown-tiger-prawn")
    series = calm(fishery, 6, effort_nights=7000, creep_pct=5)
    f = 8.8e-5 * 5753
    spawners = 0.111 * 849 / (14.08 * f * np.exp(-0.494 * f)) * np.exp(-0.354 * f)
    for y in range(6):
        f, recruits = 8.8e-5 * 7000 * 1.05 ** (y + 1), 14.41 * spawners * np.exp(-0.0096 * spawners)
        spawners = 0.111 * recruits * np.exp(-0.354 * f)
        assert series["harvest_t"][y] == pytest.approx(14.08 * recruits * f * np.exp(-0.494 * f))
        assert series["egg_ratio"][y] == pytest.approx(spawners / 48.926, rel=1e-4)
    past = history_of(fishery)[1].series
    assert past["harvest_t"][:, 0] == pytest.approx(fishery.history.harvest_t)
    assert past["fishing_mortality"][2, 0] == pytest.approx(8.8e-5 * 9384)


def test_three_equations_take_a_quota_exactly_or_all_that_they_can():
    fishery = api.load_fishery("grooved-tiger-prawn")
    assert calm(fishery, 3, quota_t=1500, effort_nights=None)["harvest_t"] == pytest.approx(1500)
    greedy = calm(fishery, 1, quota_t=9000, effort_nights=None, vessels=400)
    assert greedy["effort"][0] == pytest.approx(1 / (0.544 * 8.8e-5), rel=1e-4)
    assert greedy["quota_shortfall"][0] > 0.5


def test_lengths_within_ages_with_a_size_limit():
    fishery = api.load_fishery("spanner-crab")
    model, past = history_of(fishery)
    mm, age = np.arange(5, 190, 10), np.arange(17)[:, None]
    m = 0.277 * (age + 1) ** -0.3 / 17**-0.3
    caught = 1 / (1 + np.exp(-np.log(19) * (mm - 70) / 10))
    killed, legal = caught * np.where(mm < 100, 0.2, 1), caught * (mm >= 100)
    sexes = [(122, 0.26, -0.24, 0.00022, 3.075), (156, 0.23, -0.25, 0.00011, 3.234)]
    kg = np.array([a * mm**b / 1000 for *_, a, b in sexes])[:, None]
    eggs_each = np.maximum(5.524 * mm - 403.94, 0) * (mm >= 70)

    def spread(mean):
        return norm.pdf(mm, mean, 10) / norm.pdf(mm, mean, 10).sum()

    young = [spread(top * (1 - np.exp(-k * (0.5 - t0)))) / 2 for top, k, t0, *_ in sexes]
    grows = np.array([[spread(top + (at - top) * np.exp(-k)) for at in mm] for top, k, *_ in sexes])

    def year(n, recruits, catch_kg):
        n[:, 0] = recruits * np.array(young)
        biomass, eggs = np.sum(n * np.exp(-m / 2) * legal * kg), np.sum(n[0] * eggs_each)
        n[:, 1:] = ((n * np.exp(-m) * (1 - killed * catch_kg / biomass)) @ grows)[:, :-1]
        return biomass, eggs

    n, r0 = np.zeros((2, 17, len(mm))), model.parameters.r0[0]
    unfished, most_eggs = [year(n, r0, 0) for _ in range(17)][-1]
    eggs, ratios = most_eggs, []
    for tonnes in fishery.history.harvest_t:
        biomass, eggs = year(n, r0 * beverton_holt(eggs / most_eggs, 0.4), 1000 * tonnes)
        ratios.append(biomass / unfished)
    assert past.series["biomass_ratio"][:, 0] == pytest.approx(ratios, rel=2e-4)
    assert ratios[-1] == pytest.approx(0.4, abs=1e-3)


def test_species_in_regions_with_larvae_and_fish_that_move():
    fishery = api.load_fishery("red-snapper")
    stated, (_, past), ages = fishery.operating_model, history_of(fishery), np.arange(41)
    extra = np.array([0, 0, 0.015, 0, 0])[:, None]
    larvae = 0.8 * np.eye(5) + np.diag([0.2, 0.1, 0.1, 0.1], -1) + np.diag([0.1, 0.1, 0.1, 0.2], 1)

    def ogive(a50, spread):
        return 1 / (1 + np.exp(-np.log(19) * (ages - a50) / spread))

    stocks = []
    for s in stated.species:
        sexes = [
            c.max_length_cm * (1 - np.exp(-c.k * (ages - c.t0)))
            for c in (s.female, s.male or s.female)
        ]
        kg = s.weight_kg_at_1_cm * np.maximum(sexes, 0) ** s.weight_power
        m, v = s.natural_mortality.value + extra, ogive(s.caught_a50.value, s.caught_spread.value)
        alive = np.exp(-m * ages)
        alive[:, -1:] /= 1 - np.exp(-m)
        tonnes = np.array([region.unfished_t.get(s.name, 0) for region in stated.regions])
        r0 = 1000 * tonnes / (alive @ (v * kg.mean(axis=0)))
        stocks.append(
            {"n": r0[:, None] * alive, "r0": r0, "m": m, "v": v, "kg": kg.mean(axis=0),
             "eggs": kg[0] * ogive(s.mature_a50, s.mature_spread), "r": s.compensation.value}
        )  # fmt: skip

    def year(catch_kg, is_settling=False):
        for s in stocks:
            e = 1 if is_settling else larvae @ s["last"] / np.maximum(larvae @ s["most"], 1e-9)
            s["n"][:, 0] = s["r0"] * s["r"] * e / (1 + (s["r"] - 1) * e)
            s["last"] = s["n"] @ s["eggs"]
            s["most"] = s["last"] if is_settling else s["most"]
        biomass = sum((s["n"] * np.exp(-s["m"] / 2)) @ (s["v"] * s["kg"]) for s in stocks)
        for s in stocks:
            left = s["n"] * np.exp(-s["m"]) * (1 - np.outer(catch_kg / biomass, s["v"]))
            left[:2] = 0.97 * left[:2] + 0.03 * left[1::-1]
            s["n"] = np.roll(left, 1, axis=1)
            s["n"][:, -1] += left[:, -1]
        return biomass

    unfished = [year(np.zeros(5), True) for _ in range(130)][-1]
    shares = np.array([279, 115, 1056, 613, 500]) / 2563
    biomass = [year(1000 * tonnes * shares) for tonnes in fishery.history.harvest_t]
    assert past.last_year.regions.biomass_kg[0, :, 0] == pytest.approx(biomass[-1], rel=5e-4)
    assert past.series["biomass_ratio"][:, 0] == pytest.approx(
        np.sum(biomass, 1) / unfished.sum(), 1e-4
    )


def test_a_stock_that_grows_and_travels():
    fishery = api.load_fishery("eastern-king-prawn")
    fishery = altered(fishery, {"history": {"first_year": 2007, "harvest_t": [1500, 2900, 3000]}})
    stated, mm, months = fishery.operating_model, np.arange(11, 77, 2), fishery.months
    regions, sexes = stated.regions, (stated.female, stated.male)
    kg = np.array([0.0021 * mm**2.6333, 0.0017 * mm**2.7005]) / 1000
    price = np.array([8, 10, 13, 16, 18])[np.searchsorted([30, 36, 43, 52], mm, side="right")]
    young = np.diff(lognorm.cdf(mm[:-1] + 1, 0.25, scale=22), prepend=0, append=1) / 2
    v = np.array([[1 / (1 + np.exp(0.921 * (r.l50_mm.value - mm)))] for r in regions])
    mature = [1 / (1 + np.exp(r.maturity.slope_per_mm * (r.maturity.l50_mm - mm))) for r in regions]
    eggs_each = np.c_[[0.15, 0.33, 0.6, 0.6, 0.6, 0.75]] * mature * 10 ** (0.0199 * mm + 4.7528)
    arriving = np.zeros((12, 6))
    for p, (size, peak, kappa) in enumerate(
        [
            (0.289, 4.361, 1.573),
            (1.171, 1.918, 1.573),
            (-2.713, -1.165, 1.573),
            (1.772, 1.949, 0.819),
        ]
    ):
        weight = np.exp(kappa * np.cos(2 * np.pi * (np.arange(1, 13) - peak) / 12))
        arriving[:, p] = 1e8 * np.exp(size) * weight / weight.sum()
    moves = np.array([[away.moves_pct.get(to.name, 0) / 100 for away in regions] for to in regions])
    moves += np.diag(1 - moves.sum(axis=0))

    def growing(month, region, sex):
        days, g = first_day(month) + np.arange(DAYS[month]) + 0.5, sex.growth
        k = np.sum(
            g.k_per_day + g.amplitude_per_day * np.cos(2 * np.pi * (days - g.peak_day) / 365)
        )
        mean = mm + np.maximum(g.max_length_mm - mm, 0) * (1 - np.exp(-region.growth_factor * k))
        below = norm.cdf(mm + 1, mean[:, None], sex.growth_sd_mm) * (mm >= mm[:, None])
        return np.diff(below[:, :-1], prepend=0, append=1)

    grows = np.array([[[growing(m, r, s) for s in sexes] for r in regions] for m in months])
    pattern = np.array([fishery.fleet.effort_pattern[month] for month in months]) / 100

    def year(n, renewal, rate_of):
        rows = []
        for t in range(12):
            n += renewal * arriving[t, :, None, None] * young
            catchable = n * v * kg * np.exp(-0.184 / 2)
            biomass = catchable.sum(axis=(1, 2))
            u = rate_of(t, biomass)
            value = (catchable * price).sum(axis=(1, 2))
            rows.append([biomass, u, u * value, (n[:, 0] * eggs_each).sum(axis=1)])
            left = n * np.exp(-0.184) * (1 - v * u[:, None, None])
            n[:] = np.einsum("qp,psl,pslm->qsm", moves, left, grows[t])
        return np.moveaxis(rows, 1, 0)

    n = np.zeros((6, 2, len(mm)))
    unfished, _, _, most_eggs = [year(n, 1, lambda t, b: 0 * b) for _ in range(9)][-1]
    eggs, h, shares = most_eggs, 1 / (1 + np.exp(0.568)), np.array([5, 8, 5, 32, 25, 25]) / 100
    for tonnes in (1500, 2900, 3000):
        caught_kg, renewal = (
            1000 * tonnes * np.outer(pattern, shares),
            beverton_holt(eggs.sum() / most_eggs.sum(), h),
        )
        _, u, _, eggs = year(n, renewal, lambda t, b, caught_kg=caught_kg: caught_kg[t] / b)

    # Catchability peaks in February, before each region's skew. Last year's nights set its level.
    skew, angle = np.array([r.catchability_skew for r in regions]), 2 * np.pi * np.c_[-3:9] / 12
    season = np.exp(0.196 * (np.cos(angle) + skew * np.sin(angle)) / np.sqrt(1 + skew**2))
    last_nights = np.array([2500, 2500, 1200, 9000, 4800, 4000])
    q = season * (-np.log(1 - u) / season).sum(axis=0) / last_nights
    nights = 27000 * np.outer(pattern, last_nights / 24000)
    nights[11] *= 1 + 0.5 * 9000 / 15000
    nights[11, 3] = 0
    renewal = beverton_holt(eggs.sum() / most_eggs.sum(), h)
    biomass, u, value, _ = year(n, renewal, lambda t, b: 1 - np.exp(-q[t] * nights[t]))

    # Table 2, for three regions of New South Wales and three of Queensland.
    byproduct = np.array([195.91, 211.42, 112.87, 221.89, 122.26, 62.91])
    fuel = np.array([526.79, 526.4, 526.11, 546.35, 563.1, 760.19])
    repairs = np.repeat([288.63, 407.46], 3)
    fixed = np.repeat(
        [(28637 + 0.0785 * 255330) * 0.5 / 42, (46170 + 0.0785 * 673590) * 0.67 / 74], 3
    )
    variable = (
        0.71 * (value + byproduct * nights) - 0.41 * u * biomass - (repairs + fuel + 44.26) * nights
    )
    series = calm(fishery, 1)
    assert series["region_harvest_t"] == pytest.approx((u * biomass).sum(axis=0) / 1000, rel=1e-3)
    assert series["biomass_ratio"][0] == pytest.approx(biomass.sum() / unfished.sum(), rel=1e-3)
    assert series["profit_variable"][0] == pytest.approx(variable.sum(), rel=2e-3)
    assert (series["profit_variable"] - series["profit"])[0] == pytest.approx(
        np.sum(fixed * nights), rel=1e-3
    )
