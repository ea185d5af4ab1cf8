"""Proxies of spawners and recruits, from catches by month and grid."""

from typing import Literal

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.fishery.options import YES, option
from fishind_app.fishery.spec import Months, Number, Spec, Whole
from fishind_app.indicators.grounds.concentration import most_productive
from fishind_app.months import MONTHS, full_name
from fishind_app.tools.grounds.fishing import Fishing, Selection, Targeting, rate_units
from fishind_app.tools.grounds.grid_table import flagged
from fishind_app.tools.grounds.places import NOWHERE, Gridded, locate
from fishind_app.tools.recruitment.creep import Creep
from fishind_app.tools.series import only
from fishind_app.tools.tool import Given
from fishind_app.units import share

PROXIES = {"catch": "Catch", "rate": "Catch rate", "effective-rate": "Effective catch rate"}
_MORE = "Years and chance"


class _Spawning(Selection):
    months: Months = option(
        ("Aug", "Sep", "Oct", "Nov"), "Spawning months", "Of the fishing year before the recruits.",
        choices={month: full_name(month) for month in MONTHS}, min_length=1,
    )  # fmt: skip
    proxy: Literal["catch", "rate", "effective-rate"] | None = option(
        None, "Spawners are measured by", choices=PROXIES, blank="Effective rate, or else catch"
    )
    by_month: bool = option(False, "Also test each month")
    spawning_areas: tuple[str, ...] = option(
        (), "Effective spawning areas", "Those whose larvae can reach a nursery.",
        blank="As in the table of grids",
    )  # fmt: skip
    top_grids: bool = option(False, "Only each month’s most productive grids")
    top_share: Number = option(
        80.0, "Their share of the catch (%)", ge=1, le=100, only_if=("top_grids", (YES,))
    )


class _Testing(Spec):
    leave_out: tuple[Whole, ...] = option(
        (), "Years to leave out", "As both recruits and spawners.", blank="None", section=_MORE
    )
    part_years: bool = option(
        False, "Use years that lack usual months", "If those months were not fished.", section=_MORE
    )
    seed: Whole = option(1, "Seed", "For the shuffles behind the p-value.", ge=0, section=_MORE)


class Options(_Testing, Targeting, Creep, Gridded, _Spawning):
    pass


def effective_rows(
    rows: pd.DataFrame, given: Given, options: Options, cautions: list[str]
) -> pd.DataFrame | None:
    """Those on effective spawning grounds, or None if nothing restricts them."""
    table, kept = given.tables.get("grids"), pd.Series(True, rows.index)
    if options.spawning_areas:
        kept &= rows.index.isin(only(rows, "area", options.spawning_areas, "spawning_areas").index)
        cautions += ["The chosen spawning areas replace those in the table of grids."] * bool(table)
        table = None
    if not table and not options.top_grids:
        return rows[kept] if options.spawning_areas else None

    places = locate(rows, table, options)
    rows, is_placed = rows.assign(grid=places.of_rows), places.of_rows != NOWHERE
    cautions += places.cautions
    if lost := rows["catch"][~is_placed].sum():
        cautions.append(
            f"There is no {places.told_by} for {share(lost / rows['catch'].sum())} of the catch, "
            "which cannot count on the effective grounds."
        )
    kept &= is_placed
    if table:
        if not (flags := flagged(table, places)).any():
            raise InputError("None of the grids that were fished is flagged as spawning ground.")
        kept &= flags[places.of_rows]
    if options.top_grids:
        keys = ["year", "month", "grid"]
        catch = rows[is_placed].groupby(keys)["catch"].sum()
        is_top = catch.groupby(keys[:2]).transform(most_productive, options.top_share / 100)
        kept &= pd.MultiIndex.from_frame(rows[keys]).isin(catch.index[is_top.astype(bool)])
    return rows[kept]


def spawner_proxies(rows: pd.DataFrame, fishing: Fishing, options: Options) -> pd.DataFrame:
    """By the year of spawning. A rate is total catch over total effort, where both are known."""
    proxies = rows.groupby("year")[["catch"]].sum(min_count=1)
    if fishing.effort_unit:
        logged = rows[rows["targeted"] & rows["catch"].notna() & (rows["effort"] > 0)]
        sums = logged.groupby("year")[["catch", "effort"]].sum().reindex(proxies.index)
        years = np.unique(fishing.rows["year"])
        power = pd.Series(options.power(years), years).reindex(proxies.index)
        proxies["rate"] = sums["catch"] / sums["effort"] * rate_units(fishing)[1]
        proxies["effective-rate"] = proxies["rate"] / power
    return proxies
