import os
import subprocess
import sys

import numpy as np
import pytest

from fishind_app import api
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.assessment.scale import build_model
from fishind_app.engine import growth
from fishind_app.engine.arrays import Dynamics, simple_controls
from fishind_app.engine.year import advance_year, settle


def annual_age_model(ages, m, q):
    """One step a year, one group, and classes that are ages ending in a plus group."""
    ageing = np.eye(ages, k=-1)
    ageing[-1, -1] = 1
    band, width = growth.banded(ageing[None, None])
    each = np.ones((1, ages))
    return Dynamics(
        growth_band=band,
        growth_width=width,
        recruit_spread=np.eye(1, ages),
        weight_kg=each,
        value=each[None],
        length_mm=each[0],
        grade_kg=each,
        eggs=each,
        selectivity=np.ones((ages, len(m))),
        survey_selectivity=np.ones((ages, len(m))),
        survival=np.exp(-m),
        recruit_season=np.ones((1, len(m))),
        catchability=np.full((1, len(m)), q),
    )


def test_an_annual_age_structured_stock_settles_to_the_closed_form():
    m, f = np.array([0.2, 0.35, 0.6]), 0.15
    model = annual_age_model(6, m, q=f / 100)
    recruits = np.full(3, 1e6)
    numbers, year = settle(model, simple_controls(np.full((1, 3), 100.0)), recruits)
    s = np.exp(-m - f)
    np.testing.assert_allclose(numbers[0, 3], 1e6 * s**3)
    np.testing.assert_allclose(numbers[0, -1], 1e6 * s**5 / (1 - s), rtol=1e-6)
    expected_catch = (1 - np.exp(-f)) * np.exp(-m / 2) * 1e6 / (1 - s)
    np.testing.assert_allclose(year.harvest_kg[0], expected_catch, rtol=1e-6)


def test_the_census_counts_after_recruitment():
    model = annual_age_model(3, np.array([0.3]), q=0.01)
    numbers, census = np.array([[[0.0], [70], [20]]]), np.empty((1, 1, 3, 1))
    advance_year(model, simple_controls(np.full((1, 1), 5.0)), numbers, np.array([100.0]), census)
    assert census.ravel().tolist() == [100, 70, 20]


def test_mismatched_arrays_never_reach_the_kernel():
    model = annual_age_model(3, np.array([0.3, 0.3]), q=0.01)
    with pytest.raises(ValueError, match="shape"):
        advance_year(model, simple_controls(np.ones((1, 1))), np.ones((1, 3, 2)), np.ones(2))


def test_it_runs_where_no_cache_folder_can_be_made(tmp_path):
    (tmp_path / "file").touch()
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache")}
    environment["NUMBA_CACHE_LOCATOR_CLASSES"] = "UserProvidedCacheLocator"
    environment["NUMBA_OPT"] = "0"  # quicker to compile
    command = [sys.executable, "-m", "fishind_app", "mse", "gulf-st-vincent", "--replicates", "3"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "Status quo" in done.stdout


@pytest.mark.parametrize("nights", [0, 30, 300])
def test_stopping_early_leaves_an_equilibrium_within_its_tolerance(nights):
    model = annual_age_model(6, np.array([0.2, 0.35, 0.6]), q=0.01)
    controls, recruits = simple_controls(np.full((1, 3), float(nights))), np.full(3, 1e6)
    year = settle(model, controls, recruits, within=1e-5)[1]
    survival = np.exp(-np.array([0.2, 0.35, 0.6]) - nights / 100)
    np.testing.assert_allclose(year.eggs[0], 1e6 / (1 - survival), rtol=1e-5)


def test_one_selectivity_is_not_taken_for_every_replicates():
    model = annual_age_model(3, np.array([0.3, 0.3]), q=0.01)._replace(selectivity=np.ones((3, 1)))
    with pytest.raises(ValueError, match="shape"):
        advance_year(model, simple_controls(np.ones((1, 2))), np.ones((1, 3, 2)), np.ones(2))


def test_nights_below_zero_catch_nothing_whatever_other_replicates_do():
    model = annual_age_model(3, np.full(3, 0.3), q=0.01)
    controls = simple_controls(np.array([[-100, np.nan, 100]]))
    year = advance_year(model, controls, np.ones((1, 3, 3)), np.ones(3))
    assert year.harvest_rate[0] == pytest.approx([0, 0, 1 - np.exp(-1)])
    assert year.nights[0].tolist() == [0, 0, 100]


def test_each_region_is_counted_before_its_catch():
    model = build_model(api.load_fishery("eastern-king-prawn"), POINT_ESTIMATES, np.float64)
    dynamics, numbers = model.by_region, model.start().numbers
    census, controls = np.empty((12, *numbers.shape)), simple_controls(np.full((72, 1), 0.2))
    year = advance_year(dynamics, controls, numbers, model.parameters.r0, census)
    eggs = (census[..., 0] * dynamics.eggs).reshape(72, -1).sum(axis=1)
    assert eggs == pytest.approx(year.eggs[:, 0])
