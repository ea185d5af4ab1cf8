"""Pieces that several pages use."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import ctx, dcc, html

from fishind_app.figures.evaluation import Shown, dashes_for, history_label
from fishind_app.figures.theme import HISTORY, Figure
from fishind_app.mse.outcome import Evaluation
from fishind_app.reports.tables import Table

_MOST_NOTICES = 3
FIRM: dict[str, Any] = {"clearable": False, "allowDeselect": False}  # a menu that cannot be blank
HINT_BELOW: dict[str, Any] = {"inputWrapperOrder": ["label", "input", "error", "description"]}


def named(label: str) -> dict[str, Any]:
    """For screen readers, where no label is shown or the one shown is not enough."""
    return {"aria-label": label}


def options(choices: Mapping[Any, str]) -> list[dict[str, Any]]:
    return [{"value": value, "label": text} for value, text in choices.items()]


def card(title: str, meaning: str, *body: Any) -> html.Section:
    return html.Section(
        [html.H3(title), html.P(meaning, className="hint"), *body], className="card"
    )


def graph(figure: Figure, height: int, **props: Any) -> dcc.Graph:
    return dcc.Graph(
        figure=figure,
        config={"displayModeBar": False},
        responsive=True,
        style={"height": height},
        **props,
    )


def number_input(
    id_: str | dict[str, Any], label: str | None, step: float | None = 1, **props: Any
) -> dmc.TextInput:
    """A text field, for `read_number`. Number fields drop what they do not like, and so turn
    1,5 into 15 without a word. `assets/fields.js` works the arrows.
    """
    if step and not props.get("disabled"):
        arrows = [html.Span(className=way) for way in ("up", "down")]
        size: dict[str, Any] = {"data-step": step}
        props |= {
            "rightSection": html.Div(arrows, className="stepper", **size),
            "rightSectionWidth": 26,
        }
    return dmc.TextInput(id=id_, label=label, autoComplete="off", **HINT_BELOW | props)


def select(
    id_: Any, label: str | None, choices: Mapping[Any, str], value: Any, **props: Any
) -> dmc.Select:
    props = {"clearable": True, "clearButtonProps": named("Clear"), "size": "xs"} | props
    return dmc.Select(id=id_, label=label, data=options(choices), value=value, **props)


def tabs(id_: str, titles: Collection[str], remembered_for: str | bool = True) -> dmc.Tabs:
    """A callback draws the view below them. The panels are empty, but each tab must name one."""
    return dmc.Tabs(
        [
            dmc.TabsList([dmc.TabsTab(title, value=title) for title in titles]),
            *(dmc.TabsPanel([], value=title) for title in titles),
        ],
        id=id_,
        value=next(iter(titles)),
        persistence=remembered_for,
        persistence_type="session",
    )


def small_button(label: str, id_: str | dict[str, str], **props: Any) -> dmc.Button:
    return dmc.Button(label, id=id_, **{"variant": "default", "size": "compact-sm"} | props)


def download_link(label: str, address: str, full_label: str | None = None) -> html.A:
    return html.A(
        label, href=address, download="", className="button", **named(full_label or label)
    )


def drop_zone(label: str, address: str, most_bytes: int) -> html.Div:
    """`assets/uploads.js` takes the file before Dash can, and sends it to `address`."""
    zone = dcc.Upload(
        [dmc.Button(label, variant="light"), html.Span("or drop it here", className="or")],
        className="drop",
        multiple=True,
    )
    sends: dict[str, Any] = {"data-address": address, "data-most-bytes": most_bytes}
    return html.Div([zone, html.P(id="upload-status", role="status")], className="stack", **sends)


def month_chips(
    months: Sequence[str], id_: dict[str, str], label: str, value: list[str], disabled: bool = False
) -> html.Fieldset:
    chips = [dmc.Chip(month, value=month, size="xs") for month in months]
    group = dmc.ChipGroup(html.Div(chips, className="months"), id=id_, multiple=True, value=value)
    return html.Fieldset([html.Legend(label), group], disabled=disabled)


def typed_in(fields: Iterable[Mapping[str, Any]], kind: str) -> dict[str, str]:
    """By name, the text of a wildcard's fields. A list's members are joined by spaces."""
    found = {field["id"][kind]: field.get("value") or "" for field in fields}
    return {name: " ".join(v) if isinstance(v, list) else v.strip() for name, v in found.items()}


def matched(output: str, kind: str) -> list[str]:
    """The components that a callback's wildcard output stands for, in its order."""
    return [match["id"][kind] for match in ctx.outputs_grouping[output]]


def notices(messages: Iterable[str], kind: str = "warning") -> list[html.P]:
    return [html.P(message, className=f"notice {kind}") for message in messages]


def warning_list(messages: Sequence[str], title: str = "") -> list[html.Div]:
    parts = [*([html.B(title)] if title else []), html.Ul(list(map(html.Li, messages)))]
    return [html.Div(parts, className="notice warning")] if messages else []


def folded(messages: Sequence[str], title: str) -> list[Any]:
    """Notices that would push the results out of sight fold under their count and `title`."""
    if len(messages) <= _MOST_NOTICES:
        return list(notices(messages))
    parts = [html.Summary(f"{len(messages)} {title}"), html.Ul(list(map(html.Li, messages)))]
    return [html.Details(parts, className="notice warning")]


def badge(origin: str) -> html.Span:
    return html.Span(origin, className=f"badge {origin}")


def as_sentence(cause: str) -> str:
    return f"{cause[:1].upper()}{cause[1:]}{'' if cause.endswith('?') else '.'}"


def key(name: str, colour: str, dash: str = "solid") -> html.Span:
    return html.Span([html.I(className=f"key {dash}", style={"color": colour}), name])


def legend(evaluation: Evaluation, shown: Shown) -> list[html.Span]:
    """One key for a group of trajectories."""
    entries = [(history_label(evaluation), HISTORY, "solid")]
    entries += [(o.name, c, dash) for (o, c), dash in zip(shown, dashes_for(shown), strict=True)]
    return [key(*entry) for entry in entries]


def table(content: Table, label: str, kind: str = "figures") -> html.Div:
    """A short table for reading. It can take the focus, so that a keyboard can scroll it."""
    cell = _cell if kind == "figures" else html.Td
    head = html.Tr([html.Th(text, scope="col") for text in content.head])
    rows = [
        html.Tr([html.Th(first, scope="row"), *map(cell, rest)]) for first, *rest in content.rows
    ]
    return scrolling(html.Table([html.Thead(head), html.Tbody(rows)], className=kind), label)


def _cell(text: str) -> html.Td:
    """An estimate, with any interval after it set smaller and kept on one line."""
    estimate, bracket, spread = text.partition(" (")
    return html.Td([estimate, html.Small(bracket + spread)] if bracket else text)


def scrolling(content: Any, label: str) -> html.Div:
    return html.Div(content, className="scrolls", tabIndex=0, role="region", **named(label))
