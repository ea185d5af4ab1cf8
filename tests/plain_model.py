"""One replicate of Noell et al. (2015), Tables 4.7 and 4.8 and section 4.2.3, in plain NumPy.

It shares no arithmetic with the engine: matrices are dense and untruncated, growth is integrated
numerically, and recruitment uses the source's α and β. It takes only the random draws from it.
"""

import calendar

import numpy as np
from scipy.integrate import quad
from scipy.stats import norm

NAMES = list(calendar.month_abbr)[1:]
DAYS = [calendar.monthrange(2013, month)[1] for month in range(1, 13)]


def normal_over_classes(lengths, mean, sd):
    edges = np.concatenate([[-np.inf], (lengths[1:] + lengths[:-1]) / 2, [np.inf]])
    return np.diff(norm.cdf(edges, mean, sd))


def growth_matrix(lengths, growth, sd, month):
    def k(day):
        angle = 2 * np.pi * (day - growth.peak_day) / 365
        return growth.k_per_day + growth.amplitude_per_day * np.cos(angle)

    start = sum(DAYS[: NAMES.index(month)])
    z = max(quad(k, start, start + DAYS[NAMES.index(month)])[0], 0)
    matrix = np.zeros((len(lengths), len(lengths)))
    for j, length in enumerate(lengths):
        increment = max(growth.max_length_mm - length, 0) * (1 - np.exp(-z))
        chances = normal_over_classes(lengths, length + increment, sd)
        matrix[j, j] = chances[: j + 1].sum()
        matrix[j + 1 :, j] = chances[j + 1 :]
    return matrix


class PlainStock:
    def __init__(self, fishery, parameters, replicate):
        self.fishery, stock = fishery, fishery.stock
        p = {
            name: values[..., replicate]
            for name, values in vars(parameters).items()
            if np.ndim(values)
        }
        self.p, self.m = p, stock.natural_mortality_per_month
        first = NAMES.index(fishery.first_month)
        self.months = NAMES[first:] + NAMES[:first]
        classes = stock.lengths
        self.lengths = x = classes.first_mm + classes.width_mm * np.arange(classes.count)
        sexes = (stock.female, stock.male)
        self.growth = [
            [growth_matrix(x, sex.growth, stock.growth_sd_mm, month) for sex in sexes]
            for month in self.months
        ]
        self.weight = np.array([sex.weight_g.a * x**sex.weight_g.b / 1000 for sex in sexes])
        mature = 1 / (1 + np.exp(-stock.maturity.slope_per_mm * (x - stock.maturity.l50_mm)))
        self.eggs_each = mature * stock.fecundity.a * x**stock.fecundity.b
        self.gear = 1 / (1 + np.exp(p["fleet_slope_per_mm"] * (p["fleet_l50_mm"] - x)))
        self.survey_gear = 1 / (1 + np.exp(p["survey_slope_per_mm"] * (p["survey_l50_mm"] - x)))
        self.at_length = normal_over_classes(
            x, stock.recruitment.mean_length_mm, stock.recruitment.length_sd_mm
        )
        angle = 2 * np.pi * (np.arange(1, 13) - p["recruitment_peak"]) / 12
        season = np.exp(p["recruitment_concentration"] * np.cos(angle))
        self.season = season / season.sum()
        # The source's `seqmonth` is 1 in March and 12 in February.
        t = np.array([2 * np.pi * ((NAMES.index(m) - 2) % 12 + 1) / 12 for m in self.months])
        wave = p["catchability_amplitude"] * (np.cos(t) + p["catchability_skew"] * np.sin(t))
        self.q = np.exp(np.log(fishery.fleet.catchability.per_night) + wave)

        self.numbers = np.zeros((2, len(x)))
        for _ in range(25):
            unfished = self.year(p["r0"], lambda *_: 0)
        self.e0, self.b0 = self.eggs, unfished["biomass"].mean()

    def recruits(self):
        h, r0 = self.p["steepness"], self.p["r0"]
        alpha, beta = self.e0 * (1 - h) / (4 * h * r0), (5 * h - 1) / (4 * h * r0)
        return self.eggs / (alpha + beta * self.eggs)

    def year(self, recruits, harvest_rate):
        """`harvest_rate(step, biomass, survey_biomass)` decides each month's fishing."""
        rows, self.eggs = [], 0
        for t in range(12):
            self.numbers = self.numbers + 0.5 * recruits * self.season[t] * self.at_length
            self.eggs += self.numbers[0] @ self.eggs_each
            mid_month = self.numbers * np.exp(-self.m / 2)
            biomass = (mid_month * self.weight * self.gear).sum()
            survey = (mid_month * self.weight * self.survey_gear).sum()
            u = harvest_rate(t, biomass, survey)
            rows.append({"biomass": biomass, "survey": survey, "caught": u * self.gear * mid_month})
            left = (1 - self.gear * u) * self.numbers
            self.numbers = np.exp(-self.m) * np.array([self.growth[t][s] @ left[s] for s in (0, 1)])
        return {name: np.array([row[name] for row in rows]) for name in rows[0]}

    def run_history(self):
        pattern = self.fishery.fleet.effort_pattern
        shares = np.array([pattern.get(m, 0) for m in self.months]) / sum(pattern.values())
        ratios = []
        history = zip(self.fishery.history.harvest_t, self.p["past_log_recruitment"], strict=True)
        for harvest_t, deviation in history:
            year = self.year(
                self.recruits() * np.exp(deviation),
                lambda t, biomass, _, c=1000 * harvest_t: c * shares[t] / biomass,
            )
            ratios.append(year["biomass"].mean() / self.b0)
        return np.array(ratios)


def project_plainly(stock, futures, replicate, levers):
    """Yearly series for levers whose effort fits into their open months."""
    fishery, e = stock.fishery, stock.fishery.economics
    pattern = fishery.fleet.effort_pattern
    mean_share = np.mean(list(pattern.values()))
    shares = np.array(
        [pattern.get(m, mean_share) * (m in levers.open_months) for m in stock.months]
    )
    shares /= shares.sum()

    def by_size(table, name):
        given = getattr(levers, name)
        listed = [row.vessels for row in table], [getattr(row, name) for row in table]
        return np.interp(levers.vessels, *listed) if given is None else given

    price = np.zeros((12, len(stock.lengths)))
    for t, month in enumerate(stock.months):
        for j, length in enumerate(stock.lengths):
            for entry in e.prices:
                if length >= entry.from_mm:
                    price[t, j] = entry.in_month.get(month, entry.per_kg)
    grade = np.array([1 + sum(x >= edge for edge in fishery.grades_from_mm) for x in stock.lengths])
    crew, packaging, repairs, fuel, other = futures.costs.variable[:, replicate]
    vessel, investment = futures.costs.fixed[:, replicate]
    per_night = e.repairs_per_night * repairs + e.incidentals_per_night * other
    per_night += by_size(e.by_fleet_size, "fuel_per_night") * fuel
    per_vessel = by_size(e.by_fleet_size, "vessel_cost_per_year") * vessel
    per_vessel += (e.interest_rate + e.depreciation_rate) * e.investment_per_vessel * investment
    byproduct = e.byproduct_per_night * futures.costs.byproduct[replicate]

    rows = []
    for y, deviation in enumerate(futures.log_recruitment[:, replicate]):
        power = by_size(fishery.fleet.sizes, "fishing_power") * (1 + levers.creep_pct / 100) ** (
            y + 1
        )
        fleet = PlainFleet(stock, levers, shares, power, futures.survey_scale[y, :, replicate])
        if levers.quota_t is not None:
            sd = np.sqrt(np.log(1 + (levers.quota_cv_pct / 100) ** 2))
            error = np.exp(sd * futures.quota_error[y, replicate] - sd**2 / 2)
            fleet.quota_left = 10 * levers.quota_t * levers.quota_taken_pct * error
        year = stock.year(stock.recruits() * np.exp(deviation), fleet.harvest_rate)

        caught_kg = (year["caught"] * stock.weight).sum(axis=1)
        prices, costs = (
            (1 + pct / 100) ** (y + 1) for pct in (levers.price_trend_pct, levers.cost_trend_pct)
        )
        value, labour = (price * prices * caught_kg).sum(), e.crew_share * crew
        variable_cost = labour * value + costs * (
            e.packaging_per_kg * packaging * caught_kg.sum() + per_night * fleet.nights
        )
        profit_variable = value - variable_cost + byproduct * prices * (1 - labour) * fleet.nights
        observed = dict(zip(stock.months, year["survey"] * fleet.survey_scale, strict=True))
        rows.append(
            {
                "harvest_t": caught_kg.sum() / 1000,
                "effort": fleet.nights,
                "catch_rate": caught_kg.sum() / fleet.nights,
                "survey_catch_rate": np.mean([observed[m] for m in fishery.survey.months]),
                "mean_length_mm": np.average(
                    stock.lengths, weights=year["caught"].sum(axis=(0, 1))
                ),
                "mean_grade": np.average(grade, weights=caught_kg.sum(axis=0)),
                "biomass_ratio": year["biomass"].mean() / stock.b0,
                "egg_ratio": stock.eggs / stock.e0,
                "profit_variable": profit_variable,
                "profit": profit_variable - costs * per_vessel * levers.vessels,
            }
        )
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


class PlainFleet:
    """One year's fishing decisions, month by month."""

    def __init__(self, stock, levers, shares, power, survey_scale):
        self.stock, self.levers, self.shares, self.power = stock, levers, shares, power
        self.survey_scale = survey_scale
        asked = np.inf if levers.effort_nights is None else levers.effort_nights
        self.total = min(asked, levers.vessels * levers.max_nights_per_vessel)
        self.nights, self.quota_left, self.cap_left = 0, None, np.inf

    def harvest_rate(self, t, biomass, survey):
        month, levers, cap = self.stock.months[t], self.levers, self.levers.catch_cap
        if cap and month == (cap.survey_month or self.stock.months[0]):
            passed = [s.cap_t for s in cap.steps if survey * self.survey_scale[t] >= s.survey_from]
            tonnes = passed[-1] if cap.steps else cap.fixed_t
            self.cap_left = 1000 * (tonnes * (1 + cap.change_pct / 100) + cap.extra_t)
        if not self.shares[t]:
            return 0

        nights, allowed = self.total * self.shares[t], np.inf
        if self.quota_left is not None:
            of_the_rest = self.shares[t] / self.shares[t:].sum()
            nights, allowed = (
                (self.total - self.nights) * of_the_rest,
                self.quota_left * of_the_rest,
            )
            nights = min(nights, levers.vessels * DAYS[NAMES.index(month)])
        capped = cap and month in cap.months
        allowed = min(allowed, self.cap_left) if capped else allowed

        reachable = biomass * (1 - levers.area_closed_pct.get(month, 0) / 100)
        per_night = self.stock.q[t] * self.power * biomass / reachable
        catch = min(reachable * (1 - np.exp(-per_night * nights)), max(allowed, 0))
        self.nights += -np.log(1 - catch / reachable) / per_night
        self.cap_left -= catch if capped else 0
        if self.quota_left is not None:
            self.quota_left -= catch
        return catch / biomass
