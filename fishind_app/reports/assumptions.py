"""Every value in a fishery, with where it came from."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from fishind_app.fishery.fishery import Fishery, Source
from fishind_app.fishery.spec import Spec


@dataclass(frozen=True)
class Assumption:
    section: str
    label: str
    value: str
    source: Source


def assumptions(fishery: Fishery) -> list[Assumption]:
    return [
        Assumption(
            section=titles[0] if len(titles) > 1 else "General",
            label=": ".join(titles[1:] or titles),
            value=_written(value, is_year=path.endswith("first_year")),
            source=fishery.source_of(path),
        )
        for path, titles, value in _leaves(fishery, "", ())
    ]


def _leaves(
    spec: Spec, prefix: str, titles: tuple[str, ...]
) -> Iterator[tuple[str, tuple[str, ...], Any]]:
    """Titled values that the file sets. Names and notes have no title."""
    for name, field in type(spec).model_fields.items():
        value = getattr(spec, name)
        if field.title is None or name not in spec.model_fields_set or value is None:
            continue
        if isinstance(value, Spec):
            yield from _leaves(value, f"{prefix}{name}.", (*titles, field.title))
        else:
            yield prefix + name, (*titles, field.title), value


def _written(value: Any, is_year: bool = False) -> str:
    if isinstance(value, Spec):
        return ", ".join(f"{titles[0]} {_written(v)}" for _, titles, v in _leaves(value, "", ()))
    if isinstance(value, dict):
        return " · ".join(f"{key} {_written(entry)}" for key, entry in value.items())
    if isinstance(value, tuple):
        nested = any(isinstance(entry, Spec | tuple) for entry in value)
        return ("\n" if nested else " · ").join(map(_written, value))
    if is_year or isinstance(value, str):
        return str(value)
    return f"{value:,.7g}" if abs(value) < 1e7 else f"{value:,.0f}"
