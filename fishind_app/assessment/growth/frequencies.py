"""Length samples, from a table's records to counts in classes."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from fishind_app.assessment.growth.sexes import sex_of, sexes_of
from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.months import MONTHS
from fishind_app.tables.kinds import LENGTH, conversion
from fishind_app.units import quoted

Marks = Literal["middle", "lower", "upper"]
MARKS: dict[Marks, str] = {"middle": "middles", "lower": "lower edges", "upper": "upper edges"}
_WIDTHS_TO_UPPER_EDGE = {"middle": 0.5, "lower": 1, "upper": 0}
_LEAST_CLASSES, _MOST_CLASSES = 4, 150
_FINEST = 1e-4


@dataclass(frozen=True)
class Selection:
    """Which rows to use, and what their lengths stand for."""

    sex: str | None = None
    year: int | None = None
    month: str | None = None
    marks: Marks | None = None  # if not said: middles, or upper edges if the last is Inf
    uneven: bool = False  # every class is listed, and they differ in width


@dataclass(frozen=True)
class Frequencies:
    edges: Array  # (C - 1,) between classes; the first and last classes are open
    counts: Array  # (C,)
    unit: str | None  # None if the table does not say
    selection: Selection
    notes: tuple[str, ...]

    @property
    def closed_edges(self) -> Array:
        """(C + 1,) with each open class as wide as its neighbour, for drawing and starting."""
        return np.pad(self.edges, 1, "reflect", reflect_type="odd")

    @property
    def middles(self) -> Array:
        return (self.closed_edges[:-1] + self.closed_edges[1:]) / 2


def labels_of(records: pd.DataFrame) -> pd.DataFrame:
    """The sex, year and month of each record, as far as the table gives them."""
    labels = pd.DataFrame(index=records.index)
    if "sex" in records:
        labels["sex"] = sexes_of(records)
    for part in ("year", "month"):
        if part in records:
            labels[part] = records[part].astype("Int64")
        elif "date" in records:
            labels[part] = getattr(records["date"].dt, part).astype("Int64")
    if "month" in labels:
        labels["month"] = pd.Categorical.from_codes(labels["month"].fillna(0) - 1, MONTHS)
    return labels


def choices_in(records: pd.DataFrame) -> dict[str, list[str]]:
    return {
        name: [str(value) for value in values.dropna().drop_duplicates().sort_values()]
        for name, values in labels_of(records).items()
    }


def as_frequencies(
    records: pd.DataFrame,
    stated_unit: str | None,
    selection: Selection,
    unit: str | None = "mm",
) -> Frequencies:
    """From a `lengths` table in `stated_unit`. Lengths are put in `unit`, or left as they are."""
    rows = selected(records, selection)
    numbers = rows["count"] if "count" in rows else pd.Series(1.0, rows.index)
    totals = numbers.groupby(rows["length"]).sum()
    notes = []
    if 0 in totals.index and selection.marks != "lower":
        if unmeasured := totals.loc[0]:
            notes.append(f"Animals with a length of 0 are left out: {unmeasured:,.0f}.")
        totals = totals.drop(0)
    if (totals > 0).sum() < _LEAST_CLASSES:
        raise InputError(
            f"A mixture needs animals in at least {_LEAST_CLASSES} length classes, and this "
            f"sample has them in {(totals > 0).sum()}."
        )
    if len(strays := _strays(totals)):
        notes.append(
            "Left out as slips, being far longer than all the rest: "
            f"{', '.join(f'{length:g}' for length in strays[:10])}."
        )
        totals = totals[totals.index < strays[0]]
    lengths, counts = totals.index.to_numpy(float), totals.to_numpy(float)
    marks: Marks = selection.marks or _likely_marks(rows)
    if np.isinf(lengths[-1]) and marks != "upper":
        raise InputError(f"The last length is Inf, so these are upper edges, not {MARKS[marks]}.")
    if "count" in rows and not selection.marks:
        notes.append(f"The lengths are taken to be the {MARKS[marks]} of their classes.")
    if selection.uneven:
        between = {"lower": lengths[1:], "upper": lengths[:-1]}
        edges = between.get(marks, (lengths[:-1] + lengths[1:]) / 2)
    else:
        step = _step(records["length"])
        edges, counts = _on_a_grid(lengths, counts, step, marks)
        if "count" in rows and records["length"].nunique() < 0.75 * len(counts):
            notes.append(
                f"Classes are taken to be {step:g} wide, and those that are not listed to be "
                "empty. If they differ in width, say that they are uneven."
            )
    if len(months := choices_in(rows).get("month", [])) > 1:
        notes.append(
            f"Samples from {len(months)} months are pooled. Animals grow between them, which "
            "widens each group: choose the month in which recruits arrive."
        )
    factor = conversion(LENGTH, stated_unit, unit)
    used = replace(selection, sex=selection.sex and sex_of(selection.sex), marks=marks)
    return Frequencies(edges * factor, counts, unit, used, tuple(notes))


def selected(records: pd.DataFrame, selection: Selection) -> pd.DataFrame:
    wanted = {
        "sex": selection.sex and sex_of(selection.sex),
        "year": selection.year,
        "month": selection.month,
    }
    for name, value in wanted.items():
        if value is None:
            continue
        if not (present := choices_in(records).get(name)):
            raise InputError(f"The table does not give the {name}, so it cannot be chosen.")
        if str(value) not in present:
            raise InputError(
                f"No chosen row has the {name} {quoted(str(value))}. They have "
                f"{', '.join(present[:40])}."
            )
        records = records[labels_of(records)[name].astype("str") == str(value)]
    return records


def _likely_marks(rows: pd.DataFrame) -> Marks:
    """An Inf is the upper edge of an open class only if it stands beside the longest length."""
    is_open = np.isinf(rows["length"])
    if not is_open.any():
        return "middle"
    is_longest = rows["length"] == rows["length"][~is_open].max()
    if (
        is_open & (is_longest.shift(1, fill_value=False) | is_longest.shift(-1, fill_value=False))
    ).any():
        return "upper"
    place = f" in row {rows['row'][is_open].iloc[0]:,}" if "row" in rows else ""
    raise InputError(
        f"The length{place} is infinite. Correct it, or say that lengths are upper edges."
    )


def _strays(totals: pd.Series) -> Array:
    """The odd 350 for 35.0, which no normal component could reach without ruining the rest."""
    seen = totals[(totals > 0) & np.isfinite(totals.index)]
    low, high = np.quantile(seen.index, [0.05, 0.95], weights=seen, method="inverted_cdf")
    far = seen[seen.index > high + 3 * (high - low)]
    is_rare = far.sum() <= max(1, 0.005 * seen.sum()) and len(seen) - len(far) >= _LEAST_CLASSES
    return far.index.to_numpy(float) if is_rare else np.empty(0)


def _step(lengths: pd.Series) -> float:
    """The widest class that fits. The last length has no say: a plus group need not be in step."""
    gaps = np.diff(np.unique(lengths[lengths > 0])[:-1])
    return max(int(np.gcd.reduce(np.round(gaps / _FINEST).astype(np.int64))), 1) * _FINEST


def _on_a_grid(lengths: Array, counts: Array, step: float, marks: Marks) -> tuple[Array, Array]:
    """Classes that are not listed are empty, and very narrow ones are joined."""
    if np.isinf(lengths[-1]):
        lengths = np.append(lengths[:-1], lengths[-2] + step)
    position = np.ceil((lengths - lengths[0]) / step - 1e-3).astype(np.int64)
    # Sized on the bulk of the animals, so that a long thin tail cannot coarsen every class.
    bulk = position[np.searchsorted(counts.cumsum(), 0.99 * counts.sum())]
    joined = bulk // _MOST_CLASSES + 1
    totals = np.bincount(np.minimum(position // joined, 2 * _MOST_CLASSES), counts)
    last_steps = np.arange(1, len(totals)) * joined - 1
    return lengths[0] + (last_steps + _WIDTHS_TO_UPPER_EDGE[marks]) * step, totals.astype(float)
