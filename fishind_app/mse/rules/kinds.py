"""Every kind of rule. A new one is a file, and a name here."""

from collections.abc import Mapping
from typing import Any

from fishind_app.errors import InputError
from fishind_app.mse.rules.hockey_stick import HockeyStick
from fishind_app.mse.rules.index_target import IndexTarget
from fishind_app.mse.rules.matrix import Matrix
from fishind_app.mse.rules.mortality import Stepped, Tier, WantedF
from fishind_app.mse.rules.references import AtMsy, NoFishing
from fishind_app.mse.rules.rule import Rule
from fishind_app.mse.rules.slope import Slope
from fishind_app.mse.rules.survival import Survival
from fishind_app.mse.rules.trigger import Trigger

RULES: Mapping[str, type[Rule]] = {
    rule.model_fields["kind"].default: rule
    for rule in (
        Matrix, IndexTarget, HockeyStick, Slope, Survival, WantedF, Tier, Stepped, Trigger,
        NoFishing, AtMsy,
    )
}  # fmt: skip


def parse_rule(content: Any) -> Rule:
    """A rule that was made in Python, of any class, passes as it is."""
    if isinstance(content, Rule):
        return content
    kind = content.get("kind") if isinstance(content, Mapping) else None
    if not isinstance(kind, str) or kind not in RULES:
        raise InputError("The rule", {"kind": f"must be one of: {', '.join(RULES)}"})
    return RULES[kind].parse(content, "The rule")
