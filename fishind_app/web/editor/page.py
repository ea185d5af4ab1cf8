"""The editor's layout: one section of forms at a time, each beside its curve."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from fishind_app.figures.curves import CURVES, awaiting
from fishind_app.fishery.draft import Draft
from fishind_app.fishery.entries import GROUPS, SECTIONS, SOURCES, Group
from fishind_app.fishery.entry import Entry, Typed
from fishind_app.fishery.operating.spawners import SpawnersAndRecruits
from fishind_app.fishery.parts import replaced_by
from fishind_app.fishery.stand_in import OF_A_FLEET, stands_in
from fishind_app.months import MONTHS
from fishind_app.tables.writing import slug
from fishind_app.units import quoted
from fishind_app.web.components import (
    HINT_BELOW,
    badge,
    graph,
    month_chips,
    notices,
    number_input,
    options,
    small_button,
)
from fishind_app.web.fisheries import copy_button
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.store import Store

SECTION_AT = {slug(title, ""): title for title in SECTIONS}
_FIRST_SECTION = "biology"
_REGIONS_HINT = (
    "These are the operating model’s regions, so their names and order must stay. It holds each "
    "one’s stock itself, and does not use these shares. The months closed can be changed."
)
_NO_FLEET = (
    "With this fit, the fleet can be left blank, and only a quota then limits the catch. To test "
    "limits on effort, or to count profit, give the vessels, their nights and a recent catch rate. "
    "The last catch is then no longer taken for today’s quota, so type the quota if there is one."
)
_PAIRED_HINT = "One line for each year of effective effort in the operating model, in its order."


def layout(_: Store, case: Case, section: str = _FIRST_SECTION) -> html.Div:
    section = section if section in SECTION_AT else _FIRST_SECTION
    groups, fields = SECTIONS[SECTION_AT[section]], case.draft.all_fields
    links = [
        dcc.Link(
            [title, html.Span(id={"section-state": title}, className="state")],
            href=f"/{case.id}/fishery/{at}",
            className="here" if at == section else "",
        )
        for at, title in SECTION_AT.items()
    ]
    about_the_model = _operating_model(case, groups)
    groups = tuple(group for group in groups if _asked(case, group))
    cards = [_card(case, group, fields) for group in groups]
    shown = [entry.key for group in groups for entry in _offered(case, group)]
    heard = {"revision": case.revision, "fields": {key: fields[key] for key in shown}}
    status: list[Any] = [
        html.Span("Changes are saved as you type.", id="editor-saved", role="status")
    ]
    if case.example:
        copy = copy_button(case.id, "Edit a copy", case.name, variant="filled")
        status = [html.Span("An example is read-only.", id="editor-saved"), copy]
    conflict = html.Div(
        [
            html.P(id="conflict-message"),
            html.Div(
                [
                    small_button("Keep my changes", "conflict-mine"),
                    small_button("Discard mine and show the other", "conflict-theirs"),
                ],
                className="actions",
            ),
        ],
        id="conflict",
        className="notice error stack sticks",
        role="alert",
        hidden=True,
    )
    return html.Div(
        [
            dcc.Store(id="editor-heard", data=heard),
            dcc.Store(id="entry-errors"),
            dcc.Store(id="editor-retry"),
            html.Div(
                [
                    html.H1("Checking the fishery…", id="editor-answer", role="status"),
                    html.Div(status, className="actions hint"),
                ],
                className="answer-row",
            ),
            html.Nav(links, className="sections"),
            conflict,
            *_superseded(case, shown),
            *_without_a_fleet(case, shown),
            *cards,
            *about_the_model,
            html.Div(id="editor-notices", className="stack"),
            _onward(case, section),
        ],
        className="stack editor",
    )


def _superseded(case: Case, shown: list[str]) -> list[html.P]:
    if not (case.fit and replaced_by(case.fit).intersection(shown)):
        return []
    words: list[Any] = [
        "The stock’s biology, past catches and size come from the fit "
        f"{quoted(case.fit.name, 80)}, so they need not be filled in. A change to them reaches "
        "the results once you ",
        dcc.Link("fit the model again", href=f"/{case.id}/fit"),
        ".",
    ]
    return [html.P(words, className="notice note")]


def _without_a_fleet(case: Case, shown: list[str]) -> list[html.P]:
    if not (stands_in(case.draft.fields, case.fit) and {*OF_A_FLEET} & {*shown}):
        return []
    return notices([_NO_FLEET], "note")


def _onward(case: Case, section: str) -> dcc.Link:
    later = list(SECTION_AT)[list(SECTION_AT).index(section) + 1 :]
    title, path = (
        (SECTION_AT[later[0]], f"fishery/{later[0]}") if later else ("Scenarios", "scenarios")
    )
    return dcc.Link(f"Next: {title} →", href=f"/{case.id}/{path}", className="onward")


def _operating_model(case: Case, groups: tuple[Group, ...]) -> list[html.Section]:
    """In place of the groups that it stands in for."""
    model = case.draft.operating_model
    if not model or not (gone := [g.title.lower() for g in groups if not _asked(case, g)]):
        return []
    names = {
        "Species": [species.name for species in getattr(model, "species", ())],
        "Regions": [region.name for region in model.its_regions],
    }
    is_all = len(gone) == len(groups)
    given = "biology" if is_all else " and ".join(gone)
    whence: list[Any] = [
        f"This fishery’s operating model, which is {model.title}, stands in for the {given}. ",
        "It is set aside while a fit is in use. " * bool(case.fit),
        dcc.Link("See its values and their origins", href=f"/{case.id}/assumptions"),
        ".",
    ]
    how: list[Any] = [
        "That model is not edited here. Change it under ",
        html.Code("[operating_model]"),
        " in a fishery file, and add the file with ",
        html.Code("fishind import FILE.toml"),
        ". Each example’s file is in fishind’s folder ",
        html.Code("data/fisheries"),
        ".",
    ]
    listed = [html.P(f"{what}: {', '.join(n)}.") for what, n in names.items() if is_all and n]
    body: list[Any] = [
        html.Div([html.P(whence), *listed, html.P(how, className="hint")], className="stack")
    ]
    if not case.fit and (is_all or GROUPS["scale"].title.lower() in gone):
        body.append(graph(awaiting(""), 260, id={"implied": "model"}))
    content = [html.H2("Operating model"), html.Div(body, className="grid beside")]
    return [html.Section(content, className="card", id="operating-model")]


def _asked(case: Case, group: Group) -> list[Entry]:
    """The switches for a source's fit are offered only to a fishery that came with one."""
    draft = case.draft
    kept = {"keep_uncertainty": draft.uncertainty, "keep_recruitment": draft.past_recruitment}
    hidden = draft.not_asked() & draft.not_asked(case.fit)
    return [e for e in group.entries if kept.get(e.key, True) and e.key not in hidden]


def _offered(case: Case, group: Group) -> list[Entry]:
    entries = _asked(case, group)
    return entries if case.example else [*entries, *SOURCES.get(group.key, ())]


def _card(case: Case, group: Group, fields: dict[str, Typed]) -> Any:
    replaced = replaced_by(case.fit) if case.fit else frozenset()
    blanks = dict.fromkeys(replaced, "Not needed with the fit")
    if stands_in(case.draft.fields, case.fit):
        blanks |= dict.fromkeys(OF_A_FLEET, "Not described") | {
            "quota_t": "Last catch, if no fleet"
        }
    entries = [
        replace(e, blank=blanks.get(e.key, e.blank)) if e.blank is None or e.key == "quota_t" else e
        for e in _offered(case, group)
    ]
    model, hint = case.draft.operating_model, group.hint
    # A monthly model's seasons count from the first month, and would move with it.
    locked = {"first_month"} if model and not model.is_annual else set()
    if locked.intersection(entry.key for entry in entries):
        hint += " The first month is fixed, since the operating model’s seasons count from it."
    elif group.key == "areas" and model and model.its_regions and not case.fit:
        hint = _REGIONS_HINT
    elif group.key == "history" and isinstance(model, SpawnersAndRecruits):
        hint = _PAIRED_HINT
    boxes = {e.key: _box(e, fields, bool(case.example) or e.key in locked) for e in entries}
    source = [boxes.pop(entry.key) for entry in SOURCES.get(group.key, ()) if entry.key in boxes]
    form = [
        html.P(hint, className="hint"),
        html.Div(list(boxes.values()), className="entries"),
    ]
    form.append(_received_origins(case.draft, group))
    if source:
        summary = html.Summary("Where the values that you type come from")
        form.append(
            html.Details([summary, html.Div(source, className="entries")], className="minor")
        )
    body: list[Any] = [html.Div(form, className="stack")]
    if group.key in CURVES:
        body.append(graph(awaiting(""), 230, id={"curve": group.key}))
    elif group.key == "scale":
        body.append(graph(awaiting(""), 260, id={"implied": group.key}))
    content = html.Div(body, className="grid beside")
    if not group.folded:
        return html.Section(
            [html.H2(group.title), content], className="card", id={"group": group.key}
        )
    in_use = any(fields[entry.key] for entry in group.entries)
    return html.Details(
        [html.Summary(group.title), content], className="card", open=in_use, id={"group": group.key}
    )


def _received_origins(draft: Draft, group: Group) -> html.P:
    """Of values that came from an example or a table. Each is on the Assumptions page."""
    paths = [
        e.path for e in group.entries if draft.fields.get(e.key) and draft.is_as_received(e.key)
    ]
    found = {}
    for path in paths:
        while path and path not in draft.origins:
            path = path.rpartition(".")[0]
        if path:
            found[draft.origins[path].note] = draft.origins[path].origin
    return html.P(
        [html.Span([badge(o), f" {note} "]) for note, o in found.items()], className="hint"
    )


def _box(entry: Entry, fields: dict[str, Typed], disabled: bool) -> html.Div:
    size = "wide" if entry.takes in ("lines", "rows", "months", "switch") else ""
    size = "small" if entry.label in MONTHS else size
    return html.Div(
        _input(entry, fields[entry.key], disabled),
        id={"box": entry.key},
        className=size,
        hidden=not entry.applies(fields),
    )


def _input(entry: Entry, typed: Any, disabled: bool) -> Any:
    id_, label = {"entry": entry.key}, entry.label
    if entry.takes == "switch":
        return dmc.Switch(id={"switch": entry.key}, label=label, checked=typed, disabled=disabled)
    if entry.takes == "months":
        chips = month_chips(MONTHS, {"chips": entry.key}, label, typed, disabled)
        problem = html.P(id={"chips-problem": entry.key}, className="problem", role="alert")
        return [chips, problem, html.P(entry.hint, className="hint")]

    props: dict[str, Any] = {
        "value": typed,
        "readOnly": disabled,
        "placeholder": "Needed" if entry.blank is None else entry.blank,
    }
    props |= {"required": entry.blank is None, "withAsterisk": False}
    if entry.takes in ("number", "whole"):
        span = "" if label in MONTHS else f"{entry.span_in_words(1000).capitalize()}. "
        return number_input(id_, label, None, description=f"{span}{entry.hint}" or None, **props)
    props |= HINT_BELOW | {"id": id_, "label": label, "description": entry.hint or None}
    if entry.takes == "choice":
        return dmc.Select(
            data=options(entry.choices), allowDeselect=entry.blank is not None, **props
        )
    if entry.takes == "text":
        return dmc.TextInput(**props)
    if entry.takes == "rows":
        props["description"] = (
            f"On each line: {', then '.join(entry.columns)}. For example: {entry.hint}"
        )
    return dmc.Textarea(autosize=True, minRows=3, maxRows=8, spellCheck=False, **props)
