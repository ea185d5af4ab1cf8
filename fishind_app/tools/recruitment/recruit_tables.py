"""The table of spawners and recruits: as the cohort analysis writes it, and as it is read."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Spec
from fishind_app.tables.headings import words_of
from fishind_app.tables.kept import Kept
from fishind_app.tables.reading import Reading
from fishind_app.tools.recruitment.creep import BASE_YEAR, POWER
from fishind_app.tools.series import in_years, menus_by_role, one_series, only_one
from fishind_app.tools.tool import Export, Given
from fishind_app.units import quoted, spans

CATCHABILITY = "catchability"
NOTES = (POWER, BASE_YEAR, CATCHABILITY)


class Choice(Spec):
    series: str | None = option(None, "Species or series", blank="The only one")
    area: str | None = option(None, "Area", blank="The only one")


def as_export(yearly: pd.DataFrame, catch_unit: str, effort_unit: str) -> Export:
    """`yearly` has year, spawners, recruits, catch, effective_effort and the `NOTES`."""
    headings = {
        "year": "year",
        "spawners": "spawners (millions)",
        "recruits": "recruits (millions)",
        "catch": f"catch ({catch_unit})",
        "effective_effort": "effective_effort" + f" ({effort_unit})" * (effort_unit != "other"),
    }
    reading = Reading(
        kind="recruits",
        columns={name.removeprefix("effective_"): heading for name, heading in headings.items()},
        units={"year": "fishing year", "catch": catch_unit, "effort": effort_unit},
        decimal="point",
    )
    frame = yearly[[*headings, *NOTES]].rename(columns=headings)
    return Export("csv", "Spawners and recruits", frame, reading)


def yearly_rows(given: Given, choice: Choice) -> tuple[pd.DataFrame, list[str]]:
    """One stock's rows with all their columns, by rising year, or by row if there are no years."""
    table, cautions = given.tables["recruits"], list[str]()
    rows = table.records
    if "year" in table.reading.roles:
        dated, cautions = in_years(table, given.basis)
        rows = rows.loc[dated.index].assign(year=dated["year"])
    if "series" in rows and len(rows) > 2 and rows["series"].nunique() == len(rows):
        # A column headed "stock" may well be the stock's size.
        rows, heading = rows.drop(columns="series"), quoted(table.reading.columns["series"])
        cautions.append(f"{heading} differs in every row, so it is not taken to name a series.")
    if POWER in rows:
        cautions.append(
            "Spawners and recruits are estimates from a cohort analysis, and rest on its "
            "assumptions. Its creep is already in them, and in the table’s effort."
        )
    rows = only_one(one_series(rows, choice.series), "area", choice.area, "area")
    if rows.empty:
        raise InputError(f"No row of {quoted(table.title, 80)} has a year.")
    rows = rows.set_index("year" if "year" in rows else "row").sort_index()
    if repeated := rows.index[rows.index.duplicated()].unique().tolist():
        raise InputError(
            f"{quoted(table.title, 80)} has more than one row for {spans(repeated)}. Each year "
            "needs just one."
        )
    return rows, cautions


def pairing_column(table: Kept) -> str | None:
    """A spawning year before each row's own shows that parents and their recruits share a row."""
    for name in table.other_columns:
        if words_of(name) == ["spawning", "year"]:
            # A split year, such as 2004/05, is kept as text.
            years = table.records[name].astype("str").str.extract(r"^(\d+)")[0].astype(float)
            if not (years >= table.records.get("year", np.inf)).any():
                return name
    return None


def stock_menus(given: Given) -> Mapping[str, Sequence[str]]:
    return menus_by_role(given.tables.get("recruits"), series="series", area="area")


def unit_of(table: Kept, role: str) -> str:
    """Spawners and recruits are indices, in whatever units they came in."""
    heading = table.reading.columns.get(role, "")
    return "millions" if "million" in heading.casefold() else "index units"


def effort_unit_of(table: Kept) -> str:
    unit = table.reading.units.get("effort", "other")
    return "units of effort" if unit == "other" else unit
