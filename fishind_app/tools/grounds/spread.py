"""A logbook summed by year and by grid, with its indicators of concentration."""

from dataclasses import dataclass
from typing import cast

import numpy as np
import pandas as pd

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, Spec, Whole
from fishind_app.indicators.grounds.concentration import Grounds, aggregation, grounds
from fishind_app.indicators.grounds.positions import recorded_to, squares
from fishind_app.tools.grounds.fishing import Fishing, Selection, Targeting
from fishind_app.tools.grounds.places import NOWHERE, Gridded, Places
from fishind_app.tools.recruitment.creep import Creep
from fishind_app.units import counted, share, spans

_MEASURES = "What is measured"


class _Map(Spec):
    map_year: str | None = option(None, "Year to map", blank="All years")


class Options(Targeting, Creep, Gridded, Selection, _Map):
    top_share: Number = option(
        80.0, "Share of the catch (%)", "That the most productive grids make.", ge=1, le=100,
        section=_MEASURES,
    )  # fmt: skip
    over_days: Number = option(
        10.0, "Days a year", "The most visited grids have more than this.", ge=0, section=_MEASURES
    )
    recent_years: Whole = option(
        5, "Recent years", "Today’s grounds were most visited in any of them.", ge=1, le=500,
        section=_MEASURES,
    )  # fmt: skip
    cells_across: Whole = option(
        6, "Cells across a grid", "For aggregation within grids.", ge=2, le=60, section=_MEASURES
    )


@dataclass(frozen=True)
class Spread:
    years: pd.DataFrame
    grids: pd.DataFrame  # amounts are for the mapped year, or for all
    grounds: Grounds
    map_year: int | None
    cell_minutes: float | None  # None where aggregation cannot be measured
    cautions: tuple[str, ...]


def spread_of(fishing: Fishing, places: Places, options: Options) -> Spread:
    """`places` has a grid for each of the rows, all of which are targeted."""
    rows, cautions = fishing.rows.assign(grid=places.of_rows), list[str]()
    if (is_lost := rows["grid"] == NOWHERE).any():
        lost = rows["catch"][is_lost].sum() / (rows["catch"].sum() or 1)
        cautions.append(
            f"There is no {places.told_by} in {counted(int(is_lost.sum()), 'record')}, left out "
            f"with {share(lost)} of the catch."
        )
    rows = rows[~is_lost]
    if not fishing.effort_unit:
        rows["effort"] = rows["days"]
    elif blank := int(rows["effort"].isna().sum()):
        cautions.append(f"Effort is blank in {counted(blank, 'record')}, so it is undercounted.")
    place, years = pd.factorize(rows["year"], sort=True)

    def summed(column: str) -> Array:
        sums = np.zeros((len(years), len(places.grids)))
        np.add.at(sums, (place, rows["grid"].to_numpy()), rows[column].fillna(0).to_numpy())
        return sums

    catch, effort, days = summed("catch"), summed("effort"), summed("days")
    found = grounds(
        years, catch, effort, days, options.top_share / 100, options.over_days, options.recent_years
    )
    map_year = _map_year(options.map_year, years.tolist())
    shown = np.asarray(years == map_year if map_year else years > 0)
    effective = effort * options.power(years)[:, None]
    cell_minutes = _cell_size(rows, places, options, cautions)
    by_year = by_grid = pd.Series(dtype=float)
    if cell_minutes:
        rows["cell"] = squares(rows["latitude"], rows["longitude"], cell_minutes)
        cells = options.cells_across**2
        by_year = _aggregation(rows, ["year", "grid"], cells).groupby("year").mean()
        by_grid = _aggregation(rows[shown[place]], ["grid"], cells)

    left = found.last_year[np.isfinite(found.discovery_year)]
    follows = np.diff(years, prepend=0) == 1
    yearly = pd.DataFrame({
        "year": years,
        "catch": catch.sum(axis=1),
        "effort": effort.sum(axis=1),
        "effective_effort": effective.sum(axis=1),
        "grids_fished": found.fished.sum(axis=1),
        "grids_productive": found.productive.sum(axis=1),
        "grids_visited": found.visited.sum(axis=1),
        "discovered": [(found.discovery_year == year).sum() for year in years],
        "abandoned": pd.array([*((left == year).sum() for year in years[:-1]), None], "Int64"),
        "current_share": found.current_share,
        "correlation": np.where(follows, [np.nan, *found.correlation.diagonal(1)], np.nan),
        "aggregation": by_year.reindex(years).to_numpy(),
    })  # fmt: skip
    grids = places.grids.assign(
        catch=catch[shown].sum(axis=0),
        effort=effort[shown].sum(axis=0),
        effective_effort=effective[shown].sum(axis=0),
        days=days[shown].sum(axis=0),
        aggregation=by_grid.reindex(places.grids.index),
        **{
            key: pd.Series(getattr(found, key)).astype("Int64")
            for key in ("first_year", "discovery_year", "last_year")
        },
        current=found.current,
    )
    return Spread(yearly, grids, found, map_year, cell_minutes, tuple(cautions))


def _map_year(typed: str | None, years: list[int]) -> int | None:
    if typed and typed not in map(str, years):
        raise InputError("The settings", {"map_year": f"must be one with records: {spans(years)}"})
    return int(typed) if typed else None


def _cell_size(
    rows: pd.DataFrame, places: Places, options: Options, cautions: list[str]
) -> float | None:
    """Rounded positions pile up in some cells, which would pass for aggregation."""
    if not places.minutes:
        return None
    size = places.minutes / options.cells_across
    step = recorded_to(rows["latitude"], rows["longitude"])
    rounded = f"Most positions are rounded to {step:g} minutes"
    if step > size * 1.001:
        cautions.append(
            f"{rounded}, too coarse for aggregation in {size:.3g}-minute cells. Larger grids, "
            "or fewer cells across each, would allow it."
        )
        return None
    if step > size / 5 and abs(size / step - round(size / step)) > 0.01:
        cautions.append(
            f"{rounded}, which fills {size:.3g}-minute cells unevenly and raises aggregation."
        )
    return size


def _aggregation(rows: pd.DataFrame, keys: list[str], cells: int) -> pd.Series:
    """Of records, since only counts give 0 at random: hours or traps would scale the index."""
    counts = cast(pd.Series, rows.groupby([*keys, "cell"])["records"].sum())
    total, squared = counts.groupby(keys).sum(), (counts**2).groupby(keys).sum()
    return pd.Series(aggregation(total, squared, cells), total.index)
