"""The supported Python interface. Everything not named here is internal and may change."""

from fishind_app.assessment.reference_points import reference_points
from fishind_app.errors import InputError
from fishind_app.fishery.files import example_ids
from fishind_app.mse.procedure import make_procedure, read_procedures
from fishind_app.mse.rules.observed import Observed
from fishind_app.mse.rules.rule import Advice, Rule
from fishind_app.mse.run import run_mse
from fishind_app.mse.world import World
from fishind_app.workspace.finding import load_fishery, preset_procedures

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
