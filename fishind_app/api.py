"""The supported Python interface. Everything not named here is internal and may change."""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from numbers import Integral
from pathlib import Path
from typing import Any, TypeVar, cast

from fishind_app.assessment.reference_points import reference_points as _reference_points
from fishind_app.errors import InputError
from fishind_app.fishery.files import example_ids
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse import procedure as _procedure
from fishind_app.mse.rules.observed import Observed
from fishind_app.mse.rules.rule import Advice, Rule
from fishind_app.mse.run import run_mse as _run_mse
from fishind_app.mse.world import World
from fishind_app.workspace import finding as _finding

__all__ = [
    "Advice",
    "InputError",
    "Observed",
    "Rule",
    "World",
    "example_ids",
    "load_fishery",
    "make_procedure",
    "preset_procedures",
    "read_procedures",
    "reference_points",
    "run_mse",
]

_Function = TypeVar("_Function", bound=Callable[..., Any])

# By argument, its types and their name in an error. The functions themselves check the others.
_TAKES: dict[str, tuple[Any, str]] = {
    "fishery": (Fishery, "a fishery, from load_fishery"),
    "procedures": (list | tuple, "a list of procedures, from make_procedure"),
    "world": (World, "a World"),
    "name_or_path": (str | Path, "text or a Path"),
    "path": (str | Path, "text or a Path"),
    "workspace": (str | Path | None, "text or a Path"),
    "threads": (Integral | None, "a whole number"),
    "progress": (Callable | None, "a function"),
}


def _require(name: str, value: object, types: Any, wanted: str) -> None:
    if not isinstance(value, types):
        raise InputError(f"{name} must be {wanted}. Its type is {type(value).__name__}.")


def _checked(function: _Function) -> _Function:
    """An argument of the wrong type would otherwise fail far inside, under another name."""

    @wraps(function)
    def checked(*positional: Any, **named: Any) -> Any:
        given = signature(function).bind(*positional, **named).arguments
        for name in filter(_TAKES.__contains__, given):
            _require(name, given[name], *_TAKES[name])
        for n, one in enumerate(given.get("procedures", ())):
            _require(
                f"procedures[{n}]", one, _procedure.Procedure, "a procedure, from make_procedure"
            )
        return function(*positional, **named)

    checked.__module__ = __name__  # so that it can be pickled, for a pool of processes
    return cast(_Function, checked)


load_fishery = _checked(_finding.load_fishery)
preset_procedures = _checked(_finding.preset_procedures)
make_procedure = _checked(_procedure.make_procedure)
read_procedures = _checked(_procedure.read_procedures)
reference_points = _checked(_reference_points)
run_mse = _checked(_run_mse)
