"""A management procedure: a named setting of the levers. The dashboard calls one a scenario."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic import Field, InstanceOf, SerializeAsAny

from fishind_app.assessment.fitted_stock import has_seasons
from fishind_app.errors import InputError
from fishind_app.fishery.files import load_fishery, locate
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.levers import Levers
from fishind_app.fishery.spec import Name
from fishind_app.fishery.stand_in import FLEET_LEVERS, NO_FLEET, has_stand_in, has_stand_in_index
from fishind_app.months import MONTHS
from fishind_app.mse.monitoring import simulated_indicators
from fishind_app.mse.regions import without_quota
from fishind_app.mse.rules.deciding import decide
from fishind_app.mse.rules.kinds import parse_rule
from fishind_app.mse.rules.observed import INDICATORS, Observed
from fishind_app.mse.rules.rule import Rule, WithTargets
from fishind_app.paths import user_path
from fishind_app.tables.documents import read_document
from fishind_app.units import listed

PRESETS_FILE = "procedures.toml"


class Procedure(Levers):
    name: Name
    note: str = Field("", max_length=1000)
    # It moves the quota or the total nights on from their levers.
    rule: SerializeAsAny[InstanceOf[Rule]] | None = None

    @classmethod
    def parse(cls, content: Any, place: str) -> Self:
        if isinstance(content, Mapping) and content.get("rule") is not None:
            try:
                content = {**content, "rule": parse_rule(content["rule"])}
            except InputError as error:
                raise InputError(place, in_the_rule(error.problems)) from None
        return super().parse(content, place)

    @property
    def is_yardstick(self) -> bool:
        return bool(self.rule and self.rule.is_yardstick)

    @property
    def as_run(self) -> Self:
        """A yardstick is free of the limits that it would otherwise inherit."""
        free: dict[str, Any] = {"quota_t": None, "catch_cap": None, "close_below": None}
        free |= {"nights_by_area": {}, "ramp_years": 0, "max_nights_per_vessel": 365.0}
        return self.model_copy(update=free) if self.is_yardstick else self

    @property
    def strategy(self) -> tuple[Levers, Rule | None]:
        """All that decides its results."""
        return self.levers(), self.rule

    def is_status_quo(self, fishery: Fishery) -> bool:
        """Whatever it is called."""
        return self.strategy == (fishery.status_quo, None)

    def levers(self) -> Levers:
        return Levers.model_construct(**{name: getattr(self, name) for name in Levers.model_fields})


def in_the_rule(problems: Mapping[str, str]) -> dict[str, str]:
    return {f"rule.{name}": cause for name, cause in problems.items()}


def procedure_problems(fishery: Fishery, procedure: Procedure) -> dict[str, str]:
    problems = fishery.lever_problems(procedure) | in_the_rule(_rule_problems(fishery, procedure))
    if procedure.close_below and not has_seasons(fishery):
        problems["close_below"] = "needs monthly catch rates, and this model is yearly"
    if procedure.as_run.ramp_years and procedure.rule and procedure.rule.sets == "effort":
        problems["ramp_years"] = "cannot be given with a rule that sets the nights"
    problems |= _stand_in_problems(fishery, procedure) if has_stand_in(fishery) else {}
    return problems | _start_problems(fishery, procedure.as_run)


def _stand_in_problems(fishery: Fishery, procedure: Procedure) -> dict[str, str]:
    """A stand-in fleet has hundreds of times today's nights, and they are in no real unit."""
    rule, why = procedure.rule, f"since {NO_FLEET}. Describe it on the Fishery page"
    problems = {
        name: f"cannot be changed, {why}"
        for name in FLEET_LEVERS
        if getattr(procedure, name) != getattr(fishery.status_quo, name)
    }
    if rule and rule.sets == "effort" and not rule.is_yardstick:
        problems["rule.sets"] = f"must be the quota, {why}"
    if isinstance(rule, WithTargets) and has_stand_in_index(fishery):
        for name, option in rule.target_options.items():
            if name != "survey" and getattr(rule, option) is not None:
                problems[f"rule.{option}"] = (
                    "has no unit, since no index of the fleet’s was fitted. Leave it blank, and "
                    "give a baseline"
                )
    if not rule and procedure.quota_t is None:
        problems["quota_t"] = f"is needed, {why}"
    return problems


def _start_problems(fishery: Fishery, procedure: Procedure) -> dict[str, str]:
    """Regions that are managed alone get their nights in proportion to the rule's first limit."""
    stated, rule = fishery.operating_model, procedure.rule
    if not (rule and stated and stated.regions_act_alone):
        return {}
    if rule.sets == "quota" and procedure.quota_t == 0 and (exempt := without_quota(fishery)):
        why = f"nights in {listed(exempt)} follow it in proportion"
        return {"quota_t": f"must be above zero with this rule, since {why}"}
    if rule.sets == "effort" and procedure.effort_nights == 0 and procedure.nights_by_area:
        why = "it gives each region its share"
        return {"effort_nights": f"must be above zero with this rule, since {why}"}
    return {}


def _rule_problems(fishery: Fishery, procedure: Procedure) -> dict[str, str]:
    """A trial decision on level indicators finds what only the years of history can show."""
    if (rule := procedure.rule) is None:
        return {}
    if lacking := [name for name in rule.watches if name not in simulated_indicators(fishery)]:
        name = INDICATORS.get(lacking[0], lacking[0])
        advice = "Choose other indices, or another rule"
        return {"kind": f"needs “{name}”, which this fishery’s model does not give. {advice}"}
    years = fishery.history.years
    if rule.lag_years >= len(years):
        return {"lag_years": "must be shorter than the history"}
    if rule.midterm and (check_year := getattr(rule, "check_year", years[0])) not in years:
        return {"check_year": f"is {check_year}, outside the history’s {years[0]} to {years[-1]}"}
    if rule.midterm and check_year > (latest := years[-1] - rule.lag_years):
        return {"check_year": f"is {check_year}, but with this lag the data end in {latest}"}
    level = {name: np.ones((len(years) - rule.lag_years, 1)) for name in rule.needs}
    try:
        decide(rule, Observed(level, years[-1] - rule.lag_years, np.ones(1), np.ones(1)))
    except InputError as error:
        return error.problems or {"kind": str(error)}
    return {}


def make_procedure(fishery: Fishery, name: str, **changes: Any) -> Procedure:
    """The fishery's status quo with some levers changed. `None` removes a limit."""
    return parse_procedure(fishery, {"name": name, **changes}, f'Procedure "{name}"')


def parse_procedure(fishery: Fishery, changes: Any, place: str) -> Procedure:
    if not isinstance(changes, Mapping):
        raise InputError(f"{place} must be a table of levers and their values.")
    status_quo = fishery.status_quo.model_dump()
    content = status_quo | {key: _spelt_out(key, value) for key, value in changes.items()}
    if isinstance(changes.get("catch_cap"), Mapping):
        content["catch_cap"] = _changed_cap(status_quo["catch_cap"] or {}, changes["catch_cap"])
    procedure = Procedure.parse(content, place)
    if problems := procedure_problems(fishery, procedure):
        raise InputError(place, problems)
    return procedure


def _spelt_out(key: str, value: Any) -> Any:
    """TOML has no null, so "none" stands for it; "all" saves listing twelve months."""
    word = value.strip().lower() if isinstance(value, str) and key not in ("name", "note") else ""
    if word == "none":
        return {
            "open_months": (),
            "area_closed_pct": {},
            "closed_areas": {},
            "nights_by_area": {},
        }.get(key)
    return MONTHS if (key, word) == ("open_months", "all") else value


def _changed_cap(cap: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Giving a fixed cap drops the status quo's steps, and giving steps drops its fixed cap."""
    if changes.get("fixed_t") is not None:
        return {**cap, "steps": (), "survey_month": None, **changes}
    return {**cap, "fixed_t": None, **changes} if changes.get("steps") else {**cap, **changes}


def read_procedures(fishery: Fishery, path: str | Path) -> tuple[Procedure, ...]:
    """Read a TOML or JSON file that holds a list named `procedures`."""
    content = read_document(user_path(path))
    entries = content.get("procedures") if isinstance(content, dict) else content
    if not isinstance(entries, list) or not entries:
        raise InputError(
            f"{path} holds no procedures. Start each with a line [[procedures]] in TOML, or list "
            'them under "procedures" in JSON.'
        )
    if isinstance(content, dict) and (stray := sorted(set(content) - {"procedures"})):
        raise InputError(str(path), dict.fromkeys(stray, "stands outside any procedure"))
    return tuple(
        parse_procedure(fishery, entry, f"{path}, procedure {position}")
        for position, entry in enumerate(entries, start=1)
    )


def preset_procedures(id_or_path: str | Path) -> tuple[Procedure, ...]:
    """The procedures in the file beside a fishery's own, or just its status quo."""
    loaded, path = load_fishery(id_or_path), locate(id_or_path).with_name(PRESETS_FILE)
    if path.is_file():
        return read_procedures(loaded, path)
    return (make_procedure(loaded, "Status quo"),)
