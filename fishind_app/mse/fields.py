"""Between levers and the form's flat fields, which hold text as it was typed.

A field is named by its lever's dotted path, which is also how problems are keyed.
"""

from collections.abc import Mapping
from itertools import product
from typing import Any

from fishind_app.assessment.profit import charges_by_the_night
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.levers import MOST_CAP_STEPS, CatchCap, Levers
from fishind_app.fishery.options import described
from fishind_app.months import MONTHS, full_name
from fishind_app.mse.monitoring import simulated_indicators
from fishind_app.mse.rules import fields as rules
from fishind_app.mse.rules.kinds import RULES
from fishind_app.mse.rules.rule import IN_ITS_UNIT
from fishind_app.mse.search.starting import BASELINE_YEARS
from fishind_app.units import read_number

Fields = dict[str, Any]

CAP_KIND, TRIGGER = "catch_cap", "close_below"
AREA, REGION = "closed_areas.", "nights_by_area."  # each followed by a name
STEP_ROWS = range(1, MOST_CAP_STEPS + 1)
_STEP_KEYS = ("survey_from", "cap_t")
_STRUCTURED = (
    "open_months",
    "area_closed_pct",
    "closed_areas",
    "nights_by_area",
    CAP_KIND,
    TRIGGER,
)
# Each number's default. One of zero shows as the field's placeholder.
_NUMBERS = {name: f.default for name, f in Levers.model_fields.items() if name not in _STRUCTURED}
_CAP_NUMBERS = ("change_pct", "extra_t")
_TEXT_FIELDS = {
    "name",
    CAP_KIND,
    TRIGGER,
    rules.KIND,
    *rules.OPTIONS,
    *_NUMBERS,
    *(f"catch_cap.{key}" for key in (*_CAP_NUMBERS, "survey_month", "fixed_t")),
    *(f"area_closed_pct.{month}" for month in MONTHS),
    *(f"catch_cap.steps.{row}.{key}" for row in STEP_ROWS for key in _STEP_KEYS),
}


def _shown(value: float | None, default: Any = None) -> str:
    return "" if value is None or value == default == 0 else f"{value:,.15g}"


def _typed(text: str | None, default: Any = None) -> Any:
    return read_number(text) if text and text.strip() else 0 if default == 0 else None


def to_fields(name: str, levers: Levers, fishery: Fishery) -> Fields:
    """Levers without a cap get the status quo's, switched off, to start from."""
    cap = levers.catch_cap or fishery.status_quo.catch_cap
    steps = cap.steps if cap else ()
    fields: Fields = {
        "name": name,
        "open_months": list(levers.open_months),
        CAP_KIND: "none" if levers.catch_cap is None else "stepped" if steps else "fixed",
        TRIGGER: levers.close_below,
        "catch_cap.months": list(cap.months) if cap else [],
        "catch_cap.survey_month": cap.survey_month if cap else None,
        "catch_cap.fixed_t": _shown(cap.fixed_t if cap else None),
    }
    fields |= {key: _shown(getattr(levers, key), default) for key, default in _NUMBERS.items()}
    fields |= {f"catch_cap.{key}": _shown(getattr(cap, key, None), 0) for key in _CAP_NUMBERS}
    fields |= {f"area_closed_pct.{m}": _shown(levers.area_closed_pct.get(m)) for m in MONTHS}
    fields |= {AREA + a.name: list(levers.closed_areas.get(a.name, ())) for a in fishery.areas}
    fields |= {REGION + r.name: _shown(levers.nights_by_area.get(r.name)) for r in fishery.regions}
    fields |= rules.rule_fields(getattr(levers, "rule", None), _usual_rule(fishery))
    by_row = dict(enumerate(steps, start=1))
    for row in STEP_ROWS:
        for key in _STEP_KEYS:
            fields[f"catch_cap.steps.{row}.{key}"] = _shown(getattr(by_row.get(row), key, None))
    return fields


def _usual_rule(fishery: Fishery) -> dict[str, str]:
    """A baseline to start from. No base is offered, since it could be tonnes or nights."""
    years = fishery.history.years[-BASELINE_YEARS:]
    return {"baseline_from": str(years[0]), "baseline_to": str(years[-1])}


def rules_for(fishery: Fishery) -> list[str]:
    """The kinds that, with some choice of their options, need only what its model gives."""
    given, found = {*simulated_indicators(fishery)}, []
    for kind, rule in RULES.items():
        menus = {one.name: one.shown.choices for one in described(rule) if one.shown.choices}
        choices: list[Any] = [dict(zip(menus, c, strict=True)) for c in product(*menus.values())]
        if any({*rule.model_construct(**chosen).needs} <= given for chosen in choices):
            found.append(kind)
    return found


def triggers_for(fishery: Fishery) -> list[str]:
    """The two forms of MEY are the same unless fixed costs are charged by the night."""
    if not fishery.economics:
        return ["msy"]
    return ["msy", "mey", "mey_variable"] if charges_by_the_night(fishery) else ["msy", "mey"]


def blank(key: str) -> Any:
    return [] if key.startswith(AREA) or key in ("open_months", "catch_cap.months") else ""


def suits_field(key: str, typed: Any) -> bool:
    if blank(key) == []:
        return isinstance(typed, list)
    return (key in _TEXT_FIELDS or key.startswith(REGION)) and not isinstance(typed, list)


def by_name(fields: Fields, prefix: str) -> Fields:
    """Those of each `AREA` or `REGION`."""
    return {key.removeprefix(prefix): v for key, v in fields.items() if key.startswith(prefix)}


def to_levers(fields: Fields) -> dict[str, Any]:
    """Unchecked levers. Text that is not a number stays as text, for the check to name."""
    nights = {name: _typed(text) for name, text in by_name(fields, REGION).items()}
    return {
        "nights_by_area": {name: own for name, own in nights.items() if own is not None},
        "close_below": fields[TRIGGER] or None,
        "open_months": fields["open_months"],
        "area_closed_pct": {m: _typed(fields[f"area_closed_pct.{m}"], 0) for m in MONTHS},
        "closed_areas": by_name(fields, AREA),
        "catch_cap": _cap(fields),
        "rule": rules.rule_content(fields),
        **{key: _typed(fields[key], default) for key, default in _NUMBERS.items()},
    }


def _cap(fields: Fields) -> dict[str, Any] | None:
    if fields[CAP_KIND] == "none":
        return None
    stepped = fields[CAP_KIND] == "stepped"
    return {
        "months": fields["catch_cap.months"],
        "fixed_t": None if stepped else _typed(fields["catch_cap.fixed_t"]),
        "survey_month": fields["catch_cap.survey_month"] if stepped else None,
        "steps": list(_filled_steps(fields).values()) if stepped else [],
        **{name: _typed(fields[f"catch_cap.{name}"], 0) for name in _CAP_NUMBERS},
    }


def _filled_steps(fields: Fields) -> dict[int, dict[str, Any]]:
    rows = {
        row: {key: _typed(fields[f"catch_cap.steps.{row}.{key}"]) for key in _STEP_KEYS}
        for row in STEP_ROWS
    }
    return {row: step for row, step in rows.items() if set(step.values()) != {None}}


def problems_by_field(fields: Fields, problems: Mapping[str, str]) -> dict[str, str]:
    """Blank rows of steps are skipped, so problems are moved back to the rows on show."""
    rows = list(_filled_steps(fields))
    moved = {}
    for path, cause in problems.items():
        match path.split("."):
            case ["catch_cap", "steps", position, key] if int(position) <= len(rows):
                moved[f"catch_cap.steps.{rows[int(position) - 1]}.{key}"] = cause
            case ["catch_cap", "fixed_t"] if fields[CAP_KIND] == "stepped":
                moved["catch_cap.steps"] = cause
            case ["rule", "kind"]:
                moved[rules.KIND] = cause
            case _:
                moved[path] = cause
    return moved


def field_label(path: str, unit: str) -> str:
    """`unit` is that of the rule's limit."""
    if path == rules.KIND:
        return "Rule"
    if path in rules.OPTIONS:
        return f"In the rule, “{rules.OPTIONS[path].shown.label.replace(IN_ITS_UNIT, unit)}”"
    match path.split("."):
        case ["catch_cap", "steps", row, key]:
            return f"The {'cap' if key == 'cap_t' else 'survey catch rate'} in step {row}"
        case ["catch_cap", name, *_] if name in CatchCap.model_fields:
            return f"Catch cap, {str(CatchCap.model_fields[name].title).lower()}"
        case ["closed_areas", *name]:
            return f"“{'.'.join(name)}”"
        case ["nights_by_area", *name] if name:
            return f"The number of nights in “{'.'.join(name)}”"
        case ["close_below"]:
            return "Closing on low catch rates"
        case ["area_closed_pct", month]:
            return f"Area closure in {full_name(month)}"
        case [name, *_] if name in Levers.model_fields:
            return str(Levers.model_fields[name].title)
    return path.capitalize()
