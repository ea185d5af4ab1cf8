"""A lasting record of each comparison: what it was made from, and what it found.

The cache holds every replicate, but only until the next upgrade. This holds the summary for good.
"""

from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Any

from fishind_app.errors import Conflict, InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.procedure import Procedure
from fishind_app.tables.reading import Stored
from fishind_app.workspace.store import Document, Edit, Key, Store

_WORDS_ONLY = {"name", "species", "citation", "caveats", "origins"}


class RunSize(Stored):
    replicates: int
    years: int
    seed: int


class SavedResult(Stored):
    version: str  # of fishind
    # Plain data, so that a later version's stricter checks cannot make a record unreadable.
    fishery: dict[str, Any]
    procedures: tuple[dict[str, Any], ...]
    settings: RunSize
    marks: tuple[tuple[str, int], ...] = ()  # each procedure's kind and number
    worlds: tuple[dict[str, Any], ...] = ({},)
    answer: str
    warnings: tuple[str, ...]
    # Each starts with its headings. The first is for reading, and the second is the CSV.
    summary: tuple[tuple[str, ...], ...]
    measures: tuple[tuple[str, ...], ...]

    def why_out_of_date(self, fishery: Fishery, procedures: Collection[Procedure]) -> str | None:
        try:
            then = Fishery.parse(self.fishery, "").model_dump(exclude=_WORDS_ONLY)
            levers = {Procedure.parse(procedure, "").strategy for procedure in self.procedures}
        except InputError:
            return "fishind has changed"
        if then != fishery.model_dump(exclude=_WORDS_ONLY):
            return "the fishery has been changed"
        if not levers <= {procedure.strategy for procedure in procedures}:
            return "one of its scenarios has been changed or deleted"
        return None


def keep_result(store: Store, fishery: str, run_key: str, result: Callable[[], SavedResult]) -> Key:
    """Once only, so that a result that was deleted stays deleted."""
    key = Key(fishery, "result", run_key[:16])
    if store.get(key) is None:
        with suppress(Conflict):
            store.save(Document(key, result().model_dump_json()), Edit())
    return key
