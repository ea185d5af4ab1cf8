"""What each kind of model declares: its parameters, and how to build it from their values."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from fishind_app.assessment.model import Model
from fishind_app.engine.arrays import Array
from fishind_app.fishery.basis import Basis
from fishind_app.fishery.economics import Economics

Values = Mapping[str, Array]  # (R,) by parameter
Shape = Literal["normal", "lognormal"]


class Prior(NamedTuple):
    shape: Shape
    centre: float  # the mean, or a lognormal's median
    sd: float  # of the log, for a lognormal


@dataclass(frozen=True)
class Parameter:
    key: str
    label: str
    value: float | None  # fixed, or where the search starts; None if the user must give it
    bounds: tuple[float, float]  # of the search
    possible: tuple[float, float] = (1e-12, 1e15)  # what the equations allow
    estimate: bool = False
    estimable: bool = True  # a block of replicates shares its growth, weights and maturity
    log: bool = False  # is searched on the log scale
    prior: Prior | None = None
    shared: bool = True  # between stocks that are fitted together
    scan: bool = False  # has no good start, so its range is tried first
    period: float = 0  # of one that goes round
    from_fishery: bool = False  # its value is, or follows from, one on the Fishery page


@dataclass(frozen=True)
class Support:
    """What the observations can tell, which decides what is estimated unless the user says."""

    largest_catch_kg: float
    months_indexed: int = 0  # months of the year in which some index has values
    fleet_months: int = 0  # likewise, for the fleet's catch rates
    fleet_sizes: bool = False  # lengths, grades or ages of the catch
    survey_sizes: bool = False
    starts_fished: bool = False  # the first year's catch is already a large one


class Build(NamedTuple):
    basis: Basis
    values: Values
    log_recruitment: Array  # (years, R)
    economics: Economics | None = None
    precision: DTypeLike = np.float64
    known_years: frozenset[int] = frozenset()  # as in `Productivity`


@dataclass(frozen=True)
class Structure:
    title: str
    summary: str
    parameters: Callable[[Basis, Support], list[Parameter]]
    build: Callable[[Build], Model]
    fits: tuple[str, ...] = ()  # the kinds of sample that it can be fitted to, beside indices
    is_annual: bool = False
    needs_biology: bool = False
    # Bounds on the SD of yearly recruitment deviations, for a model that has recruits.
    recruitment_sd: tuple[float, float] | None = None


def constant(
    key: str, label: str, value: float | None, low: float, high: float, assumed: bool = False
) -> Parameter:
    known = value is not None and not assumed
    return Parameter(
        key, label, value, (low, high), (low, high), estimable=False, from_fishery=known
    )
