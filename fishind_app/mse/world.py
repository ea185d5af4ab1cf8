"""What might be wrong in our beliefs. The default is that nothing is."""

from typing import Self

from pydantic import model_validator

from fishind_app.assessment.fitted_stock import is_surplus
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.options import as_typed, described, option
from fishind_app.fishery.spec import Number, Spec, Whole, fault

_STOCK, _RECRUITS, _DATA, _MONEY = "The stock", "Recruitment", "Data and compliance", "Money"


class World(Spec):
    depletion_pct: Number | None = option(
        None, "Biomass now (% of unfished)", blank="As believed", ge=1, le=99, section=_STOCK
    )
    steepness: Number | None = option(
        None, "Steepness", blank="As believed", ge=0.21, le=0.99, section=_STOCK
    )
    mortality_pct: Number = option(
        0.0, "Natural mortality is higher by (%)", ge=-75, le=300, section=_STOCK
    )
    recruitment_sd: Number | None = option(
        None, "Recruitment variation (log SD)", blank="As believed", ge=0, le=2, section=_RECRUITS
    )
    recruitment_pct: Number = option(
        0.0, "Recruitment changes by (%)", gt=-100, le=300, section=_RECRUITS
    )
    cycle_pct: Number | None = option(
        None, "Recruitment cycles by ± (%)", blank="As believed", ge=0, le=100, section=_RECRUITS
    )
    cycle_years: Number | None = option(
        None, "The cycle’s period (years)", blank="As believed", ge=3, le=100, section=_RECRUITS
    )
    failure_pct: Number = option(
        0.0, "Chance of a failure each year (%)", "It leaves a fifth of the recruits.", ge=0,
        le=100, section=_RECRUITS,
    )  # fmt: skip
    hyperstability: Number = option(
        1.0, "Catch rates follow biomass to the power", "Under 1, they hide a decline.", ge=0.1,
        le=3, section=_DATA,
    )  # fmt: skip
    hyperstability_range: Number = option(
        0.0, "That power varies between futures by ±", ge=0, le=1, section=_DATA
    )
    unseen_creep_pct: Number | None = option(
        None,
        "Unseen gain in fishing power (% a year)",
        blank="As believed",
        ge=-10,
        le=20,
        section=_DATA,
    )
    creep_pause_years: Whole = option(
        0, "It rests and gains in turn, for (years)", "With 0, it gains every year.", ge=0, le=50,
        section=_DATA,
    )  # fmt: skip
    index_cv_pct: Number | None = option(
        None,
        "Error in a catch rate or biomass (CV, %)",
        blank="As believed",
        ge=0,
        le=200,
        section=_DATA,
    )
    overrun_pct: Number = option(0.0, "Limits are exceeded by (%)", ge=-90, le=300, section=_DATA)
    price_pct: Number = option(0.0, "Prices change by (%)", ge=-100, le=500, section=_MONEY)
    fuel_pct: Number = option(0.0, "Fuel changes by (%)", ge=-100, le=500, section=_MONEY)

    @model_validator(mode="after")
    def _powers_are_positive(self) -> Self:
        if self.hyperstability - self.hyperstability_range < 0.05:
            raise fault("hyperstability_range", "must leave the power at 0.05 or more")
        return self

    def in_force(self, name: str, fishery: Fishery) -> float:
        """A factor that the fishery's outlook gives unless this world does."""
        return float(getattr(fishery.outlook if getattr(self, name) is None else self, name))

    def without_beliefs(self, fishery: Fishery) -> Self:
        """The same world, leaving out any factor that only repeats the fishery's outlook."""
        believed = fishery.outlook.model_dump()
        return self.model_copy(update={n: None for n, v in self if believed.get(n) == v})

    @property
    def name(self) -> str:
        labels = {one.name: one.shown.label for one in described(World)}
        return "; ".join(f"{labels[n]}: {t}" for n, t in as_typed(self).items()) or "As believed"

    @property
    def changes_the_stock(self) -> bool:
        return bool(self.depletion_pct or self.steepness or self.mortality_pct)


AS_BELIEVED = World()


def factors_lacking(fishery: Fishery) -> list[str]:
    """Those that its model has no place for."""
    biology = ["steepness", "mortality_pct"] if is_surplus(fishery) else []
    return biology + ([] if fishery.economics else ["price_pct", "fuel_pct"])
