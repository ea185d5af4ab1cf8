"""A link to a saved result, with the objectives and weights that it was shared with."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from fishind_app.digests import digest
from fishind_app.errors import Conflict, InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.outcome import Evaluation
from fishind_app.tables.reading import Stored
from fishind_app.workspace.aims import Aims, aims_of
from fishind_app.workspace.confidential import is_open
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.results import SavedResult
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.spaces import Space
from fishind_app.workspace.store import Document, Edit, Key, Store


class Link(Stored):
    result: str
    aims: Aims
    person: str = ""  # whose result it is, if not the room's


def make_link(store: Store, result: Key, aims: Aims) -> str:
    """Its id, which is short enough to copy from a screen. A deleted result is restored."""
    content = Link(result=result.id, aims=aims, person=store.person).model_dump_json()
    key = Key(result.fishery, "link", digest(content)[:10])
    store.set_deleted(result, False)
    with suppress(Conflict):  # the same link, made at the same moment
        store.save(Document(key, content), Edit())
    return key.id


def follow_link(store: Store, fishery_id: str, id_: str) -> tuple[Document, SavedResult, Aims]:
    """A result's own id will do too, and gets today's aims."""
    if document := store.get(Key(fishery_id, "link", id_)):
        link = Link.model_validate_json(document.content)
    else:
        link = Link(result=id_, aims=aims_of(store, fishery_id)[0], person=store.person)
    owners = Space(store.room, link.person) if link.person else store.room
    result = owners.get(Key(fishery_id, "result", link.result))
    if result is None:
        raise InputError("This link leads to no comparison here. It may be mistyped, or erased.")
    if result.deleted:
        raise InputError(
            "This comparison has been deleted. It can be restored on the Compare page."
        )
    saved = SavedResult.model_validate_json(result.content)
    if store.is_restricted and not is_open(
        store.room, fishery_id, Fishery.parse(saved.fishery, "")
    ):
        raise InputError("This comparison is not open to participants.")
    return result, saved, link.aims


def why_out_of_date(store: Store, case: Case, saved: SavedResult) -> str | None:
    if case.problems:
        return "the fishery has been changed"
    return saved.why_out_of_date(case.fishery, Library(store, case).runnable()[0].values())


def dated(evaluations: Sequence[Evaluation], why: str | None) -> Sequence[Evaluation]:
    """With a warning, if a link's comparison is out of date for that reason."""
    if not why:
        return evaluations
    warning = f"This comparison is as it was saved, and is out of date: {why} since."
    return [replace(one, run_warnings=(warning, *one.run_warnings)) for one in evaluations]
