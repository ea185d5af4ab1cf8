"""Performance measures. A new one is one entry.

Twelve are those of Noell et al. (2015, section 4.3), and those against MSY are openMSE's.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fishind_app.assessment.fitted_stock import has_grades, has_lengths, is_surplus
from fishind_app.assessment.intervals import Interval, interval
from fishind_app.assessment.profit import net_present_value
from fishind_app.engine.arrays import Array
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.stand_in import has_stand_in
from fishind_app.mse.monte_carlo import chance_interval

# A chance is a mean over futures, where the others are medians.
Kind = Literal["amount", "money", "ratio", "chance"]
Summary = Callable[[Array, Fishery], Array]  # from (years, R) to (R,)

ALL_YEARS = slice(None)
_TERM_YEARS = 10


def _mean(series: Array, _: Fishery) -> Array:
    return series.mean(axis=0)


def _median(series: Array, _: Fishery) -> Array:
    return np.median(series, axis=0)


def _final(series: Array, _: Fishery) -> Array:
    return series[-1]


def _present_value(series: Array, fishery: Fishery) -> Array:
    assert fishery.economics  # a fishery without economics has no profit series
    return net_present_value(series, fishery.economics.interest_rate)


def _above(level: float) -> Summary:
    return lambda series, _: np.mean(series > level, axis=0)


def _term(series: Array) -> int:
    return int(np.clip(len(series) // 2, 1, _TERM_YEARS))


def _early(series: Array, _: Fishery) -> Array:
    return series[: _term(series)].mean(axis=0)


def _late(series: Array, _: Fishery) -> Array:
    return series[-_term(series) :].mean(axis=0)


def _variation(series: Array, _: Fishery) -> Array:
    """Mean change over mean level. A mean of yearly ratios would be infinite after a closure."""
    change = np.abs(np.diff(series, axis=0)).sum(axis=0) / max(len(series) - 1, 1)
    return change / np.maximum(series.mean(axis=0), 1e-30)


@dataclass(frozen=True)
class Measure:
    key: str
    label: str
    unit: str
    meaning: str
    series: str
    summarise: Summary = _mean
    kind: Kind = "amount"
    less_is_better: bool = False
    takes_all_years: bool = False  # whatever the window
    in_place_of: str = ""  # the key of a measure in nights, for a fishery with no fleet

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def sign(self) -> int:
        """It makes more better."""
        return -1 if self.less_is_better else 1

    def better_and_worse(self, own: Array, usual: Array) -> tuple[float, float]:
        """The shares of futures in which `own` is so. The rest are ties."""
        gain, rounding = self.sign * (own - usual), 1e-5 * np.abs(usual) + 1e-6
        return float(np.mean(gain > rounding)), float(np.mean(gain < -rounding))

    def summary(self, values: Array, cases: int = 1) -> Interval:
        return chance_interval(values, cases) if self.kind == "chance" else interval(values)


MEASURES = {
    measure.key: measure
    for measure in (
        Measure(
            "harvest_t", "Harvest", "t a year",
            "Landed weight, averaged over the years.",
            "harvest_t",
        ),
        Measure(
            "profit", "Profit", "a year",
            "The whole fleet's revenue less all costs, averaged over the years.",
            "profit", kind="money",
        ),
        Measure(
            "biomass_ratio", "Biomass", "of unfished",
            "The stock that the gear can catch, in the final year, against its unfished level.",
            "biomass_ratio", _final, "ratio",
        ),
        Measure(
            "effort", "Effort", "vessel-nights a year",
            "Nights actually fished by all vessels, averaged over the years.",
            "effort", less_is_better=True,
        ),
        Measure(
            "npv", "Net present value", "",
            "All future profit in today's money, with the final year repeating for ever.",
            "profit", _present_value, "money", takes_all_years=True,
        ),
        Measure(
            "egg_ratio", "Egg production", "of unfished",
            "Eggs in the final year, against their unfished level.",
            "egg_ratio", _final, "ratio",
        ),
        Measure(
            "catch_rate", "Catch rate", "kg a vessel-night",
            "Harvest over effort, averaged over the years.",
            "catch_rate",
        ),
        Measure(
            "relative_effort", "Effort", "of today’s",
            # A mean would follow the ceiling on effort, in years when a quota finds no fish.
            "How hard the fleet fishes against today, in the median year, up to ten times.",
            "relative_effort", _median, "ratio", less_is_better=True, in_place_of="effort",
        ),
        Measure(
            "relative_catch_rate", "Catch rate", "of today’s",
            "Harvest over effort against today, averaged over the years.",
            "relative_catch_rate", kind="ratio", in_place_of="catch_rate",
        ),
        Measure(
            "profit_variable", "Profit before fixed costs", "a year",
            "Revenue less crew, packaging, fuel, repairs and incidentals.",
            "profit_variable", kind="money",
        ),
        Measure(
            "mean_length_mm", "Mean length", "mm",
            "The mean length of the animals caught.",
            "mean_length_mm",
        ),
        Measure(
            "survey_catch_rate", "Survey catch rate", "kg a shot",
            "What the surveys observe, averaged over the years.",
            "survey_catch_rate",
        ),
        Measure(
            "npv_variable", "Net present value before fixed costs", "",
            "All future profit before fixed costs, in today's money.",
            "profit_variable", _present_value, "money", takes_all_years=True,
        ),
        Measure(
            "mean_grade", "Mean size grade", "1 = smallest",
            "The mean market grade of the catch, by weight.",
            "mean_grade",
        ),
        Measure(
            "profit_per_vessel", "Profit per vessel", "a year",
            "The fleet's profit shared equally between its vessels, averaged over the years.",
            "profit_per_vessel", kind="money",
        ),
        Measure(
            "harvest_variation", "Change in harvest", "a year",
            "The usual change from one year to the next, over the mean harvest (AAVY).",
            "harvest_t", _variation, "ratio", less_is_better=True,
        ),
        Measure(
            "effort_variation", "Change in effort", "a year",
            "The usual change from one year to the next, over the mean effort (AAVE).",
            "effort", _variation, "ratio", less_is_better=True,
        ),
        Measure(
            "above_tenth_msy", "Spawning above 0.1 × MSY level", "of years",
            "How often spawning is above a tenth of its level at MSY (P10).",
            "spawning_over_msy", _above(0.1), "chance",
        ),
        Measure(
            "above_half_msy", "Spawning above 0.5 × MSY level", "of years",
            "How often spawning is above half of its level at MSY (P50).",
            "spawning_over_msy", _above(0.5), "chance",
        ),
        Measure(
            "above_msy", "Spawning above MSY level", "of years",
            "How often spawning is above its level at MSY (P100).",
            "spawning_over_msy", _above(1), "chance",
        ),
        Measure(
            "no_overfishing", "No overfishing", "of years",
            "How often fishing mortality is no more than its level at MSY (PNOF).",
            "no_overfishing", kind="chance",
        ),
        Measure(
            "green_kobe", "In the Kobe green", "of years",
            "How often spawning is above its MSY level with no overfishing (PGK).",
            "green", kind="chance",
        ),
        Measure(
            "short_term_yield", "Short-term yield", "of MSY",
            "Mean harvest in the first half of the years, or the first ten if that is fewer (STY).",
            "harvest_over_msy", _early, "ratio",
        ),
        Measure(
            "long_term_yield", "Long-term yield", "of MSY",
            "Mean harvest in the last half of the years, or the last ten if that is fewer (LTY).",
            "harvest_over_msy", _late, "ratio",
        ),
        Measure(
            "open_years", "Fishery open", "of years",
            "How often there is any fishing in a year.",
            "effort", _above(0), "chance",
        ),
    )
}  # fmt: skip


def lacking_series(fishery: Fishery) -> set[str]:
    lacks = {
        ("profit", "profit_variable", "profit_per_vessel"): not fishery.economics,
        ("mean_length_mm",): not has_lengths(fishery),
        ("mean_grade",): not has_grades(fishery),
        ("survey_catch_rate",): not fishery.survey,
        ("egg_ratio",): is_surplus(fishery),
        ("catch_rate",): has_stand_in(fishery),
        ("relative_effort", "relative_catch_rate"): not has_stand_in(fishery),
    }
    return {name for names, is_lacking in lacks.items() if is_lacking for name in names}


def measures_for(fishery: Fishery) -> dict[str, Measure]:
    lacking = lacking_series(fishery)
    found = {key: measure for key, measure in MEASURES.items() if measure.series not in lacking}
    replaced = {measure.in_place_of for measure in found.values()}
    return {key: measure for key, measure in found.items() if key not in replaced}


def measures_named(fishery: Fishery, keys: Iterable[str]) -> list[Measure]:
    """Those that it has, or has others in place of."""
    own = measures_for(fishery)
    own |= {measure.in_place_of: measure for measure in own.values() if measure.in_place_of}
    return [*dict.fromkeys(own[key] for key in keys if key in own)]


def measure_all(
    fishery: Fishery, series: Mapping[str, Array], window: slice = ALL_YEARS
) -> dict[str, Array]:
    """(R,) values, over those years, of every measure that there is a series for."""
    return {
        key: measure.summarise(
            series[measure.series][ALL_YEARS if measure.takes_all_years else window], fishery
        )
        for key, measure in measures_for(fishery).items()
        if measure.series in series
    }
