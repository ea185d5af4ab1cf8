"""Records ready for a catch-rate model: columns under their headings, and derived ones."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.indicators import derived
from fishind_app.tables.dates import year_label
from fishind_app.tables.fishing_years import fishing_years
from fishind_app.tables.headings import likeness, matching
from fishind_app.tables.kinds import ROLES
from fishind_app.tables.reading import Reading
from fishind_app.tables.report import Report
from fishind_app.units import counted, quoted

_LABELS = {
    "time": "Fishing year",
    "month": "Month",
    "moon": "Moon",
    "moon_ahead": "Moon a week on",
    "season": "Season",
    "experience": "Experience",
    "others": "Other species’ catch",
}


@dataclass(frozen=True)
class Logbook:
    frame: pd.DataFrame  # indexed by the file's row numbers
    # The column for each role that it has: the table's, and those in `_LABELS`.
    roles: Mapping[str, str]
    units: Mapping[str, str] = field(default_factory=dict)  # by column
    split_years: bool = False  # its years are the first of pairs such as 2004/05
    first_month: str = "Jan"
    dropped: Mapping[str, int] = field(default_factory=dict)  # by reason, before it got here
    origin: str = "uploaded"
    notes: tuple[str, ...] = ()
    species: str | None = None  # if it was picked from several

    @property
    def time(self) -> str:
        return self.roles["time"]

    def time_label(self, time: int) -> str:
        return year_label(time, self.split_years)


def as_logbook(
    records: pd.DataFrame,
    reading: Reading,
    report: Report | None = None,
    *,
    first_month: str = "Jan",
    species: str | None = None,
    time: str | None = None,
    origin: str = "uploaded",
) -> Logbook:
    """`time` names a column of whole numbers to use as they are, in place of fishing years."""
    notes = []
    if species is not None:
        records, note = _one_species(records, species, reading)
        notes.append(note)
    elif "series" in records and records["series"].nunique() > 1:
        notes.append(
            f"The rows of every {quoted(reading.columns['series'])} are taken together, as they "
            "are."
        )
    roles = {role: heading for role, heading in reading.columns.items() if role in records}
    frame = records.set_index("row").rename(columns=lambda name: _heading(name, roles))
    records, split = records.set_index("row"), bool(report and report.split_years)

    def add(role: str, values: pd.Series) -> None:
        taken = {heading.casefold() for heading in frame}
        name = _LABELS[role] + " (derived)" * (_LABELS[role].casefold() in taken)
        frame[name], roles[role] = values, name

    if time is None:
        years, _, split = fishing_years(records, reading, split, first_month)
        time = roles.get("year")
        if time and years.equals(frame[time]):
            roles["time"] = time
        else:
            add("time", years)
    else:
        roles["time"] = time
    if _LABELS["others"] in frame:
        roles["others"] = _LABELS["others"]
    if "date" in records:
        dates = records["date"]
        known = records["longitude"].dropna() if "longitude" in records else []
        east = float(np.median(known)) if len(known) else 0.0
        if "month" not in roles:
            add("month", dates.dt.month.astype(float))
        add("moon", derived.moon(dates, east))
        add("moon_ahead", derived.moon(dates, east, days_ahead=7))
        add("season", derived.share_of_year(dates))
        if "vessel" in records:
            add("experience", derived.experience(dates, records["vessel"]))
    units = {reading.columns[r]: unit for r, unit in reading.units.items() if r in reading.columns}
    return Logbook(
        frame,
        roles,
        units,
        split,
        first_month,
        report.dropped if report else {},
        origin,
        tuple(notes),
        species,
    )


def _heading(name: str, roles: Mapping[str, str]) -> str:
    """The reader marks a column that has no role but is named like one."""
    plain = name.removesuffix(" (other)")
    return roles.get(name) or (name if plain in roles.values() else plain)


def _one_species(records: pd.DataFrame, species: str, reading: Reading) -> tuple[pd.DataFrame, str]:
    """A row for each trip, with a zero where the species was not listed."""
    names = sorted(records["series"].dropna().unique()) if "series" in records else []
    if (species := matching(species, names)) not in names:
        raise InputError(
            f"The records do not list {quoted(species)}. They list: "
            f"{', '.join(names[:20]) or 'none'}."
        )
    if "date" not in records:
        raise InputError("Records that list several species need a date, to tell trips apart.")
    trip = _trip_columns(
        records, [role for role in reading.roles if role not in ("series", "catch")]
    )
    is_target, catch = records["series"] == species, records["catch"]
    parts = pd.DataFrame(
        {"catch": catch.where(is_target, 0), _LABELS["others"]: catch.mask(is_target, 0)}
    )
    group = records.groupby(trip, dropna=False, observed=True).ngroup()
    trips = records.assign(**parts.groupby(group).transform("sum", skipna=False))
    # A column that differs within trips, such as a price, is about one species and not the trip.
    for name in records.columns.difference([*trip, "row", "series", "catch"]):
        if records[name].groupby(group).nunique(dropna=False).max() > 1:
            trips[name] = records[name].where(is_target)
    target_first = is_target.sort_values(ascending=False, kind="stable").index
    trips = trips.loc[target_first].drop_duplicates(trip).sort_index().drop(columns="series")
    headings = ", ".join(_heading(name, reading.columns) for name in trip)
    note = f"{len(records):,} rows make {len(trips):,} trips, each agreeing in: {headings}."
    if repeats := int(records[is_target].duplicated(trip).sum()):
        note += (
            f" {quoted(species)} is listed again within a trip {counted(repeats, 'time')}, and is "
            "added up. If those are separate shots or vessels, the file needs a column that "
            "tells them apart."
        )
    return trips, note


def _trip_columns(records: pd.DataFrame, key: list[str]) -> list[str]:
    """Where a species is listed twice, add columns such as a shot's number, which species share."""

    def mixed(names: list[str]) -> float:
        by_trip = records.groupby(names, dropna=False, observed=True)["series"]
        return float((by_trip.transform("nunique") > 1).mean())

    usual = mixed(key)
    for name in records.columns.difference([*key, "row", "series", "catch"], sort=False):
        repeats = records.duplicated([*key, "series"]).sum()
        splits = repeats > records.duplicated([*key, name, "series"]).sum()
        if splits and not likeness(name, ROLES["grade"]) and mixed([*key, name]) >= usual / 2:
            key = [*key, name]
    return key
