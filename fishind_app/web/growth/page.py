"""The page's layout: a tab for tags and one for lengths, each with its menus above its results."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from fishind_app.assessment.growth.frequencies import MARKS, choices_in
from fishind_app.assessment.growth.mixture import SPREADS
from fishind_app.assessment.growth.recruits import MOST_COMPONENTS
from fishind_app.reports.growth import FORMS
from fishind_app.web.components import FIRM, number_input, select
from fishind_app.workspace.fisheries import Case, examples
from fishind_app.workspace.growth_samples import Sample, samples_of
from fishind_app.workspace.store import Store

_TABS = {"tags": "Growth from tags", "lengths": "Length of recruits"}
_LACKING = {
    "tags": ("There are no tag recaptures yet to estimate growth from.", "tag recaptures"),
    "lengths": ("There are no length samples yet to find the recruits in.", "length samples"),
}


def layout(store: Store, case: Case, kind: str = "") -> html.Div:
    found = {name: samples_of(store, case, name) for name in _TABS}
    if kind not in _TABS:
        kind = next((name for name in _TABS if found[name]), "tags")
    tabs = html.Nav(
        [
            dcc.Link(title, href=f"/{case.id}/growth/{at}", className="here" * (at == kind))
            for at, title in _TABS.items()
        ],
        className="sections",
    )
    if not (samples := found[kind]):
        answer, noun = _LACKING[kind]
        with_samples = next(id_ for id_, one in examples().items() if one.fishery.stock)
        steps: list[Any] = [
            *_without_samples(case),
            "Upload a table on the ",
            dcc.Link("Data page", href=f"/{case.id}/data"),
            f" and confirm it as {noun}. Or see ",
            dcc.Link("an example", href=f"/{with_samples}/growth/{kind}"),
            " with simulated data.",
        ]
        return html.Div([html.H1(answer), tabs, html.P(steps)], className="stack growth")
    names = {key: sample.name for key, sample in samples.items()}
    latest = next(reversed(samples))
    if kind == "tags":
        menus = [_menu(kind, "table", "Table", names, latest), *_tag_menus()]
    else:
        picker = _choice("lengths-table", "Table", names, latest)
        menus = [picker, html.Div(length_menus(latest, samples[latest]), id="lengths-menus")]
    return html.Div(
        [
            html.H1("Fitting…", id=f"{kind}-answer", role="status"),
            tabs,
            html.Div(menus, className="card options"),
            html.Div(id=f"{kind}-results", className="stack results"),
        ],
        className="stack growth",
    )


def _without_samples(case: Case) -> list[Any]:
    if not case.example:
        return []
    link = dcc.Link("operating model", href=f"/{case.id}/assumptions")
    return ["This example comes with no tag or length data, only an ", link, ". "]


def _choice(id_: Any, label: str, choices: dict[Any, str], value: str | None = None) -> dmc.Select:
    value = value or next(iter(choices))
    return select(id_, label, choices, value, **FIRM)


def _menu(kind: str, name: str, *choice: Any) -> dmc.Select:
    return _choice({kind: name}, *choice)


def _tag_menus() -> list[Any]:
    def limit(name: str, label: str) -> dmc.TextInput:
        return number_input(
            {"tags": name}, label, None, value="", placeholder="Keep all", size="xs", debounce=500
        )

    return [
        _menu("tags", "form", "Form of growth", {"best": "As the tags favour", **FORMS}),
        _menu("tags", "sexes", "Sexes", {"apart": "Apart, if given", "pooled": "Pooled"}),
        limit("least_days", "Least days at liberty"),
        limit("shrinkage", "Drop if shrunk (mm)"),
    ]


def length_menus(key: str, sample: Sample) -> list[Any]:
    """They depend on the table, so they are drawn again with it."""
    records = sample.read()[0]
    filters = [
        select({"lengths": name}, name.title(), {v: v for v in values}, None, placeholder="All")
        for name, values in choices_in(records).items()
        if len(values) > 1
    ]
    numbers = {str(n): str(n) for n in range(1, MOST_COMPONENTS + 1)}
    marks = {name: f"Class {text}" for name, text in MARKS.items()}
    is_open = records["length"].max() == float("inf")
    widths = {"even": "Of one width", "uneven": "Uneven, all listed"}
    return [
        dmc.TextInput(id={"lengths": "table"}, value=key, display="none"),
        *filters,
        _menu("lengths", "marks", "Lengths are", marks, "upper" if is_open else "middle"),
        _menu("lengths", "classes", "Classes are", widths),
        _menu("lengths", "components", "Components", {"bic": "As BIC suggests", **numbers}),
        _menu("lengths", "spread", "Spread", SPREADS, "equal" if sample.example else "cv"),
        _menu("lengths", "position", "Recruits’ component", numbers),
    ]
