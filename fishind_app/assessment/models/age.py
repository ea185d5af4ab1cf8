"""An annual age-structured model, after O'Neill et al. (2011, section 6.6).

Eggs are counted as the year starts, and give the next year's recruits at age 0. The catch is taken
at mid-year. The last age is a plus group.
"""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from fishind_app.assessment.dynamics import price_per_kg
from fishind_app.assessment.model import Population, StockModel
from fishind_app.assessment.models import annual, shared
from fishind_app.assessment.models.structure import Build, Parameter, Structure, Support, constant
from fishind_app.assessment.parameters import Productivity
from fishind_app.engine import gear, pools
from fishind_app.engine.arrays import Array, Controls, Dynamics, Year, simple_controls
from fishind_app.engine.year import advance_year
from fishind_app.errors import InputError
from fishind_app.fishery.basis import Basis
from fishind_app.fishery.stock import Growth, Logistic

_LN_19 = math.log(19)
_UNKNOWN_WEIGHT_KG = 1.0


@dataclass(frozen=True, kw_only=True)
class AgeModel(StockModel):
    is_annual: ClassVar[bool] = True

    by_age: Dynamics  # in one step a year
    value: Array  # (12, G, C) of one animal

    @property
    def cohorts(self) -> Dynamics:
        return self.by_age

    def advance(self, population: Population, controls: Controls, log_recruitment: Array) -> Year:
        numbers, recruits = population.numbers, self._recruits(population, log_recruitment)
        whole = advance_year(
            self.by_age, simple_controls(0 * recruits[None]), numbers.copy(), recruits
        )
        year = annual.by_month(self.dynamics, controls, self._priced(whole, numbers, recruits))
        return year._replace(
            at_age=self._run(population, _as_one_step(year), log_recruitment).at_age
        )

    def settled(self, nights: Array) -> Year:
        mortality = (nights * self.dynamics.catchability).sum(axis=0, keepdims=True)
        numbers, whole = self._settle(simple_controls(mortality))
        priced = self._priced(whole, numbers, self.parameters.r0)
        return annual.by_month(self.dynamics, simple_controls(nights), priced)

    def _run(
        self,
        population: Population,
        controls: Controls,
        log_recruitment: Array,
        census: Array | None = None,
    ) -> Year:
        at_age = self._at_age(population)
        year = super()._run(population, controls, log_recruitment, census)
        if at_age is not None:
            at_age[:, 0] = population.recruits * self.by_age.selectivity[0]
        return year._replace(at_age=at_age)

    def _at_age(self, population: Population) -> Array | None:
        """(1, C, R) that can be caught, before the year's recruits."""
        return population.numbers * self.by_age.selectivity

    def _settle(self, controls: Controls) -> tuple[Array, Year]:
        return _settle(self.by_age, controls, self.parameters.r0)

    def _priced(self, whole: Year, numbers: Array, recruits: Array) -> Year:
        if not self.value.any():
            return whole._replace(value=np.zeros((12, len(recruits))))
        present = numbers + self.by_age.recruit_spread[..., None] * recruits
        exploitable = present * self.by_age.selectivity * np.sqrt(self.by_age.survival)
        return whole._replace(value=np.einsum("sgc,gcr->sr", self.value, exploitable))


def age_model(by_age: Dynamics, parameters: Productivity, value: Array) -> AgeModel:
    replicates = len(parameters.r0)
    numbers, year = _settle(by_age, simple_controls(np.zeros((1, replicates))), parameters.r0)
    return AgeModel(
        parameters=parameters,
        dynamics=annual.pool(replicates, by_age.weight_kg.dtype),
        unfished=Population(numbers, year.eggs[0]),
        unfished_biomass_kg=year.biomass_kg[0],
        by_age=by_age,
        value=value,
    )


def _as_one_step(year: Year) -> Controls:
    """With a catchability of 1, nights are fishing mortality."""
    return simple_controls(-np.log1p(-np.minimum(annual.share_taken(year), 1 - 1e-12))[None])


def _settle(by_age: Dynamics, controls: Controls, recruits: Array) -> tuple[Array, Year]:
    """In closed form, since a long-lived stock would take centuries of steps."""
    survival = by_age.survival * (1 + by_age.selectivity * np.expm1(-controls.nights))
    numbers = pools.numbers_at_age(recruits, survival)[None].astype(by_age.weight_kg.dtype)
    return numbers, advance_year(by_age, controls, numbers.copy(), recruits)


def ages_of(curve: Logistic, growth: Growth) -> tuple[float, float]:
    """The age at 50%, and the years from there to 95% at the growth rate of that age."""
    k, longest = 365 * growth.k_per_day, growth.max_length_mm
    left = max(longest - curve.l50_mm, 0.05 * longest)
    return -math.log(left / longest) / k, min(_LN_19 / curve.slope_per_mm / (k * left), 20)


def _parameters(basis: Basis, support: Support) -> list[Parameter]:
    known: dict[str, float] = {}
    weight_kg = _UNKNOWN_WEIGHT_KG
    if stock := basis.stock:
        sex, fleet = stock.female, basis.biology[1]
        weight_kg = sex.weight_g.at(fleet.l50_mm) / 1000
        lifespan = math.ceil(math.log(100) / (12 * stock.natural_mortality_per_month))
        known = {
            "max_age": min(max(lifespan, 4), 100),
            "max_length_mm": sex.growth.max_length_mm,
            "growth_k": 365 * sex.growth.k_per_day,
            "max_weight_g": sex.weight_g.at(sex.growth.max_length_mm),
            "weight_b": sex.weight_g.b,
        }
        curves = {"maturity": stock.maturity, "fleet": fleet}
        for name, curve in (curves | {"survey": basis.survey_selectivity or fleet}).items():
            known[f"{name}_a50"], known[f"{name}_spread"] = ages_of(curve, sex.growth)

    def fixed(key: str, label: str, low: float, high: float) -> Parameter:
        return constant(key, label, known.get(key), low, high)

    def selectivity(name: str, estimate: bool) -> list[Parameter]:
        a50, spread = known.get(f"{name}_a50"), known.get(f"{name}_spread")
        return [
            Parameter(
                f"{name}_a50", f"Age at 50% kept by the {name}", a50 or (3 if estimate else None),
                (0, known.get("max_age", 20)), (-5, 100), estimate=estimate, scan=not a50,
                from_fishery=bool(a50),
            ),
            Parameter(
                f"{name}_spread", f"Years from 50% to 95% kept by the {name}",
                spread or (1 if estimate else None), (0.05, 20), estimate=estimate, log=True,
                from_fishery=bool(spread),
            ),
        ]  # fmt: skip

    return [
        *shared.productivity_parameters(basis, support, weight_kg, can_estimate_steepness=False),
        *selectivity("fleet", support.fleet_sizes),
        *(
            selectivity("survey", support.survey_sizes)
            if support.survey_sizes or basis.survey_selectivity
            else ()
        ),
        fixed("max_age", "Age of the plus group", 2, 100),
        fixed("max_length_mm", "Greatest length, L∞ (mm)", 1e-3, 1e5),
        fixed("growth_k", "Growth rate, K (a year)", 1e-3, 40),
        constant("growth_t0", "Age at no length, t₀", 0, -20, 5, assumed=True),
        fixed("max_weight_g", "Weight at L∞ (g)", 1e-3, 1e8),
        fixed("weight_b", "Power of length in weight, b", 0, 6),
        fixed("maturity_a50", "Age at 50% mature", -5, 100),
        fixed("maturity_spread", "Years from 50% to 95% mature", 1e-3, 50),
    ]


def _build(build: Build) -> AgeModel:
    v, parameters = build.values, shared.productivity(build)
    age, replicates = np.arange(round(v["max_age"][0]) + 1.0), len(v["r0"])
    grown = np.maximum(-np.expm1(-v["growth_k"][0] * (age - v["growth_t0"][0])), 0)
    weight_kg = v["max_weight_g"][0] / 1000 * grown ** v["weight_b"][0]
    if not weight_kg.any():
        raise InputError("The age at no length, t₀, must be below the age of the plus group.")
    length_mm = v["max_length_mm"][0] * grown

    def ogive(name: str) -> Array:
        return gear.logistic(age[:, None], v[f"{name}_a50"], _LN_19 / v[f"{name}_spread"])

    by_age = pools.one_group(
        pools.ageing(len(age)),
        weight_kg,
        survival=np.exp(-v["natural_mortality"]),
        catchability=np.ones((1, replicates)),
        precision=build.precision,
        selectivity=ogive("fleet"),
        survey_selectivity=ogive("survey" if "survey_a50" in v else "fleet"),
        eggs=weight_kg * ogive("maturity")[:, 0],
        length_mm=length_mm,
    )
    value = price_per_kg(build.basis, build.economics, length_mm) * weight_kg
    return age_model(by_age, parameters, value[:, None])


AGE = Structure(
    "Age-structured",
    "Yearly numbers by age. It can use age samples, and fit several stocks together.",
    _parameters,
    _build,
    fits=("ages",),
    is_annual=True,
    recruitment_sd=(0.2, 0.5),
)
