"""Choosing part of a table, and placing its rows in fishing years."""

from collections.abc import Sequence

import pandas as pd

from fishind_app.assessment.fitting.tabled import of_week_numbers, placed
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


def menus_by_role(table: Kept | None, **roles: str) -> dict[str, Sequence[str]]:
    """For each option that is named, the values of its role."""
    return {name: values_of(table, role) if table else [] for name, role in roles.items()}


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


def only_one(rows: pd.DataFrame, role: str, name: str | None, option: str) -> pd.DataFrame:
    if not name and role in rows and rows[role].nunique() > 1:
        known = ", ".join(map(quoted, rows[role].dropna().unique()[:20]))
        raise InputError("The settings", {option: f"is needed, because the table has {known}"})
    return only(rows, role, [name], option)


def one_series(rows: pd.DataFrame, name: str | None, option: str = "series") -> pd.DataFrame:
    """Species are never added up unasked."""
    return only_one(rows, "series", name, option)


def some_series(rows: pd.DataFrame, names: Sequence[str], cautions: list[str]) -> pd.DataFrame:
    if not names:
        return one_series(rows, None)
    wanted = only(rows, "series", names, "series")
    if unnamed := int(rows["series"].isna().sum()):
        cautions.append(
            f"No species or series is named in {counted(unnamed, 'row')}, whose catch is left out."
        )
    return wanted


def in_years(table: Kept, basis: Basis) -> tuple[pd.DataFrame, list[str]]:
    """As `placed` gives them, less those with no year, of which it warns."""
    rows = placed(table, basis)
    undated = int(rows["year"].isna().sum())
    cautions = [f"The fishing year is unknown in {counted(undated, 'row')}, left out."] * bool(
        undated
    )
    if "week" in table.reading.roles and "month" not in table.reading.roles:
        cautions += of_week_numbers(table, basis)
    return rows.dropna(subset="year").astype({"year": int}), cautions


def catch_unit_of(table: Kept) -> tuple[str, float]:
    """The unit in which its catches are reported, and the factor that takes them to it."""
    unit = table.reading.units.get("catch", "")
    if kg := MASS.get(unit):
        return "t", kg / 1000
    return "animals" if unit == "animals" else "units", 1
