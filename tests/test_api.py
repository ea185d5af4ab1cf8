"""What a slip in a notebook gives."""

import pickle

import numpy as np
import pytest

from fishind_app import api


@pytest.fixture(scope="module")
def calls(spencer):
    """Each function, with arguments that it accepts."""
    run = {"replicates": 2, "years": 1, "seed": 1, "world": api.World(), "threads": 1}
    procedures = [api.make_procedure(spencer, "Usual")]
    return {
        api.load_fishery: {"name_or_path": "spencer-gulf", "workspace": None},
        api.preset_procedures: {"name_or_path": "spencer-gulf", "workspace": None},
        api.read_procedures: {"fishery": spencer, "path": "procedures.toml"},
        api.make_procedure: {"fishery": spencer, "name": "A", "vessels": 3, "rule": None},
        api.reference_points: {"fishery": spencer, "vessels": 3, "replicates": 2, "seed": 1},
        api.run_mse: {"fishery": spencer, "procedures": procedures, "progress": None, **run},
    }


@pytest.mark.parametrize("wrong", [2.5, ["a"], {"a": 1}, object()], ids=lambda v: type(v).__name__)
def test_an_argument_of_the_wrong_type_is_named(calls, wrong):
    for function, arguments in calls.items():
        for name in arguments:
            with pytest.raises(api.InputError, match=name):
                function(**arguments | {name: wrong})


def test_the_likeliest_slips_say_what_is_wanted(spencer):
    usual = api.make_procedure(spencer, "Usual")
    with pytest.raises(api.InputError, match="fishery must be a fishery, from load_fishery"):
        api.run_mse("spencer-gulf", [usual])
    with pytest.raises(api.InputError, match="procedures must be a list of procedures"):
        api.run_mse(spencer, usual)
    with pytest.raises(api.InputError, match=r"text or a Path\. Its type is Fishery"):
        api.preset_procedures(spencer)


def test_numpy_integers_and_pools_of_processes_are_welcome(calls):
    run_mse, two = pickle.loads(pickle.dumps(api.run_mse)), np.int64(2)
    run = run_mse(**calls[api.run_mse] | {"replicates": two, "threads": two})
    assert run.outcomes[0].values["harvest_t"].shape == (2,)
