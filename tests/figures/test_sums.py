"""The few sums that figures do for themselves."""

from types import SimpleNamespace

import numpy as np
import pytest
import scipy

from fishind_app.figures import curves, monitoring, status, survival
from fishind_app.figures.evaluation import Fan


def test_a_fan_holds_the_share_of_futures_that_it_says():
    rows = Fan(outer=0.8).rows(np.arange(101.0)[None])
    assert rows[:, 0] == pytest.approx([10, 25, 50, 75, 90])


def test_misfits_of_poisson_counts_are_standard_normal():
    fitted = np.tile(np.linspace(8, 200, 50), (60, 1))
    observed = np.random.default_rng(1).poisson(fitted)
    drawn = status.misfits(range(60), list(map(str, range(50))), observed, fitted)
    misfits = np.array(drawn["data"][0]["z"])
    assert (misfits.mean(), misfits.std()) == pytest.approx((0, 1), abs=0.05)


def test_pearson_residuals_of_counts():
    found = SimpleNamespace(
        observed=np.array([[22.0, 3]]),
        fitted=np.array([[16.0, 9]]),
        sample_years=np.array([2001]),
        ages=np.array([2, 3]),
    )
    more, fewer = survival.residuals(found, None)["data"]
    assert (more["customdata"], fewer["customdata"]) == ([1.5], [-2])


def test_the_funnel_is_the_normal_limit_of_the_binomial():
    band = monitoring.daily_shares(np.array([9999]), np.array([3000]), 0.3, None)["data"][0]
    drawn = [y for x, y in zip(band["x"], band["y"], strict=True) if x == 10_000]
    exact = np.array(scipy.stats.binom.interval(0.95, 10_000, 0.3)) / 10_000
    assert drawn == pytest.approx(exact, abs=2e-4)


def test_the_editors_curves_are_the_textbook_ones():
    values = {"m_per_year": 0.7, "recruits.length_mm": 12}
    for sex in ("female", "male"):
        values |= {f"{sex}.k_per_year": 0.6, f"{sex}.max_length_mm": 55}
    growth, alive = (curves.curve(name, values)["data"][0] for name in ("growth", "mortality"))
    assert growth["y"] == pytest.approx(55 - 43 * np.exp(-0.6 * np.array(growth["x"])), rel=1e-3)
    assert np.interp(np.log(2) / 0.7, alive["x"], alive["y"]) == pytest.approx(50, rel=1e-3)
