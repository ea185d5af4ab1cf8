"""Uploaded tables: the file as it came, and beside it what its user confirmed it to hold."""

import secrets
from dataclasses import dataclass
from functools import lru_cache
from pathlib import PureWindowsPath
from typing import Self

import pandas as pd
from pydantic import Field, model_validator

from fishind_app.errors import InputError
from fishind_app.fishery.draft import Draft
from fishind_app.tables.kinds import ROLES
from fishind_app.tables.names import tidy
from fishind_app.tables.reading import FileOptions, Reading, Stored
from fishind_app.tables.report import Report
from fishind_app.tables.sheet import Sheet, read_sheet
from fishind_app.tables.table import Table, read_table
from fishind_app.tables.writing import csv_bytes
from fishind_app.units import quoted
from fishind_app.workspace.files import FileName, Files
from fishind_app.workspace.store import Document, Edit, Key, Store


class Confirmed(Stored):
    reading: Reading
    report: Report
    # Parquet files. Later versions may read a file otherwise; these stay as they were confirmed.
    records: FileName
    dropped: FileName
    doubtful: FileName

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        self.reading.check([*self.reading.columns.values(), *self.reading.wide_columns])
        if self.reading.lacking_units or not set(self.report.coverage) <= set(ROLES):
            raise ValueError("its roles and units do not agree")
        return self

    @property
    def fingerprint_parts(self) -> list[str]:
        """A result made from the table goes out of date when any of these changes."""
        return [self.records, str(sorted(self.reading.units.items()))]


class MadeFrom(Stored):
    analysis: str
    fingerprint: str


class SavedTable(Stored):
    name: str = Field(max_length=200)  # the file's
    original: FileName
    confirmed: Confirmed | None = None
    made_from: MadeFrom | None = None  # for one that was estimated here, and not uploaded

    @property
    def frames(self) -> tuple[str, ...]:
        c = self.confirmed
        return (c.records, c.dropped, c.doubtful) if c else ()

    @property
    def files(self) -> tuple[str, ...]:
        return (self.original, *self.frames)

    @property
    def title(self) -> str:
        sheet = self.confirmed.reading.file.sheet if self.confirmed else None
        return f"{self.name}: {sheet}" if sheet else self.name

    def document(self, fishery: str, id_: str) -> Document:
        return Document(Key(fishery, "table", id_), self.model_dump_json(), self.files)


@dataclass(frozen=True)
class TableRecord:
    key: Key
    revision: int
    saved: SavedTable

    @property
    def kind(self) -> str | None:
        """None until its reading has been confirmed."""
        return self.saved.confirmed.reading.kind if self.saved.confirmed else None


def _record(document: Document) -> TableRecord:
    saved = SavedTable.model_validate_json(document.content)
    return TableRecord(document.key, document.edit.revision, saved)


def tables_of(store: Store, fishery: str) -> dict[str, TableRecord]:
    return {d.key.id: _record(d) for d in store.documents("table", fishery)}


def open_table(store: Store, fishery: str, id_: str) -> TableRecord:
    if record := tables_of(store, fishery).get(id_):
        return record
    raise InputError("That table has been deleted. It can be restored under All fisheries.")


def new_id() -> str:
    return secrets.token_hex(6)


def file_name(given: str) -> str:
    return tidy(PureWindowsPath(given).name)[-200:] or "table"


def csv_name(title: str) -> str:
    return f"{title.replace('/', '-')}.csv"


def add_table(
    store: Store,
    fishery: str,
    name: str,
    content: bytes,
    table: Table | None = None,
    made_from: MadeFrom | None = None,
) -> str:
    """Keep a file at once, so that it is not lost if its user stops before confirming it."""
    id_ = new_id()
    with store.new_files() as added:
        added.append(store.files.add(content))
        confirmed = _confirmed(store, table, added) if table else None
        saved = SavedTable(
            name=file_name(name), original=added[0], confirmed=confirmed, made_from=made_from
        )
        store.save(saved.document(fishery, id_), Edit())
    return id_


def add_estimates(
    store: Store,
    fishery: str,
    title: str,
    frame: pd.DataFrame,
    reading: Reading,
    made_from: MadeFrom,
) -> str:
    """As a table like any that was uploaded."""
    content, name = csv_bytes(frame), csv_name(title)
    table = read_table(read_sheet(content, name), reading)
    return add_table(store, fishery, name, content, table, made_from)


def confirm_table(store: Store, record: TableRecord, table: Table, revision: int) -> None:
    with store.new_files() as added:
        saved = record.saved.model_copy(update={"confirmed": _confirmed(store, table, added)})
        store.save(saved.document(record.key.fishery, record.key.id), Edit(revision))


def _confirmed(store: Store, table: Table, added: list[str]) -> Confirmed:
    if lacking := table.reading.lacking_units:
        units = {role: f"needs its unit: {', '.join(ROLES[role].units)}" for role in lacking}
        raise InputError("The table cannot be saved yet", units)
    for frame in (table.records, table.dropped, table.doubtful):
        added.append(store.files.add_frame(frame))
    records, dropped, doubtful = added[-3:]
    return Confirmed(
        reading=table.reading,
        report=table.report,
        records=records,
        dropped=dropped,
        doubtful=doubtful,
    )


# A large sheet takes seconds to read and much memory to hold, so just the last two are kept.
@lru_cache(maxsize=2)
def sheet_of(files: Files, original: str, name: str, options: FileOptions) -> Sheet:
    return read_sheet(files.read(original), name, options)


def table_of(files: Files, saved: SavedTable, reading: Reading) -> Table:
    return _table_of(files, saved.original, saved.name, reading.model_dump_json())


@lru_cache(maxsize=2)
def _table_of(files: Files, original: str, name: str, content: str) -> Table:
    reading = Reading.model_validate_json(content)
    return read_table(sheet_of(files, original, name, reading.file), reading)


def history_warnings(store: Store, fishery: str, draft: Draft) -> tuple[str, ...]:
    """Say so if the harvests came from a table that would now give others."""
    if draft.history_source is None or not draft.is_as_received("harvests"):
        return ()
    record = tables_of(store, fishery).get(draft.history_source.table)
    if record is None or record.saved.confirmed is None:
        return ("The table that the harvest history came from has been deleted.",)
    if stamp(record.saved.confirmed, draft) == draft.history_source.stamp:
        return ()
    return (
        "The harvest history is out of date: the fishing year, or the reading of "
        f"{quoted(record.saved.title)}, has changed since. Use the table again on the Data page.",
    )


def first_month(draft: Draft) -> str:
    return str(draft.fields.get("first_month") or "Jan")


def stamp(confirmed: Confirmed, draft: Draft) -> str:
    reading = confirmed.reading
    by_month = "date" in reading.roles or reading.units.get("year") == "calendar year"
    units = [reading.units.get(role, "") for role in ("catch", "year")]
    return " ".join([confirmed.records, *units, first_month(draft) if by_month else ""])
