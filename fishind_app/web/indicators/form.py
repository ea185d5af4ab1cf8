"""The menus from which a catch-rate model is built, and the way back from them to a model."""

import json
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import dash_mantine_components as dmc
import pandas as pd
from dash import html

from fishind_app.errors import InputError
from fishind_app.fishery.entry import Entry
from fishind_app.fishery.writing_out import written_rows
from fishind_app.indicators.catch_rates.model import FAMILIES, Model
from fishind_app.indicators.logbook import Logbook
from fishind_app.indicators.regression.design import term_name
from fishind_app.units import quoted, read_number
from fishind_app.web.components import FIRM, number_input, options, select
from fishind_app.workspace.analyses import SavedAnalysis

_FORMS = {
    "factor": "Factors",
    "number": "Covariates",
    "log": "Covariates, logged",
    "log1p": "Other species’ catch, as log(x + 1)",
    "cube-root": "Covariates, as cube roots",
    "spline": "Smooth curves (splines)",
}
SINGLE = ("species", "log_offset", "power_from")  # menus that hold one choice, or None
_WEIGHTS = Entry("", "", "", "rows", blank="", columns=("name", "weight"))
_LABELS = {
    "catch": "Catch",
    "random": "Random effects",
    "interactions": "Interactions",
    "power_terms": "Gear and skill",
    "dispersion": "Variance differs by",
    "creep_pct": "Creep",
    "held_at": "Effort to predict for",
    "area_weights": "Area weights",
    "least_records": "Fewest records in a cell",
}


def _id(name: str) -> dict[str, str]:
    return {"model": name}


def _many(name: str, label: str, choices: Mapping[str, str], value: list[str], **props: Any) -> Any:
    props = {"searchable": True, "hidePickedOptions": True, "size": "xs"} | props
    return dmc.MultiSelect(id=_id(name), label=label, data=options(choices), value=value, **props)


def _crossed(groups: Any) -> dict[str, str]:
    return {json.dumps(list(names)): term_name(tuple(names)) for names in groups}


def _chosen(values: Mapping[str, Any]) -> list[str]:
    return list(dict.fromkeys(name for form in _FORMS for name in values.get(form) or ()))


def dependent_choices(time: str, values: Mapping[str, Any]) -> dict[str, dict[str, str]]:
    """Of the menus that offer only terms already in the model, and whatever they already hold."""
    chosen = _chosen(values)
    held = [json.loads(pair) for pair in values.get("interactions") or ()]
    pairs = [pair for pair in combinations([time, *chosen], 2) if set(pair) not in map(set, held)]
    return {
        "interactions": _crossed([*held, *pairs]),
        "power_terms": {name: name for name in (*chosen, *(values.get("power_terms") or ()))},
    }


def as_values(logbook: Logbook, saved: SavedAnalysis) -> dict[str, Any]:
    model = Model.parse(saved.model, "The model")
    values: dict[str, Any] = {
        form: [n for n, f in model.terms.items() if f == form] for form in _FORMS
    }
    values["number"] += [name for name, form in model.terms.items() if form == "season"]
    effort = model.held_at.get(_effort(logbook, model.log_offset))
    return values | {
        "name": saved.name,
        "species": saved.species,
        "family": model.family,
        "catch": model.catch,
        "log_offset": model.log_offset,
        "interactions": list(_crossed(model.interactions)),
        "random": list(_crossed(model.random)),
        "dispersion": list(model.dispersion),
        "power_terms": list(model.power_terms),
        "creep_pct": f"{model.creep_pct:g}" if model.creep_pct else "",
        "power_from": saved.power_from,
        "effort_at": f"{effort:g}" if effort else "",
        "area_weights": written_rows(model.area_weights.items()),
        "least_records": str(model.least_records),
    }


def _effort(logbook: Logbook, offset: str | None) -> str:
    return offset or logbook.roles.get("effort", "")


def as_saved(logbook: Logbook, table: str, values: Mapping[str, Any]) -> SavedAnalysis:
    """Raises `InputError`, in the form's own words."""
    terms: dict[str, str] = {}
    for form in _FORMS:
        for name in values[form]:
            if name in terms:
                raise InputError(f"{quoted(name)} is in two menus. Keep it in one.")
            terms[name] = (
                "season" if name == logbook.roles.get("season") and form == "number" else form
            )
    interactions = list(map(json.loads, values["interactions"]))
    if stray := [n for pair in interactions for n in pair if n not in (logbook.time, *terms)]:
        raise InputError(f"{quoted(stray[0])} is in an interaction, so it must be a term too.")
    try:
        weights = _WEIGHTS.read(values["area_weights"]) or []
    except ValueError as error:
        raise InputError(f"The list of area weights {error}.") from None
    if len(dict(weights)) < len(weights):
        raise InputError("The list of area weights names one area twice.")
    if values["power_from"] and values["creep_pct"].strip():
        raise InputError("Take fishing power from a creep rate or from another analysis, not both.")
    effort_at = values["effort_at"].strip()
    if effort_at and not _effort(logbook, values["log_offset"]):
        raise InputError("These records have no effort to predict for. Clear that field.")
    content = {
        **{
            key: values[key]
            for key in ("family", "catch", "log_offset", "dispersion", "power_terms")
        },
        "terms": terms,
        "interactions": interactions,
        "random": list(map(json.loads, values["random"])),
        "vessel": logbook.roles.get("vessel"),
        "area": logbook.roles.get("area"),
        "creep_pct": read_number(values["creep_pct"].strip() or "0"),
        "held_at": {_effort(logbook, values["log_offset"]): read_number(effort_at)}
        if effort_at
        else {},
        "area_weights": dict(weights),
        "least_records": read_number(values["least_records"]),
    }
    try:
        model = Model.parse(content, "The model")
    except InputError as error:
        causes = (
            f"{_LABELS.get(path.partition('.')[0], path)}: {cause}."
            for path, cause in error.problems.items()
        )
        raise InputError(" ".join(causes)) from None
    return SavedAnalysis(
        name=" ".join(values["name"].split())[:80] or "Unnamed",
        table=table,
        species=values["species"],
        power_from=values["power_from"],
        model=model.model_dump(mode="json"),
    )


def menus(
    logbook: Logbook, values: Mapping[str, Any], species: tuple[str, ...], others: dict[str, str]
) -> list[Any]:
    """`others` names the analyses that fishing power could be taken from."""
    frame, roles, time = logbook.frame, logbook.roles, logbook.time
    columns = {name: name for name in frame if name != time}
    numbers = {name: name for name in columns if pd.api.types.is_numeric_dtype(frame[name])}
    derived = [roles.get(role) for role in ("moon", "moon_ahead", "season", "experience")]
    groups = {name: name for name in columns if name not in derived}
    plain = {name: name for name in numbers if name not in derived}
    # A column with a few words among its numbers can be a covariate, at the cost of those rows.
    covariates = numbers | {name: name for name in columns if name != roles.get("date")}
    crossings: list[tuple[str, ...]] = [(name,) for name in groups]
    crossings += [(roles[role], time) for role in ("vessel", "area", "month") if role in roles]
    random = _crossed([*map(json.loads, values["random"]), *crossings])
    dependent = dependent_choices(time, values)

    def terms(form: str, choices: Mapping[str, str], **props: Any) -> Any:
        held = {name: name for name in values[form]}
        return _many(form, _FORMS[form], {**choices, **held}, values[form], **props)

    def one(name: str, label: str, choices: Any, **props: Any) -> Any:
        return select(_id(name), label, choices, values[name], **props)

    def typed(name: str, label: str, **props: Any) -> Any:
        return number_input(_id(name), label, None, value=values[name], size="xs", **props)

    def folded(title: str, names: str, *body: Any) -> html.Details:
        in_use = any(values[name] for name in names.split())
        return html.Details([html.Summary(title), *body], open=in_use)

    return [
        dmc.TextInput(id=_id("name"), label="Its name", value=values["name"], size="xs"),
        html.Div(
            one(
                "species",
                "Species",
                {name: name for name in species},
                placeholder="Every row as it is",
            ),
            hidden=not species,
        ),
        one("family", "Family", FAMILIES, **FIRM),
        html.Div(
            [
                one("catch", "Catch", plain, **FIRM),
                one("log_offset", "For each unit of", plain, placeholder="Record"),
            ],
            className="fields",
        ),
        terms("factor", groups, description="Each level has its own effect. Year always has."),
        terms("log", plain, description="For effort, and for sizes such as engine power."),
        terms("number", covariates),
        _many(
            "random",
            _LABELS["random"],
            random,
            values["random"],
            description="For many levels, such as vessels.",
        ),
        _many(
            "interactions",
            _LABELS["interactions"],
            dependent["interactions"],
            values["interactions"],
            description="With the year, one gives an index for each level.",
        ),
        folded(
            "Fishing power",
            "power_terms creep_pct power_from",
            _many(
                "power_terms",
                _LABELS["power_terms"],
                dependent["power_terms"],
                values["power_terms"],
                description="The terms that, with the vessel, make up fishing power.",
            ),
            typed(
                "creep_pct",
                "Divide out a creep (% a year)",
                description="For what the model cannot see.",
                placeholder="None",
            ),
            one(
                "power_from",
                "Or divide out that of another analysis",
                others,
                description="For records without vessels or gear.",
                placeholder="None",
            ),
        ),
        folded(
            "Other kinds of term",
            "log1p cube-root spline dispersion",
            terms("spline", numbers),
            terms("log1p", plain),
            terms("cube-root", plain),
            _many(
                "dispersion",
                _LABELS["dispersion"],
                {time: time, **groups},
                values["dispersion"],
                description="For the cube-root and lognormal families.",
            ),
        ),
        folded(
            "Prediction",
            "effort_at area_weights",
            typed("effort_at", _LABELS["held_at"], placeholder="Its mean, or one unit"),
            dmc.Textarea(
                id=_id("area_weights"),
                label=_LABELS["area_weights"],
                value=values["area_weights"],
                size="xs",
                autosize=True,
                minRows=2,
                placeholder="By share of records",
                description="An area on each line, as in: North; 0.4",
            ),
            typed(
                "least_records",
                _LABELS["least_records"],
                description="A year’s cell with fewer is filled in.",
            ),
        ),
    ]
