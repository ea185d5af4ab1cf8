"""A rule and its indicators on the left, and the decision with its reasoning on the right."""

from contextlib import suppress
from datetime import date
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from fishind_app.assessment.fitted_stock import trust_warning
from fishind_app.errors import InputError
from fishind_app.figures.rules import response_curve
from fishind_app.mse.rules.applying import SHARES, Decision, indicator_label
from fishind_app.mse.rules.drawing import response
from fishind_app.mse.rules.kinds import RULES
from fishind_app.mse.rules.kinds.matrix import CELLS, LEVELS
from fishind_app.mse.rules.observed import CATCH, INDICATORS, TAKEN, of_species
from fishind_app.reports.quota import matrix_cell
from fishind_app.units import quoted
from fishind_app.web.components import (
    FIRM,
    badge,
    card,
    graph,
    named,
    notices,
    number_input,
    scrolling,
    select,
)
from fishind_app.web.rules import rule_form, rule_in_words
from fishind_app.workspace import quota
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.indices import analysis_path
from fishind_app.workspace.materials import example_origin
from fishind_app.workspace.quota import QuotaCase
from fishind_app.workspace.quota_example import is_illustration
from fishind_app.workspace.quota_start import opening_values
from fishind_app.workspace.status import status_of
from fishind_app.workspace.store import Store
from fishind_app.workspace.tables import tables_of
from fishind_app.workspace.tool_settings import settings_of

LABELS = {
    quota.CURRENT: "Present limit",
    quota.EFFORT_UNIT: "Effort is counted in",
    quota.STANDING: "The last before it closed",
    quota.YEAR: "Last year of typed values",
    quota.REGION: "Region",
    quota.WHEN: "Decision",
    quota.REFERENCE: "Catch rate in the year of reference",
}
SPECIES = "species"  # the box of their indicators
_COLUMNS = {
    "fishing_mortality": "F",
    "biomass_over_msy": "B ÷ at MSY",
    "f_mey": "F at MEY",
    CATCH: "Catch",
}
_WHEN = {"usual": "The rule’s own", quota.MIDTERM: "Its midterm check"}
_ILLUSTRATION = (
    " This is an illustration, and no real decision. Nobody observed the indicators that it opened "
    "with: they come from the example’s own model, without error. Type yours in their place."
)
_STALE = " (out of date)"
_PAUSE_MS = 500


def _id(name: str) -> dict[str, str]:
    return {"quota": name}


def layout(store: Store, case: Case) -> html.Div:
    saved, revision = settings_of(store, case.id, quota.SETTINGS_ID)
    values = saved.values or opening_values(store, case)
    chosen = QuotaCase(store, case, values)
    sources = {id_: f"Scenario: {p.name}" for id_, p in chosen.scenarios.items()}
    sources[quota.OWN_RULE] = "Set here"
    sources.setdefault(chosen.scenario, "A scenario that has gone")

    def number(name: str, **props: Any) -> Any:
        return number_input(
            _id(name), LABELS[name], None, value=values.get(name, ""), debounce=_PAUSE_MS, **props
        )

    def menu(name: str, choices: dict[str, str]) -> Any:
        value = values[name] if values.get(name) in choices else next(iter(choices))
        firm = FIRM | {"size": "sm"}
        return select(_id(name), LABELS[name], choices, value, **firm)

    def box(name: str, content: Any) -> html.Div:
        return html.Div(content, id={"quota-box": name}, hidden=True)

    def unseen(name: str, value: str) -> dmc.TextInput:
        return dmc.TextInput(id=_id(name), value=value, display="none")

    region = [menu(quota.REGION, {name: name for name in chosen.regions})] if chosen.regions else []
    apart = (*(_COLUMNS if chosen.species else ()), "true_msy_effort")
    kinds = [kind for kind, rule in RULES.items() if not rule.is_yardstick]
    form = [
        select(
            _id(quota.SCENARIO),
            "The rule is from",
            sources,
            chosen.scenario,
            **FIRM,
            size="sm",
        ),
        *region,
        box(quota.WHEN, menu(quota.WHEN, _WHEN)),
        number(quota.CURRENT, placeholder="Needed", rightSectionWidth=60),
        box(quota.EFFORT_UNIT, menu(quota.EFFORT_UNIT, {u: u for u in quota.EFFORT_UNITS})),
        box(quota.STANDING, number(quota.STANDING)),
        html.P(id="quota-units", className="hint"),
        *([box(SPECIES, _by_species(chosen.species, values))] if chosen.species else ()),
        *(_indicator(chosen, name) for name in INDICATORS if name not in apart),
        box(quota.REFERENCE, number(quota.REFERENCE, placeholder="From the values above")),
        box(quota.YEAR, number(quota.YEAR, placeholder=str(date.today().year - 1), size="xs")),
        unseen(quota.ILLUSTRATED, values.get(quota.ILLUSTRATED, "")),
        unseen(quota.ELSEWHERE, values.get(quota.ELSEWHERE, "")),
        unseen(quota.TYPED_FOR, region[0].value if region else ""),
        html.Div(
            rule_form(_id, kinds, values, debounce=_PAUSE_MS),
            id={"quota-box": quota.OWN_RULE},
            className="stack",
            hidden=True,
        ),
    ]
    return html.Div(
        [
            dcc.Store(id="quota-revision", data=revision),
            html.H1("Applying the rule…", id="quota-answer", role="status"),
            html.Div(form, className="card levers"),
            html.Div(id="quota-results", className="stack results"),
        ],
        className="builder tool",
    )


def _indicator(case: QuotaCase, name: str) -> html.Div:
    values, tables = case.values, dict[str, str]()
    with suppress(InputError):  # which a decision that needed them would show
        tables = {k: t + _STALE * case.is_stale(k) for k, t in case.tables_for(name).items()}
    label, chosen = INDICATORS[name], values.get(quota.TABLE + name)
    typed = dmc.TextInput(
        id=_id(quota.TYPED + name),
        label=label,
        value=values.get(quota.TYPED + name, ""),
        description=_hint(case, name),
        inputWrapperOrder=["label", "input", "description"],
        debounce=_PAUSE_MS,
        autoComplete="off",
    )
    choices = ({chosen: "A table that has gone"} if chosen else {}) | tables
    table = select(
        _id(quota.TABLE + name),
        f"{label}: from a table",
        choices,
        chosen,
        placeholder="No, it is typed",
    )
    parts = [
        html.Div(table, hidden=not choices),
        html.Div(typed, id={"quota-box": quota.TYPED + name}),
    ]
    return html.Div(parts, id={"quota-box": name}, className="stack", hidden=True)


def _hint(case: QuotaCase, name: str) -> str | None:
    if name == TAKEN:
        return None
    hint = "One value for each year, oldest first, with semicolons between."
    if name in SHARES:
        hint += " Write 0.45 or 45%."
    is_fitted = name == "biomass" and case.case.fit
    if is_fitted and (standing := status_of(case.store, case.case, quick=True).standing):
        year, ratio = standing.years[-1], standing.biomass[-1].estimate
        hint += f" The fit in use gives {ratio:.0%} for {year}."
    return hint


def _by_species(species: list[str], values: dict[str, str]) -> list[Any]:
    def cell(name: str) -> html.Td:
        key = quota.TYPED + name
        typed = values.get(key, "")
        field = number_input(
            _id(key),
            None,
            None,
            value=typed,
            size="xs",
            debounce=_PAUSE_MS,
            **named(indicator_label(name)),
        )
        return html.Td(field, id={"quota-box": name})

    head = [
        html.Th(text, scope="col", id={"quota-box": of_species(name, "")})
        for name, text in _COLUMNS.items()
    ]
    rows = [
        html.Tr([html.Th(one, scope="row"), *(cell(of_species(name, one)) for name in _COLUMNS)])
        for one in species
    ]
    grid = [html.Thead(html.Tr([html.Th("Species", scope="col"), *head])), html.Tbody(rows)]
    hint = (
        "The latest estimates. F is fishing mortality a year, B is biomass, and MSY and MEY are "
        "the maximum sustainable and economic yields. Catches weight the species, and may be "
        "shares or in any one unit. A blank species is left out."
    )
    return [html.Table(grid, className="species"), html.P(hint, className="hint")]


def provenance(chosen: QuotaCase) -> list[html.P]:
    note = html.P([badge("simulated"), _ILLUSTRATION], className="notice note")
    return [note] * is_illustration(chosen) + _estimates(chosen)


def _estimates(chosen: QuotaCase) -> list[html.P]:
    """A table that an analysis made does not hold that analysis's cautions."""
    tables, notes = tables_of(chosen.store, chosen.case.id), []
    keys = (chosen.values.get(quota.TABLE + name, "") for name in chosen.needs)
    for id_ in dict.fromkeys(key.partition(":")[0] for key in keys):
        if id_ in tables and (origin := example_origin(chosen.store, chosen.case, id_)):
            words = " The rule reads an example’s values, so this is no real decision."
            notes.append(html.P([badge(origin), words], className="notice note"))
        if id_ in tables and (source := tables[id_].saved.made_from):
            link = dcc.Link("its analysis", href=f"/{chosen.case.id}/{analysis_path(source)}")
            title = quoted(tables[id_].saved.title.removesuffix(".csv"), 80)
            words = f" The rule takes {title} as exact. Read the intervals and cautions of "
            notes.append(html.P([badge("estimated"), words, link, "."], className="notice note"))
    return notes


def without_a_rule(case: Case) -> list[Any]:
    link = dcc.Link("Scenarios page", href=f"/{case.id}/scenarios")
    advice: list[Any] = [
        "A rule turns the latest catch rates, or other indicators, into next year’s quota. It is "
        "best built and tested on the ",
        link,
        " first, and can then be picked here. Or choose one under Rule.",
    ]
    return [html.P(advice, className="notice note")]


def results(decision: Decision) -> list[Any]:
    rule = decision.rule
    steps = html.Ol(list(map(html.Li, decision.steps)), id="quota-steps")
    cards = [card(f"{rule.title}: the reasoning", rule.summary, steps)]
    if cell := matrix_cell(decision):
        meaning = (
            "What multiplies the base. f and s are each index over its target; θ is their mean."
        )
        cards.append(card("The matrix", meaning, _matrix(*cell)))
    is_one_stock = not decision.seen.by_species()[0][0]
    if is_one_stock and (drawn := response(rule, decision.seen)):
        figure = response_curve(drawn, rule.unit, "This decision")
        cards.append(card("How the rule responds", "From the present limit.", graph(figure, 280)))
    return [*notices(decision.warnings), *cards]


def settings(chosen: QuotaCase) -> list[Any]:
    if not ((procedure := chosen.scenarios.get(chosen.scenario)) and (rule := procedure.rule)):
        untested = "This rule is set here, and has not been tested as a scenario."
        return notices([untested] * (chosen.scenario == quota.OWN_RULE), "note")
    doubt = chosen.case.fit and trust_warning(chosen.case.fit)
    return [
        html.P(f"The scenario’s rule is {rule.title}. {rule_in_words(rule)}", className="hint"),
        *notices(chosen.case.warnings),
        *notices([f"Any test of this rule rests on a fit. {doubt}"] * bool(doubt), "note"),
    ]


def _matrix(fishery: int, survey: int) -> html.Div:
    def cell(f: int, s: int) -> html.Td:
        if (f, s) != (fishery, survey):
            return html.Td(CELLS[s][f])
        return html.Td([CELLS[s][f], html.Small("This decision")], className="active")

    head = html.Tr([html.Th(), *(html.Th(f"Fishery {level}", scope="col") for level in LEVELS)])
    rows = [
        html.Tr([html.Th(f"Survey {LEVELS[s]}", scope="row"), *(cell(f, s) for f in range(3))])
        for s in reversed(range(3))
    ]
    return scrolling(html.Table([html.Thead(head), html.Tbody(rows)], className="matrix"), "Matrix")
