"""Between a rule and a form's flat fields: `rule` holds its kind, and `rule.NAME` each option.

Kinds share a field wherever their options share a name, so changing the kind loses nothing.
"""

from collections.abc import Mapping
from typing import Any

from fishind_app.fishery.options import Described, as_typed, described
from fishind_app.mse.rules.kinds import RULES
from fishind_app.mse.rules.rule import Rule

KIND, PREFIX = "rule", "rule."
OPTIONS: Mapping[str, Described] = {
    PREFIX + one.name: one for rule in RULES.values() for one in described(rule)
}


def kinds_with(field: str) -> list[str]:
    name = OPTIONS[field].name
    return [kind for kind, rule in RULES.items() if name in (one.name for one in described(rule))]


def rule_fields(rule: Rule | None, usual: Mapping[str, str]) -> dict[str, str | None]:
    """Options that the rule does not have take their `usual` text, to start from."""
    typed = dict(usual)
    if rule:
        typed |= dict.fromkeys((one.name for one in described(type(rule))), "") | as_typed(rule)
    return {KIND: rule.kind if rule else None} | {
        field: typed.get(one.name) or (None if one.shown.choices else "")
        for field, one in OPTIONS.items()
    }


def typed_unit(fields: Mapping[str, Any], of_effort: str = "nights") -> str:
    """Of the limit, even if the rule is unfinished."""
    return of_effort if fields.get(PREFIX + "sets") == "effort" else "t"


def rule_content(fields: Mapping[str, Any]) -> dict[str, Any] | None:
    """Unchecked."""
    if not (kind := fields.get(KIND)):
        return None
    return {"kind": kind} | {
        one.name: one.read(text)
        for one in (described(RULES[kind]) if kind in RULES else ())
        if (text := (fields.get(PREFIX + one.name) or "").strip())
    }
