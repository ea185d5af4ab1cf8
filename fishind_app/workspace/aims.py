"""What a fishery's people want: their objectives, and each group's weights. All is as typed."""

from pydantic import Field

from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.objectives.reading import MOST_OBJECTIVES
from fishind_app.mse.objectives.suggesting import usual_objectives
from fishind_app.tables.reading import Stored
from fishind_app.workspace.store import Document, Edit, Key, Store

MOST_GROUPS = 6


class Group(Stored):
    name: str
    weights: dict[str, str]  # by measure


class Aims(Stored):
    # None until somebody changes them, so that the suggestions can follow the fishery.
    objectives: tuple[str, ...] | None = Field(None, max_length=MOST_OBJECTIVES)
    groups: tuple[Group, ...] | None = Field(None, max_length=MOST_GROUPS)

    def objectives_for(self, fishery: Fishery) -> tuple[str, ...]:
        return usual_objectives(fishery) if self.objectives is None else self.objectives

    def groups_for(self, fishery: Fishery) -> tuple[Group, ...]:
        if self.groups is not None:
            return self.groups
        gain = "profit" if fishery.economics else "harvest_t"
        keys = (gain, "catch_rate", "harvest_variation", "biomass_ratio")
        made_up = {"Fishers": "5221", "Managers": "3133", "Conservation": "1006"}
        return tuple(
            Group(name=name, weights=dict(zip(keys, weights, strict=True)))
            for name, weights in made_up.items()
        )


def _key(fishery_id: str) -> Key:
    return Key(fishery_id, "aims", "aims")


def aims_of(store: Store, fishery_id: str) -> tuple[Aims, int]:
    """With their revision."""
    if document := store.get(_key(fishery_id)):
        return Aims.model_validate_json(document.content), document.edit.revision
    return Aims(), 0


def save_aims(store: Store, fishery_id: str, aims: Aims, edit: Edit) -> int:
    """Returns the revision that they are then at."""
    return store.save(Document(_key(fishery_id), aims.model_dump_json()), edit).edit.revision
