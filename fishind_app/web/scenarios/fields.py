"""Between a scenario's draft and the form's flat fields.

A field is named by its lever's dotted path, which is also how problems are keyed.
"""

from collections.abc import Mapping
from typing import Any

from fishind_app.fishery.levers import MOST_CAP_STEPS, CatchCap, Levers
from fishind_app.fishery.months import MONTHS, full_name
from fishind_app.web.library import Draft

CAP_KIND = "catch_cap"
STEP_ROWS = range(1, MOST_CAP_STEPS + 1)
_STEP_KEYS = ("survey_from", "cap_t")
_STRUCTURED = ("open_months", "area_closed_pct", "catch_cap")
_NUMBERS = [name for name in Levers.model_fields if name not in _STRUCTURED]
_CAP_NUMBERS = ("change_pct", "extra_t")


def _shown(value: Any, default: Any = None) -> Any:
    """A default of zero shows as the field's placeholder."""
    return "" if value is None or value == default == 0 else value


def _typed(value: Any, default: Any = None) -> Any:
    return (0 if default == 0 else None) if value in ("", None) else value


def to_fields(draft: Draft) -> dict[str, Any]:
    cap = draft.get("catch_cap") or {}
    stepped = bool(cap.get("steps") or cap.get("survey_month"))
    fields = {
        "name": draft["name"],
        "open_months": list(draft["open_months"]),
        CAP_KIND: "none" if not cap else "stepped" if stepped else "fixed",
        "catch_cap.months": list(cap.get("months", ())),
        "catch_cap.fixed_t": _shown(cap.get("fixed_t")),
        "catch_cap.survey_month": cap.get("survey_month"),
    }
    fields |= {
        name: _shown(draft.get(name), Levers.model_fields[name].default) for name in _NUMBERS
    }
    fields |= {f"catch_cap.{name}": _shown(cap.get(name), 0) for name in _CAP_NUMBERS}
    fields |= {f"area_closed_pct.{m}": _shown(draft["area_closed_pct"].get(m), 0) for m in MONTHS}
    steps = dict(enumerate(cap.get("steps", ()), start=1))
    for row in STEP_ROWS:
        for key in _STEP_KEYS:
            fields[f"catch_cap.steps.{row}.{key}"] = _shown(steps.get(row, {}).get(key))
    return fields


def to_draft(fields: Mapping[str, Any]) -> Draft:
    closed = {month: _typed(fields.get(f"area_closed_pct.{month}")) for month in MONTHS}
    return {
        "name": fields["name"] or "",
        "open_months": [month for month in MONTHS if month in (fields["open_months"] or ())],
        "area_closed_pct": {month: pct for month, pct in closed.items() if pct},
        "catch_cap": _cap(fields),
        **{name: _typed(fields.get(name), Levers.model_fields[name].default) for name in _NUMBERS},
    }


def _cap(fields: Mapping[str, Any]) -> dict[str, Any] | None:
    if fields[CAP_KIND] == "none":
        return None
    stepped = fields[CAP_KIND] == "stepped"
    return {
        "months": [month for month in MONTHS if month in (fields["catch_cap.months"] or ())],
        "fixed_t": None if stepped else _typed(fields["catch_cap.fixed_t"]),
        "survey_month": fields["catch_cap.survey_month"] if stepped else None,
        "steps": list(_filled_steps(fields).values()) if stepped else [],
        **{name: _typed(fields[f"catch_cap.{name}"], 0) for name in _CAP_NUMBERS},
    }


def _filled_steps(fields: Mapping[str, Any]) -> dict[int, dict[str, Any]]:
    rows = {
        row: {key: _typed(fields[f"catch_cap.steps.{row}.{key}"]) for key in _STEP_KEYS}
        for row in STEP_ROWS
    }
    return {row: step for row, step in rows.items() if set(step.values()) != {None}}


def problems_by_field(fields: Mapping[str, Any], problems: Mapping[str, str]) -> dict[str, str]:
    """A draft skips blank rows of steps, so its problems are moved back to the rows on show."""
    rows = list(_filled_steps(fields))
    moved = {}
    for path, cause in problems.items():
        match path.split("."):
            case ["catch_cap", "steps", position, key] if int(position) <= len(rows):
                moved[f"catch_cap.steps.{rows[int(position) - 1]}.{key}"] = cause
            case ["catch_cap", "fixed_t"] if fields[CAP_KIND] == "stepped":
                moved["catch_cap.steps"] = cause
            case _:
                moved[path] = cause
    return moved


def label_of(path: str) -> str:
    match path.split("."):
        case ["catch_cap", "steps", row, key]:
            return f"The {'cap' if key == 'cap_t' else 'survey catch rate'} in step {row}"
        case ["catch_cap", name, *_] if name in CatchCap.model_fields:
            return f"Catch cap, {str(CatchCap.model_fields[name].title).lower()}"
        case ["area_closed_pct", month]:
            return f"Area closure in {full_name(month)}"
        case [name, *_] if name in Levers.model_fields:
            return str(Levers.model_fields[name].title)
    return path.capitalize()
