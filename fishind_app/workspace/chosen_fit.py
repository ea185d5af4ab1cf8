"""The fit that a fishery's results rest on. It is kept whole, so it outlasts the cache."""

import json
from functools import lru_cache
from typing import Any

from pydantic import Field

from fishind_app.assessment.fitting.gathering import FITTED_KINDS
from fishind_app.digests import digest
from fishind_app.errors import InputError
from fishind_app.fishery.draft import Draft
from fishind_app.fishery.fitted import Fitted
from fishind_app.tables.reading import Stored
from fishind_app.units import quoted
from fishind_app.workspace.store import Edit, Key, Store
from fishind_app.workspace.tables import TableRecord, tables_of


class ChosenFit(Stored):
    fit: str | None = None  # its id; with none, results follow the Fishery page
    setup: dict[str, Any] = Field(default_factory=dict)  # as it then was
    stock: int = Field(0, ge=0)  # its place among those that were fitted together
    inputs: str = ""  # a fingerprint of the rest that it was made from
    fitted: Fitted | None = None
    index: str = ""  # the key of the fleet's index that it was fitted to, if there was only one


def key_of(fishery: str) -> Key:
    return Key(fishery, "choice", "fit")


def chosen_fit(store: Store, fishery: str) -> ChosenFit:
    document = store.get(key_of(fishery))
    return _parsed(document.content) if document else ChosenFit()


@lru_cache(maxsize=8)
def _parsed(content: str) -> ChosenFit:
    try:
        return ChosenFit.model_validate_json(content)
    except ValueError:
        raise InputError("The fit in use is damaged. Restore it from a backup.") from None


def replacing(store: Store, fishery: str) -> Edit:
    """The later choice stands, whichever tab it is made in: nothing is lost by that."""
    document = store.get(key_of(fishery))
    return Edit(document.edit.revision if document else 0)


def tables_for_fits(store: Store, fishery: str, catches: str = "") -> dict[str, TableRecord]:
    return {
        id_: record
        for id_, record in tables_of(store, fishery).items()
        if (c := record.saved.confirmed) and (c.reading.kind in FITTED_KINDS or id_ == catches)
    }


def inputs_fingerprint(store: Store, fishery: str, draft: Draft, setup: dict[str, Any]) -> str:
    """Of the typed values and the tables, and not of the code, so an upgrade leaves it as it is."""
    catches = setup.get("catches", "")
    fields = draft.fields_for_fits() | (
        {} if catches else {"harvests": draft.fields.get("harvests")}
    )
    inputs = [f"{key}={typed}" for key, typed in sorted(fields.items()) if typed]
    for id_, record in tables_for_fits(store, fishery, catches).items():
        confirmed = record.saved.confirmed
        assert confirmed
        inputs += [id_, *confirmed.fingerprint_parts]
    return digest(*inputs)


def staleness(store: Store, fishery: str, draft: Draft, chosen: ChosenFit) -> tuple[str, ...]:
    if not chosen.fitted:
        return ()
    saved = store.get(Key(fishery, "fit", chosen.fit or ""))
    if saved is None or saved.deleted:
        why = "it has been deleted"
    elif json.loads(saved.content)["setup"] != chosen.setup:
        why = "its set-up has changed since"
    elif chosen.inputs != inputs_fingerprint(store, fishery, draft, chosen.setup):
        why = "the data, biology or seasons have changed since"
    else:
        return ()
    return (
        f"The fit {quoted(chosen.fitted.name, 80)} is out of date: {why}. Results use it as it "
        "was, until you choose a fit again on the Model fit page.",
    )
