"""How a column enters a model: as levels, as a number, or as a curve."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
import scipy
from numpy.typing import NDArray

from fishind_app.engine.arrays import Array

Form = Literal["factor", "number", "log", "log1p", "cube-root", "spline", "season"]
# For each row, the columns that it has entries in and those entries: both (n, k).
Entries = tuple[NDArray[np.intp], Array]

SPLINE_DF = 4
_TRANSFORMS: dict[str, Any] = {"log": np.log, "log1p": np.log1p, "cube-root": np.cbrt}
_WRITTEN = {"log": "log({})", "log1p": "log({} + 1)", "cube-root": "∛({})"}


def level_name(level: Any) -> str:
    return f"{level:.10g}" if isinstance(level, float) else str(level)


def levels_of(values: pd.Series) -> pd.Index:
    """In order: by size if they are numbers, even as text, and otherwise by name."""
    found = pd.Index(np.asarray(values.unique())).dropna()
    sizes = pd.to_numeric(found, errors="coerce")
    return found[np.argsort(found.str.casefold() if sizes.isna().any() else sizes, kind="stable")]


def codes_of(values: pd.Series, levels: pd.Index) -> NDArray[np.intp]:
    """−1 for a value that is not among the levels."""
    codes, found = values.factorize()
    return levels.get_indexer(np.asarray(found))[codes]


@dataclass(frozen=True)
class Factor:
    """Treatment contrasts: the first level is the reference, and has no column."""

    name: str
    levels: pd.Index
    shares: Array  # of the records, which is how a prediction averages over the levels

    @classmethod
    def of(cls, name: str, fitted: pd.Series, every: pd.Series) -> "Factor":
        levels = levels_of(fitted)
        counts = np.bincount(codes_of(every, levels) + 1, minlength=len(levels) + 1)[1:]
        return cls(name, levels, counts / counts.sum())

    @property
    def labels(self) -> list[str]:
        return [f"{self.name} {level_name(level)}" for level in self.levels[1:]]

    def entries(self, values: pd.Series) -> Entries:
        codes = codes_of(values, self.levels)[:, None]
        return np.maximum(codes - 1, 0), (codes > 0).astype(float)

    def typical(self) -> Entries:
        return np.arange(len(self.levels) - 1)[None], self.shares[None, 1:]


@dataclass(frozen=True)
class Covariate:
    name: str
    form: Form
    held: Array  # (k,) its columns in a prediction
    curve: "scipy.interpolate.CubicSpline | None" = None

    @classmethod
    def of(
        cls, name: str, form: Form, fitted: pd.Series, every: pd.Series, at: float | None
    ) -> "Covariate":
        curve = None
        if form == "spline":
            # Natural cubic, with knots at quantiles. Each column is 1 at one knot and 0 at the
            # rest.
            knots = np.unique(np.quantile(fitted, np.linspace(0, 1, SPLINE_DF + 1)))
            curve = (
                scipy.interpolate.CubicSpline(knots, np.eye(len(knots))[:, 1:], bc_type="natural")
                if len(knots) > 1
                else None
            )
            at = float(every.mean()) if at is None else at
        columns = cls(name, form, np.empty(0), curve)._columns
        held = columns(every.to_numpy(float) if at is None else np.array([at])).mean(axis=0)
        return cls(name, form, held, curve)

    @property
    def labels(self) -> list[str]:
        if self.form == "season":
            return [f"{self.name} {wave}" for wave in ("cos 1", "sin 1", "cos 2", "sin 2")]
        if self.curve:
            return [f"{self.name} at {knot:.4g}" for knot in self.curve.x[1:]]
        return [_WRITTEN.get(self.form, "{}").format(self.name)]

    def entries(self, values: pd.Series) -> Entries:
        columns = self._columns(values.to_numpy(float))
        return np.arange(columns.shape[1])[None], columns

    def typical(self) -> Entries:
        return np.arange(len(self.held))[None], self.held[None]

    def _columns(self, x: Array) -> Array:
        if self.form == "season":  # x is the share of the year that has passed
            turns = [2 * np.pi * cycles * x for cycles in (1, 2)]
            return np.stack([wave(turn) for turn in turns for wave in (np.cos, np.sin)], axis=1)
        return self.curve(x) if self.curve else _TRANSFORMS.get(self.form, np.asarray)(x)[:, None]


Variable = Factor | Covariate
