"""A run as the browser holds it."""

from typing import Any

from fishind_app.errors import InputError
from fishind_app.mse.outcome import Settings
from fishind_app.mse.procedure import Procedure, parse_procedure
from fishind_app.web.examples import examples
from fishind_app.workspace.results import Run

Request = dict[str, Any]


def make_request(
    fishery_id: str, scenarios: list[tuple[Procedure, str]], settings: dict[str, Any]
) -> Request:
    """From procedures with their colours. Raises `InputError` if the run cannot be made."""
    if not scenarios:
        raise InputError("Choose at least one scenario to compare.")
    request = {
        "fishery": fishery_id,
        "procedures": [procedure.model_dump(mode="json") for procedure, _ in scenarios],
        "colours": [colour for _, colour in scenarios],
        "settings": settings,
    }
    return request | {"key": as_run(request).key}


def as_run(request: Request) -> Run:
    fishery = examples()[request["fishery"]].fishery
    procedures = [parse_procedure(fishery, entry, "Scenario") for entry in request["procedures"]]
    return Run(fishery, procedures, Settings.parse(request["settings"], "The run"))
