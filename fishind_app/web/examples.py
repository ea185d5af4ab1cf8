"""The fisheries that the dashboard offers."""

from dataclasses import dataclass
from functools import cache

from fishind_app.fishery.files import example_ids, load_fishery
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.procedure import Procedure, preset_procedures


@dataclass(frozen=True)
class Example:
    id: str
    fishery: Fishery
    presets: tuple[Procedure, ...]


@cache
def examples() -> dict[str, Example]:
    """A browser's choice is looked up here, so it can never name a path on the server."""
    return {id_: Example(id_, load_fishery(id_), preset_procedures(id_)) for id_ in example_ids()}
