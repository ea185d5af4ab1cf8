"""A fishery's scenarios: its presets, and a person's own, which their browser keeps.

One's own are kept as drafts, exactly as typed, so that a slip in one field loses nothing.
"""

from dataclasses import dataclass, field
from itertools import count
from typing import Any

from fishind_app.errors import InputError
from fishind_app.figures import theme
from fishind_app.mse.procedure import Procedure, parse_procedure
from fishind_app.web.examples import Example

FORMAT = 1
_LONGEST_STEM = 70

Draft = dict[str, Any]


@dataclass(frozen=True)
class Scenario:
    id: str
    draft: Draft
    colour: str
    is_preset: bool

    @property
    def name(self) -> str:
        return str(self.draft.get("name") or "").strip()


@dataclass
class Library:
    example: Example
    own: dict[str, Draft] = field(default_factory=dict)
    made: int = 0  # ids are never reused, so that a scenario keeps its colour
    selected: str = ""

    @classmethod
    def load(cls, example: Example, stored: Any) -> "Library":
        """A first visit starts with one scenario, ready to edit."""
        if saved := (stored or {}).get("fisheries", {}).get(example.id):
            return cls(example, **saved)
        library = cls(example)
        library.add(library.status_quo(), "My scenario")
        return library

    def stored_in(self, stored: Any) -> dict[str, Any]:
        mine = {"own": self.own, "made": self.made, "selected": self.selected}
        others = (stored or {}).get("fisheries", {})
        return {"format": FORMAT, "fisheries": {**others, self.example.id: mine}}

    def scenarios(self) -> dict[str, Scenario]:
        usual = self.example.fishery.status_quo
        found = []
        for i, preset in enumerate(self.example.presets):
            colour = theme.PRESET_COLOURS[(i - 1) % len(theme.PRESET_COLOURS)]
            colour = theme.STATUS_QUO if preset.levers().digest() == usual.digest() else colour
            found.append(Scenario(f"preset-{i + 1}", preset.model_dump(mode="json"), colour, True))
        for id_, draft in self.own.items():
            colour = theme.OWN_COLOURS[(int(id_.removeprefix("own-")) - 1) % len(theme.OWN_COLOURS)]
            found.append(Scenario(id_, draft, colour, False))
        return {scenario.id: scenario for scenario in found}

    def current(self) -> Scenario:
        scenarios = self.scenarios()
        return scenarios.get(self.selected) or next(iter(scenarios.values()))

    def status_quo(self) -> Draft:
        return self.example.fishery.status_quo.model_dump(mode="json")

    def add(self, draft: Draft, name: str) -> None:
        """Add a scenario under a name that is not yet taken, and select it."""
        taken = {scenario.name for scenario in self.scenarios().values()}
        names = (name if n == 1 else f"{name[:_LONGEST_STEM]} {n}" for n in count(1))
        self.made += 1
        self.selected = f"own-{self.made}"
        self.own[self.selected] = {
            **draft,
            "name": next(n for n in names if n not in taken),
            "note": "",
        }

    def copy(self) -> None:
        scenario = self.current()
        self.add(scenario.draft, f"{scenario.name[:_LONGEST_STEM]} (copy)")

    def save(self, draft: Draft) -> None:
        """Save over the selected scenario. A preset stays as published, and a copy is made."""
        scenario = self.scenarios().get(self.selected)
        if scenario is None or not scenario.is_preset:
            self.own[self.selected] = draft
        elif draft["name"] == scenario.name:
            self.add(draft, f"{scenario.name[:_LONGEST_STEM]} (edited)")
        else:
            self.add(draft, draft["name"])

    def delete(self) -> dict[str, Draft]:
        """Delete the selected scenario if it is one's own, and return it for `restore`."""
        gone = {self.selected: self.own.pop(self.selected)} if self.selected in self.own else {}
        self.selected = next(reversed(self.own), "")
        return gone

    def restore(self, gone: dict[str, Draft]) -> None:
        self.own |= gone
        self.selected = next(iter(gone), self.selected)

    def check(self, scenario: Scenario) -> tuple[Procedure | None, dict[str, str]]:
        """The procedure, if the levers make one, and any problems by field."""
        problems = {}
        namesakes = [s for s in self.scenarios().values() if s.name == scenario.name]
        if not scenario.name:
            problems["name"] = "must not be empty"
        elif len(namesakes) > 1 and not scenario.is_preset:
            problems["name"] = "is already used by another scenario"
        # A name in mid-edit should not take the preview away.
        draft = {**scenario.draft, "name": scenario.name or "Unnamed"}
        try:
            return parse_procedure(self.example.fishery, draft, "Scenario"), problems
        except InputError as error:
            return None, problems | error.problems
