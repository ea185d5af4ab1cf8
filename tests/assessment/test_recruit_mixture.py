import numpy as np
import pandas as pd
import pytest
from scipy.stats import chisquare, norm, power_divergence

from fishind_app.assessment.growth.frequencies import Selection, as_frequencies
from fishind_app.assessment.growth.mixture import fit_mixture
from fishind_app.assessment.growth.recruits import estimate_recruits
from fishind_app.assessment.growth.simulation import simulate_lengths
from fishind_app.errors import InputError


def sample_of(lengths, counts, **selection):
    records = pd.DataFrame({"length": lengths, "count": counts})
    return as_frequencies(records, "mm", Selection(**selection))


@pytest.mark.parametrize(
    ("spread", "sds"), [("cv", (2.2, 3.7)), ("equal", (3, 3)), ("free", (4.1, 2.3))]
)
@pytest.mark.parametrize(("marks", "shift"), [("lower", -2), ("middle", -1), ("upper", 0)])
def test_expected_counts_give_back_their_mixture(spread, sds, marks, shift):
    upper = np.arange(14.0, 50, 2)
    below = 0.35 * norm.cdf(upper[:-1], 22, sds[0]) + 0.65 * norm.cdf(upper[:-1], 37, sds[1])
    sample = sample_of(upper + shift, 900 * np.diff(below, prepend=0, append=1), marks=marks)
    fit = fit_mixture(sample, 2, spread)
    found = [value.estimate for part in fit.components for value in vars(part).values()]
    assert fit.converged
    assert found == pytest.approx([0.35, 22, sds[0], 0.65, 37, sds[1]], rel=1e-4)


def test_classes_that_are_not_listed_are_empty_unless_they_are_uneven():
    lengths, counts = [10, 12, 14, 20, 22], [1, 2, 3, 4, 5]
    assert sample_of(lengths, counts).counts.tolist() == [1, 2, 3, 0, 0, 4, 5]
    assert sample_of(lengths, counts, marks="lower", uneven=True).edges.tolist() == [12, 14, 20, 22]
    # As 20-22, 22-24, 24-26, 26-28 and 28+ are read.
    assert sample_of([21, 23, 25, 27, 28], counts).edges.tolist() == [22, 24, 26, 28]
    with pytest.raises(InputError, match="upper edges, not middles"):
        sample_of([21, 23, 25, 27, np.inf], counts, marks="middle")
    with pytest.raises(InputError, match="is infinite"):
        sample_of([np.inf, 23, 25, 27, 29], counts)


def test_single_unrounded_lengths_in_centimetres_give_their_mean_and_sd():
    lengths = np.random.default_rng(1).normal(31, 4, 800)
    sample = as_frequencies(pd.DataFrame({"length": lengths}), "cm", Selection())
    (part,) = fit_mixture(sample, 1, "free").components
    found = [part.mean.estimate, part.sd.estimate, part.mean.se]
    sd = 10 * lengths.std()
    assert found == pytest.approx([10 * lengths.mean(), sd, sd / np.sqrt(800)], rel=0.01)


def test_a_misplaced_decimal_point_is_left_out_and_named():
    sample = sample_of([30, 31, 32, 33, 34, 330], [9, 30, 45, 28, 8, 1], marks="middle")
    assert sample.counts.tolist() == [9, 30, 45, 28, 8] and "330" in sample.notes[0]


def test_bic_finds_groups_that_stand_apart_and_the_user_picks_the_recruits():
    records = simulate_lengths([(0.2, 15, 1.5), (0.5, 26, 2.6), (0.3, 41, 4.1)], 1200)
    result = estimate_recruits(as_frequencies(records, "mm", Selection(marks="middle")), position=2)
    assert (result.suggested, result.warnings) == (3, ())
    assert result.component.mean.estimate == pytest.approx(26, abs=0.3)


def test_groups_that_overlap_are_said_to():
    records = simulate_lengths([(0.7, 30, 4), (0.3, 36, 4)], 5000)
    result = estimate_recruits(as_frequencies(records, "mm", Selection()), 2, "equal")
    assert "Components 1 and 2 are not well separated" in " ".join(result.warnings)


def test_groups_far_apart_have_the_intervals_of_a_binomial_and_of_a_mean():
    records = simulate_lengths([(0.3, 20, 2), (0.7, 60, 2)], 500, 0.25)
    small = records[records["length"] < 40]
    n, mean = small["count"].sum(), np.average(small["length"], weights=small["count"])
    sd = np.sqrt(np.average((small["length"] - mean) ** 2, weights=small["count"]))
    first, _ = fit_mixture(as_frequencies(records, "mm", Selection()), 2, "free").components
    lowest_odds = n / (500 - n) * np.exp(-1.96 * np.sqrt(1 / n + 1 / (500 - n)))
    assert first.proportion.lower == pytest.approx(lowest_odds / (1 + lowest_odds), rel=1e-3)
    assert first.mean.estimate - first.mean.lower == pytest.approx(1.96 * sd / n**0.5, rel=0.01)


@pytest.mark.parametrize(("extra", "is_poor"), [(30, False), (45, True)])
def test_deviance_bic_and_lack_of_fit_are_scipys(extra, is_poor):
    counts = np.array([40, 90, 160, 210, 210, 160 + extra, 90 - extra // 2, 40])
    result = estimate_recruits(sample_of(np.arange(30, 38), counts), 1)
    expected = result.mixture.expected[0]
    deviance = power_divergence(counts, expected, lambda_="log-likelihood").statistic
    assert result.mixture.deviance == pytest.approx(deviance)
    assert result.mixture.bic == pytest.approx(deviance + 2 * np.log(counts.sum()))
    assert (chisquare(counts, expected, ddof=2).pvalue < 0.01) == is_poor
    assert any("fits the counts poorly" in warning for warning in result.warnings) == is_poor
