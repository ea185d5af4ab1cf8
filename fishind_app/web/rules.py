"""A rule's fields, for the scenario builder and the Quota page."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from dash import html

from fishind_app.mse.rules.fields import KIND, OPTIONS, kinds_with
from fishind_app.mse.rules.kinds import RULES
from fishind_app.mse.rules.rule import BRAKES
from fishind_app.web.components import number_input, select


def rule_form(
    id_of: Callable[[str], dict[str, str]],
    kinds: Collection[str],
    values: Mapping[str, Any],
    **props: Any,
) -> list[Any]:
    """`assets/levers.js` shows the fields of the kind that is chosen."""

    def only_for(shown_for: Collection[str], content: Any, class_name: str = "") -> html.Div:
        marked: dict[str, Any] = {"data-rules": " ".join(shown_for)}
        return html.Div(
            content, className=class_name, hidden=values.get(KIND) not in shown_for, **marked
        )

    def field(name: str) -> html.Div:
        one, id_ = OPTIONS[name], id_of(name)
        usual = "Needed" if one.usual is None else one.usual or one.shown.blank
        described = {"description": one.shown.hint or None, "size": "xs"}
        if choices := one.shown.choices:
            order = {"inputWrapperOrder": ["label", "input", "error", "description"]}
            made: Any = select(
                id_,
                one.shown.label,
                choices,
                values.get(name) or None,
                placeholder=choices[usual],
                **described,
                **order,
            )
        else:
            made = number_input(
                id_,
                one.shown.label,
                None,
                value=values.get(name) or "",
                placeholder=usual,
                **described,
                **props,
            )
        return only_for(kinds_with(name), made)

    titles = {kind: RULES[kind].title for kind in kinds}
    own, brakes = (
        [field(n) for n, one in OPTIONS.items() if one.shown.section == s] for s in ("", BRAKES)
    )
    return [
        select(
            id_of(KIND),
            "Rule",
            titles,
            values.get(KIND) or None,
            placeholder="None",
            size="sm",
            maxDropdownHeight=400,
        ),
        *(only_for([kind], RULES[kind].summary, "hint") for kind in RULES),
        html.Div(own, className="rule-fields"),
        only_for(
            [k for k, rule in RULES.items() if not rule.is_reference],
            [html.B(BRAKES), html.Div(brakes, className="rule-fields")],
        ),
    ]
