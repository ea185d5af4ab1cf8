"""A run as the browser holds it."""

import json
from typing import Any

from fishind_app.errors import InputError
from fishind_app.figures.theme import scenario_colour
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.outcome import Settings
from fishind_app.mse.procedure import Procedure, parse_procedure
from fishind_app.workspace.cache import Run
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.scenarios import Scenario

Request = dict[str, Any]


def make_request(
    case: Case, scenarios: list[tuple[Procedure, Scenario]], settings: dict[str, Any]
) -> Request:
    """Raises `InputError` if the run cannot be made.

    It holds the fishery itself, which may be edited while the run goes on or is on show.
    """
    if not scenarios:
        raise InputError("Choose at least one scenario to compare.")
    request = {
        "fishery": case.id,
        "inputs": case.fishery.model_dump_json(),
        "procedures": [procedure.model_dump(mode="json") for procedure, _ in scenarios],
        "colours": [scenario_colour(s.kind, s.number) for _, s in scenarios],
        "kinds": [scenario.kind for _, scenario in scenarios],
        "settings": settings,
    }
    return request | {"key": as_run(request).key}


def as_run(request: Request) -> Run:
    fishery = Fishery.parse(json.loads(request["inputs"]), "The fishery")
    procedures = [parse_procedure(fishery, entry, "Scenario") for entry in request["procedures"]]
    return Run(fishery, procedures, Settings.parse(request["settings"], "The run"))
