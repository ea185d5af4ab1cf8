"""Choosing part of a table, and placing its rows in fishing years."""

from collections.abc import Sequence

import pandas as pd

from fishind_app.assessment.fitting.tabled import placed
from fishind_app.errors import InputError
from fishind_app.fishery.basis import Basis
from fishind_app.tables.kept import Kept
from fishind_app.tables.kinds import MASS
from fishind_app.units import counted, quoted

_MOST_IN_A_MENU = 300


def values_of(table: Kept, role: str) -> list[str]:
    """For a menu: its species, areas or sexes."""
    if role not in table.reading.roles:
        return []
    return sorted(table.records[role].dropna().astype("str").unique())[:_MOST_IN_A_MENU]


def only(rows: pd.DataFrame, role: str, names: Sequence[str | None], option: str) -> pd.DataFrame:
    """The rows with one of these names, in any letter case. With no names, all of them."""
    if not (wanted := [name for name in names if name]):
        return rows
    found = rows[role].astype("str") if role in rows else pd.Series(dtype="str")
    for name in wanted:
        if not (found.str.casefold() == name.casefold()).any():
            known = ", ".join(map(quoted, found.dropna().unique()[:20])) or "none"
            cause = f"names {quoted(name)}, which is not in the table. It has {known}"
            raise InputError("The settings", {option: cause})
    return rows[found.str.casefold().isin([name.casefold() for name in wanted])]


def one_series(rows: pd.DataFrame, name: str | None, option: str = "series") -> pd.DataFrame:
    """Species are never added up unasked."""
    if not name and "series" in rows and rows["series"].nunique() > 1:
        known = ", ".join(map(quoted, rows["series"].dropna().unique()[:20]))
        raise InputError("The settings", {option: f"is needed, because the table has {known}"})
    return only(rows, "series", [name], option)


def in_years(table: Kept, basis: Basis) -> tuple[pd.DataFrame, list[str]]:
    """As `placed` gives them, less those with no year, of which it warns."""
    rows = placed(table, basis)
    undated = int(rows["year"].isna().sum())
    cautions = [f"{counted(undated, 'row')} with no fishing year are left out."] * bool(undated)
    return rows.dropna(subset="year").astype({"year": int}), cautions


def tonnes_per_unit(table: Kept) -> float:
    if not (kg := MASS.get(table.reading.units.get("catch", ""))):
        raise InputError(
            f"The catches in {quoted(table.title, 80)} must be weights with a known unit. On the "
            "command line, give one such as --unit catch=t."
        )
    return kg / 1000
