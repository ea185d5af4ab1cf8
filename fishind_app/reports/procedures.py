"""What a procedure does, in words."""

from typing import Any

from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.levers import TRIGGERS, Levers
from fishind_app.mse.procedure import Procedure
from fishind_app.reports.assumptions import written_value


def changes_made(fishery: Fishery, procedure: Procedure) -> list[str]:
    """A line for each lever that differs from the status quo's, and one for any rule."""
    found, levers = [], procedure.as_run
    for name, field in Levers.model_fields.items():
        if (value := getattr(levers, name)) != (usual := getattr(fishery.status_quo, name)):
            now, before = (_lever(fishery, name, one) for one in (value, usual))
            found.append(f"{field.title}: {now} (status quo: {before})")
    if rule := procedure.rule:
        found.append("; ".join([f"Rule: {rule.title}", *rule.settings]))
    return found or ["None"]


def _lever(fishery: Fishery, name: str, value: Any) -> str:
    if value in (None, (), {}):
        return (
            "none"
            if name not in ("fishing_power", "fuel_per_night", "vessel_cost_per_year")
            else "as for the fleet’s size"
        )
    if name == "open_months":
        return " ".join(month for month in fishery.months if month in value)
    if name == "catch_cap":
        caps = dict.fromkeys(f"{cap_t:,.5g}" for _, cap_t in value.schedule())
        survey = f", by the {value.survey_month} survey" if value.steps else ""
        return f"{' / '.join(caps)} t over {' '.join(value.months)}{survey}"
    return TRIGGERS[value] if name == "close_below" else written_value(value)
