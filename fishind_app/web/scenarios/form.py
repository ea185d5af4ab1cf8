"""The form of levers. Its values are filled in by callback."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from fishind_app.assessment.fitted_stock import has_seasons
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.levers import OF_THE_FUTURE, TRIGGERS, CatchCap, Levers
from fishind_app.fishery.stand_in import FLEET_LEVERS, has_stand_in
from fishind_app.months import full_name
from fishind_app.mse import fields
from fishind_app.mse.fields import AREA, CAP_KIND, REGION, STEP_ROWS, TRIGGER, Fields
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.rules.fields import KIND as RULE
from fishind_app.mse.rules.fields import PREFIX, typed_unit
from fishind_app.mse.rules.kinds import RULES
from fishind_app.units import counted
from fishind_app.web.components import month_chips, named, number_input, options, select
from fishind_app.web.rules import rule_form

# Levers that follow the fleet's size while blank, and show the value in use as a placeholder.
BY_FLEET_SIZE = ("fishing_power", "fuel_per_night", "vessel_cost_per_year")
_ELSEWHERE = {False: "Closed elsewhere (%)", True: "Stock closed within every region (%)"}


def lever(name: str) -> dict[str, str]:
    """A field that can show its own error."""
    return {"lever": name}


def choice(name: str) -> dict[str, str]:
    """A field that cannot, and has a `problem` line beneath it."""
    return {"choice": name}


def _problem(name: str) -> html.P:
    return html.P(id={"problem": name}, className="problem", role="alert")


def _number(fishery: Fishery, path: str, label: str | None = None, **props: Any) -> Any:
    spec, name = (CatchCap, path.removeprefix("catch_cap.")) if "." in path else (Levers, path)
    field = spec.model_fields[name]
    if field.default == 0:
        props.setdefault("placeholder", "0")
    origin = fishery.source_of(f"status_quo.{path}").origin
    if origin != "published" and "." not in path and path in fishery.status_quo.model_fields_set:
        props.setdefault("description", f"The status quo's value is {origin}.")
    return number_input(lever(path), label or field.title, value="", **props)


def _months(fishery: Fishery, name: str, label: str) -> html.Div:
    return html.Div([month_chips(fishery.months, choice(name), label, []), _problem(name)])


def _area(fishery: Fishery, name: str) -> html.Div:
    if name in (region.name for region in fishery.regions):
        return _months(fishery, AREA + name, f"Months when {name} is closed")
    share = next((f"{a.stock_pct:g}% of the stock" for a in fishery.areas if a.name == name), None)
    return _months(
        fishery, AREA + name, f"Months when {name} is closed ({share or 'not an area now'})"
    )


def _row(*inputs: Any) -> html.Div:
    return html.Div(list(inputs), className="fields")


def _section(title: str, hint: str, *body: Any, offered: bool = True) -> html.Details:
    """One that is not offered is only hidden, so that every form has every field."""
    state = html.Span(id={"state": title}, className="state")
    return html.Details(
        [html.Summary([title, state]), html.P(hint, className="hint"), *body], hidden=not offered
    )


def _names(scenarios: Sequence[Fields], prefix: str) -> list[str]:
    return [*dict.fromkeys(name for own in scenarios for name in fields.by_name(own, prefix))]


def form(fishery: Fishery, scenarios: Sequence[Fields]) -> list[Any]:
    """It offers what the fishery can use. It also offers whatever a scenario still holds from
    before the fishery was changed, so that the fault can be removed.
    """
    areas, usual = _names(scenarios, AREA), fields.to_fields("", fishery.status_quo, fishery)

    def offers(*names: str) -> bool:
        """Of levers that mean nothing to a stand-in fleet."""
        changed = (key for own in scenarios for key in own if own[key] != usual.get(key))
        return not has_stand_in(fishery) or any(key.startswith(names) for key in changed)

    of_fleet = {} if offers(*FLEET_LEVERS) else {"display": "none"}
    months = [
        _months(fishery, "open_months", "Months open"),
        html.P(
            "Press a month to close or open it. A closed month’s "
            f"{'effort moves' if of_fleet else 'nights move'} to the open ones.",
            className="hint",
        ),
    ]
    return [
        _row(
            _number(fishery, "vessels", **of_fleet),
            _number(
                fishery,
                "effort_nights",
                "Total nights",
                placeholder="No limit",
                step=10,
                **of_fleet,
            ),
            _number(fishery, "quota_t", placeholder="None", step=10),
        ),
        *(
            months
            if has_seasons(fishery) or offers("open_months")
            else [html.Div(months, hidden=True)]
        ),
        _rule(fishery, scenarios),
        _trigger(fishery, scenarios),
        _cap(fishery, not fishery.regions or any(own[CAP_KIND] != "none" for own in scenarios)),
        _nights_by_region(fishery, _names(scenarios, REGION)),
        _section(
            "Phasing in",
            "Total nights move in equal steps from the status quo’s to those above.",
            _number(fishery, "ramp_years"),
            offered=fishery.status_quo.effort_nights is not None
            or any(own["ramp_years"] for own in scenarios),
        ),
        _section(
            "Area closures",
            _closing_hint(fishery),
            *(_area(fishery, name) for name in areas),
            *([html.B(_ELSEWHERE[bool(fishery.regions)])] if areas else []),
            html.Div(
                [
                    number_input(
                        lever(f"area_closed_pct.{month}"),
                        month,
                        placeholder="0",
                        step=None,
                        value="",
                    )
                    for month in fishery.months
                ],
                className="fields four",
            ),
        ),
        _fleet(fishery, offers(*FLEET_LEVERS, *BY_FLEET_SIZE)),
        _section(
            "Quota uptake",
            "Fleets seldom land exactly their quota. These apply only when a quota is set. "
            "The CV is the share's standard deviation from year to year, over its mean.",
            _row(
                _number(fishery, "quota_taken_pct", "Share taken (%)"),
                _number(fishery, "quota_cv_pct", "Variation (CV, %)"),
            ),
        ),
        _section(
            "Trends",
            _trends_hint(fishery),
            _row(
                _number(fishery, "creep_pct", "Creep"),
                _number(fishery, "cost_trend_pct", "Costs", disabled=not fishery.economics),
                _number(fishery, "price_trend_pct", "Prices", disabled=not fishery.economics),
            ),
            _number(fishery, "recruitment_pct", step=10),
        ),
    ]


def _closing_hint(fishery: Fishery) -> str:
    if not fishery.regions:
        return (
            "The percentage of the stock inside closed areas. The fleet’s effort goes to the "
            "rest. To close everything, close the month."
        )
    if not (moved := getattr(fishery.operating_model, "displaced_pct", 0)):
        return "Nothing is caught in a region while it is closed. Its nights do not move to others."
    return (
        f"Nothing is caught in a region while it is closed. Of its nights, {moved:g}% move to the "
        "open regions, and the rest are not fished."
    )


def _trends_hint(fishery: Fishery) -> str:
    hint = "Percent a year, compounding, after inflation. Creep is growth in fishing power."
    if unseen := fishery.outlook.unseen_creep_pct:
        hint += f" Every scenario also has an unseen creep of {unseen:g}%."
    return hint


def _rule(fishery: Fishery, scenarios: Sequence[Fields]) -> html.Details:
    kinds = {*fields.rules_for(fishery), *(own[RULE] for own in scenarios)}
    outlook, stated = fishery.outlook, fishery.operating_model
    limit = "the quota" + " or the total nights" * (not has_stand_in(fishery))
    hint = (
        f"It changes {limit} as indicators come in, starting from what is set "
        f"above. It sees catch rates and biomass with an error of {outlook.index_cv_pct:g}% a year "
        f"({fishery.source_of('outlook.index_cv_pct').origin})."
    )
    if outlook.index_means and outlook.index_means.units:
        hint += f" Targets are in {outlook.index_means.units}."
    if fishery.regions and stated and stated.regions_act_alone:
        hint += " It decides for each region on that region’s data."
    sets_effort = any(typed_unit(own) != "t" for own in scenarios)
    fixed = [PREFIX + "sets"] * (has_stand_in(fishery) and not sets_effort)
    body = rule_form(lever, [kind for kind in RULES if kind in kinds], {}, hidden=fixed)
    return _section("Feedback rule", hint, *body)


def _trigger(fishery: Fishery, scenarios: Sequence[Fields]) -> html.Details:
    in_use = {own[TRIGGER] for own in scenarios if own[TRIGGER]}
    offered = in_use | {*fields.triggers_for(fishery)}
    choices = {key: name for key, name in TRIGGERS.items() if key in offered}
    return _section(
        "In-season closure",
        f"{'A region' if fishery.regions else 'The fishery'} closes for the rest of the fishing "
        "year once a month’s catch rate is below that month’s on the Reference points page.",
        select(
            lever(TRIGGER),
            Levers.model_fields[TRIGGER].title,
            choices,
            None,
            placeholder="Never",
            size="sm",
        ),
        _number(fishery, "always_open"),
        offered=(has_seasons(fishery) and not has_stand_in(fishery))
        or any(own[TRIGGER] or own["always_open"] for own in scenarios),
    )


def _nights_by_region(fishery: Fishery, names: list[str]) -> html.Details:
    inputs = [
        number_input(lever(REGION + name), name, 100, value="", placeholder="Its share")
        for name in names
    ]
    return _section(
        "Nights by region",
        "These come out of the total nights. Regions that are left blank share the rest as they "
        f"did in {fishery.history.years[-1]}.",
        html.Div(inputs, className="rule-fields"),
        offered=bool(names),
    )


def _fleet(fishery: Fishery, offered: bool) -> html.Details:
    unit = f" ({fishery.economics.currency})" if fishery.economics else ""
    no_costs = not fishery.economics
    return _section(
        "Vessel power and costs",
        "Left blank, power and costs follow the number of vessels, because a smaller fleet keeps "
        "its more powerful boats. A power of 1 is today's.",
        _row(
            _number(fishery, "fishing_power", step=0.05),
            _number(fishery, "max_nights_per_vessel", "Most nights a vessel"),
        ),
        _row(
            _number(fishery, "fuel_per_night", f"Fuel a night{unit}", step=50, disabled=no_costs),
            _number(
                fishery,
                "vessel_cost_per_year",
                f"Vessel a year{unit}",
                step=1000,
                disabled=no_costs,
            ),
        ),
        offered=offered,
    )


def _cap(fishery: Fishery, offered: bool) -> html.Details:
    kinds = {"none": "No cap", "fixed": "Fixed"} | (
        {"stepped": "By survey"} if fishery.survey else {}
    )
    surveys = [m for m in fishery.months if fishery.survey and m in fishery.survey.months]
    steps = [
        html.Div(
            [
                number_input(
                    lever(f"catch_cap.steps.{row}.{key}"),
                    None,
                    placeholder=" ",
                    step=None,
                    value="",
                    size="xs",
                    **named(f"Step {row}: {label}"),
                )
                for key, label in (("survey_from", "survey catch rate"), ("cap_t", "cap"))
            ],
            className="fields step",
        )
        for row in STEP_ROWS
    ]
    origin = fishery.source_of("status_quo.catch_cap.steps").origin
    stepped = [
        dmc.Select(
            id=lever("catch_cap.survey_month"),
            label="Survey that sets the cap",
            data=[{"value": month, "label": full_name(month)} for month in surveys],
            allowDeselect=False,
        ),
        _row(html.B("From (kg a shot)"), html.B("Cap (t)")),
        html.Div(steps),
        _problem("catch_cap.steps"),
        html.P(
            f"The status quo's steps are {origin}.", className="hint", hidden=origin == "published"
        ),
    ]
    return _section(
        "Catch cap",
        "A limit on the fleet's total catch over some months. Once it is reached the fleet ties "
        "up, and does not make up for it later.",
        dmc.SegmentedControl(
            id=choice(CAP_KIND),
            data=options(kinds),
            value="none",
            fullWidth=True,
            size="xs",
        ),
        html.Div(
            [
                _months(fishery, "catch_cap.months", "Months under the cap"),
                html.Div(_number(fishery, "catch_cap.fixed_t", step=10), className="if-fixed"),
                html.Div(stepped, className="if-stepped"),
                _row(
                    _number(fishery, "catch_cap.change_pct", "Change it by (%)", step=10),
                    _number(fishery, "catch_cap.extra_t", "Then add (t)", step=10),
                ),
            ],
            id="cap-fields",
        ),
        offered=offered,
    )


def section_states(levers: Procedure, usual: Levers) -> dict[str, str]:
    """A word beside each folded section's title, so that nothing set inside it is out of sight."""

    def changed(*names: str) -> str:
        return "changed" if any(getattr(levers, n) != getattr(usual, n) for n in names) else ""

    cap = "none"
    if levers.catch_cap:
        caps = sorted({cap_t for _, cap_t in levers.catch_cap.schedule()})
        cap = "–".join(dict.fromkeys(f"{cap_t:,.0f}" for cap_t in (caps[0], caps[-1]))) + " t"
    return {
        "Feedback rule": levers.rule.title if levers.rule else "none",
        "In-season closure": TRIGGERS.get(levers.close_below or "", "none"),
        "Catch cap": cap,
        "Nights by region": ", ".join(levers.nights_by_area),
        "Phasing in": counted(levers.ramp_years, "year") if levers.ramp_years else "",
        "Area closures": ", ".join([*levers.closed_areas, *levers.area_closed_pct]) or "none",
        "Vessel power and costs": changed(*BY_FLEET_SIZE, "max_nights_per_vessel"),
        "Quota uptake": "" if levers.quota_t is None else f"{levers.quota_taken_pct:g}% taken",
        "Trends": changed(*OF_THE_FUTURE),
    }
