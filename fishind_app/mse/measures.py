"""The twelve performance measures of Noell et al. (2015, section 4.3). A new one is one entry."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

from fishind_app.assessment.profit import net_present_value
from fishind_app.engine.arrays import Array
from fishind_app.fishery.fishery import Fishery

Kind = Literal["amount", "money", "ratio"]


def _mean(series: Array, _: Fishery) -> Array:
    return series.mean(axis=0)


def _final(series: Array, _: Fishery) -> Array:
    return series[-1]


def _present_value(series: Array, fishery: Fishery) -> Array:
    assert fishery.economics  # a fishery without economics has no profit series
    return net_present_value(series, fishery.economics.interest_rate)


@dataclass(frozen=True)
class Measure:
    key: str
    label: str
    unit: str
    meaning: str
    series: str
    summarise: Callable[[Array, Fishery], Array] = _mean
    kind: Kind = "amount"

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


MEASURES = {
    measure.key: measure
    for measure in (
        Measure(
            "harvest_t", "Harvest", "t a year",
            "Landed weight, averaged over the projection.",
            "harvest_t",
        ),
        Measure(
            "profit", "Profit", "a year",
            "The whole fleet's revenue less all costs, averaged over the projection.",
            "profit", kind="money",
        ),
        Measure(
            "biomass_ratio", "Biomass", "of unfished",
            "The stock that the gear can catch, in the final year, against its unfished level.",
            "biomass_ratio", _final, "ratio",
        ),
        Measure(
            "effort", "Effort", "vessel-nights a year",
            "Nights actually fished by all vessels, averaged over the projection.",
            "effort",
        ),
        Measure(
            "npv", "Net present value", "",
            "All future profit in today's money, with the final year repeating for ever.",
            "profit", _present_value, "money",
        ),
        Measure(
            "egg_ratio", "Egg production", "of unfished",
            "Eggs in the final year, against their unfished level.",
            "egg_ratio", _final, "ratio",
        ),
        Measure(
            "catch_rate", "Catch rate", "kg a vessel-night",
            "Harvest over effort, averaged over the projection.",
            "catch_rate",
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
            "What the surveys observe, averaged over the projection.",
            "survey_catch_rate",
        ),
        Measure(
            "npv_variable", "Net present value before fixed costs", "",
            "All future profit before fixed costs, in today's money.",
            "profit_variable", _present_value, "money",
        ),
        Measure(
            "mean_grade", "Mean size grade", "1 = smallest",
            "The mean market grade of the catch, by weight.",
            "mean_grade",
        ),
    )
}  # fmt: skip


def measure_all(fishery: Fishery, series: Mapping[str, Array]) -> dict[str, Array]:
    """(R,) values of every measure that this fishery has the series for."""
    return {
        key: measure.summarise(series[measure.series], fishery)
        for key, measure in MEASURES.items()
        if measure.series in series
    }
