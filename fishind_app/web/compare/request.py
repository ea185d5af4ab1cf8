"""A run as the browser holds it."""

from typing import Any

from fishind_app.errors import InputError
from fishind_app.mse.outcome import Settings
from fishind_app.mse.procedure import parse_procedure
from fishind_app.web.examples import examples
from fishind_app.web.library import Library, Scenario
from fishind_app.workspace.results import Run

Request = dict[str, Any]


def make_request(library: Library, scenarios: list[Scenario], settings: dict[str, Any]) -> Request:
    """Raises `InputError` if the run cannot be made."""
    if not scenarios:
        raise InputError("Choose at least one scenario to compare.")
    request = {
        "fishery": library.example.id,
        "procedures": [scenario.draft for scenario in scenarios],
        "colours": [scenario.colour for scenario in scenarios],
        "settings": settings,
    }
    return request | {"key": as_run(request).key}


def as_run(request: Request) -> Run:
    fishery = examples()[request["fishery"]].fishery
    procedures = [parse_procedure(fishery, draft, "Scenario") for draft in request["procedures"]]
    return Run(fishery, procedures, Settings.parse(request["settings"], "The run"))
