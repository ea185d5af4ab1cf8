"""Rows and columns that add up others, and would count the same catch twice."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fishind_app.tables.values import by_spelling

_SUM = r"(?:grand |sub ?-?)?tota(?:ls?|les|ux|al)|sum|summe|gesamt"
_WORD = rf"{_SUM}|mean|average|avg"
# What can be nothing else, and what might also be a name, such as the vessel Total Eclipse.
_PLAINLY = rf"(?i)(?:{_WORD}|all years)[ :]*(?:(?:for )?[\d(].*)?|\d.* (?:{_SUM}):?"
_PERHAPS = rf"(?i)\b(?:{_WORD}|all|annual|overall|combined)\b"
_ROUNDING = 0.01


def is_total_heading(heading: str) -> bool:
    return bool(re.search(_PERHAPS, heading.replace("_", " ")))


def is_plainly_total(labels: pd.Series) -> pd.Series:
    return labels.str.fullmatch(_PLAINLY)


def find_totals(
    labels: pd.DataFrame, values: pd.DataFrame, amount: str, across: str | None, roles: list[str]
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """The rows that are totals, and those that are only labelled like one.

    `labels` holds the text of every column that may carry such a label. A label marks totals if
    its rows add up the others, or if it plainly says so where a vessel or an area should be.
    """
    plain, label = np.zeros(len(values), dtype=bool), np.full(len(values), "", dtype=object)
    for name, cells in labels.items():
        perhaps = by_spelling(cells, lambda text: text.str.contains(_PERHAPS)).to_numpy()
        if perhaps.any() and not perhaps.all():
            label[perhaps] = cells[perhaps]
            plain |= by_spelling(cells, is_plainly_total).to_numpy() & (name in roles)
    if not (labelled := label != "").any():
        return labelled, labelled

    rows = pd.DataFrame({"amount": values[amount].array, "label": label})
    rows["part"] = rows["amount"].mask(labelled)
    rows["year"] = values["year"].fillna(0).array if "year" in values else 0
    rows["column"] = values[across].array if across else 0
    is_new_row = ~values.index.duplicated()
    rows["after"] = np.cumsum(labelled & is_new_row)
    rows["before"] = rows["after"] - labelled
    groups: tuple[list[str], ...] = (["before"], ["after"], ["year"], [])
    sums = [
        rows.groupby(["column", *keys], dropna=False)["part"].transform("sum") for keys in groups
    ]
    adds_up = np.any([np.isclose(rows["amount"], total, _ROUNDING) for total in sums], axis=0)
    by_label = pd.Series(adds_up).groupby(label).transform("mean").to_numpy() >= 0.8
    # A year that has only its total, from before the detail was kept, needs that total.
    is_alone = (rows.groupby("year")["part"].transform("count") == 0) & (rows["year"] > 0)
    totals = labelled & (plain | by_label) & ~is_alone.to_numpy()
    named_so = rows["label"].astype("str").str.contains(rf"(?i)\b(?:{_SUM})\b").to_numpy()
    return totals, named_so & ~totals & ~is_alone.to_numpy()
