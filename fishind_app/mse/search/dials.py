"""What can be tuned: a number in a procedure's rule, or its quota or nights."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.options import described
from fishind_app.mse.limits import starting_limit
from fishind_app.mse.procedure import Procedure, parse_procedure
from fishind_app.mse.rules.rule import Rule
from fishind_app.mse.search.ranges import Range, exact, rounded
from fishind_app.mse.search.space import (
    LEVERS,
    VESSELS,
    levers_for,
    renamed,
    usual_levers,
    written_lever,
)

# The options that say most directly how hard a rule fishes.
_FIRST = ("base", "survival_target", "f_target", "target_factor")
_CALENDAR_FROM = 1000  # an option that cannot be less than this is a year's name


@dataclass(frozen=True)
class Dial:
    name: str
    label: str
    now: float | None
    usual: Range | None  # None where nothing gives its scale
    is_whole: bool = False

    def written(self, value: float) -> str:
        """As in "base 1,200 t", without what a label says in brackets."""
        if self.name in LEVERS:
            return written_lever(self.name, value)
        words, _, unit = self.label.partition(" (")
        words = words if words[1:2].isupper() else words[0].lower() + words[1:]
        after = "%" if "%" in unit else f" {unit[:-1]}" if unit in ("t)", "nights)") else ""
        return f"{words} {exact(value)}{after}"

    def set_to(self, fishery: Fishery, start: Procedure, value: float) -> Procedure:
        """Raises `InputError` if the rule does not allow that value."""
        content = start.model_dump()
        (content if self.name in LEVERS else content["rule"])[self.name] = value
        made = parse_procedure(fishery, content, f"With {self.written(value)}")
        return renamed(made, fishery, start, "" if value == self.now else self.written(value))


def dials_for(fishery: Fishery, start: Procedure) -> dict[str, Dial]:
    """The likeliest first."""
    of_rule = _of_rule(start.rule, starting_limit(fishery, start)) if start.rule else ()
    found = sorted(of_rule, key=lambda dial: (*_FIRST, dial.name).index(dial.name))
    for name, span in (usual_levers(fishery, start) | levers_for(fishery, start)).items():
        if name != VESSELS:
            found.append(Dial(name, LEVERS[name], getattr(start, name), span))
    return {dial.name: dial for dial in found}


def _of_rule(rule: Rule, limit: float) -> Iterator[Dial]:
    schemas = type(rule).model_json_schema()["properties"]
    # A rule's own options come before the brakes that all rules share.
    for one in sorted(described(type(rule)), key=lambda one: bool(one.shown.section)):
        schema = schemas[one.name].get("anyOf", [schemas[one.name]])[0]
        least = schema.get("minimum", schema.get("ge", 0))
        if one.takes != "number" or least >= _CALENDAR_FROM:
            continue
        now, is_whole = getattr(rule, one.name), schema["type"] == "integer"
        below = schema.get("exclusiveMaximum", schema.get("lt", math.inf))
        most = schema.get("maximum", schema.get("le", 0.98 * below))
        usual = None
        if is_whole:
            usual = Range(least, min(max(2 * (now or 0), least + 5), most), is_whole=True)
        elif size := now or _size_when_blank(one.name, limit):
            usual = Range(max(rounded(size / 4), least), min(rounded(2 * size), most))
        yield Dial(one.name, rule.label_of(one.name), now, usual, is_whole)


def _size_when_blank(name: str, limit: float) -> float | None:
    if name in ("floor", "cap"):
        return limit
    return 20 if name.endswith("_pct") else 0.2 if name == "f_target" else None
