"""What a fishery's people want: their objectives, and each group's weights. All is as typed."""

from pydantic import Field

from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.measures import measures_named
from fishind_app.mse.objectives.suggesting import usual_objectives
from fishind_app.tables.reading import Stored
from fishind_app.workspace.store import Document, Edit, Key, Store

MOST_GROUPS = 6


class Group(Stored):
    name: str
    weights: dict[str, str]  # by measure


class Aims(Stored):
    # None until somebody changes them, so that the suggestions can follow the fishery.
    objectives: tuple[str, ...] | None = None
    groups: tuple[Group, ...] | None = Field(None, max_length=MOST_GROUPS)

    def objectives_for(self, fishery: Fishery) -> tuple[str, ...]:
        return usual_objectives(fishery) if self.objectives is None else self.objectives

    def changed(
        self, fishery: Fishery, objectives: tuple[str, ...], groups: tuple[Group, ...]
    ) -> "Aims":
        """A part that has not been changed stays a suggestion."""
        return Aims(
            objectives=self.objectives
            if objectives == self.objectives_for(fishery)
            else objectives,
            groups=self.groups if groups == self.groups_for(fishery) else groups,
        )

    def groups_for(self, fishery: Fishery) -> tuple[Group, ...]:
        if self.groups is not None:
            return self.groups
        gain = "profit" if fishery.economics else "harvest_t"
        usual = (gain, "catch_rate", "harvest_variation", "biomass_ratio")
        keys = [measure.key for measure in measures_named(fishery, usual)]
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


def save_aims(store: Store, fishery_id: str, aims: Aims, edit: Edit) -> None:
    store.save(Document(_key(fishery_id), aims.model_dump_json()), edit)
