"""A fishery's scenarios: its presets, and a person's own.

One's own are kept as the form's fields, exactly as typed, so that neither a slip nor a setting
that is switched off for a while loses anything. Only fields that differ from the status quo are
kept, so that the rest follow it when the fishery is edited.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import count
from typing import Literal

from pydantic import field_validator

from fishind_app.digests import digest
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.fields import (
    Fields,
    problems_by_field,
    suits_field,
    to_fields,
    to_levers,
)
from fishind_app.mse.procedure import Procedure, parse_procedure
from fishind_app.tables.reading import Stored
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.naming import unused_name
from fishind_app.workspace.store import Document, Edit, Key, Store

# There is always one scenario to start on. It is stored only once it has been changed.
STARTER = "first"
ROOM = "room-"  # starts the id by which a participant knows one of the room's
_LONGEST_STEM = 66


class SavedScenario(Stored):
    number: int  # in the order made, which fixes its colour
    changes: dict[str, str | list[str] | None]

    @field_validator("changes")
    @classmethod
    def _are_levers(cls, changes: Fields) -> Fields:
        for key, typed in changes.items():
            if not suits_field(key, typed):
                raise ValueError(f"{key} is not a lever, or holds the wrong type")
        return changes


@dataclass(frozen=True)
class Scenario:
    id: str
    kind: Literal["status quo", "published", "own"]
    number: int
    fields: Fields
    preset: Procedure | None = None
    document: Document | None = None

    @property
    def name(self) -> str:
        return str(self.fields["name"] or "").strip()

    @property
    def revision(self) -> int:
        return self.document.edit.revision if self.document else 0

    @property
    def is_untouched_starter(self) -> bool:
        return self.kind == "own" and self.document is None


def saved_scenario(
    fishery: Fishery, id_: str, number: int, fields: Fields, earlier: Document | None = None
) -> Document:
    """A value set `earlier` stays set, even if the status quo has since come to equal it."""
    kept = SavedScenario.model_validate_json(earlier.content).changes if earlier else {}
    usual = to_fields("", fishery.status_quo, fishery)
    changes = {
        key: typed
        for key, typed in fields.items()
        if typed != usual.get(key, []) or (key in kept and typed == kept[key])
    }
    content = SavedScenario(number=number, changes=changes).model_dump_json()
    return Document(Key("", "scenario", id_), content)


@lru_cache(maxsize=16)
def _presets(case: Case) -> tuple[Scenario, ...]:
    """Each keystroke asks for them, and an example is always the same object."""
    found, fishery, published = [], case.fishery, case.published
    for preset in case.presets:
        # An id must not pass to another procedure when a fit leaves some out.
        number = published.index(preset) if preset in published else 0
        is_usual = preset.is_status_quo(fishery)
        fields = to_fields(preset.name, preset, fishery)
        kind: Literal["status quo", "published"] = "status quo" if is_usual else "published"
        found.append(Scenario(f"preset-{number + 1}", kind, number, fields, preset))
    return tuple(found)


class Library:
    def __init__(self, store: Store, case: Case) -> None:
        self.store, self.case, self.fishery = store, case, case.fishery
        self._usual = to_fields("", self.fishery.status_quo, self.fishery)

    @cached_property
    def scenarios(self) -> dict[str, Scenario]:
        found = list(_presets(self.case))
        own = list(map(self._own, self.store.documents("scenario", self.case.id)))
        if self.store.get(self._key(STARTER)) is None:
            own.insert(0, Scenario(STARTER, "own", 1, self._usual | {"name": "My scenario"}))
        found += self._of_the_room([scenario.name for scenario in own]) if self.store.person else []
        return {scenario.id: scenario for scenario in (*found, *own)}

    def _of_the_room(self, own_names: list[str]) -> Iterator[Scenario]:
        """To a participant they are like presets."""
        room = Library(self.store.room, self.case)
        for scenario in (scenario for scenario in room.scenarios.values() if scenario.document):
            procedure, problems = room.check(scenario)
            if procedure and not problems:
                name = scenario.name
                name = f"{name[:_LONGEST_STEM]} (the room’s)" if name in own_names else name
                yield Scenario(
                    ROOM + scenario.id,
                    "published",
                    len(self.case.published) + scenario.number,
                    scenario.fields | {"name": name},
                    procedure.model_copy(update={"name": name}),
                )

    def offer(self, scenario: Scenario, by: str) -> str:
        """Copy it to the room, under the name returned. That replaces an earlier offer of it,
        unless an analyst has changed that since.
        """
        room, writer = Library(self.store.room, self.case), f"offered by {self.store.person}"
        name = f"{scenario.name[: 72 - len(by)]} (from {by})"
        for n in count():
            id_ = "offer-" + digest(f"{writer} {scenario.id} {n}")[:12]
            earlier = room.scenarios.get(id_)
            if earlier and earlier.document and earlier.document.edit.writer == writer:
                is_taken = any(s.name == name and s is not earlier for s in room.scenarios.values())
                fields = scenario.fields | {"name": earlier.name if is_taken else name}
                room.save(earlier, fields, Edit(earlier.revision, writer))
                break
            if self.store.room.get(self._key(id_)) is None:
                room.add(id_, name, Edit(0, writer), scenario.fields)
                break
        return room.scenarios[id_].name

    def latest(self) -> Scenario:
        """The one to open on: the last that was changed, or else the starter, or else the first."""
        return max(
            self.scenarios.values(),
            key=lambda s: (s.kind == "own", s.document.changed if s.document else ""),
        )

    def last_deleted(self) -> str | None:
        keys = (document.key for document in self.store.deleted())
        return next((key.id for key in keys if key == self._key(key.id)), None)

    def add(self, id_: str, name: str, edit: Edit, fields: Fields | None = None) -> None:
        """By default the status quo, under a name not yet taken. A repeat of it does nothing."""
        if self.store.get(self._key(id_)):
            return
        name = unused_name(name, (scenario.name for scenario in self.scenarios.values()), 80)
        number = 1 + max((s.number for s in self.scenarios.values() if s.kind == "own"), default=1)
        self._put(
            id_,
            number,
            (fields or self._usual) | {"name": name},
            Edit(0, edit.writer, edit.sequence),
        )

    def copy(self, id_: str, fields: Fields, why: str, edit: Edit) -> None:
        self.add(id_, f"{str(fields['name']).strip()[:_LONGEST_STEM]} ({why})", edit, fields)

    def save(self, scenario: Scenario, fields: Fields, edit: Edit) -> None:
        self._put(scenario.id, scenario.number, fields, edit)

    def set_deleted(self, id_: str, deleted: bool) -> None:
        if (scenario := self.scenarios.get(id_)) and scenario.is_untouched_starter:
            self.save(scenario, scenario.fields, Edit())
        self.store.set_deleted(self._key(id_), deleted)
        self._forget()

    def check(self, scenario: Scenario) -> tuple[Procedure | None, dict[str, str]]:
        """The procedure, if the levers make one, and any problems by field."""
        if scenario.preset:
            return scenario.preset, {}
        problems = {}
        others = [
            s for s in self.scenarios.values() if s.id != scenario.id and not s.is_untouched_starter
        ]
        if not scenario.name:
            problems["name"] = "must not be empty"
        elif scenario.name in (other.name for other in others):
            problems["name"] = "is already used by another scenario"
        # A name in mid-edit should not take the preview away.
        content = to_levers(scenario.fields) | {"name": scenario.name or "Unnamed"}
        try:
            return parse_procedure(self.fishery, content, "Scenario"), problems
        except InputError as error:
            return None, problems | problems_by_field(scenario.fields, error.problems)

    def runnable(self) -> tuple[dict[str, Procedure], list[Scenario]]:
        """The procedures by id, and the scenarios that have faults."""
        sound, faulty = {}, []
        for scenario in self.scenarios.values():
            procedure, problems = self.check(scenario)
            if procedure is None or problems:
                faulty.append(scenario)
            elif not scenario.is_untouched_starter:
                sound[scenario.id] = procedure
        return sound, faulty

    def _own(self, document: Document) -> Scenario:
        saved = SavedScenario.model_validate_json(document.content)
        # The closure of an area that has since been renamed stays, to be marked as a fault.
        fields = self._usual | saved.changes
        return Scenario(document.key.id, "own", saved.number, fields, None, document)

    def _put(self, id_: str, number: int, fields: Fields, edit: Edit) -> None:
        earlier = self.store.get(self._key(id_))
        content = saved_scenario(self.fishery, id_, number, fields, earlier).content
        self.store.save(Document(self._key(id_), content), edit)
        self._forget()

    def _forget(self) -> None:
        self.__dict__.pop("scenarios", None)

    def _key(self, id_: str) -> Key:
        return Key(self.case.id, "scenario", id_)
