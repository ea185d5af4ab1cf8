"""The grid of each record, by its name or its position, and of each row in a table of grids."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from fishind_app.errors import InputError
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, Spec, fault
from fishind_app.indicators.grounds.positions import (
    MINUTES_AROUND,
    Codes,
    centres,
    squares,
    unbroken,
)
from fishind_app.tables.kept import Kept
from fishind_app.tables.reading import Reading
from fishind_app.tools.tool import Need

NOWHERE = -1


class NeedWithPlaces(Need):
    """Met only by a table that has areas or positions."""

    def is_met_by(self, reading: Reading) -> bool:
        roles = {*reading.roles}
        return super().is_met_by(reading) and (
            "area" in roles or {"latitude", "longitude"} <= roles
        )


class Gridded(Spec):
    grids_by: Literal["names", "positions"] | None = option(
        None, "Grids are told by", "Names are those in the Area column.",
        blank="What the tables have", choices={"names": "Names", "positions": "Positions"},
    )  # fmt: skip
    grid_minutes: Number = option(
        6.0, "Grid size (minutes)", "For positions. 60 minutes make a degree.", ge=0.5, le=600
    )

    @model_validator(mode="after")
    def _fit_the_globe(self) -> Self:
        if abs((count := MINUTES_AROUND / self.grid_minutes) - round(count)) > 1e-6:
            raise fault("grid_minutes", "must divide 360° evenly, as 1, 5, 6, 10, 30 and 60 do")
        return self


@dataclass(frozen=True)
class Places:
    grids: pd.DataFrame  # grid (its name), latitude and longitude, for each that has a record
    of_rows: Codes  # each record's row in `grids`, or NOWHERE
    of_table: Codes  # likewise for the table of grids
    minutes: float | None  # None for named grids
    cautions: tuple[str, ...] = ()

    @property
    def told_by(self) -> str:
        return "position" if self.minutes else "area"


def has_position(rows: pd.DataFrame) -> pd.Series:
    """0°, 0° is what loggers write when they have none."""
    if "latitude" not in rows or "longitude" not in rows:
        return pd.Series(False, rows.index)
    both = rows[["latitude", "longitude"]]
    return both.notna().all(axis=1) & (both != 0).any(axis=1)


def _names(rows: pd.DataFrame) -> pd.Series:
    if "area" not in rows:
        return pd.Series(np.nan, rows.index, dtype="str")
    return rows["area"].astype("str")


def locate(rows: pd.DataFrame, table: Kept | None, options: Gridded) -> Places:
    """Unless told, names are used where a table of grids shares them, or positions are few."""
    listed = table.records if table else rows.iloc[:0]
    names = _names(rows).dropna().drop_duplicates().str.casefold()
    is_placed = bool(has_position(rows).any())
    is_shared = names.isin(_names(listed).str.casefold()).any()
    can_bin = is_placed and (table is None or has_position(listed).any())
    are_few = table is None and has_position(rows).sum() < _names(rows).count() / 2
    by = options.grids_by or ("positions" if can_bin and not (is_shared or are_few) else "names")
    if names.empty and not is_placed:
        raise InputError("The catches need a column for the area, or for latitude and longitude.")
    if by == "names" and names.empty and not options.grids_by:
        raise InputError(
            "The catches have positions and no areas, and the table of grids has only names. "
            "Add each grid's latitude and longitude to it."
        )
    if by == "names" and names.empty:
        raise InputError("The settings", {"grids_by": "cannot be names: the catches have no areas"})
    if by == "positions" and not can_bin:
        whose = "the table of grids has" if is_placed else "the catches have"
        raise InputError("The settings", {"grids_by": f"cannot be positions: {whose} none"})
    if by == "positions":
        return _binned(rows, listed, options.grid_minutes)
    doubt = "Grids are matched by their names, though both tables also have positions."
    return replace(
        _named(rows, listed), cautions=(doubt,) * bool(table and can_bin and not options.grids_by)
    )


def _named(rows: pd.DataFrame, listed: pd.DataFrame) -> Places:
    of_rows, names = _names(rows).factorize(sort=True)
    of_table = names.str.casefold().get_indexer(pd.Index(_names(listed).str.casefold()))
    grids = pd.DataFrame({"grid": names, "latitude": np.nan, "longitude": np.nan})
    for source, codes in ((rows, of_rows), (listed, of_table)):  # the table has the last word
        if (known := has_position(source).to_numpy() & (codes != NOWHERE)).any():
            at = source.loc[known, ["latitude", "longitude"]]
            middle = at.assign(longitude=unbroken(at["longitude"])).groupby(codes[known]).median()
            grids.update(
                middle.assign(longitude=((middle["longitude"] + 180) % 360 - 180).round(6))
            )
    return Places(grids, of_rows, of_table, None)


def _binned(rows: pd.DataFrame, listed: pd.DataFrame, minutes: float) -> Places:
    def squares_of(source: pd.DataFrame, shift: float = 0) -> Codes:
        at = source.reindex(columns=["latitude", "longitude"])[has_position(source)] + shift
        return squares(at["latitude"], at["longitude"], minutes)

    fished = pd.Index(np.unique(squares_of(rows)))

    def codes(source: pd.DataFrame) -> Codes:
        found = np.full(len(source), NOWHERE)
        found[has_position(source)] = fished.get_indexer(pd.Index(squares_of(source)))
        return found

    latitude, longitude = centres(fished.to_numpy(), minutes)
    places = 2 if minutes >= 6 else 3
    names = [
        f"{abs(y):.{places}f}°{'NS'[y < 0]} {abs(x):.{places}f}°{'EW'[x < 0]}"
        for y, x in zip(latitude.tolist(), longitude.tolist(), strict=True)
    ]
    grids = pd.DataFrame({"grid": names, "latitude": latitude, "longitude": longitude})
    cautions = []
    if (squares_of(listed) != squares_of(listed, -0.001)).any():
        cautions.append(
            f"Some positions in the table of grids lie on the edge of a {minutes:g}-minute grid, "
            "and are taken for the grid to their north or east. Give centres, and check the size."
        )
    return Places(grids, codes(rows), codes(listed), minutes, tuple(cautions))
