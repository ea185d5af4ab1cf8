"""A mixed catch split between species, by each grid's shares."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.figures.grounds import yearly_lines
from fishind_app.fishery.basis import Basis
from fishind_app.indicators.grounds.concentration import Mask
from fishind_app.indicators.grounds.split import allocations
from fishind_app.reports.tables import Table
from fishind_app.tables.reading import Reading
from fishind_app.tools.grounds.examples import shrinking_grounds
from fishind_app.tools.grounds.fishing import (
    Fishing,
    Selection,
    Targeting,
    menus_of,
    raised_effort,
    read_fishing,
)
from fishind_app.tools.grounds.grid_table import species_shares
from fishind_app.tools.grounds.places import NOWHERE, Gridded, NeedWithPlaces, Places, locate
from fishind_app.tools.recruitment.creep import Creep, is_effective
from fishind_app.tools.tool import Example, Export, Findings, Given, Need, Part, Tool
from fishind_app.tools.written import cell, entries
from fishind_app.units import counted, listed, number, quoted, share

NOT_SPLIT = "Not split"
_MOST_LISTED, _MOST_NAMED = 100, 4
_MOST_AS_MINOR = 0.25  # of a species' catch in a year


class Options(Targeting, Creep, Gridded, Selection):
    pass


def _run(given: Given, options: Options, truth: pd.DataFrame | None) -> Findings:
    table = given.tables["catches"]
    of_creep = options.once_only(table)
    fishing = read_fishing(table, given.basis, options, options)
    places = locate(fishing.rows, given.tables["grids"], options)
    shares, cautions = species_shares(given.tables["grids"], places)
    if NOT_SPLIT in shares:
        raise InputError(f"{quoted(NOT_SPLIT)} cannot be the name of a species. Leave it out.")
    rows = fishing.rows.assign(grid=places.of_rows, effort=raised_effort(fishing, cautions))
    # A last row with no shares is the one that NOWHERE picks.
    of_catch, of_effort = allocations(np.vstack([shares, np.zeros(shares.shape[1])]))
    sums = rows.groupby(["year", "month", "grid"])[["catch", "effort"]].sum(min_count=1)
    grid, names = (
        sums.index.get_level_values("grid"),
        pd.Index([*shares, NOT_SPLIT], name="species"),
    )
    split = {
        key: pd.DataFrame(sums[[key]].to_numpy() * parts[grid], sums.index, names)
        for key, parts in (("catch", of_catch), ("effort", of_effort))
    }
    if fishing.effort_unit:
        cautions += _of_minor_catch(split["catch"], of_effort[grid] == 0)
    unsplit = _unsplit(split["catch"][NOT_SPLIT], places)
    monthly = pd.DataFrame(
        {
            key: part.groupby(["year", "month"]).sum(min_count=1).stack()
            for key, part in split.items()
        }
    ).reset_index()
    if not any((part[NOT_SPLIT] > 0).any() for part in split.values()):
        monthly = monthly[monthly["species"] != NOT_SPLIT]
    monthly["effective_effort"] = monthly["effort"] * options.power(monthly["year"])
    yearly = monthly.drop(columns="month").groupby(["year", "species"], sort=False).sum(min_count=1)
    totals = yearly["catch"].groupby("species").sum()
    lost = totals.get(NOT_SPLIT, 0) / totals.sum()
    if lost:
        cautions.append(
            f"{number(totals[NOT_SPLIT])} {fishing.catch_unit}, or {share(lost)} of the catch, has "
            f"no {places.told_by} or is from grids whose shares are missing or short of a whole. "
            f"It is shown as {quoted(NOT_SPLIT)}, so each species’ catch may be too low."
        )
    return Findings(
        answer=_answer(totals, fishing.catch_unit),
        parts=[*_parts(yearly, fishing, options, truth), *_unsplit_part(unsplit, fishing)],
        document={
            "catch_unit": fishing.catch_unit,
            "effort_unit": fishing.effort_unit,
            "years": entries(yearly.reset_index()),
            "unsplit_share": lost,
            "unsplit": entries(unsplit),
        },
        warnings=[*cautions, *of_creep, *fishing.cautions, *places.cautions],
        exports=[_export(monthly, fishing, given.basis, is_effective(table))],
    )


def _of_minor_catch(catch: pd.DataFrame, is_minor: Mask) -> Iterator[str]:
    minor = (catch * is_minor).groupby("year").sum() / catch.groupby("year").sum()
    most = minor.drop(columns=NOT_SPLIT).max()
    if len(most := most[most > _MOST_AS_MINOR]):
        names = listed(f"{quoted(str(name))} (up to {share(part)})" for name, part in most.items())
        yield (
            f"Much of a year’s catch of {names} is from grids whose effort goes to another "
            "species. Catch rates made from this split can mislead."
        )


def _unsplit(catch: pd.Series, places: Places) -> pd.DataFrame:
    by_grid = catch.groupby("grid").sum().sort_values(ascending=False, kind="stable")
    by_grid = by_grid[by_grid > 0]
    names = [None if grid == NOWHERE else places.grids["grid"][grid] for grid in by_grid.index]
    return pd.DataFrame({"grid": names, "catch": by_grid.to_numpy()})


def _answer(totals: pd.Series, unit: str) -> str:
    parts = (totals / totals.sum()).sort_values(ascending=False)
    species = parts.drop(NOT_SPLIT, errors="ignore")
    words = [f"{share(part)} is {name}" for name, part in species.head(_MOST_NAMED).items()]
    if len(rest := species.iloc[_MOST_NAMED:]):
        words.append(f"{share(rest.sum())} is other species")
    if parts.get(NOT_SPLIT, 0):
        words.append(f"{share(parts[NOT_SPLIT])} could not be split")
    return f"Of {number(totals.sum())} {unit}, {listed(words)}."


def _parts(
    yearly: pd.DataFrame, fishing: Fishing, options: Options, truth: pd.DataFrame | None
) -> Iterator[Part]:
    def by_species(key: str) -> dict[str, pd.Series]:
        groups = yearly[key].groupby("species", sort=False)
        return {str(name): values.droplevel("species") for name, values in groups}

    truths = {} if truth is None else {f"{name} (simulated truth)": truth[name] for name in truth}
    yield Part(
        "Catch",
        "Each grid’s shares are taken to hold in every month and year.",
        figure=yearly_lines(by_species("catch"), fishing.catch_unit, truths),
        wide=True,
    )
    columns = {"catch": f"catch ({fishing.catch_unit})"}
    if unit := fishing.effort_unit:
        meaning = (
            "All of a grid’s effort goes to its dominant species, the one with the largest share."
        )
        columns["effort"], title = f"effort ({unit})", "Effort"
        if options.has_creep:
            base = options.base(fishing.rows["year"])
            columns["effective_effort"], title = f"effective ({base}’s {unit})", "Effective effort"
            meaning += f" It has {options.in_words()}, which the download leaves out."
        yield Part(
            title, meaning, figure=yearly_lines(by_species("effective_effort"), unit), wide=True
        )
    wide = pd.DataFrame(
        {
            f"{name}: {label}": own
            for key, label in columns.items()
            for name, own in by_species(key).items()
        }
    )
    rows = [[str(year), *map(cell, values)] for year, values in wide.iterrows()]
    yield Part("By year", table=Table(["Year", *wide], rows), wide=True)


def _unsplit_part(unsplit: pd.DataFrame, fishing: Fishing) -> Iterator[Part]:
    if len(unsplit):
        rows = [[r["grid"] or "No grid", cell(r["catch"])] for r in entries(unsplit[:_MOST_LISTED])]
        yield Part(
            "Catch that is not split",
            f"From {counted(len(unsplit), 'place')}, largest first. Add their shares to the table "
            "of grids.",
            Table(["Grid", f"Catch ({fishing.catch_unit})"], rows),
            folded=len(rows) > _MOST_NAMED * 3,
        )


def _export(monthly: pd.DataFrame, fishing: Fishing, basis: Basis, has_creep: bool) -> Export:
    """Effort is as it came, and headed so, so that the next step does not apply creep twice."""
    columns, units = {"year": "fishing_year"}, {"year": "fishing year"}
    if (monthly["month"] >= 0).any():
        columns["month"] = "month"
    columns["series"] = "species"
    for role, unit in (("catch", fishing.catch_unit), ("effort", fishing.effort_unit)):
        if unit:
            columns[role] = role if unit == "units" else f"{role}_{unit}"
            units[role] = "other" if unit == "units" else unit
    if has_creep and "effort" in columns:
        columns["effort"] = f"effective_{columns['effort']}"
    named = monthly.assign(
        month=monthly["month"].map(dict(enumerate(basis.months))), series=monthly["species"]
    )
    reading = Reading(kind="catches", columns=columns, units=units, decimal="point")
    return Export("csv", "Catch by species", named[[*columns]].rename(columns=columns), reading)


def _example() -> Example:
    made = shrinking_grounds()
    note = "Two species are landed as one, and the easternmost grids have no shares."
    tables = {"catches": made.logbook, "grids": made.grids}
    return Example("simulated", note, tables, truth=made.catch_t)


TOOL = Tool(
    Options,
    (
        NeedWithPlaces(
            "catches",
            "Mixed catch, with areas or positions",
            ("records", "catches"),
            flags=("year", "catch", "effort", "area", "latitude", "longitude"),
        ),
        Need("grids", "Species’ shares by grid", ("grids",), ("series", "species_share")),
    ),
    _run,
    _example,
    exports={"csv": "catch and recorded effort by year, month and species"},
    menus=lambda given: menus_of(given, "catches"),
)
