"""Every kind of rule. A new one is a file in this folder, and nothing else."""

import inspect
import pkgutil
from collections.abc import Mapping
from importlib import import_module
from typing import Any

from fishind_app.errors import InputError
from fishind_app.mse.rules.rule import Rule


def _found() -> dict[str, type[Rule]]:
    modules = (import_module(f"{__name__}.{one.name}") for one in pkgutil.iter_modules(__path__))
    classes = {
        found for module in modules for _, found in inspect.getmembers(module, inspect.isclass)
    }
    rules = [one for one in classes if issubclass(one, Rule) and not inspect.isabstract(one)]
    rules.sort(key=lambda rule: (rule.is_yardstick, rule.place_in_menu, rule.title))
    by_kind = {rule.model_fields["kind"].default: rule for rule in rules}
    assert len(by_kind) == len(rules), "two rules have the same kind"
    return by_kind


RULES: Mapping[str, type[Rule]] = _found()


def parse_rule(content: Any) -> Rule:
    """A rule that was made in Python, of any class, passes as it is."""
    if isinstance(content, Rule):
        return content
    kind = content.get("kind") if isinstance(content, Mapping) else None
    if not isinstance(kind, str) or kind not in RULES:
        raise InputError("The rule", {"kind": f"must be one of: {', '.join(RULES)}"})
    return RULES[kind].parse(content, "The rule")
