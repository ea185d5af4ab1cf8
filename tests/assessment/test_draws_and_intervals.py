import numpy as np
import pytest

from fishind_app.assessment.intervals import interval
from fishind_app.assessment.randomness import Draws, Stream


def test_a_replicates_draws_do_not_depend_on_its_block_or_on_how_many_are_drawn():
    whole = Draws(5, range(300)).normal(Stream.RECRUITMENT, 20)
    for block in (range(1), range(63, 65), range(100, 300)):
        part = Draws(5, block).normal(Stream.RECRUITMENT, 7)
        np.testing.assert_array_equal(part, whole[:7, block.start : block.stop])


def test_replicates_streams_and_seeds_are_independent():
    asked = ((5, Stream.RECRUITMENT), (5, Stream.SURVEY), (6, Stream.RECRUITMENT))
    draws = np.hstack([Draws(seed, range(130)).normal(stream, 4000) for seed, stream in asked])
    assert np.abs(np.corrcoef(draws.T) - np.eye(390)).max() < 0.09
    assert (draws.mean(), draws.std()) == pytest.approx((0, 1), abs=0.005)


def test_lognormal_errors_have_a_mean_of_one_and_the_stated_cv():
    draws = Draws(1, range(1000))
    errors = draws.lognormal(draws.normal(Stream.SURVEY, 400), 0.6)
    assert (errors.mean(), errors.std()) == pytest.approx((1, 0.6), abs=0.005)


@pytest.mark.parametrize("count", [1, 2, 37, 1000])
def test_an_interval_has_numpys_quantiles(count):
    values = np.random.default_rng(count).lognormal(size=count)
    found = interval(values)
    expected = np.quantile(values, [0.025, 0.5, 0.975])
    assert [found.lower, found.estimate, found.upper] == pytest.approx(expected, rel=1e-12)
