"""The parts of a fishery that are predicted one by one and then averaged."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.indicators.catch_rates.fitting import Fitted, group_codes
from fishind_app.indicators.regression.variables import level_name
from fishind_app.units import quoted

_MOST_GRADIENT_CELLS = 50_000_000


@dataclass(frozen=True)
class Strata:
    levels: pd.DataFrame  # a row for each stratum
    of_record: NDArray[np.intp]
    varying: list[str]  # the factors that interact with time
    shown: list[str]  # those, and a weighted area: each gets an index for each of its levels


def find_strata(fitted: Fitted) -> Strata:
    model, data, time = fitted.model, fitted.records.data, fitted.time
    factors = model.terms_as("factor")
    varying = [n for n in factors if {n, time} in map(set, model.interactions)]
    shown = [n for n in factors if n in varying or (n == model.area and model.area_weights)]
    # Averaging a factor by its overall shares would give such a level the first level's catch.
    barren = [
        name
        for name in factors
        if any(
            len(p.design.variables[name].labels) + 1 < data[name].nunique() for p in fitted.parts
        )
    ]
    width = len(fitted.times) * sum(len(part.design.labels) for part in fitted.parts)
    for wanted in ([*shown, *barren], shown):
        names = _with_their_ties(fitted, wanted, factors)
        of_record = group_codes(data, names)
        if width * (of_record.max() + 1) <= _MOST_GRADIENT_CELLS:
            levels = data[names].iloc[np.unique(of_record, return_index=True)[1]]
            return Strata(levels.reset_index(drop=True), of_record, varying, shown)
    raise InputError(
        f"The index would be made of {len(fitted.times) * (of_record.max() + 1):,} cells, which is "
        "too many. Take out an interaction."
    )


def _with_their_ties(fitted: Fitted, wanted: list[str], factors: list[str]) -> list[str]:
    """Add what cannot vary apart from them, so that only real combinations are predicted.

    A grid lies in one zone, and some gear is never used in some zone. The model has no answer for
    the other combinations, only one that depends on how the levels are named.
    """
    names, ties = set(wanted), []
    for part in fitted.parts:
        for aliased in part.design.aliased:
            involved = set(aliased.term).union(*aliased.with_terms)
            if fitted.time in aliased.term:
                continue
            if len(aliased.term) == 1:
                ties.append(involved - {fitted.time})
            elif set(aliased.term) <= set(factors):
                names |= set(aliased.term)
    for _ in ties:
        names = names.union(*(tie for tie in ties if tie & names))
    return [name for name in fitted.model.terms if name in names]


def stratum_weights(fitted: Fitted, strata: Strata, known: NDArray[np.bool_]) -> Array:
    """By share of the records, but between areas by their given weights."""
    model, counts = fitted.model, np.bincount(strata.of_record) * known.astype(float)
    if not counts.any():
        raise InputError("No stratum has enough records in any year. Take out an interaction.")
    if not model.area_weights or model.area is None:
        return counts / counts.sum()
    areas = strata.levels[model.area].map(level_name).astype(object)
    given = {name.casefold(): weight for name, weight in model.area_weights.items()}
    if lacking := [area for area in areas.unique() if area.casefold() not in given]:
        raise InputError(f"Area weights: there is none for {', '.join(map(quoted, lacking[:10]))}.")
    found = set(areas.str.casefold())
    if unknown := [
        n for n, weight in model.area_weights.items() if weight and n.casefold() not in found
    ]:
        raise InputError(
            f"Area weights: there is no usable record for {', '.join(map(quoted, unknown[:10]))}."
        )
    within = pd.Series(counts).groupby(areas).transform("sum").to_numpy()
    weights = np.array([given[area.casefold()] for area in areas]) * counts / np.maximum(within, 1)
    return weights / weights.sum()
