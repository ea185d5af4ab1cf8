"""A rule's fields, for the scenario builder and the Quota page."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from dash import html

from fishind_app.mse.rules.fields import KIND, OPTIONS, kinds_with
from fishind_app.mse.rules.kinds import RULES
from fishind_app.mse.rules.rule import BRAKES, IN_ITS_UNIT, Rule
from fishind_app.web.components import HINT_BELOW, number_input, select


def _heading_and_label(name: str) -> tuple[str, str]:
    """Labels that start "Heading: " stand together under it, and do not repeat it."""
    shown = OPTIONS[name].shown
    heading, _, label = shown.label.rpartition(": ")
    return shown.section or heading, label[0].upper() + label[1:]


def rule_in_words(rule: Rule) -> str:
    return " ".join(f"{setting}." for setting in rule.settings)


def labels_in(unit: str) -> dict[str, str]:
    """By field, the labels of the options that are amounts of the limit."""
    labels = {name: _heading_and_label(name)[1] for name in OPTIONS}
    return {
        k: label.replace(IN_ITS_UNIT, unit) for k, label in labels.items() if IN_ITS_UNIT in label
    }


def rule_form(
    id_of: Callable[[str], dict[str, str]],
    kinds: Collection[str],
    values: Mapping[str, Any],
    hidden: Collection[str] = (),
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
        label = _heading_and_label(name)[1]
        usual = "Needed" if one.usual is None else one.usual or one.shown.blank
        hinted = {"description": one.shown.hint or None, "size": "xs"}
        if choices := one.shown.choices:
            made: Any = select(
                id_,
                label,
                choices,
                values.get(name) or None,
                placeholder=choices[usual],
                **hinted,
                **HINT_BELOW,
            )
        else:
            made = number_input(
                id_,
                label,
                None,
                value=values.get(name) or "",
                placeholder=usual,
                **hinted,
                **props,
            )
        return only_for(() if name in hidden else kinds_with(name), made)

    def group(heading: str) -> html.Div:
        names = [name for name in OPTIONS if _heading_and_label(name)[0] == heading]
        having = {kind for name in names for kind in kinds_with(name)}
        body = html.Div(list(map(field, names)), className="rule-fields")
        return only_for(
            [k for k in RULES if k in having and not (heading and RULES[k].is_yardstick)],
            [html.B(heading), body] if heading else body,
        )

    titles = {kind: RULES[kind].title for kind in kinds}
    headings = sorted({_heading_and_label(name)[0] for name in OPTIONS} - {BRAKES})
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
        *map(group, [*headings, BRAKES]),
    ]
