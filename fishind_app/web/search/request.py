"""From the form's values to a search or a tuning, and on to the job that runs it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.procedure import Procedure, make_procedure, parse_procedure
from fishind_app.mse.search import reading
from fishind_app.mse.search.searching import Search
from fishind_app.mse.search.starting import simple_rule
from fishind_app.mse.search.tuning import Tuning
from fishind_app.web.page_job import PageJob, Tell
from fishind_app.workspace.cache import cached
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.searches import key_of
from fishind_app.workspace.store import Store

JOB = PageJob("search")
SEARCH, TUNE = "search", "tune"  # the modes, under which their settings are saved
START, STATUS_QUO, SIMPLE_RULE = "start", "status-quo", "simple-rule"

Values = Mapping[str, str]


def starts_of(library: Library) -> dict[str, Procedure]:
    """By id. A yardstick, such as no fishing, has no levers to move."""
    usual = make_procedure(library.fishery, "Status quo")
    saved = {
        id_: procedure
        for id_, procedure in library.runnable()[0].items()
        if not procedure.is_yardstick and library.scenarios[id_].kind != "status quo"
    }
    starts = {STATUS_QUO: usual} | saved
    with suppress(InputError):  # such as where regions need a quota above zero
        starts[SIMPLE_RULE] = simple_rule(library.fishery)
    return starts


def usual_values(fishery: Fishery, mode: str, start: Procedure) -> dict[str, str]:
    return (reading.usual_tuning if mode == TUNE else reading.usual_search)(fishery, start)


def wanted_from(library: Library, mode: str, values: Values) -> Search | Tuning:
    if not (start := starts_of(library).get(values.get(START, ""))):
        raise InputError("The scenario to start from is gone, or has a fault. Choose another.")
    return _read(library.fishery, mode, start, values)


def _read(fishery: Fishery, mode: str, start: Procedure, values: Values) -> Search | Tuning:
    return (reading.read_tuning if mode == TUNE else reading.read_search)(fishery, start, values)


def request_for(wanted: Search | Tuning, fishery_id: str, values: Values) -> dict[str, Any]:
    return {
        "key": key_of(wanted),
        "fishery": fishery_id,
        "mode": TUNE if isinstance(wanted, Tuning) else SEARCH,
        "start": wanted.question.start.model_dump(mode="json"),
        "values": values,
    }


def work(workspace: Workspace, job: Any, tell: Tell) -> None:
    fishery = open_case(Store(workspace), job["fishery"]).fishery
    start = parse_procedure(fishery, job["start"], "The scenario")
    wanted = _read(fishery, job["mode"], start, job["values"])
    if key_of(wanted) != job["key"]:
        raise InputError("the fishery was changed meanwhile")
    cached(workspace, job["key"], lambda: wanted.run(tell))
