"""A map of catch and effort by grid, and how concentrated they have been."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fishind_app.figures import grounds as figures
from fishind_app.indicators.grounds.concentration import LEAST_GRIDS_TO_CORRELATE
from fishind_app.reports.tables import Table
from fishind_app.tools.grounds.examples import shrinking_grounds
from fishind_app.tools.grounds.fishing import Fishing, menus_of, read_fishing
from fishind_app.tools.grounds.places import NOWHERE, NeedWithPlaces, Places, locate
from fishind_app.tools.grounds.spread import Options, Spread, spread_of
from fishind_app.tools.series import in_years
from fishind_app.tools.tool import Example, Export, Findings, Given, Need, Part, Tool
from fishind_app.tools.written import cell, entries
from fishind_app.units import counted, share

_MOST_LISTED = 100
_NO_CORRECTION = (
    "When fishing draws in to the best grounds, catch rates can stay high while the stock falls. "
    "These indicators warn of that bias, and give no correction for it."
)


def _run(given: Given, options: Options, truth: pd.Series | None) -> Findings:
    of_creep = options.once_only(given.tables["logbook"])
    fishing = read_fishing(given.tables["logbook"], given.basis, options, options)
    fishing = replace(fishing, rows=fishing.rows[fishing.rows["targeted"]])
    places = locate(fishing.rows, given.tables.get("grids"), options)
    spread = spread_of(fishing, places, options)
    visited = f"over {options.over_days:g} {fishing.days_unit}"
    cautions = [*fishing.cautions, *spread.cautions, *_cautions(spread, fishing, visited)]
    if "latitude" in fishing.rows and not (
        places.minutes or options.grids_by or "grids" in given.tables
    ):
        cautions.append("Most records have no readable position, so their areas are the grids.")
    if "grids" in given.tables and (places.minutes or (places.of_table == NOWHERE).all()):
        cautions.append("The table of grids is not used: it only places grids of the same name.")
    cautions += of_creep
    unrecorded = ["effort"] if of_creep else []  # it would invite a second creep
    is_as_simulated = (options.top_share, places.minutes) == (80, 6)
    return Findings(
        answer=_answer(spread, options),
        parts=[
            *_maps(spread, fishing, places, options),
            *_trends(spread, options, visited, truth if is_as_simulated else None),
            *_tables(spread, fishing, options, visited),
        ],
        document={
            "catch_unit": fishing.catch_unit,
            "effort_unit": fishing.effort_unit or fishing.days_unit,
            "days_unit": fishing.days_unit,
            "grid_minutes": places.minutes,
            "cell_minutes": spread.cell_minutes,
            "map_year": spread.map_year,
            "years": entries(spread.years),
            "grids": entries(spread.grids),
            "correlations": spread.grounds.correlation,
        },
        warnings=cautions,
        exports=[
            Export("csv", "By year", spread.years.drop(columns=unrecorded)),
            Export("by-grid", "By grid", spread.grids.drop(columns=unrecorded)),
        ],
    )


def _size(spread: Spread) -> str:
    return f"{spread.cell_minutes:.3g} minute{'s' * (spread.cell_minutes != 1)}"


def _answer(spread: Spread, options: Options) -> str:
    caught = spread.years[spread.years["catch"] > 0]
    if caught.empty:
        return "Nothing was caught in the records that have a grid."
    first, last = caught.iloc[0], caught.iloc[-1]
    now = (
        f"In {last['year']:.0f}, {options.top_share:g}% of the catch came from "
        f"{last['grids_productive']:,.0f} of {counted(int(last['grids_fished']), 'grid')} fished"
    )
    then = (
        f"{first['grids_productive']:,.0f} of {first['grids_fished']:,.0f} in {first['year']:.0f}"
    )
    return f"{now}, against {then}." if len(caught) > 1 else f"{now}."


def _cautions(spread: Spread, fishing: Fishing, visited: str) -> Iterator[str]:
    advice = "Try larger grids or fewer days."
    if fishing.days_unit == "records":
        yield "Records stand in for days, which need effort in days, or both dates and vessels."
    if not spread.grounds.current.any():
        yield f"No grid had {visited} in a recent year, so today’s grounds are unknown. {advice}"
    if len(spread.years) == 1:
        yield "There is only one year, so no change can be shown."
    elif spread.grounds.compared.sum() < LEAST_GRIDS_TO_CORRELATE:
        yield f"Too few grids average {visited} a year to compare years’ effort. {advice}"
    if (placed := spread.grids["latitude"].notna()).any() and not placed.all():
        lost = spread.grids["catch"][~placed].sum() / (spread.grids["catch"].sum() or 1)
        yield (
            f"The map lacks {counted(int((~placed).sum()), 'grid')} with no position, and "
            f"{share(lost)} of the catch. They count in everything else."
        )


def _maps(spread: Spread, fishing: Fishing, places: Places, options: Options) -> Iterator[Part]:
    years = spread.years["year"]
    when = spread.map_year or " to ".join(map(str, dict.fromkeys([years.min(), years.max()])))
    grids = spread.grids[(spread.grids[["catch", "effort", "days"]] > 0).any(axis=1)]
    if grids.empty:
        return
    placed = grids.dropna(subset="latitude")
    size = f"Grids are {places.minutes:g} minutes square. " if places.minutes else ""
    effort = "Effort"
    creep = ""
    if options.has_creep:
        effort, creep = (
            "Effective effort",
            f" It has {options.in_words()}, from {options.base(years)}.",
        )
    for title, column, unit, note in (
        ("Catch", "catch", fishing.catch_unit, ""),
        (effort, "effective_effort", fishing.effort_unit or fishing.days_unit, creep),
    ):
        if placed.empty:
            drawn = figures.grid_bars(grids, grids[column].to_numpy(), unit)
            meaning = (
                f"These grids have no positions, so up to {figures.MOST_BARS} of the largest are "
                "ranked. For a map, give their positions in a table of grids."
            )
        else:
            drawn = figures.grid_map(placed, placed[column].to_numpy(), unit, places.minutes)
            meaning = f"{size}Blank places have no record, and land is not drawn."
        yield Part(f"{title} by grid, {when}", meaning + note, figure=drawn, height=400)


def _trends(
    spread: Spread, options: Options, visited: str, truth: pd.Series | None
) -> Iterator[Part]:
    yearly, found = spread.years.set_index("year"), spread.grounds
    top = f"{options.top_share:g}% of the catch"
    counts = {
        "Fished at all": yearly["grids_fished"],
        visited.capitalize(): yearly["grids_visited"],
        top: yearly["grids_productive"],
    }
    truths = {} if truth is None else {f"{top} (simulated truth)": truth}
    drawn = figures.yearly_lines(counts, "Number of grids", truths)
    yield Part("Size of the grounds", _NO_CORRECTION, figure=drawn)
    if found.current.any():
        yield Part(
            "Catch from today’s grounds",
            f"They are the {counted(int(found.current.sum()), 'grid')} with {visited} in any of "
            f"the last {counted(options.recent_years, 'year')}. Where the share was low, catch "
            "rates came from other grounds than today’s.",
            figure=figures.yearly_lines({"Share": 100 * yearly["current_share"]}, "% of the catch"),
        )
    if len(yearly) > 1 and np.isfinite(found.correlation).any():
        yield Part(
            "Likeness of effort between years",
            f"The correlation over the {found.compared.sum():,} grids that average {visited} a "
            "year. Near 1, the fleet fished the same places.",
            figure=figures.correlations(yearly.index.tolist(), found.correlation),
        )
    title = "Aggregation within grids"
    if spread.cell_minutes and yearly["aggregation"].notna().any():
        yield Part(
            title,
            f"Variance ÷ mean − 1 of the records in a grid’s {options.cells_across**2} cells of "
            f"{_size(spread)}, averaged over grids. Random fishing gives 0. It also "
            "rises with the number of records, and with land in a grid.",
            figure=figures.yearly_lines({"Mean": yearly["aggregation"]}, "Index (0 is random)"),
        )
    else:
        yield Part(title, "It needs grids told by precise positions, with two or more in a grid.")


def _tables(spread: Spread, fishing: Fishing, options: Options, visited: str) -> Iterator[Part]:
    def table(frame: pd.DataFrame, first: str, columns: Mapping[str, tuple[str, str]]) -> Table:
        rows = [
            [str(row[first]), *(cell(row[key], form) for key, (_, form) in columns.items())]
            for row in entries(frame)
        ]
        return Table([first.capitalize(), *(head for head, _ in columns.values())], rows)

    by_year = {
        "grids_fished": ("Fished", ","),
        "grids_visited": (visited.capitalize(), ","),
        "grids_productive": (f"{options.top_share:g}% of catch", ","),
        "discovered": ("Discovered", ","),
        "abandoned": ("Abandoned", ","),
        "current_share": ("Today’s grounds", ".0%"),
        "correlation": ("Correlation", ".2f"),
        "aggregation": (
            f"Aggregation at {_size(spread)}" if spread.cell_minutes else "Aggregation",
            ".2f",
        ),
    }
    yield Part(
        "Grids by year",
        f"A grid is discovered when it first has {visited}, and is then abandoned in the last "
        "year that it is fished, though the fleet may yet return. The correlation is of effort, "
        "with the year before.",
        table(spread.years, "year", by_year),
        wide=True,
    )
    by_grid = {
        "catch": (f"Catch ({fishing.catch_unit})", ""),
        "days": (fishing.days_unit.capitalize(), ",.0f"),
        "first_year": ("First fished", "d"),
        "discovery_year": ("Discovered", "d"),
        "last_year": ("Last fished", "d"),
        "aggregation": ("Aggregation", ".2f"),
    }
    yield Part(
        "Each grid",
        f"Up to {_MOST_LISTED} with the most catch in the years mapped. The download has them all.",
        table(spread.grids.nlargest(_MOST_LISTED, "catch"), "grid", by_grid),
        folded=True,
    )


def _menus(given: Given) -> Mapping[str, Sequence[str]]:
    years = in_years(given.tables["logbook"], given.basis)[0]["year"].unique()
    return menus_of(given, "logbook") | {"map_year": [str(year) for year in np.sort(years)[::-1]]}


def _example() -> Example:
    made = shrinking_grounds()
    note = "A fleet slowly leaves the eastern of its two grounds."
    return Example("simulated", note, {"logbook": made.logbook}, truth=made.productive_grids)


TOOL = Tool(
    Options,
    (
        NeedWithPlaces(
            "logbook",
            "Logbook, with areas or positions",
            ("records", "catches"),
            flags=("year", "catch", "effort", "area", "latitude", "longitude"),
        ),
        Need(
            "grids", "Positions of named grids", ("grids",), ("area", "latitude", "longitude"), True
        ),
    ),
    _run,
    _example,
    exports={"csv": "the indicators by year", "by-grid": "each grid's catch, effort and years"},
    menus=_menus,
)
