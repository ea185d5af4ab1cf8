"""What a tool declares: the tables that it takes, an example, and a function to its findings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

import pandas as pd

from fishind_app.figures.theme import Figure
from fishind_app.fishery.basis import CALENDAR_YEAR, Basis
from fishind_app.fishery.options import Options
from fishind_app.reports.tables import Table
from fishind_app.tables.kept import Kept
from fishind_app.tables.kinds import KINDS
from fishind_app.tables.reading import Reading
from fishind_app.tables.sheet import read_sheet
from fishind_app.tables.table import read_table
from fishind_app.tables.writing import csv_bytes


@dataclass(frozen=True)
class Need:
    """The first is the command's FILE, and each other its --KEY-file."""

    key: str
    label: str
    kinds: tuple[str, ...]
    roles: tuple[str, ...] = ()  # that it must have, beyond those of its kind
    optional: bool = False
    flags: tuple[str, ...] = ()  # roles of FILE whose column can be named as --ROLE COL

    def is_met_by(self, reading: Reading) -> bool:
        return reading.kind in self.kinds and {*self.roles} <= {*reading.roles}


@dataclass(frozen=True)
class Given:
    tables: Mapping[str, Kept]  # by need. From a file, a table may lack a unit
    basis: Basis = CALENDAR_YEAR


@dataclass(frozen=True)
class Part:
    """A card on the page. The command prints its table, unless that is folded."""

    title: str
    meaning: str = ""
    table: Table | None = None
    figure: Figure | None = None
    height: int = 280
    wide: bool = False
    folded: bool = False


@dataclass(frozen=True)
class Export:
    """A download, and the command's --KEY FILE. With a reading, it can be kept as a table."""

    key: str
    label: str
    frame: pd.DataFrame
    reading: Reading | None = None


@dataclass(frozen=True)
class Findings:
    answer: str
    parts: Sequence[Part]
    document: dict[str, Any]  # the command's JSON, whose keys are public. NaN becomes null
    warnings: Sequence[str] = ()
    exports: Sequence[Export] = ()


@dataclass(frozen=True)
class Example:
    origin: str  # "simulated", "published" or "assumed"
    note: str
    tables: Mapping[str, Kept] = field(default_factory=dict)
    values: Mapping[str, str] = field(default_factory=dict)  # options, as they would be typed
    truth: Any = None  # what was simulated, for `Tool.run` to draw in


@dataclass(frozen=True)
class Tool(Generic[Options]):
    options: type[Options]  # whose fields are made by `options.option`
    needs: tuple[Need, ...]
    # Its last argument is an example's truth, or None. An `InputError`'s problems name options.
    run: Callable[[Given, Options, Any], Findings]
    example: Callable[[], Example]
    exports: Mapping[str, str] = field(default_factory=dict)  # their keys, and what each holds
    # Menus for options that take one of the tables' own values, such as a species.
    menus: Callable[[Given], Mapping[str, Sequence[str]]] = lambda _: {}
    # Options that the Fishery page can fill in, as they would be typed.
    from_fishery: Callable[[Basis], Mapping[str, str]] = lambda _: {}


def table_of(frame: pd.DataFrame, title: str, kind: str, **units: str) -> Kept:
    """An example's table. Each column that is named after one of the kind's roles takes it."""
    roles = {role: role for role in KINDS[kind].roles if role in frame}
    units = ({"year": "fishing year"} if "year" in roles else {}) | units
    reading = Reading(kind=kind, columns=roles, units=units, decimal="point")
    table = read_table(read_sheet(csv_bytes(frame), f"{title}.csv"), reading)
    return Kept(title, title, table.records, reading, table.report)
