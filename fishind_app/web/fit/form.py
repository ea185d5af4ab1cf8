"""The set-up's form: the model, its sources, its parameters and the rest."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import html

from fishind_app.assessment.fitting import problem
from fishind_app.assessment.fitting.gathering import (
    LACKS_BIOLOGY,
    is_on,
    stocks_so_far,
    suggested_model,
)
from fishind_app.assessment.fitting.observations import MEASURES, StockData
from fishind_app.assessment.fitting.offers import Offer
from fishind_app.assessment.fitting.space import Slot
from fishind_app.assessment.models.kinds import STRUCTURES
from fishind_app.errors import InputError
from fishind_app.web.components import FIRM, named, notices, number_input, scrolling, select
from fishind_app.web.fit.values import Values, field_name
from fishind_app.workspace.fits import FitCase, can_fit, check_model
from fishind_app.workspace.materials import catch_tables, kept

LABELS = {
    "value": "Value, or start",
    "lower": "Lower bound",
    "upper": "Upper bound",
    "prior_centre": "Prior’s centre",
    "prior_sd": "Prior’s SD",
    "weight": "Weight",
    "least_sd": "Least extra log SD",
    "most_size": "Most effective size",
    "first_deviation": "First year of them",
    "last_deviation": "Last year of them",
    "least_recruitment_sd": "Their SD is at least",
    "most_recruitment_sd": "Their SD is at most",
    "recruitment_sd": "Future log SD, without them",
    "least_harvest": "Least peak catch ÷ recruits",
    "peak_harvest": "Prior on peak harvest rate",
    "peak_harvest_sd": "Its SD",
    "starts": "Starting points",
    "seed": "Random seed",
}
_GEARS = {"fleet": "The fleet’s catch", "survey": "A survey"}
_SIZES = {"": "Usual", "no": "Each its own", "yes": "One for all"}
_PRIORS = {"none": "None", "normal": "Normal", "lognormal": "Lognormal"}
_ABOUT_SUMS = (
    "Deviations that sum to zero take those years’ mean recruitment for the long-run mean. Free "
    "ones allow for doubt about that, and give wider intervals for depletion."
)
_MOST_STOCKS = 200
_BLANK = " "  # a menu would take an empty string for no choice


@dataclass(frozen=True)
class _Fields:
    """Makes the fields of one row, or of the top of the set-up, and fills them in."""

    values: Values
    within: tuple[str, ...] = ()
    row: str = ""

    def _props(self, key: str, label: str) -> dict[str, Any]:
        name = field_name(*self.within, key)
        labelled = (
            {"label": None, **named(f"{self.row}: {label}")} if self.row else {"label": label}
        )
        return {"id": {"fit": name}, "value": self.values.get(name) or "", "size": "xs", **labelled}

    def text(self, key: str, label: str, usual: str = "") -> dmc.TextInput:
        return dmc.TextInput(placeholder=usual, **self._props(key, label))

    def number(self, key: str, usual: float | str | None = "") -> dmc.TextInput:
        props = self._props(key, LABELS[key])
        shown = "Needed" if usual is None else usual if isinstance(usual, str) else _short(usual)
        return number_input(props.pop("id"), step=None, placeholder=shown, **props)

    def choice(self, key: str, label: str, choices: Mapping[Any, str], usual: str = "") -> Any:
        """The usual choice is the blank one, unless it has been picked by name."""
        props = self._props(key, label)
        blank = ("", usual if props["value"] != usual else "")
        offered = {_BLANK if value in blank else value: text for value, text in choices.items()}
        id_, shown, value = (props.pop(name) for name in ("id", "label", "value"))
        return select(id_, shown, offered, value or _BLANK, **FIRM, **props)

    def switch(self, key: str, label: str, usual: bool, yes: str = "Yes", no: str = "No") -> Any:
        return self.choice(key, label, {"yes": yes, "no": no}, "yes" if usual else "no")


def _short(value: float) -> str:
    rounded = float(f"{value:.4g}")
    return f"{rounded:,.0f}" if 1e3 <= abs(rounded) < 1e9 else f"{rounded:.4g}"


def form(fitting: FitCase, values: Values) -> list[Any]:
    """`fitting` has the set-up that the shaping fields give."""
    setup, top = fitting.setup, _Fields(values)
    titles = {
        name: structure.title
        for name, structure in STRUCTURES.items()
        if can_fit(fitting.case, name) or name == setup.model
    }
    first = [top.text("name", "Name"), top.choice("model", "Model", titles)]
    parts: list[Any] = [html.Div([*first, *_catches(fitting, top)], className="options")]
    try:
        check_model(fitting.case, setup.model)
        materials = fitting.materials
        parts.append(
            html.P(f"{STRUCTURES[setup.model].summary} {suggestion(fitting)}", className="hint")
        )
        if offers := materials.offered_to(setup.model):
            parts += [html.H3("Data"), _sources(fitting, offers, values)]
        stocks = stocks_so_far(materials, setup)
        slots = problem.usual_slots(setup, materials.basis, stocks)
    except InputError as error:
        return parts + notices([str(error)], "note")
    hint = (
        "Grey values apply unless you type others. They come from the Fishery page where it has "
        "them. A lognormal prior takes its median and the SD of its log."
    )
    return [
        *parts,
        html.H3("Parameters"),
        html.P(hint, className="hint"),
        _parameters(slots, values, len(stocks) > 1),
        *_options(fitting, stocks, top),
    ]


def suggestion(fitting: FitCase) -> str:
    try:
        if (example := fitting.materials.example) and example.setup:
            return ""
        if not fitting.materials.offers:
            return "A fit needs an index or samples as well as catches. Add them on the Data page."
        model, why = suggested_model(fitting.materials)
    except InputError:  # which the page shows by itself
        return ""
    if fitting.case.draft.operating_model and why == LACKS_BIOLOGY:
        why = "there are no ages, and an operating model has no monthly biology for the others"
    return f"The data suggest the {STRUCTURES[model].title} model, because {why}."


def _catches(fitting: FitCase, top: _Fields) -> list[Any]:
    tables, chosen = catch_tables(fitting.store, fitting.case), fitting.setup.catches
    choices = {"": "The harvest history"} | {id_: t.saved.title for id_, t in tables.items()}
    if chosen not in choices:
        choices[chosen] = "A deleted table"
    fields = [top.choice("catches", "Catches", choices)]
    if chosen in tables and (table := kept(fitting.store, tables[chosen])).part_roles:
        parts = [*table.parts.unique()[:_MOST_STOCKS]]
        picker = dmc.MultiSelect(
            id={"fit": field_name("stocks")},
            label="Stocks, fitted together",
            data=parts,
            value=[stock for stock in fitting.setup.stocks if stock in parts],
            placeholder="" if fitting.setup.stocks else "All added up, as one",
            size="xs",
        )
        fields.append(html.Div(picker, className="double"))
    return fields


def _grid(head: Sequence[str], rows: Sequence[tuple[str, list[Any]]], label: str) -> html.Div:
    body = [html.Tr([html.Th(name, scope="row"), *map(html.Td, cells)]) for name, cells in rows]
    headings = html.Thead(html.Tr([html.Th(text, scope="col") for text in head]))
    return scrolling(html.Table([headings, html.Tbody(body)], className="settings"), label)


def _sources(fitting: FitCase, offers: Sequence[Offer], values: Values) -> html.Div:
    rows = []
    for offer in offers:
        own = _Fields(values, ("sources", offer.key), offer.name)
        is_index = offer.kind == "index"
        cells = [
            own.switch("on", "In the fit", offer.on, "On", "Off"),
            own.choice("measures", "What it is", MEASURES if is_index else _GEARS, offer.measures),
            own.number("weight", 1),
            own.number("least_sd", "Usual") if is_index else own.number("most_size", "Animals"),
            None if is_index else own.choice("one_size", "Effective size", _SIZES),
            None,
        ]
        if offer.kind == "lengths" and not fitting.case.example:
            edges = {e: f"Class {e}" for e in ("middles", "lower edges", "upper edges")}
            cells[-1] = own.choice("lengths_are", "Lengths are", edges, "middles")
        elif offer.kind == "grades" and not fitting.case.example:
            cells[-1] = own.text("grades", "Grades, smallest first", "Names, smallest first")
        rows.append((offer.name + ("" if is_on(offer, fitting.setup) else " (off)"), cells))
    head = ["Source", "In the fit", "What it is", "Weight", "Least SD, or most size"]
    return _grid([*head, "Effective size", "Classes"], rows, "Data sources")


def _parameters(slots: Sequence[Slot], values: Values, is_several: bool) -> html.Div:
    rows, seen = [], set()
    for slot in slots:
        p, own = slot.parameter, _Fields(values, ("parameters", slot.key), slot.label)
        cells: list[Any] = [None, own.number("value", p.value), *[None] * 5]
        if p.estimable:
            shape, centre, sd = p.prior or ("none", "", "")
            cells[0] = own.switch(
                "estimate", "Estimated or fixed", p.estimate, "Estimated", "Fixed"
            )
            cells[2:] = [
                own.number("lower", p.bounds[0]),
                own.number("upper", p.bounds[1]),
                own.choice("prior", "Prior", _PRIORS, shape),
                own.number("prior_centre", centre),
                own.number("prior_sd", sd),
            ]
        if is_several:
            base = _Fields(values, ("parameters", p.key), p.label)
            cells.append(
                None
                if p.key in seen
                else base.switch("shared", "Stocks", p.shared, "Shared", "Each its own")
            )
            seen.add(p.key)
        rows.append((slot.label, cells))
    names = [LABELS[key] for key in ("value", "lower", "upper")]
    head = ["Parameter", "", *names, "Prior", "Its centre", "Its SD", *["Stocks"] * is_several]
    return _grid(head, rows, "Parameters")


def _options(fitting: FitCase, stocks: Sequence[StockData], top: _Fields) -> list[Any]:
    setup, basis, parts = fitting.setup, fitting.materials.basis, []
    penalties = [top.number("peak_harvest", "None"), top.number("peak_harvest_sd")]
    if STRUCTURES[setup.model].recruitment_sd:
        is_telling, first, last = problem.usual_deviation_years(setup, stocks)
        low, high = problem.recruitment_sd_bounds(setup, basis)
        recruitment = [
            top.switch("deviations", "Yearly deviations", is_telling, "Estimated", "None"),
            top.number("first_deviation", str(first)),
            top.number("last_deviation", str(last)),
            top.switch("sum_to_zero", "They sum to zero", problem.sums_to_zero(setup)),
            top.number("least_recruitment_sd", low),
            top.number("most_recruitment_sd", high),
            top.number("recruitment_sd", problem.stated_recruitment_sd(setup, basis)),
        ]
        parts += [
            html.H3("Recruitment"),
            html.P(_ABOUT_SUMS, className="hint"),
            html.Div(recruitment, className="options"),
        ]
        penalties.append(top.number("least_harvest", "None"))
    if setup.model == "length":
        penalties += [
            top.switch("survey_keeps_smaller", "Survey keeps smaller animals", False),
            top.switch("two_stages", "Sizes and indices", False, "In two stages", "Together"),
        ]
    search = [
        top.number("starts", "Usual"),
        top.number("seed", 1),
        top.switch("mcmc", "Uncertainty from", False, "MCMC", "The Hessian"),
    ]
    return [
        *parts,
        html.H3("Penalties and search"),
        html.Div(penalties + search, className="options"),
    ]
