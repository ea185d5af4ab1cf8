"""Options of a tool or a rule: how each is shown, and reading them as they are typed."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar, cast

from pydantic import Field

from fishind_app.fishery.spec import Spec
from fishind_app.units import read_number

Options = TypeVar("Options", bound=Spec)
Takes = Literal["switch", "number", "text", "numbers", "names"]
YES, NO = "yes", "no"


@dataclass(frozen=True)
class Shown:
    label: str
    hint: str = ""
    blank: str = ""  # what leaving it out means, if its default is None
    choices: Mapping[str, str] = field(default_factory=dict)
    # Another option, and those of its values with which this one applies.
    only_if: tuple[str, tuple[str, ...]] | None = None
    section: str = ""  # options with one are folded away under it


def option(default: Any, label: str, hint: str = "", **more: Any) -> Any:
    """A field, with any of `Shown`'s settings and of pydantic's limits. ... makes it required."""
    shown = {key: more.pop(key) for key in Shown.__dataclass_fields__ if key in more}
    made = Field(default, **more)
    made.metadata.append(Shown(label, hint, **shown))
    return made


@dataclass(frozen=True, eq=False)
class Described:
    name: str
    shown: Shown
    takes: Takes
    usual: str | None  # its default as it would be typed, or None if it is required

    @property
    def flag(self) -> str:
        return f"--{self.name.replace('_', '-')}"

    def applies(self, values: Mapping[str, str]) -> bool:
        return not self.shown.only_if or values[self.shown.only_if[0]] in self.shown.only_if[1]

    def read(self, typed: str) -> Any:
        if self.takes == "switch":
            return {YES: True, NO: False}.get(typed, typed)
        if self.takes == "numbers":
            return read_numbers(typed)
        if self.takes == "names":
            return [
                name.strip() for name in typed.split(";" if ";" in typed else ",") if name.strip()
            ]
        return read_number(typed) if self.takes == "number" else typed


_DESCRIBED: dict[type[Spec], tuple[Described, ...]] = {}


def read_numbers(typed: str) -> list[float | str]:
    """With semicolons, or a space after each comma, a comma may also separate thousands."""
    between = r"\s*;\s*|,\s+|\s+" if re.search(r"[;\s]", typed) else ","
    return [read_number(part) for part in re.split(between, typed) if part]


def described(options: type[Spec]) -> tuple[Described, ...]:
    if options not in _DESCRIBED:
        _DESCRIBED[options] = tuple(_described(options))
    return _DESCRIBED[options]


def _described(options: type[Spec]) -> Iterator[Described]:
    schemas = options.model_json_schema()["properties"]
    for name, info in options.model_fields.items():
        usual = None if info.is_required() else _written(info.default)
        for shown in (item for item in info.metadata if isinstance(item, Shown)):
            yield Described(name, shown, _takes(schemas[name]), usual)


def _takes(schema: dict[str, Any]) -> Takes:
    schema = schema.get("anyOf", [schema])[0]
    if schema.get("type") == "array":
        item = schema.get("items") or schema["prefixItems"][0]
        return "numbers" if _takes(item) == "number" else "names"
    kinds = {"boolean": "switch", "number": "number", "integer": "number"}
    return cast(Takes, kinds.get(schema.get("type", ""), "text"))


def _written(value: Any) -> str:
    if isinstance(value, bool):
        return YES if value else NO
    if isinstance(value, tuple):
        return ", ".join(map(_written, value))
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def as_typed(chosen: Spec) -> dict[str, str]:
    """Those that differ from their defaults."""
    typed = {one: _written(getattr(chosen, one.name)) for one in described(type(chosen))}
    return {one.name: text for one, text in typed.items() if text != one.usual}


def with_defaults(options: type[Spec], typed: Mapping[str, str]) -> dict[str, str]:
    return {one.name: typed.get(one.name) or one.usual or "" for one in described(options)}


def read_options(options: type[Options], typed: Mapping[str, str]) -> Options:
    """A blank takes its default, and so does an option that does not apply."""
    values = with_defaults(options, typed)
    content = {
        one.name: one.read(text)
        for one in described(options)
        if (text := typed.get(one.name, "").strip()) and one.applies(values)
    }
    return options.parse(content, "The settings")
