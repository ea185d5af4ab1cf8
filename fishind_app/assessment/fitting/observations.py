"""What a model is fitted to. Years are fishing years, and months count from 0 within them."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from fishind_app.engine.arrays import Array

Whole = NDArray[np.int64]
WHOLE_YEAR = BOTH_SEXES = -1
LEAST_INDEX_VALUES = 3

Measures = Literal["fleet", "fleet-rate", "survey", "survey-rate", "biomass"]
MEASURES: dict[Measures, str] = {
    "fleet": "The fleet’s, in any unit",
    "fleet-rate": "The fleet’s, kg a vessel-night",
    "survey": "A survey’s, in any unit",
    "survey-rate": "A survey’s, kg a shot",
    "biomass": "Surveyed biomass (t)",
}


@dataclass(frozen=True, kw_only=True)
class Source:
    """Observations in order of time."""

    key: str
    name: str
    measures: Measures
    year: Whole
    month: Whole
    weight: float = 1.0

    @property
    def by_fleet(self) -> bool:
        return self.measures.startswith("fleet")

    @property
    def time(self) -> Array:
        return np.where(self.month == WHOLE_YEAR, self.year, self.year + (self.month + 0.5) / 12)

    def where(self, keep: NDArray[np.bool_]) -> Self:
        rows = {
            name: values[keep]
            for name, values in vars(self).items()
            if isinstance(values, np.ndarray)
        }
        return replace(self, **rows)  # type: ignore[arg-type]


@dataclass(frozen=True, kw_only=True)
class Index(Source):
    value: Array
    log_se: Array  # zero where none is stated
    least_sd: float | None = None  # of the error beyond that
    zero_years: tuple[int, ...] = ()  # in which every value was zero, and so was left out


@dataclass(frozen=True, kw_only=True)
class Samples(Source):
    kind: Literal["lengths", "grades", "ages"]
    edges: tuple[float, ...]  # between the K classes, in mm or years; the end classes are open
    labels: tuple[str, ...]
    sex: Whole  # 0 for females and 1 for males
    shares: Array  # (samples, K), by number, or for grades by weight
    most_size: Array  # the cap on each sample's effective size
    one_size: bool = False  # whether the samples share one effective size


@dataclass(frozen=True)
class StockData:
    name: str
    first_year: int
    catch_kg: Array  # (years, 12)
    indices: tuple[Index, ...] = ()
    samples: tuple[Samples, ...] = ()
    partial: tuple[str, ...] = ()  # in words, any year whose catch may be incomplete

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + len(self.catch_kg))

    @property
    def sources(self) -> tuple[Index | Samples, ...]:
        return (*self.indices, *self.samples)

    def up_to(self, last_year: int) -> Self:
        """As it would have stood then."""
        indices = [index.where(index.year <= last_year) for index in self.indices]
        samples = [one.where(one.year <= last_year) for one in self.samples]
        return replace(
            self,
            catch_kg=self.catch_kg[: max(last_year + 1 - self.first_year, 1)],
            indices=tuple(index for index in indices if len(index.year) >= LEAST_INDEX_VALUES),
            samples=tuple(one for one in samples if len(one.year)),
        )


def yearly_logs(index: Index, catch_by_month: Array | None = None) -> tuple[Whole, Array]:
    """Years, and the log index in each once the months that it was seen in are allowed for.

    With the catch (12,), its level is that of a year's catch over a year's effort.
    """
    years, year = np.unique(index.year, return_inverse=True)
    months, month = np.unique(index.month, return_inverse=True)
    logs = np.log(index.value)
    by_year, by_month = np.eye(len(years))[year], np.eye(len(months))[month]
    # Month effects are found within years, so those that cannot be told from years stay at zero.
    within = by_month - by_year @ (by_year.T @ by_month / by_year.sum(axis=0)[:, None])
    effects = np.linalg.lstsq(within, logs, rcond=1e-10)[0]
    if catch_by_month is not None and (weights := catch_by_month[months] * (months >= 0)).any():
        effects += np.log(np.average(np.exp(-effects), weights=weights))
    return years, np.bincount(year, logs - effects[month]) / np.bincount(year)


def by_year(index: Index, catch_by_month: Array | None = None) -> Index:
    """For an annual model."""
    if (index.month == WHOLE_YEAR).all():
        return index
    years, logs = yearly_logs(index, catch_by_month if index.by_fleet else None)
    year = np.searchsorted(years, index.year)
    return replace(
        index,
        year=years,
        month=np.full(len(years), WHOLE_YEAR),
        value=np.exp(logs),
        log_se=np.sqrt(np.bincount(year, index.log_se**2)) / np.bincount(year),
    )
