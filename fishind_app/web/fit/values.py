"""Between a set-up and the form's flat fields, which hold text as it was typed.

A field is named by its place in the set-up. A blank one leaves the usual choice.
"""

import json
from collections.abc import Mapping
from typing import Any

from fishind_app.assessment.fitting.setup import Setup
from fishind_app.units import read_number

Values = dict[str, Any]

_SWITCHES = {"yes": True, "no": False}
_WORDS = {"model", "catches", "stocks", "measures", "prior", "lengths_are"}
# A change to one of these changes which rows the form has, or what is usual in them.
SHAPING = {"model", "catches", "stocks", "on", "measures", "shared"}


def field_name(*path: str) -> str:
    """A key may be a user's own text, and must come back whole from a component's id."""
    return json.dumps(path).encode().hex()


def path_of(name: str) -> list[str]:
    return list(json.loads(bytes.fromhex(name)))


def as_values(content: Mapping[str, Any], *within: str) -> Values:
    values: Values = {}
    for key, value in content.items():
        if isinstance(value, Mapping):
            values |= as_values(value, *within, key)
        elif value is not None:
            values[field_name(*within, key)] = _written(key, value)
    return values


def _written(key: str, value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if key == "grades":
        return "; ".join(value)
    return value if key in _WORDS else f"{value:.15g}"


def as_setup(values: Values, shaping_only: bool = False) -> Setup:
    content: dict[str, Any] = {}
    for name, typed in values.items():
        *tables, key = path_of(name)
        typed = typed.strip() if isinstance(typed, str) else typed
        if not typed or key == "name" or (shaping_only and key not in SHAPING):
            continue
        table = content
        for part in tables:
            table = table.setdefault(part, {})
        table[key] = _read(key, typed)
    return Setup.parse(content, "The set-up")


def _read(key: str, typed: Any) -> Any:
    if key == "grades":
        return [name.strip() for name in typed.split(";" if ";" in typed else ",") if name.strip()]
    return typed if key in _WORDS else _SWITCHES.get(typed, read_number(typed))
