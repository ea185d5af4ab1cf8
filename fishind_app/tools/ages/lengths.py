"""Lengths that cannot be right. One slip of a decimal point is enough to bend a growth curve."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.tools.ages.reading import fish_in_words
from fishind_app.units import number, quoted

_DOUBTFUL_RATIO, _IMPOSSIBLE_RATIO = 2, 5  # an inch is 2.54 cm, and a cm 10 mm
_STRAY_SDS, _STRAY_RATIO, _FEWEST_FISH = 6, 2, 10


def sound_lengths(rows: pd.DataFrame, name: str) -> tuple[pd.Series, list[str]]:
    """With those that cannot be used left blank."""
    is_unusable = (rows["length"] == 0) | np.isinf(rows["length"])
    rows = rows.assign(length=rows["length"].mask(is_unusable))
    known = rows.dropna(subset=["age", "length"])
    known = known.assign(age=np.floor(known["age"]))
    cautions = [*_mixed_units(known, name)]
    is_stray = pd.Series(False, rows.index) if cautions else _strays(rows, known)
    for lost, why in (
        (rows[is_unusable], "of zero or with no upper edge"),
        (rows[is_stray], "far from all others of their age"),
    ):
        if len(lost):
            cautions.append(
                f"Counted as not measured, for a length {why}: "
                f"{fish_in_words(lost['count'].sum())}, first in row {lost['row'].iloc[0]:,}."
            )
    return rows["length"].mask(is_stray), cautions


def _mixed_units(known: pd.DataFrame, name: str) -> Iterator[str]:
    known = known[known["age"] > 0]  # the young of the year may double between two surveys
    logs = np.log(known["length"])
    for_age = logs - logs.groupby(known["age"]).transform("mean")
    for role in ("year", "area"):
        groups = for_age.groupby(known[role], observed=True)
        usual = groups.median()[groups.size() >= _FEWEST_FISH]
        if len(usual) < 2 or (ratio := float(np.exp(np.ptp(usual)))) < _DOUBTFUL_RATIO:
            continue
        long, short = (
            at if role == "year" else quoted(str(at)) for at in (usual.idxmax(), usual.idxmin())
        )
        doubt = (
            f"In {name}, fish of one age are {number(ratio, 2)} times as long in {long} as in "
            f"{short}. Check that all the lengths are in one unit."
        )
        if ratio > _IMPOSSIBLE_RATIO:
            raise InputError(doubt)
        yield doubt


def _strays(rows: pd.DataFrame, known: pd.DataFrame) -> pd.Series:
    """Far out both in proportion and against the usual spread, so that no real fish is."""
    at_age = known.groupby("age")["length"]
    usual = at_age.transform("median").where(at_age.transform("size") >= _FEWEST_FISH)
    apart = (known["length"] - usual).abs()
    spread = 1.4826 * np.maximum(apart.groupby(known["age"]).transform("median"), apart.median())
    is_far = (apart > _STRAY_SDS * spread) & (
        np.abs(np.log(known["length"] / usual)) > np.log(_STRAY_RATIO)
    )
    # An unaged fish, or one of a rare age, can only be set against the longest of the rest.
    longest = known["length"][~is_far].quantile(0.99) if usual.notna().any() else np.inf
    return is_far.reindex(rows.index, fill_value=False) | (rows["length"] > 3 * longest)
