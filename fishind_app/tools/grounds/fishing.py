"""A logbook or a series as one species' catch, and the effort that was aimed at it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.fishery.basis import Basis
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Spec
from fishind_app.tables.headings import matching
from fishind_app.tables.kept import Kept
from fishind_app.tools.grounds.shared_effort import groups, merged, of_series
from fishind_app.tools.series import (
    catch_unit_of,
    in_years,
    only,
    some_series,
    values_of,
)
from fishind_app.tools.tool import Given
from fishind_app.units import counted, listed, quoted, share, spans

_SEVERAL = "A logbook with several species"
_SHORT_BY_MONTHS = 2


class Selection(Spec):
    series: tuple[str, ...] = option(
        (), "Species or series", "Several are added up.", blank="The only one"
    )
    areas: tuple[str, ...] = option((), "Areas", blank="All")


def _which_days(usual: str) -> Any:
    return option(
        usual, "Days that count",
        "A targeted day has a catch, of which the other targets are under half.",
        choices={"targeted": "Targeted days", "all": "All days"}, section=_SEVERAL,
    )  # fmt: skip


class Targeting(Spec):
    days: Literal["targeted", "all"] = _which_days("targeted")
    other_targets: tuple[str, ...] = option(
        (), "Other targets", "Species, or other columns of catch in the same unit.",
        blank="Every other species", only_if=("days", ("targeted",)), section=_SEVERAL,
    )  # fmt: skip


class AllDays(Targeting):
    """For a measure of the whole effort, which must not lose its poor days unasked."""

    days: Literal["targeted", "all"] = _which_days("all")


@dataclass(frozen=True)
class Fishing:
    # When and where, with catch, effort, records, days and whether it was targeted.
    rows: pd.DataFrame
    catch_unit: str
    effort_unit: str | None  # None if there is no effort
    days_unit: str  # "days", or "records" where days cannot be told
    cautions: tuple[str, ...]


def menus_of(given: Given, key: str) -> dict[str, Sequence[str]]:
    species = values_of(given.tables[key], "series")
    areas = values_of(given.tables[key], "area")
    others = species if len(species) > 1 else [*_other_columns(given.tables[key])]
    return {"series": species, "other_targets": others, "areas": areas}


def _other_columns(table: Kept) -> pd.DataFrame:
    """Those of a logbook that have numbers and no role, and so may be other species' catches."""
    numbers = table.records.drop(columns=["row", *table.reading.roles]).select_dtypes("number")
    return numbers if table.reading.kind == "records" else numbers.iloc[:, :0]


def read_fishing(table: Kept, basis: Basis, chosen: Selection, rule: Targeting) -> Fishing:
    is_logbook, cautions = table.reading.kind == "records", list[str]()
    if not is_logbook:
        table = of_series(table, chosen.series, cautions)
    rows, of_placing = in_years(table, basis)
    cautions += of_placing
    if rows.empty:
        raise InputError("No row can be placed in a fishing year. Give each a month or a date.")
    units, across = table.reading.units, table.reading.across
    if across and "effort" in rows:
        cautions.append(f"The catch is by {across} and the effort is not, so effort is not used.")
        rows = rows.drop(columns="effort")
    catch_unit, factor = catch_unit_of(table)
    rows = rows.assign(
        catch=rows["catch"] * rows["share"] * factor,
        effort=rows.get("effort", np.nan) * rows["share"],
        records=rows["share"],
        targeted=True,
    )
    wanted = some_series(rows, chosen.series, cautions) if is_logbook else rows
    if "series" in rows and rows["series"].nunique() > 1:
        rows = _by_species(rows, wanted, rule, cautions)
    elif rule.other_targets:
        rows = wanted.assign(other=_other_catch(table, rule) * factor)
        rows["all"] = rows["catch"].fillna(0) + rows["other"]
    else:
        rows = wanted

    if "other" in rows and rule.days == "targeted":
        day = rows[["other", "all"]].groupby(_vessel_days(rows)).transform("sum")
        rows["targeted"] = day["other"] < day["all"] / 2 * (1 - 1e-9)

    effort_unit = units.get("effort", "other") if (rows["effort"] > 0).any() else None
    days, days_unit = _days(rows, effort_unit)
    rows = only(rows.assign(days=days), "area", chosen.areas, "areas").reset_index(drop=True)
    if unknown := int(rows["catch"].isna().sum()):
        cautions.append(
            f"The catch is blank in {counted(unknown, 'record')}, and adds nothing to the catch."
        )
    if not (rows["catch"] > 0).any():
        raise InputError("There is no catch of the chosen species in the chosen areas.")
    cautions += _of_targeting(rows) + _of_years(rows)
    return Fishing(
        rows,
        catch_unit,
        "units" if effort_unit == "other" else effort_unit,
        days_unit,
        tuple(cautions),
    )


def raised_effort(fishing: Fishing, cautions: list[str]) -> pd.Series:
    """Of targeted days. Catch with no effort beside it is taken as caught at the year's rate."""
    rows, sums = fishing.rows, logged_by_year(fishing)
    each = rows["year"].map(sums["effort"] / sums["catch"].where(sums["catch"] > 0))
    effort = rows["effort"].fillna(rows["catch"] * each)
    is_raised = rows["targeted"] & rows["effort"].isna() & (effort > 0)
    if years := sorted(rows["year"][is_raised].unique()):
        cautions.append(f"Some catch has no effort in {spans(years)}, so effort is raised to suit.")
    return effort.where(rows["targeted"], 0)


def logged_by_year(fishing: Fishing) -> pd.DataFrame:
    """Catch and effort, where both are known. An effort of 0 is known: that of a by-catch."""
    logged = fishing.rows[fishing.rows["targeted"]].dropna(subset=["catch", "effort"])
    return logged.groupby("year")[["catch", "effort"]].sum()


def rate_units(fishing: Fishing) -> tuple[str, float]:
    """What a catch rate counts, and the factor that takes a catch to it."""
    return ("kg", 1000) if fishing.catch_unit == "t" else (fishing.catch_unit, 1)


def _other_catch(table: Kept, rule: Targeting) -> pd.Series:
    columns = _other_columns(table)
    names = [matching(name, [*columns]) for name in rule.other_targets]
    if unknown := [name for name in names if name not in columns]:
        cause = f"names {quoted(unknown[0])}, which is no other species or column of a logbook"
        raise InputError("The settings", {"other_targets": cause})
    return columns[[*{*names}]].sum(axis=1)


def _by_species(
    rows: pd.DataFrame, wanted: pd.DataFrame, rule: Targeting, cautions: list[str]
) -> pd.DataFrame:
    is_wanted = rows.index.isin(wanted.index)
    is_other = ~is_wanted
    if rule.other_targets:
        is_other = rows.index.isin(only(rows, "series", rule.other_targets, "other_targets").index)
        if (is_other & is_wanted).any():
            raise InputError("The settings", {"other_targets": "must not name a chosen species"})
    if lacking := [f"{role}s" for role in ("date", "vessel") if role not in rows]:
        cautions.append(
            f"The logbook has no {' or '.join(lacking)}, so the species listed for one time and "
            "place are taken to have been caught together. Effort may be undercounted."
        )
    amounts = {"other": rows["catch"].where(is_other, 0), "all": rows["catch"]}
    return merged(rows, pd.Series(is_wanted, rows.index), amounts)


def _vessel_days(rows: pd.DataFrame) -> pd.Series:
    """A code for each. A record that lacks its date or its vessel stands alone."""
    alone = pd.Series(-1 - np.arange(len(rows)), rows.index)
    if "date" not in rows or "vessel" not in rows:
        return alone
    is_known = rows["date"].notna() & rows["vessel"].notna()
    return groups(rows, ["date", "vessel"]).where(is_known, alone)


def _days(rows: pd.DataFrame, effort_unit: str | None) -> tuple[pd.Series, str]:
    if effort_unit in ("days", "nights"):
        return rows["effort"].fillna(0), "days"
    if "date" in rows and "vessel" in rows:
        return rows["records"] / rows["records"].groupby(_vessel_days(rows)).transform(
            "sum"
        ), "days"
    return rows["records"], "records"


def _of_targeting(rows: pd.DataFrame) -> list[str]:
    if rows["targeted"].all():
        return []
    if not rows["targeted"].any():
        cause = "leaves none, because other targets always make half the catch. Use all days"
        raise InputError("The settings", {"days": cause})
    incidental = rows["catch"][~rows["targeted"]].sum() / rows["catch"].sum()
    return [
        f"Effort in {counted(int((~rows['targeted']).sum()), 'record')} of {len(rows):,} is left "
        f"out, because the day was not targeted. Those days took {share(incidental)} of the catch."
    ]


def _of_years(rows: pd.DataFrame) -> list[str]:
    years, cautions = sorted(rows["year"].unique().tolist()), []
    if gaps := sorted({*range(years[0], years[-1])} - {*years}):
        cautions.append(f"There are no records for {spans(gaps)}.")
    months = rows[rows["month"] >= 0].groupby("year")["month"].agg(["min", "max"])
    if len(months) > 2:
        late, early = months["min"] - months["min"].median(), months["max"].median() - months["max"]
        ends = {years[0]: late, years[-1]: early}
        if short := [str(y) for y, by in ends.items() if by.get(y, 0) >= _SHORT_BY_MONTHS]:
            cautions.append(
                f"The records of {listed(short)} miss some usual months, so may be incomplete."
            )
    return cautions
