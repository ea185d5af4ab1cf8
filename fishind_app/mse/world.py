"""What might be wrong in our beliefs. The default is that nothing is."""

from fishind_app.fishery.options import as_typed, described, option
from fishind_app.fishery.spec import Number, Spec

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
    cycle_pct: Number = option(0.0, "Recruitment cycles by ± (%)", ge=0, le=100, section=_RECRUITS)
    cycle_years: Number = option(
        14.0, "The cycle’s period (years)", ge=3, le=100, section=_RECRUITS
    )
    failure_pct: Number = option(
        0.0, "Chance of a failure each year (%)", "It leaves a fifth of the recruits.", ge=0,
        le=100, section=_RECRUITS,
    )  # fmt: skip
    hyperstability: Number = option(
        1.0, "Catch rates follow biomass to the power", "Under 1, they hide a decline.", ge=0.1,
        le=3, section=_DATA,
    )  # fmt: skip
    unseen_creep_pct: Number = option(
        0.0, "Unseen gain in fishing power (% a year)", ge=-10, le=20, section=_DATA
    )
    index_cv_pct: Number = option(
        20.0, "Error in a year’s catch rate or biomass (CV, %)", ge=0, le=200, section=_DATA
    )
    overrun_pct: Number = option(
        0.0, "Quota and nights are exceeded by (%)", ge=-90, le=300, section=_DATA
    )
    price_pct: Number = option(0.0, "Prices change by (%)", ge=-100, le=500, section=_MONEY)
    fuel_pct: Number = option(0.0, "Fuel changes by (%)", ge=-100, le=500, section=_MONEY)

    @property
    def name(self) -> str:
        labels = {one.name: one.shown.label for one in described(World)}
        return "; ".join(f"{labels[n]}: {t}" for n, t in as_typed(self).items()) or "As believed"

    @property
    def changes_the_stock(self) -> bool:
        return bool(self.depletion_pct or self.steepness or self.mortality_pct)


AS_BELIEVED = World()
