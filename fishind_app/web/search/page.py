"""The page's layout and its form."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.measures import measures_for
from fishind_app.mse.objectives.suggesting import suggested_objectives
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.search.dials import dials_for
from fishind_app.mse.search.question import usual_budget, usual_goal
from fishind_app.mse.search.ranges import exact
from fishind_app.mse.search.reading import BUDGET, LABELS
from fishind_app.mse.search.space import levers_for, months_for
from fishind_app.web.components import FIRM, month_chips, named, number_input, select, small_button
from fishind_app.web.rules import rule_in_words
from fishind_app.web.run_form import RunForm
from fishind_app.web.search.request import (
    JOB,
    SEARCH,
    START,
    STATUS_QUO,
    TUNE,
    Values,
    starts_of,
    usual_values,
)
from fishind_app.workspace.aims import aims_of
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.store import Store
from fishind_app.workspace.tool_settings import settings_of

QUESTIONS = {
    SEARCH: "Which levers do best, while the objectives hold?",
    TUNE: "At what value is the objective just met?",
}
BUTTONS = {SEARCH: "Search", TUNE: "Tune"}
FORM = RunForm("search")
_YEARS_HINT = "Too few favour running the stock down."
_LIVE: dict[str, Any] = {"aria-live": "polite"}


def layout(store: Store, case: Case, part: str = "") -> html.Div:
    mode, fishery = TUNE if part == TUNE else SEARCH, case.fishery
    starts = starts_of(Library(store, case))
    saved, revision = settings_of(store, case.id, mode)
    with_rule = [id_ for id_, procedure in starts.items() if procedure.rule]
    values = saved.values
    if values.get(START) not in starts:
        first = with_rule[0] if with_rule and mode == TUNE else STATUS_QUO
        kept = {name: values[name] for name in ("goal", "objectives") if name in values}
        values = usual_values(fishery, mode, starts[first]) | kept | {START: first}
    values = {"goal": usual_goal(fishery)} | values

    names = {id_: procedure.name for id_, procedure in starts.items()}
    goals = {
        key: measure.label + " (the least)" * measure.less_is_better
        for key, measure in measures_for(fishery).items()
    }
    goal_label = LABELS["goal"] if mode == SEARCH else "Measure to show beside it"
    form = [
        FORM.button(BUTTONS[mode]),
        select(FORM.field_id(START), "Start from", names, values[START], **FIRM),
        select(FORM.field_id("goal"), goal_label, goals, values["goal"], **FIRM),
        *_objectives(store, case, mode, values.get("objectives", "")),
        html.Div(
            own_fields(case.id, fishery, mode, starts[values[START]], values),
            id="search-levers",
            className="stack",
        ),
    ]
    results = [
        FORM.reminder(BUTTONS[mode]),
        *JOB.controls(),
        html.Div(id="search-results", className="stack results"),
        html.Div(id="search-saved", role="status"),
    ]
    body = [
        dcc.Store(id="search-mode", data=mode),
        *FORM.stores(mode, values, revision),
        html.H1(QUESTIONS[mode], id="search-answer", **_LIVE),
        html.Div(form, className="card levers backstage"),
        html.Div(results, className="stack"),
    ]
    return html.Div([_modes(case.id, mode), html.Div(body, className="builder indicators search")])


def _modes(fishery_id: str, mode: str) -> html.Nav:
    path = f"/{fishery_id}/search"
    links = [
        dcc.Link("Search the levers", href=path, className="here" * (mode == SEARCH)),
        dcc.Link("Tune a rule", href=f"{path}/{TUNE}", className="here" * (mode == TUNE)),
        dcc.Link("Compare →", href=f"/{fishery_id}/compare", className="onward"),
    ]
    return html.Nav(links, className="sections search-modes", **named("Kinds of search"))


def _objectives(store: Store, case: Case, mode: str, typed: str) -> list[Any]:
    box = dmc.Textarea(
        id=FORM.field_id("objectives"),
        label=LABELS["objectives"] if mode == SEARCH else "Objective to be just met",
        description="In plain words" + (", one on each line." if mode == SEARCH else "."),
        inputWrapperOrder=["label", "input", "description"],
        value=typed,
        autosize=True,
        minRows=2,
        size="xs",
    )
    saved = aims_of(store, case.id)[0].objectives_for(case.fishery)
    offered = {text: text for text in (*saved, *suggested_objectives(case.fishery))}
    label = "Add an objective" if mode == SEARCH else "Or pick one"
    use_saved = small_button("Use the fishery’s objectives", "search-aims", size="compact-xs")
    return [
        box,
        html.Div(use_saved, hidden=mode == TUNE),
        select("search-suggested", label, offered, None, placeholder="Saved and common ones"),
    ]


def own_fields(
    fishery_id: str, fishery: Fishery, mode: str, start: Procedure, values: Values
) -> list[Any]:
    """Those that depend on the scenario to start from."""

    def text(name: str, **props: Any) -> dmc.TextInput:
        value = values.get(name, "")
        return number_input(
            FORM.field_id(name), LABELS[name], None, value=value, size="xs", **props
        )

    fields: list[Any] = []
    if mode == TUNE:
        dials = {name: dial.label for name, dial in dials_for(fishery, start).items()}
        fields += [
            select(FORM.field_id("option"), LABELS["option"], dials, values.get("option"), **FIRM),
            text("range", description="Such as 10 to 40."),
        ]
        if rule := start.rule:
            about = f"Its rule is {rule.title}. {rule.summary} {rule_in_words(rule)}"
            fields.append(html.P(about, className="hint"))
        else:
            link = dcc.Link("Scenarios page", href=f"/{fishery_id}/scenarios")
            hint = (
                "This start has no rule, so a fixed limit is tuned. To tune a rule, start from a "
                "scenario that has one, or add one on the "
            )
            fields.append(html.P([hint, link, "."], className="hint"))
    else:
        ranges = [
            text(name, placeholder=_held(getattr(start, name)))
            for name in levers_for(fishery, start)
        ]
        hint = "Type a range, such as 10 to 40, or 10 to 40 by 5. A blank lever does not vary."
        fields += [html.Div(ranges, className="rule-fields"), html.P(hint, className="hint")]
        if months := months_for(fishery):
            chosen = values.get("months", "").split()
            is_open = [month for month in months if month in start.open_months]
            now = "all" if len(is_open) == len(months) else ", ".join(is_open) or "none"
            fields += [
                month_chips(months, FORM.field_id("months"), LABELS["months"], chosen),
                text("most_months", placeholder="2", description=f"Open now: {now}."),
            ]
    usual = usual_budget(fishery, start, mode == TUNE).model_dump()
    # The years change the answer, where the rest change only how precise it is.
    years = text("years", placeholder=exact(usual["years"]), description=_YEARS_HINT)
    names = [name for name in BUDGET if name != "years" and (mode, name) != (TUNE, "candidates")]
    sizes = [text(name, placeholder=exact(usual[name])) for name in names]
    folded = [html.Summary("Size of the run"), html.Div(sizes, className="rule-fields")]
    return [*fields, years, html.Details(folded, open=any(map(values.get, names)))]


def _held(value: float | None) -> str:
    return "No limit" if value is None else f"Held at {exact(value)}"
