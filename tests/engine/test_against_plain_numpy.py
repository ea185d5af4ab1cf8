import copy
from functools import cache
from unittest.mock import patch

import numpy as np
import pytest

from benchmarks.batched_numpy import BatchedYear
from fishind_app import api
from fishind_app.assessment.randomness import Draws
from fishind_app.engine import kernel
from fishind_app.engine.lanes import LANES
from fishind_app.mse.futures import draw_futures
from fishind_app.mse.projection import project
from tests.plain_model import PlainStock, project_plainly
from tests.support import altered

# The last replicate lies in a block that is only partly filled.
DRAWS = Draws(seed=7, replicates=range(LANES + 5))
CHECKED = (3, LANES + 4)
TOLERANCE = {np.float64: 5e-6, np.float32: 1e-4}

EVERYTHING_AT_ONCE = {
    "vessels": 26,
    "open_months": ["Oct", "Nov", "Dec", "Feb", "Apr", "May"],
    "area_closed_pct": {"Dec": 35, "Apr": 60},
    "catch_cap": {"change_pct": -15, "extra_t": 7},
    "fuel_per_night": 2100,
    "creep_pct": 2.5,
    "cost_trend_pct": 1.5,
    "price_trend_pct": -2,
}


@cache
def futures_of(fishery, precision):
    return draw_futures(fishery, DRAWS, 6, precision)


@cache
def plain_past(fishery, replicate):
    stock = PlainStock(fishery, futures_of(fishery, np.float64).model.parameters, replicate)
    return stock, stock.run_history()


def assert_matches(fishery, procedure, precision):
    futures = futures_of(fishery, precision)
    series = project(futures, procedure)
    for replicate in CHECKED:
        stock = copy.copy(plain_past(fishery, replicate)[0])
        expected = project_plainly(stock, futures, replicate, procedure)
        for name, values in expected.items():
            # Profit can be near zero, so its error is judged against the fleet's revenue.
            size = series["landed_value"][:, replicate].mean() if "profit" in name else 0
            np.testing.assert_allclose(
                series[name][:, replicate],
                values,
                rtol=TOLERANCE[precision],
                atol=TOLERANCE[precision] * size,
                err_msg=f"{procedure.name}: {name}",
            )


@pytest.fixture(params=TOLERANCE)
def precision(request):
    return request.param


def test_history(gulf, precision):
    fishery = api.load_fishery(gulf)
    biomass = futures_of(fishery, precision).past.series["biomass_ratio"]
    for replicate in CHECKED:
        expected = plain_past(fishery, replicate)[1]
        np.testing.assert_allclose(biomass[:, replicate], expected, rtol=TOLERANCE[precision])


def test_every_published_procedure(gulf, precision):
    for procedure in api.preset_procedures(gulf):
        assert_matches(api.load_fishery(gulf), procedure, precision)


@pytest.mark.parametrize(
    "quota", [{}, {"quota_t": 1900, "quota_cv_pct": 20}, {"quota_t": 9000, "effort_nights": None}]
)
def test_every_lever_at_once(spencer, precision, quota):
    procedure = api.make_procedure(spencer, "All levers", **EVERYTHING_AT_ONCE, **quota)
    assert_matches(spencer, procedure, precision)


@pytest.mark.parametrize("width_mm, count", [(2.5, 30), (0.4, 180)])
def test_other_class_widths_and_another_fishing_year(spencer, width_mm, count):
    lengths = {"first_mm": 3, "width_mm": width_mm, "count": count}
    changes = {"stock.lengths": lengths, "first_month": "Jul", "stock.recruitment.peak": 8.1}
    fishery = altered(spencer, changes)
    assert_matches(fishery, api.make_procedure(fishery, "Status quo"), np.float32)


def test_the_benchmark_baseline_computes_the_same_thing(spencer):
    procedure = api.make_procedure(spencer, "All levers", **EVERYTHING_AT_ONCE, quota_t=1900)
    futures = futures_of(spencer, np.float64)
    with patch.object(kernel, "run_year", BatchedYear(futures.model.dynamics)):
        batched = project(futures, procedure)
    for name, values in project(futures, procedure).items():
        np.testing.assert_allclose(batched[name], values, rtol=1e-9, atol=1e-6, err_msg=name)
