import numpy as np
import pytest
from numba import njit

from fishind_app.engine.exponentials import rate_for, share_dying
from fishind_app.engine.lanes import LANES, read, write


@njit
def both_ways(given, found):
    for start in range(0, given.shape[1], LANES):
        write(found, 0, start, share_dying(read(given, 0, start)))
        write(found, 1, start, rate_for(read(given, 1, start)))


def test_they_agree_with_the_maths_library_from_a_trace_of_fishing_to_total_loss():
    small = np.geomspace(1e-200, 0.5, 301)
    rates = np.r_[0, np.geomspace(1e-200, 1e30, 601), np.linspace(0, 45, 1000)]
    shares = np.r_[0, small, 1 - np.geomspace(1e-16, 0.5, 300), np.linspace(0, 0.999, 1000)]
    found = np.empty((2, len(rates)))
    both_ways(np.array([rates, shares]), found)
    assert found[0] == pytest.approx(-np.expm1(-rates), rel=1e-14, abs=0)
    assert found[1] == pytest.approx(-np.log1p(-shares), rel=1e-14, abs=0)
