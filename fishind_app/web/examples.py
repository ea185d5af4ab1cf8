"""The fisheries that the dashboard offers."""

from dataclasses import dataclass
from functools import cache

from fishind_app.fishery.files import example_ids, load_fishery
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.procedure import Procedure, preset_procedures
from fishind_app.mse.run import preview


@dataclass(frozen=True)
class Example:
    id: str
    fishery: Fishery
    presets: tuple[Procedure, ...]

    def warm_up(self) -> None:
        """Compile the kernel if need be, and draw the futures that previews share."""
        preview(self.fishery, self.presets[0])


@cache
def examples() -> dict[str, Example]:
    """A browser's choice is looked up here, so it can never name a path on the server."""
    return {id_: Example(id_, load_fishery(id_), preset_procedures(id_)) for id_ in example_ids()}
