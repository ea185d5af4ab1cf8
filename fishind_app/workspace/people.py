"""The participants who have signed in to a shared workspace."""

import unicodedata
from contextlib import suppress

from werkzeug.security import check_password_hash, generate_password_hash

from fishind_app.digests import digest
from fishind_app.errors import Conflict, InputError
from fishind_app.tables.reading import Stored
from fishind_app.workspace.store import Document, Edit, Key, Store

_NO_FISHERY = "people/"
MOST_PEOPLE, LONGEST_NAME, SHORTEST_PIN = 500, 30, 4


class Person(Stored):
    name: str
    pin_hash: str


def _key(id_: str) -> Key:
    return Key(_NO_FISHERY, "person", id_)


def people(store: Store) -> dict[str, Person]:
    found = store.documents("person", _NO_FISHERY)
    return {document.key.id: Person.model_validate_json(document.content) for document in found}


def person(store: Store, id_: str) -> Person | None:
    document = store.get(_key(id_))
    return Person.model_validate_json(document.content) if document else None


def _tidy(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).split())


def id_of(name: str) -> str:
    return digest(_tidy(name).casefold())[:12]


def admit(store: Store, name: str, pin: str) -> tuple[str, Person]:
    """With their id. The first to use a name sets its PIN, since everyone has the same password."""
    name, id_ = _tidy(name), id_of(name)
    if not (0 < len(name) <= LONGEST_NAME and name.isprintable()):
        raise InputError(f"Give your name, in up to {LONGEST_NAME} characters.")
    if len(pin) < SHORTEST_PIN:
        raise InputError(f"Choose a PIN of at least {SHORTEST_PIN} digits or letters.")
    if person(store, id_) is None:
        if len(people(store)) >= MOST_PEOPLE:
            raise InputError("This workshop is full. Ask its analyst.")
        new = Person(name=name, pin_hash=generate_password_hash(pin))
        with suppress(Conflict):  # someone else took the name at the same moment
            store.save(Document(_key(id_), new.model_dump_json()), Edit())
            return id_, new
    if not ((known := person(store, id_)) and check_password_hash(known.pin_hash, pin)):
        raise InputError("That name is in use, with another PIN. Check the PIN, or add an initial.")
    return id_, known


def forget(store: Store, id_: str) -> None:
    """With all that is in their space. What they have offered to the room stays."""
    store.set_deleted(_key(id_), True)
    store.erase(_key(id_))
