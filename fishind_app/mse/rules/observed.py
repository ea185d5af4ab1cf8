"""All that a rule is given."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.units import spans

TAKEN, CATCH = "taken", "catch"
INDICATORS = {
    "fishery": "Standardised fishery catch rate",
    "nominal": "Raw fishery catch rate",
    "survey": "Survey catch rate",
    "biomass": "Estimated biomass, as a share of unfished",
    "survival": "Yearly survival",
    "fishing_mortality": "Estimated fishing mortality (a year)",
    "biomass_over_msy": "Estimated biomass ÷ that at MSY",
    "f_mey": "Estimated fishing mortality at MEY (a year)",
    TAKEN: "Last catch or effort above zero (t or nights)",
    "true_msy_effort": "True effort at MSY",
}


def of_species(indicator: str, species: str) -> str:
    """The name of one species' series. Each species that has any also has a `CATCH`."""
    return f"{indicator}:{species}"


@dataclass(frozen=True)
class Observed:
    """Each series is (years, R) and ends in `last_year`. A year with no value is NaN throughout."""

    series: Mapping[str, Array]
    last_year: int
    limit: Array  # (R,) the quota or effort that is in force
    standing: Array  # (R,) the same, or after a closure the last that was above zero

    def by_species(self) -> list[tuple[str, Array, "Observed"]]:
        """Each one's name, share of the catch and own series. A single stock has no name."""
        prefix = of_species(CATCH, "")
        names = [key.removeprefix(prefix) for key in self.series if key.startswith(prefix)]
        catches = np.array([self.mean(prefix + name, 1) for name in names])
        found = []
        for name, catch in zip(names, catches, strict=True):
            own = {
                k: self.series[of_species(k, name)]
                for k in INDICATORS
                if of_species(k, name) in self.series
            }
            share = catch / catches.sum(axis=0)
            found.append((name, share, replace(self, series={**self.series, **own})))
        return found or [("", np.ones_like(self.limit), self)]

    def first(self) -> "Observed":
        """Of the first replicate alone."""
        series = {name: values[:, :1] for name, values in self.series.items()}
        return Observed(series, self.last_year, self.limit[:1], self.standing[:1])

    def latest(self, name: str, count: int) -> Array:
        """(count or fewer, R) of the values that there are."""
        values = self.series[name]
        return values[~np.isnan(values[:, 0])][-count:]

    def latest_years(self, name: str, count: int) -> list[int]:
        values = self.series[name]
        rows = np.flatnonzero(~np.isnan(values[:, 0]))[-count:]
        return list((rows + self.last_year + 1 - len(values)).tolist())

    def mean(self, name: str, count: int) -> Array:
        return self.latest(name, count).mean(axis=0)

    def baseline(self, name: str, first_year: int, last_year: int | None) -> Array:
        """(R,) the mean over those of these years that have a value."""
        values = self.series[name]
        years = np.arange(self.last_year + 1 - len(values), self.last_year + 1)
        within = (first_year <= years) & (years <= (last_year or self.last_year))
        if not (within := within & ~np.isnan(values[:, 0])).any():
            had = years[~np.isnan(values[:, 0])]
            span = f"values for {spans(had.tolist())}" if len(had) else "no values"
            cause = (
                f"is {first_year}, but “{INDICATORS[name]}” has {span} and none in the baseline. "
                "Give a target, or other years"
            )
            raise InputError("The rule", {"baseline_from": cause})
        return values[within].mean(axis=0)
