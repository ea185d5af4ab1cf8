"""The biology that a user assumes, and the ages that are fitted."""

import math
from collections.abc import Mapping
from typing import Literal, Self

from pydantic import model_validator

from fishind_app.assessment.models.age import ages_of
from fishind_app.fishery.basis import Basis
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, Spec, Whole, fault
from fishind_app.indicators.status.biology import Biology, ages_to, ogive, weight_at_age
from fishind_app.indicators.status.equilibrium import Points, reference_points
from fishind_app.tables.ages import OLDEST
from fishind_app.tools.ages.days import ByDay

_GROWTH, _FITTED, _POINTS = "Growth and maturity", "Ages fitted", "Target and limit"
_USUAL_MAX_AGE = 40
_AS_FEMALES = {"blank": "As females", "section": _GROWTH}


class Assumed(Spec):
    natural_mortality: Number = option(..., "Natural mortality, M (a year)", ge=0.01, le=5)
    vulnerable_a50: Number = option(
        ..., "Age at 50% vulnerable", "Half of these fish are open to capture.", ge=-5, le=100
    )
    vulnerable_a95: Number = option(..., "Age at 95% vulnerable", ge=-5, le=120)
    compensation: Number = option(
        ..., "Compensation ratio, r",
        "How much better eggs survive when few. It is 4h ÷ (1 − h) for a steepness h.",
        gt=1, le=1e6,
    )  # fmt: skip
    pool: bool = option(False, "Pool the years")

    mature_a50: Number = option(..., "Age at 50% mature", ge=-5, le=100, section=_GROWTH)
    mature_a95: Number = option(..., "Age at 95% mature", ge=-5, le=120, section=_GROWTH)
    growth_k: Number = option(..., "Growth rate, K (a year)", ge=1e-3, le=40, section=_GROWTH)
    growth_t0: Number = option(0.0, "Age at no length, t₀", ge=-20, le=5, section=_GROWTH)
    weight_b: Number = option(3.0, "Power of length in weight, b", ge=0, le=6, section=_GROWTH)
    male_k: Number | None = option(None, "Males’ K (a year)", ge=1e-3, le=40, **_AS_FEMALES)
    male_t0: Number | None = option(None, "Males’ t₀", ge=-20, le=5, **_AS_FEMALES)
    male_length: Number = option(1.0, "Males’ L∞ over females’", ge=0.1, le=10, section=_GROWTH)
    max_age: Whole | None = option(
        None, "Greatest age", "No fish lives beyond it.", blank="40, or more if need be",
        ge=2, le=500, section=_GROWTH,
    )  # fmt: skip

    yield_formula: Literal["printed", "catch"] = option(
        "printed", "Yield", "The printed formula counts part of the year’s fishing twice.",
        choices={"printed": "As printed by O’Neill et al.", "catch": "True catch"}, section=_POINTS,
    )  # fmt: skip
    target: Number = option(1.2, "Target (× biomass at MSY)", ge=0.5, le=3, section=_POINTS)
    limit: Number = option(0.5, "Limit (× biomass at MSY)", gt=0, le=2, section=_POINTS)

    first_age: Whole = option(0, "Youngest age fitted", ge=0, le=OLDEST, section=_FITTED)
    last_age: Whole | None = option(
        None, "Oldest age fitted", "Older fish are left out.", blank="All", ge=1, le=OLDEST,
        section=_FITTED,
    )  # fmt: skip
    plus_group: Whole | None = option(
        None, "Plus group", "Fish of this age and older are counted together.",
        blank="As the table marks it", ge=1, le=OLDEST, section=_FITTED,
    )  # fmt: skip
    sample_size: Number | None = option(
        None, "Fish aged each year", "For a table of shares, rates or raised numbers.",
        blank="As counted", ge=10, le=1e7, section=_FITTED,
    )  # fmt: skip

    @model_validator(mode="after")
    def _agree(self) -> Self:
        for name in ("vulnerable", "mature"):
            a50 = getattr(self, f"{name}_a50")
            if getattr(self, f"{name}_a95") <= a50:
                raise fault(f"{name}_a95", f"must be above the age at 50%, {a50:g}")
            if a50 * self.natural_mortality > 15:
                raise fault(f"{name}_a50", "is an age that hardly any fish reaches under this M")
        if self.limit >= self.target:
            raise fault("limit", "must be below the target")
        if self.last_age and self.plus_group:
            raise fault("last_age", "cannot be given together with a plus group")
        for name in ("last_age", "plus_group"):
            if (age := getattr(self, name)) and age <= self.first_age:
                raise fault(name, "must be above the youngest age fitted")
        ages = (self.vulnerable_a50, self.mature_a50, self.growth_t0, self.first_age)
        if self.max_age and self.max_age <= max(*ages, self.last_age or 0, self.plus_group or 0):
            raise fault("max_age", "must be above the other ages that are given")
        return self

    def greatest_age(self, oldest_fish: int) -> int:
        """By default, under 1% of an unfished stock would live longer."""
        lifespan = math.ceil(math.log(100) / self.natural_mortality)
        named = (self.first_age, self.last_age or 0, self.plus_group or 0, oldest_fish)
        ripe = math.ceil(max(self.vulnerable_a50, self.mature_a50))
        return self.max_age or max(_USUAL_MAX_AGE, lifespan, *(age + 1 for age in (*named, ripe)))

    def biology(self, max_age: int) -> Biology:
        ages, t0 = ages_to(max_age), self.growth_t0 if self.male_t0 is None else self.male_t0
        female = weight_at_age(ages, 1, self.growth_k, self.growth_t0, self.weight_b)
        male = weight_at_age(
            ages, self.male_length, self.male_k or self.growth_k, t0, self.weight_b
        )
        return Biology(
            self.natural_mortality,
            self.compensation,
            vulnerability=ogive(ages, self.vulnerable_a50, self.vulnerable_a95),
            weight=(female + male) / 2,
            eggs=female * ogive(ages, self.mature_a50, self.mature_a95),
        )

    def points(self, biology: Biology) -> Points:
        return reference_points(biology, self.yield_formula == "catch", self.target, self.limit)


class Options(ByDay, Assumed):
    """The fields of the last base come first."""


def from_fishery(basis: Basis) -> Mapping[str, str]:
    if not (stock := basis.stock):
        return {}
    female, male, steepness = stock.female, stock.male, stock.recruitment.steepness
    known = {
        "natural_mortality": 12 * stock.natural_mortality_per_month,
        "compensation": 4 * steepness / (1 - steepness),
        "growth_k": 365 * female.growth.k_per_day,
        "weight_b": female.weight_g.b,
    }
    if male != female:
        known["male_k"] = 365 * male.growth.k_per_day
        known["male_length"] = male.growth.max_length_mm / female.growth.max_length_mm
    for name, curve in (("vulnerable", basis.selectivity), ("mature", stock.maturity)):
        if curve:
            a50, spread = ages_of(curve, female.growth)
            known |= {f"{name}_a50": a50, f"{name}_a95": a50 + max(spread, 0.01 * a50)}
    return {name: f"{value:.4g}" for name, value in known.items()}
