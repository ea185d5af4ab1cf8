"""The views, and the filters that go with each. All are kept in the address."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from fishind_app.figures.theme import DASHES
from fishind_app.mse.measures import MEASURES
from fishind_app.mse.outcome import Evaluation
from fishind_app.reports.comparison import yearly
from fishind_app.reports.comparison.showing import PASSING
from fishind_app.reports.comparison.views import FIRST_VIEW, views_of
from fishind_app.web.components import options
from fishind_app.web.place import placed, query

_OF_MEASURES = ("table", "differences", "boxes", "spiders")


def only_in(views: Collection[str], name: str, content: Any) -> html.Div:
    """`showing` hides it in the other views."""
    is_hidden = query().get("view", FIRST_VIEW) not in views
    return html.Div(content, id={"only in": " ".join(views), "name": name}, hidden=is_hidden)


def _several(name: str, label: str, choices: Mapping[str, str], blank: str, **props: Any) -> Any:
    control = placed(name, [])
    control["value"] = [value for value in control["value"] if value in choices]
    return dmc.MultiSelect(
        label=label,
        data=options(choices),
        placeholder=blank,
        size="xs",
        maxDropdownHeight=340,
        className="several",
        **control,
        **props,
    )


def _one(name: str, label: str, choices: Mapping[str, str], usual: str, **props: Any) -> dmc.Select:
    control = placed(name, usual)
    control["value"] = control["value"] if control["value"] in choices else usual
    props |= {"size": "xs", "allowDeselect": False, "maxDropdownHeight": 340}
    return dmc.Select(label=label, data=options(choices), **control, **props)


def layout(evaluations: Sequence[Evaluation]) -> list[Any]:
    first, views = evaluations[0], views_of(evaluations[0])
    names = {str(n): outcome.name for n, outcome in enumerate(first.outcomes, 1)}
    usual = first.status_quo.procedure.strategy
    others = {
        n: names[n]
        for n, o in zip(names, first.outcomes, strict=True)
        if o.procedure.strategy != usual
    }
    models = {str(n): e.worlds[0].name for n, e in enumerate(evaluations, 1) if not e.unmet}
    measures = {key: MEASURES[key].label for key in first.status_quo.values}
    sets = {"all": "All of them", "openmse": "The standard openMSE set"}
    years = {str(year): str(year) for year in first.years}
    windowed = [view for view in views if view not in ("years", "places")]
    series = {"each": "Every quantity, for a few"} | {
        key: f"{label}, for all" for key, label in yearly.tracked(first).items()
    }
    bands = {name: f"50% and {name}%" for name in yearly.BANDS}
    shown = {PASSING: "Those that meet every objective"} | names
    beside = _several(
        "draw", "Beside the status quo", others, "Chosen for you", maxValues=len(DASHES)
    )
    filters = [
        (views, _several("scenarios", "Show", shown, "All scenarios")),
        (
            views if len(models) > 1 else (),
            _several("models", "In", models, "All operating models"),
        ),
        (_OF_MEASURES, _several("measures", "Measures", sets | measures, "The usual ones")),
        (["table"], _one("sort", "Sort by", {"name": "As listed"} | measures, "name")),
        (["trade-off"], _one("x", "Across", measures, "biomass_ratio")),
        (["trade-off"], _one("y", "Up", measures, first.ranking_measure)),
        (["years"], _one("series", "Charts", series, "each")),
        (["years"], beside),
        (["years"], _one("traces", "Single futures", {n: n for n in yearly.TRACES}, "0", w=96)),
        (["years"], _one("band", "Bands", bands, "95", w=124)),
        (windowed, _one("from", "From", years, str(first.years[0]), w=80)),
        (windowed, _one("to", "To", years, str(first.years[-1]), w=80)),
    ]
    chips = [dmc.Chip(view.title, value=name, size="sm") for name, view in views.items()]
    tabs = dmc.ChipGroup(html.Div(chips, className="actions views"), **placed("view", FIRST_VIEW))
    return [
        html.Fieldset([html.Legend("View", className="unseen"), tabs]),
        html.Div(
            [only_in(where, control.id["place"], control) for where, control in filters],
            className="filters backstage",
        ),
    ]
