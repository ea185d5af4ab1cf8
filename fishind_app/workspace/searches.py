"""Searches and tunings in the workspace: their keys in the cache, and what is kept of them."""

import json

from fishind_app.digests import digest
from fishind_app.mse.fields import to_fields
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.search.searching import Search
from fishind_app.mse.search.tuning import Tuning
from fishind_app.workspace.cache import ENGINE_VERSION
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.store import Edit
from fishind_app.workspace.tables import new_id


def key_of(wanted: Search | Tuning) -> str:
    return digest(ENGINE_VERSION, json.dumps(wanted.inputs))


def keep_as_scenario(library: Library, procedure: Procedure, edit: Edit) -> tuple[str, bool]:
    """The scenario's id, and whether it is new. An equal one is not saved twice."""
    for id_, saved in library.runnable()[0].items():
        if saved.strategy == procedure.strategy:
            return id_, False
    id_ = new_id()
    library.add(id_, procedure.name, edit, to_fields(procedure.name, procedure, library.fishery))
    return id_, True
