"""Fishing power: each year's fleet on the same stock (O'Neill and Leigh 2007, section 2.4)."""

from typing import Any

import numpy as np
import pandas as pd

from fishind_app.engine.arrays import Array
from fishind_app.indicators.catch_rates.fitting import Fitted, Part
from fishind_app.indicators.regression.equations import indicators
from fishind_app.indicators.regression.variables import Factor, codes_of, levels_of

DRAWS = 1000
_CELLS_AT_ONCE = 4_000_000


def fishing_power(fitted: Fitted) -> pd.DataFrame | None:
    """By time, relative to the first: `estimate`, `gear` and `turnover`, each with its interval.

    Gear leaves out the vessel effects, and turnover is the rest. Intervals come from joint draws of
    the coefficients and the vessel effects. The split is NaN if a gear term is aliased.
    """
    model, data = fitted.model, fitted.records.data
    gear = [name for name in model.power_terms if name != model.vessel]
    has_vessel = any(
        model.vessel in part.fit.variances
        or (model.vessel in model.terms and data[model.vessel].nunique() > 1)
        for part in fitted.parts
    )
    vessel = [str(model.vessel)] if has_vessel else []
    lost = [a for part in fitted.parts for a in part.design.aliased if set(a.term) & set(gear)]
    has_gear = any(len(part.design.columns((name,))) for part in fitted.parts for name in gear)
    # Gear that was never used under some conditions has no effect that can be averaged over them.
    if not (has_gear or vessel) or any(len(aliased.term) > 1 for aliased in lost):
        return None

    random = np.random.default_rng(1)
    effects = [
        part.fit.effects[:, None]
        + np.pad(part.fit.error_scale * part.fit.equations.errors(random, DRAWS), ((0, 0), (1, 0)))
        for part in fitted.parts
    ]

    whole = _relative(fitted, effects, gear + vessel)
    by_gear = _relative(fitted, effects, gear) if gear else np.ones_like(whole)
    columns: dict[str, Any] = {"time": fitted.times}
    for name, prefix, draws in (
        ("estimate", "", whole),
        ("gear", "gear_", by_gear),
        ("turnover", "turnover_", whole / by_gear),
    ):
        lower, upper = np.quantile(draws[:, 1:], (0.025, 0.975), axis=1)
        found = {name: draws[:, 0], f"{prefix}lower": lower, f"{prefix}upper": upper}
        columns |= dict.fromkeys(found, np.nan) if prefix and lost else found
    return pd.DataFrame(columns)


def _relative(fitted: Fitted, effects: list[Array], names: list[str]) -> Array:
    """(times, draws) the mean catch from these columns alone, over that of the first time."""
    # Most records repeat a vessel and its gear, so each such set-up is worked out once.
    grouped = fitted.records.data.groupby(names, observed=True)
    setups = grouped.size().index.to_frame(index=False)
    counts = indicators(fitted.time_codes).T @ indicators(grouped.ngroup().to_numpy())
    totals, step = np.zeros((len(fitted.times), 1 + DRAWS)), _CELLS_AT_ONCE // DRAWS
    for start in range(0, len(setups), step):
        rows = slice(start, start + step)
        means = [
            _expected(fitted, part, own, setups[rows])
            for part, own in zip(fitted.parts, effects, strict=True)
        ]
        totals += counts[:, rows] @ np.prod(means, axis=0)
    mean = totals / np.bincount(fitted.time_codes)[:, None]
    return mean / mean[0]


def _expected(fitted: Fitted, part: Part, effects: Array, setups: pd.DataFrame) -> Array:
    """(set-ups, draws), with every term but theirs at its average."""
    design, coefficients = part.design, effects[-len(part.design.labels) :]
    terms = [term for term in design.terms if set(term) & set(setups)]
    others = design.typical.copy()
    others[design.columns(*terms)] = 0
    eta = others @ coefficients + design.rows(setups, terms) @ coefficients
    vessel = fitted.model.vessel
    if vessel in setups and vessel in part.fit.variances:
        codes = codes_of(setups[vessel], levels_of(fitted.records.data[vessel][part.rows]))
        # A vessel that never caught anything has no effect on the size of a catch.
        eta += part.fit.random_effects(effects)[vessel][codes] * (codes >= 0)[:, None]
    mean = part.mean(eta)[0]
    for name in setups:  # a level that never caught anything is not in this part
        if isinstance(variable := design.variables.get(name), Factor):
            mean = mean * (codes_of(setups[name], variable.levels) >= 0)[:, None]
    return np.maximum(mean, 1e-300)
