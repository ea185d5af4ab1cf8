"""Saved work: JSON documents in SQLite, each of which may refer to files.

docs/workspace.md describes the format. A change is one transaction, made after its files are
safely on disk, so a crash leaves either the old state or the new.
"""

import errno
import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any, Literal

from fishind_app.errors import Conflict, StorageError
from fishind_app.workspace.files import Files
from fishind_app.workspace.folder import Workspace

# Raise this for any new key or kind too, since an older fishind would not know what it means.
FORMAT = 1
# So that no example, now or later, can take the id of someone's own fishery.
OWN_PREFIX = "my-"
Kind = Literal[
    "fishery",
    "scenario",
    "table",
    "analysis",
    "fit",
    "choice",
    "settings",
    "result",
    "aims",
    "link",
    "sharing",
    "person",
    "erased",
]

_SCHEMA = """
CREATE TABLE IF NOT EXISTS documents (
    fishery TEXT NOT NULL,
    kind TEXT NOT NULL,
    id TEXT NOT NULL,
    content TEXT NOT NULL,
    files TEXT NOT NULL,
    revision INTEGER NOT NULL,
    writer TEXT NOT NULL,
    sequence INTEGER NOT NULL,
    created TEXT NOT NULL,
    changed TEXT NOT NULL,
    deleted TEXT,
    PRIMARY KEY (fishery, kind, id)
)"""
_THIS = "fishery = ? AND kind = ? AND id = ?"


@dataclass(frozen=True)
class Key:
    fishery: str
    kind: Kind
    id: str = ""  # a fishery's own document has none

    def as_tuple(self) -> tuple[str, str, str]:
        return self.fishery, self.kind, self.id


@dataclass(frozen=True)
class Edit:
    """Who is saving, and over which revision; 0 for something new.

    A tab saves faster than it hears back, so it may save over its own later revisions. Its saves
    may also overtake each other, so `sequence` says which came last.
    """

    revision: int = 0
    writer: str = ""
    sequence: int = 0


@dataclass(frozen=True)
class Document:
    key: Key
    content: str  # JSON
    files: tuple[str, ...] = ()
    edit: Edit = Edit()  # with the revision that it produced
    created: str = ""
    changed: str = ""
    deleted: str | None = None


class Store:
    # For `spaces`, which keeps a participant's documents under the fishery PERSON/FISHERY.
    person, is_restricted = "", False

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.path = workspace.root / "workspace.sqlite"
        self.files = Files(workspace.root / "files")

    @property
    def room(self) -> "Store":
        """The whole of it, as an analyst has it."""
        return self

    def get(self, key: Key) -> Document | None:
        """Deleted or not."""
        return next(iter(self._select(_THIS, *key.as_tuple())), None)

    def documents(self, kind: Kind | None = None, fishery: str | None = None) -> list[Document]:
        """Those not deleted, oldest first."""
        where = "deleted IS NULL AND kind = coalesce(?, kind) AND fishery = coalesce(?, fishery)"
        return self._select(where, kind, fishery)

    def deleted(self) -> list[Document]:
        """The most recently deleted first."""
        return sorted(self._select("deleted IS NOT NULL"), key=lambda d: str(d.deleted))[::-1]

    def save(self, document: Document, edit: Edit) -> Document:
        """Raises `Conflict` if someone else has saved since the revision that `edit` names."""
        with self._transaction() as db:
            fishery = document.key.fishery.rpartition("/")[2]
            is_there = _select(db, f"{_THIS} AND deleted IS NULL", fishery, "fishery", "")
            if fishery.startswith(OWN_PREFIX) and not is_there:
                raise StorageError(
                    "This fishery has been deleted in another tab or window, so nothing can be "
                    "saved to it. It can be restored under All fisheries, unless it was erased."
                )
            stored = next(iter(_select(db, _THIS, *document.key.as_tuple())), None)
            mine = bool(stored and edit.writer and stored.edit.writer == edit.writer)
            if stored and mine and edit.sequence < stored.edit.sequence:
                return stored
            if stored and not stored.deleted and stored.content == document.content:
                if mine:  # so that an earlier save, still on its way, cannot undo this one
                    self._write(
                        db, replace(stored, edit=replace(edit, revision=stored.edit.revision))
                    )
                return stored
            revision = stored.edit.revision if stored else 0
            if (stored and stored.deleted) or (revision != edit.revision and not mine):
                what = "deleted" if stored is None or stored.deleted else "changed"
                raise Conflict(f"This {document.key.kind} was {what} in another tab or window.")
            saved = replace(
                document,
                edit=replace(edit, revision=revision + 1),
                created=stored.created if stored else _now(),
                changed=_now(),
            )
            self._write(db, saved)
        if stored and (replaced := set(stored.files) - set(saved.files)):
            self.discard_files(replaced)
        return saved

    def add_fishery(self, ids: Iterable[str], documents: Iterable[Document]) -> str:
        """Add all the documents or none, under the first of `ids` that was never used."""
        with self._transaction() as db:
            used = {fishery for (fishery,) in db.execute("SELECT DISTINCT fishery FROM documents")}
            id_ = next(id_ for id_ in ids if id_ not in used)
            for d in documents:
                key, times = replace(d.key, fishery=id_), (d.created or _now(), d.changed or _now())
                self._write(db, Document(key, d.content, d.files, Edit(1), *times))
        return id_

    def set_deleted(self, key: Key, deleted: bool) -> None:
        """A deleted fishery hides all that it holds, and brings it back when it is restored."""
        with self._transaction() as db:
            db.execute(
                f"UPDATE documents SET deleted = ?, revision = revision + 1, writer = '' "
                f"WHERE {_THIS} AND (deleted IS NULL) = ?",
                (_now() if deleted else None, *key.as_tuple(), deleted),
            )

    def erase(self, key: Key) -> None:
        """Remove something for good. It must have been deleted first."""
        with self._transaction() as db:
            if not _select(db, f"{_THIS} AND deleted IS NOT NULL", *key.as_tuple()):
                return
            where, values = _THIS, list(key.as_tuple())
            if key.kind == "fishery":
                where, values = "(fishery = ? OR fishery GLOB ?)", [key.fishery, f"*/{key.fishery}"]
            elif key.kind == "person":
                where, values = f"({where} OR fishery GLOB ?)", [*values, f"{key.id}/*"]
            files = [name for document in _select(db, where, *values) for name in document.files]
            db.execute(f"DELETE FROM documents WHERE {where}", values)
            if key.kind == "fishery":  # so that an old tab or link never reaches a new fishery
                self._write(db, Document(Key(key.fishery, "erased"), "{}"))
        self.discard_files(files)

    @contextmanager
    def new_files(self) -> Iterator[list[str]]:
        """List files here as they are added. They are taken away again if their save fails."""
        added: list[str] = []
        before = self.files.names()
        try:
            with self._plain_faults():
                yield added
        except Exception:
            if new := set(added) - before:
                self.discard_files(new)
            raise

    def discard_files(self, names: Iterable[str]) -> None:
        """Remove those that nothing refers to."""
        try:
            with self._transaction() as db:  # no save can start to refer to them meanwhile
                lists = db.execute("SELECT files FROM documents WHERE files != '[]'")
                self.files.remove(set(names) - {name for (f,) in lists for name in json.loads(f)})
        except StorageError:
            pass  # they take up room until the next time, and do no other harm

    def _write(self, db: sqlite3.Connection, d: Document) -> None:
        for name in d.files:
            self.files.path(name).stat()
        db.execute(
            "INSERT OR REPLACE INTO documents VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (*d.key.as_tuple(), d.content, json.dumps(d.files), d.edit.revision, d.edit.writer,
             d.edit.sequence, d.created, d.changed, d.deleted),
        )  # fmt: skip

    def _select(self, where: str, *values: Any) -> list[Document]:
        with self._plain_faults():
            if not self.path.exists():  # reading must not need a place to write
                return []
            with closing(self._connect()) as db:
                return _select(db, where, *values) if self._format(db) else []

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        with self._plain_faults():
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not self.path.exists():
                self.path.touch(mode=0o600)  # logbooks and costs are confidential
            with closing(self._connect()) as db:
                db.execute("PRAGMA secure_delete = ON")
                db.execute("BEGIN IMMEDIATE")
                if not self._format(db):
                    db.execute(_SCHEMA)
                    db.execute(f"PRAGMA user_version = {FORMAT}")
                yield db
                db.execute("COMMIT")  # closing without this rolls back

    def _connect(self) -> sqlite3.Connection:
        # The default rollback journal, unlike WAL, also works on a network drive.
        return sqlite3.connect(self.path, timeout=30, isolation_level=None)

    def _format(self, db: sqlite3.Connection) -> int:
        (version,) = db.execute("PRAGMA user_version").fetchone()
        if version > FORMAT:
            raise StorageError(
                f"The workspace {self.path.parent} is in format {version}, which needs a newer "
                "fishind. Nothing in it was changed."
            )
        return int(version)

    @contextmanager
    def _plain_faults(self) -> Iterator[None]:
        folder = self.path.parent
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            if code == sqlite3.SQLITE_FULL or getattr(error, "errno", 0) in (
                errno.ENOSPC,
                errno.EDQUOT,
            ):
                cause = f"The disk that holds {folder} is full. Make room, then try again."
            elif code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                cause = f"{self.path} is damaged. Restore it from a backup."
            else:
                cause = (
                    f"The workspace {folder} cannot be used: {getattr(error, 'strerror', error)}."
                )
            raise StorageError(f"{cause} Nothing was saved or changed.") from None


def _select(db: sqlite3.Connection, where: str, *values: Any) -> list[Document]:
    rows = db.execute(f"SELECT * FROM documents WHERE {where} ORDER BY created, id", values)
    return [
        Document(Key(*row[:3]), row[3], tuple(json.loads(row[4])), Edit(*row[5:8]), *row[8:])
        for row in rows
    ]


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")
