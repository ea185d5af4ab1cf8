from itertools import permutations

import numpy as np
import pytest

from fishind_app.indicators.grounds.concentration import aggregation, grounds, most_productive
from fishind_app.indicators.grounds.positions import centres, recorded_to, squares, unbroken
from fishind_app.indicators.grounds.split import allocations
from fishind_app.indicators.recruitment.proxies import permutation_p, rank_statistics


def test_rank_statistics_by_hand():
    # The median year, with 7 recruits, is in neither half: (9 + 5) / (2 + 4).
    found = rank_statistics([30, 10, 50, 20, 40, np.nan], [7, 4, 5, 2, 9, 99])
    assert (found.pairs, found.r_max, found.r_min, found.spawning_ratio) == (5, 0.75, 0.25, 5)
    assert found.recruitment_ratio == pytest.approx(14 / 6)


def test_ties_take_their_mean_rank_and_flat_spawners_give_no_ratio():
    found = rank_statistics([1, 2, 2, 4, 5], [1, 3, 9, 9, 4])
    assert found.r_max == (1.5 / 4 + 3 / 4) / 2
    assert np.isnan(rank_statistics([0.1 + 0.2, 0.3, 0.3], [1, 2, 3]).recruitment_ratio)
    assert np.isnan(permutation_p([2, 2, 2], [1, 2, 3]))


def test_the_p_value_is_near_that_of_every_order():
    recruits = [3, 0, 4, 8, 0, 9, 5]
    exact = np.mean([sum(r[4:]) * 7 >= 14 * sum(r[:3]) for r in permutations(recruits)])
    found = permutation_p(range(7), recruits, seed=3)
    assert found == pytest.approx(exact, abs=0.015)
    assert found == permutation_p(range(7), recruits, seed=3) != permutation_p(range(7), recruits)


@pytest.mark.parametrize(("slope", "least", "most"), [(0, 0.03, 0.07), (1, 0.8, 1)])
def test_the_p_value_keeps_its_level_and_finds_a_relationship(slope, least, most):
    rng = np.random.default_rng(1)
    spawners, noise = rng.lognormal(0, 0.5, (2, 1000, 25))
    found = [
        permutation_p(s, s**slope * e, seed, 199)
        for seed, (s, e) in enumerate(zip(spawners, noise, strict=True))
    ]
    assert least < np.mean(np.array(found) <= 0.05) < most


@pytest.mark.parametrize(
    ("catch", "count"), [([0.1] * 10, 8), ([50, 30, 20], 2), ([50, 29, 21], 3), ([0, 0], 0)]
)
def test_the_fewest_grids_that_make_80_percent(catch, count):
    assert most_productive(catch).sum() == count


@pytest.mark.parametrize(("dispersion", "expected"), [(None, 0), (2, 1.5)])
def test_aggregation_is_0_for_poisson_counts_and_m_over_k_for_clumped(dispersion, expected):
    rng = np.random.default_rng(2)
    means = rng.gamma(dispersion, 3 / dispersion, (20_000, 36)) if dispersion else 3
    counts = rng.poisson(means, (20_000, 36))
    found = aggregation(counts.sum(axis=1), (counts**2).sum(axis=1), 36)
    assert found == pytest.approx(counts.var(axis=1, ddof=1) / counts.mean(axis=1) - 1)
    assert found.mean() == pytest.approx(expected, rel=0.03, abs=0.006)


def test_aggregation_at_its_limits():
    assert aggregation([10, 36, 1], [100, 36, 1], 36) == pytest.approx([9, -1, np.nan], nan_ok=True)


def test_grounds_by_hand():
    days = np.array([[30, 20, 11, 0, 5], [40, 10, 30, 0, 0], [20, 12, 0, 11, 0]], dtype=float)
    found = grounds([2000, 2001, 2004], 2 * days, days, days, recent_years=3)
    assert found.visited.sum(axis=1).tolist() == [3, 2, 3]
    assert found.current_share == pytest.approx([50 / 66, 50 / 80, 1])
    assert found.last_year.tolist() == [2004, 2004, 2001, 2004, 2000]
    assert found.discovery_year == pytest.approx([2000, 2000, 2000, 2004, np.nan], nan_ok=True)
    assert found.correlation == pytest.approx(np.corrcoef(days[:, :3]))


def test_squares_in_the_south_and_at_the_meridians():
    codes = squares([-13.81, -13.9, -0.01, 0.3, 0.3], [179.99, 180, 190.01, -169.99, -0.01], 6)
    latitude, longitude = centres(codes, 6)
    assert latitude.tolist() == [-13.85, -13.85, -0.05, 0.35, 0.35]
    assert longitude.tolist() == [179.95, -179.95, -169.95, -169.95, -0.05]
    assert squares([0.1333], [0.1333], 1) == squares([0.14], [0.14], 1)
    assert unbroken([179, -179]).tolist() == [179, 181]
    assert unbroken([359, 2]).tolist() == [-1, 2]


def test_rounding_of_positions_is_found():
    exact = np.random.default_rng(3).uniform(10, 12, (2, 200))
    assert [recorded_to(*p) for p in (exact, exact.round(1) + 0.05, exact.round(2))] == [0, 6, 0.6]


def test_allocations_by_hand():
    shares = np.array([[0.7, 0.3], [0.5, 0.5], [0.33, 0.66], [0.3, 0], [0, 0]])
    catch, effort = allocations(shares)
    assert catch == pytest.approx(
        np.array([[0.7, 0.3, 0], [0.5, 0.5, 0], [1 / 3, 2 / 3, 0], [0.3, 0, 0.7], [0, 0, 1]])
    )
    assert effort.tolist() == [[1, 0, 0], [0.5, 0.5, 0], [0, 1, 0], [0, 0, 1], [0, 0, 1]]
