"""A participant's own space in a shared workspace. The analysts' is called the room."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache, partial
from typing import NoReturn

from fishind_app.errors import StorageError
from fishind_app.workspace.confidential import is_open
from fishind_app.workspace.store import Document, Edit, Key, Kind, Store

_OWN: tuple[Kind, ...] = ("scenario", "result", "aims", "settings")
_STARTING_AS_THE_ROOM_HAS_THEM: tuple[Kind, ...] = ("aims", "settings")


class Space(Store):
    """The room's store, but with one person's scenarios, results, aims and settings."""

    def __init__(self, room: Store, person: str) -> None:
        self.workspace, self.path, self.files = room.workspace, room.path, room.files
        self._room, self.person = room, person

    @property
    def room(self) -> Store:
        return self._room

    def get(self, key: Key) -> Document | None:
        if document := self._room.get(self._inner(key)):
            return replace(document, key=key)
        if key.kind in _STARTING_AS_THE_ROOM_HAS_THEM and (document := self._room.get(key)):
            return replace(document, edit=Edit())
        return None

    def documents(self, kind: Kind | None = None, fishery: str | None = None) -> list[Document]:
        found = [] if kind in _OWN else self._room.documents(kind, fishery)
        if kind in (None, *_OWN):
            found += self._room.documents(kind, fishery and f"{self.person}/{fishery}")
        return self._seen(dict.fromkeys(found))

    def deleted(self) -> list[Document]:
        return self._seen(self._room.deleted())

    def save(self, document: Document, edit: Edit) -> Document:
        saved = self._room.save(replace(document, key=self._inner(document.key)), edit)
        return replace(saved, key=document.key)

    def set_deleted(self, key: Key, deleted: bool) -> None:
        self._room.set_deleted(self._inner(key), deleted)

    def erase(self, key: Key) -> None:
        self._room.erase(self._inner(key))

    def _inner(self, key: Key) -> Key:
        return replace(key, fishery=f"{self.person}/{key.fishery}") if key.kind in _OWN else key

    def _seen(self, documents: Iterable[Document]) -> list[Document]:
        """Without the room's, or anyone else's, of the kinds that each person has their own of."""
        found = []
        for document in documents:
            person, _, fishery = document.key.fishery.rpartition("/")
            if document.key.kind not in _OWN:
                found.append(document)
            elif person == self.person:
                found.append(replace(document, key=replace(document.key, fishery=fishery)))
        return found


class ParticipantsSpace(Space):
    """As its owner has it: without tables, analyses or fits, or any fishery that is not open.

    One is made for each request, so it may remember which are open.
    """

    is_restricted = True

    def __init__(self, room: Store, person: str) -> None:
        super().__init__(room, person)
        del self.files
        self._is_open = cache(partial(is_open, room))

    def get(self, key: Key) -> Document | None:
        return super().get(key) if self._may_read(key) else None

    def save(self, document: Document, edit: Edit) -> Document:
        self._check_writing(document.key, "link")
        return super().save(document, edit)

    def set_deleted(self, key: Key, deleted: bool) -> None:
        self._check_writing(key)
        super().set_deleted(key, deleted)

    def erase(self, key: Key) -> None:
        self._check_writing(key)
        super().erase(key)

    def add_fishery(self, ids: Iterable[str], documents: Iterable[Document]) -> str:
        _refuse()

    def _seen(self, documents: Iterable[Document]) -> list[Document]:
        return [d for d in super()._seen(documents) if self._may_read(d.key)]

    def _may_read(self, key: Key) -> bool:
        return key.kind in (*_OWN, "fishery", "link") and self._is_open(key.fishery)

    def _check_writing(self, key: Key, *also: Kind) -> None:
        if key.kind not in (*_OWN, *also) or not self._is_open(key.fishery):
            _refuse()


def _refuse() -> NoReturn:
    raise StorageError("Only an analyst can change that. Nothing was saved or changed.")
