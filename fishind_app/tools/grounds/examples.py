"""Simulated fisheries, with what is true of them."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from fishind_app.indicators.grounds.concentration import most_productive
from fishind_app.tables.kept import Kept
from fishind_app.tools.tool import table_of

_YEARS = np.arange(2008, 2024)
_DAYS_A_YEAR, _VESSELS = 900, 12
_NORTH, _EAST, _SIDE = 9, 14, 0.1  # grids, and their size in degrees
_CORNER = (-14.6, 136.8)


@dataclass(frozen=True)
class Simulated:
    logbook: Kept
    grids: Kept
    productive_grids: pd.Series  # by year: those that make 80% of the expected catch
    catch_t: pd.DataFrame  # by year and species


@cache
def shrinking_grounds() -> Simulated:
    """A fleet leaves its eastern ground. It lands two species as one."""
    rng = np.random.default_rng(6)
    row, column = np.divmod(np.arange(_NORTH * _EAST), _EAST)

    def ground(north: float, east: float, reach: float) -> np.ndarray:
        return np.exp(-((row - north) ** 2 + (column - east) ** 2) / (2 * reach**2))

    weights = ground(5, 3, 1.4) + np.outer(
        np.linspace(1, 0, len(_YEARS)) ** 1.5, ground(3, 10, 1.7)
    )
    weights /= weights.sum(axis=1, keepdims=True)
    grid = np.concatenate([rng.choice(len(row), _DAYS_A_YEAR, p=chances) for chances in weights])
    year, turn = np.divmod(np.arange(len(grid)), _DAYS_A_YEAR)
    starts = pd.to_datetime([f"{y}-08-01" for y in _YEARS])
    within = rng.beta(3, 3, (2, len(grid)))  # trawling favours the middle of a grid
    catch = rng.lognormal(5, 0.2, len(_YEARS))[year] * rng.gamma(4, 1 / 4, len(grid))
    logbook = pd.DataFrame({
        "date": starts[year] + pd.to_timedelta(turn // _VESSELS, "D"),
        "vessel": [f"V{n % _VESSELS + 1}" for n in turn],
        "catch": catch.round(1),
        "effort": 1,
        "latitude": (_CORNER[0] + (row[grid] + within[0]) * _SIDE).round(4),
        "longitude": (_CORNER[1] + (column[grid] + within[1]) * _SIDE).round(4),
    })  # fmt: skip

    inshore = np.clip(1.1 - column / 11, 0.05, 0.95).round(2)
    grids = pd.DataFrame({
        "latitude": (_CORNER[0] + (row + 0.5) * _SIDE).round(2),
        "longitude": (_CORNER[1] + (column + 0.5) * _SIDE).round(2),
        "Inshore": inshore,
        "Offshore": (1 - inshore).round(2),
    })[column < _EAST - 2]  # fmt: skip
    long = grids.melt(["latitude", "longitude"], var_name="series", value_name="species_share")
    part = rng.beta(10 * inshore[grid], 10 * (1 - inshore[grid]))
    truth = pd.DataFrame({"Inshore": catch * part, "Offshore": catch * (1 - part)}) / 1000
    return Simulated(
        table_of(logbook, "Logbook", "records", catch="kg", effort="days"),
        table_of(long, "Grids", "grids", species_share="fraction"),
        pd.Series([most_productive(chances).sum() for chances in weights], _YEARS),
        truth.groupby(_YEARS[year]).sum(),
    )


def one_source_of_recruits() -> tuple[Kept, pd.Series]:
    """Monthly catches in four areas, and the true spawners in the only one whose larvae survive."""
    rng, years = np.random.default_rng(6), np.arange(1998, 2024)
    areas = {"Bay": 0.15, "Channel": 0.25, "Offshore": 0.35, "Shoals": 0.25}
    recruits, rows, spawners = 1.0, [], []
    for year in years:
        power = 1.03 ** (year - years[0])
        left = dict(zip(areas, recruits**0.3 * rng.lognormal(0, 0.45, len(areas)), strict=True))
        for area, size in areas.items():
            for month in range(3, 12):
                days = round(size * (500 if month < 8 else 150) * rng.uniform(0.85, 1.15) / power)
                stock = 300 * recruits if month < 8 else 120 * left[area]
                catch = days * power * stock * rng.lognormal(0, 0.1) / 1000
                rows.append((year, month, area, round(catch, 2), days))
        spawners.append(left["Bay"])
        recruits = 2.5 * left["Bay"] / (1.5 + left["Bay"]) * rng.lognormal(0, 0.2)
    frame = pd.DataFrame(rows, columns=["year", "month", "area", "catch", "effort"])
    table = table_of(frame, "Monthly catches", "catches", catch="t", effort="days")
    return table, pd.Series(spawners, years)
