"""What an objective can be about. A new one is one entry."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fishind_app.assessment.fitted_stock import is_surplus
from fishind_app.engine.arrays import Array
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.stand_in import NO_FLEET, has_stand_in
from fishind_app.mse.limits import starting_limit
from fishind_app.mse.msy import OVER_MSY
from fishind_app.mse.procedure import Procedure

# How the years and futures are counted. The first three are the three usual meanings of risk.
Counting = Literal["years", "worst year", "throughout", "last year", "mean"]
# (years, R), ending in the last projected year, or None if the procedure has no such thing.
Yearly = Callable[[Fishery, Procedure, Mapping[str, Array]], Array | None]


def _changes(series: Array) -> Array:
    """From the year before. Reopening after a closure counts as 100%."""
    before, change = series[:-1], np.abs(np.diff(series, axis=0))
    return np.divide(change, before, out=1.0 * (change > 0), where=before > 0)


def _quota_changes(
    fishery: Fishery, procedure: Procedure, series: Mapping[str, Array]
) -> Array | None:
    """The first is from the quota now in force, if there is one."""
    rule, procedure = procedure.rule, procedure.as_run
    if rule and rule.sets == "quota":
        quota_t, start = series["limit"], starting_limit(fishery, procedure)
    elif procedure.quota_t is not None:
        quota_t, start = np.full_like(series["harvest_t"], procedure.quota_t), procedure.quota_t
    else:
        return None
    now = start if fishery.status_quo.quota_t is None else fishery.status_quo.quota_t
    return _changes(np.vstack([np.full(quota_t.shape[1], now), quota_t]))


def _changes_in(name: str) -> Yearly:
    return lambda fishery, procedure, series: _changes(series[name])


@dataclass(frozen=True)
class Quantity:
    key: str  # the name of its series, unless it is `derived`
    names: tuple[str, ...]  # the first is how it is written
    units: tuple[str, ...]  # likewise
    usual_counting: Counting = "years"
    is_money: bool = False
    derived: Yearly | None = None

    @property
    def is_share(self) -> bool:
        return self.units[0].startswith("%")

    @property
    def needs_msy(self) -> bool:
        return self.key in OVER_MSY

    @property
    def is_a_danger(self) -> bool:
        """It is usually to be kept low."""
        return bool(self.derived) or self.key == "fishing_over_msy"

    def lacking_in(self, fishery: Fishery) -> str:
        """Why this fishery's model cannot give it, if it cannot."""
        if self.is_money and not fishery.economics:
            return "this fishery has no prices or costs"
        if self.key in ("effort", "catch_rate") and has_stand_in(fishery):
            return NO_FLEET
        if self.key.startswith("relative_") and not has_stand_in(fishery):
            return "shares of today’s are used only while no fleet is described"
        if self.names == _SPAWNING and is_surplus(fishery):
            return "a surplus-production model does not have that. Write “biomass”"
        return ""

    def yearly(
        self, fishery: Fishery, procedure: Procedure, series: Mapping[str, Array]
    ) -> Array | None:
        return self.derived(fishery, procedure, series) if self.derived else series[self.key]


_BIOMASS = ("biomass", "stock", "exploitable biomass")
_SPAWNING = ("spawning", "spawning biomass", "spawning stock", "egg production", "eggs")
_HARVEST = ("harvest", "catch", "yield", "landings")
_UNFISHED = ("% of unfished", "%", "% of its unfished level", "% of virgin", "% unfished")
_MSY_LEVEL = ("% of its MSY level", "% of the MSY level", "% of MSY level", "% of MSY")
_YEARLY, _CHANGE = ("a year", "", "per year"), ("%", "% a year", "% per year")
_NIGHTS = ("nights a year", "", "nights", "vessel-nights", "vessel-nights a year")
_TODAYS = ("% of today’s", "%", "% of today's", "% of today")
_TONNES = ("t a year", "t", "tonnes", "tonnes a year", "t per year", "tonnes per year")


def _changing(*names: str) -> tuple[str, ...]:
    forms = ("{} changes", "{} change", "changes in {}", "change in {}")
    return tuple(form.format(name) for name in names for form in forms)


QUANTITIES = (
    Quantity("biomass_ratio", _BIOMASS, _UNFISHED),
    Quantity("biomass_over_msy", _BIOMASS, _MSY_LEVEL),
    Quantity("egg_ratio", _SPAWNING, _UNFISHED),
    Quantity("spawning_over_msy", _SPAWNING, _MSY_LEVEL),
    Quantity("fishing_over_msy", ("fishing", "fishing mortality"), _MSY_LEVEL),
    Quantity("harvest_t", _HARVEST, _TONNES, "mean"),
    Quantity("harvest_over_msy", _HARVEST, ("% of MSY",), "mean"),
    Quantity("effort", ("effort", "nights"), _NIGHTS, "mean"),
    Quantity(
        "catch_rate", ("catch rate", "catch rates"),
        ("kg a vessel-night", "kg a night", "kg per night", "kg"), "mean",
    ),
    Quantity("relative_effort", ("effort",), _TODAYS),
    Quantity("relative_catch_rate", ("catch rate", "catch rates"), _TODAYS, "mean"),
    Quantity("profit", ("profit", "fleet profit"), _YEARLY, "mean", is_money=True),
    Quantity(
        "profit_per_vessel", ("profit per vessel", "profit a vessel", "profit per boat"), _YEARLY,
        "mean", is_money=True,
    ),
    Quantity("quota_change", _changing("quota"), _CHANGE, "throughout", derived=_quota_changes),
    Quantity("harvest_change", _changing(*_HARVEST), _CHANGE, derived=_changes_in("harvest_t")),
    Quantity("effort_change", _changing("effort"), _CHANGE, derived=_changes_in("effort")),
)  # fmt: skip
