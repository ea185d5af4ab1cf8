"""A fishery's scenarios: its presets, and a person's own, which their browser keeps.

One's own are kept as the form's fields, exactly as typed, so that neither a slip nor a setting
that is switched off for a while loses anything.
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import Any

from fishind_app.errors import InputError
from fishind_app.figures import theme
from fishind_app.fishery.levers import Levers
from fishind_app.mse.procedure import Procedure, parse_procedure
from fishind_app.web.examples import Example
from fishind_app.web.scenarios.fields import Fields, problems_by_field, to_fields, to_levers

FORMAT = 1
_LONGEST_STEM = 66
_MOST_DELETED = 20


@dataclass(frozen=True)
class Scenario:
    id: str
    fields: Fields
    colour: str
    preset: Procedure | None = None

    @property
    def name(self) -> str:
        return str(self.fields["name"] or "").strip()


@dataclass
class Library:
    example: Example
    own: dict[str, Fields] = field(default_factory=dict)
    deleted: dict[str, Fields] = field(default_factory=dict)  # oldest first
    made: int = 0  # ids are never reused, so that a scenario keeps its colour
    selected: str = ""

    @classmethod
    def load(cls, example: Example, stored: Any) -> "Library":
        """A first visit starts with one scenario, ready to edit."""
        if stored and stored["format"] > FORMAT:
            raise InputError("This browser's scenarios were saved by a newer fishind.")
        if saved := (stored or {}).get("fisheries", {}).get(example.id):
            own, deleted = dict(saved["own"]), dict(saved["deleted"])
            return cls(example, own, deleted, saved["made"], saved["selected"])
        library = cls(example)
        library.add("My scenario")
        return library

    def stored_in(self, stored: Any) -> dict[str, Any]:
        mine = {name: getattr(self, name) for name in ("own", "deleted", "made", "selected")}
        others = (stored or {}).get("fisheries", {})
        return {"format": FORMAT, "fisheries": {**others, self.example.id: mine}}

    def scenarios(self) -> dict[str, Scenario]:
        found = list(self._presets)
        for id_, fields in self.own.items():
            colour = theme.OWN_COLOURS[(int(id_.removeprefix("own-")) - 1) % len(theme.OWN_COLOURS)]
            found.append(Scenario(id_, fields, colour))
        return {scenario.id: scenario for scenario in found}

    def current(self) -> Scenario:
        scenarios = self.scenarios()
        return scenarios.get(self.selected) or next(iter(scenarios.values()))

    def add(self, name: str, fields: Fields | None = None) -> None:
        """Add and select a scenario, by default the status quo, under a name not yet taken."""
        taken = self._names()
        names = (name if n == 1 else f"{name[: _LONGEST_STEM + 9]} {n}" for n in count(1))
        name = next(candidate for candidate in names if candidate not in taken)
        self.made += 1
        self.selected = f"own-{self.made}"
        self.own[self.selected] = (fields or to_fields(name, self._usual, self._usual)) | {
            "name": name
        }

    def copy(self) -> None:
        scenario = self.current()
        self.add(f"{scenario.name[:_LONGEST_STEM]} (copy)", scenario.fields)

    def save(self, fields: Fields) -> None:
        """Save over the selected scenario. A preset stays as published, and a copy is made."""
        scenario = self.scenarios().get(self.selected)
        if scenario is None or scenario.preset is None:
            self.own[self.selected] = fields
            self.deleted.pop(self.selected, None)  # another tab may have deleted it
        elif fields["name"] == scenario.name:
            self.add(f"{scenario.name[:_LONGEST_STEM]} (edited)", fields)
        else:
            self.add(fields["name"], fields)

    def delete(self) -> None:
        if self.selected in self.own:
            self.deleted[self.selected] = self.own.pop(self.selected)
            self.deleted = dict(list(self.deleted.items())[-_MOST_DELETED:])
            self.selected = next(reversed(self.own), "")

    def undo_delete(self) -> None:
        if self.deleted:
            self.selected, fields = self.deleted.popitem()
            self.own[self.selected] = fields

    def check(self, scenario: Scenario) -> tuple[Procedure | None, dict[str, str]]:
        """The procedure, if the levers make one, and any problems by field."""
        if scenario.preset:
            return scenario.preset, {}
        problems = {}
        if not scenario.name:
            problems["name"] = "must not be empty"
        elif self._names().count(scenario.name) > 1:
            problems["name"] = "is already used by another scenario"
        # A name in mid-edit should not take the preview away.
        content = to_levers(scenario.fields) | {"name": scenario.name or "Unnamed"}
        try:
            return parse_procedure(self.example.fishery, content, "Scenario"), problems
        except InputError as error:
            return None, problems | problems_by_field(scenario.fields, error.problems)

    @property
    def _usual(self) -> Levers:
        return self.example.fishery.status_quo

    @cached_property
    def _presets(self) -> list[Scenario]:
        found = []
        for i, preset in enumerate(self.example.presets):
            colour = theme.PRESET_COLOURS[(i - 1) % len(theme.PRESET_COLOURS)]
            colour = theme.STATUS_QUO if preset.levers() == self._usual else colour
            fields = to_fields(preset.name, preset, self._usual)
            found.append(Scenario(f"preset-{i + 1}", fields, colour, preset))
        return found

    def _names(self) -> list[str]:
        return [scenario.name for scenario in self.scenarios().values()]
