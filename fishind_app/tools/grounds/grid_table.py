"""What a table of grids says of the grids that were fished."""

import re

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.indicators.grounds.concentration import Mask
from fishind_app.indicators.grounds.split import ROUNDING
from fishind_app.tables.kept import Kept
from fishind_app.tables.kinds import FRACTION
from fishind_app.tools.grounds.places import NOWHERE, Places
from fishind_app.units import listed, number, quoted

_FLAGS = {
    **dict.fromkeys(["yes", "y", "true", "t", "1", "x", "in", "inside", "effective"], True),
    **dict.fromkeys(["no", "n", "false", "f", "0", "out", "outside"], False),
}
_SAYS_SHARE = r"(?i)(?<![^\W_])(share|proportion|prop|fraction|percent(age)?|pct)(?![^\W_])|%"


def _fished(table: Kept, places: Places) -> pd.DataFrame:
    rows = table.records[["row", *table.reading.roles]].assign(grid=places.of_table)
    if (rows := rows[rows["grid"] != NOWHERE]).empty:
        check = "the grid size and the signs of the positions" if places.minutes else "their names"
        raise InputError(
            f"No grid in {quoted(table.title, 80)} is among those of the catches, such as "
            f"{quoted(places.grids['grid'].iloc[0])}. Check {check}."
        )
    return rows


def _require_one(
    rows: pd.DataFrame, keys: list[str], role: str, what: str, table: Kept, places: Places
) -> None:
    clash = rows[rows.groupby(keys, observed=True)[role].transform("nunique") > 1]
    if len(clash):
        first = clash.merge(clash[keys].head(1)).drop_duplicates(role)
        advice = " If they are different grids, choose a smaller grid size." * bool(places.minutes)
        raise InputError(
            f"In {quoted(table.title, 80)}, rows {listed(map(str, first['row'][:2]))} give "
            f"{quoted(places.grids['grid'][first['grid'][0]])} different {what}.{advice}"
        )


def flagged(table: Kept, places: Places) -> Mask:
    """For each grid. One that is blank, or not listed, is not flagged."""
    rows = _fished(table, places).dropna(subset="spawning_ground")
    words = rows["spawning_ground"].astype("str")
    rows["flag"] = words.str.casefold().map(_FLAGS)
    if (is_odd := rows["flag"].isna()).any():
        raise InputError(
            f"In {quoted(table.title, 80)}, row {rows['row'][is_odd].iloc[0]} marks spawning "
            f"ground with {quoted(words[is_odd].iloc[0])}. Write yes or no."
        )
    _require_one(rows, ["grid"], "flag", "marks for spawning ground", table, places)
    return places.grids.index.isin(rows["grid"][rows["flag"].astype(bool)])


def species_shares(table: Kept, places: Places) -> tuple[pd.DataFrame, list[str]]:
    """As fractions, by grid and species. A grid that has none has zeros."""
    title, rows = quoted(table.title, 80), _fished(table, places)
    if (rows := rows.dropna(subset=["series", "species_share"])).empty:
        raise InputError(f"{title} has no shares for any grid that was fished.")
    rows["series"] = rows["series"].astype("str")
    _require_one(rows, ["grid", "series"], "species_share", "shares of one species", table, places)
    shares = rows.groupby(["grid", "series"])["species_share"].first().unstack(fill_value=0)
    totals, cautions = shares.sum(axis=1), []
    seem = "%" if totals[totals > 0].median() > 2 else "fraction"
    unit = table.reading.units.get("species_share", seem)
    if unit == "%" and totals.max() <= 1 + ROUNDING:
        raise InputError(
            f"The shares in {title} are read as %, but no grid's add up to more than 1. Set their "
            "unit to fraction."
        )
    if "species_share" not in table.reading.units and unit == "%":
        cautions.append(f"The shares in {title} have no unit, and are taken for percentages.")
    size = FRACTION[unit] or 1
    if (is_over := totals * size > 1 + ROUNDING).any():
        grid = int(totals.index[is_over][0])
        advice = "Give shares, and not counts or weights."
        if unit != seem:
            advice = "If they are percentages, set their unit to %."
        raise InputError(
            f"In {title}, the shares of {listed(map(quoted, shares.columns[:6]))} in "
            f"{quoted(places.grids['grid'][grid])} add up to {number(totals[grid])}, which is over "
            f"{1 / size:g}. {advice}"
        )
    if table.reading.across:
        bare = [re.sub(_SAYS_SHARE, "", name).strip(" _.-()[]") for name in shares.columns]
        if all(bare) and len({*bare}) == len(bare):
            shares.columns = pd.Index(bare)
    return (shares * size).reindex(np.arange(len(places.grids)), fill_value=0), cautions
