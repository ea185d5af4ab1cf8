"""The errors of an index, and its edge cases, worked by hand."""

import numpy as np
import pandas as pd
import pytest

from tests.indicators.support import balanced, run


def test_the_error_of_a_cubed_mean():
    frame = pd.DataFrame({"year": np.repeat([1, 2], 50), "catch": np.tile([3.0, 5], 50) ** 3})
    variance = 100 / 98
    mean, slope = 4**3 + 3 * 4 * variance, 3 * 4**2 + 3 * variance
    found = run(frame, family="cube-root").indices.by_time
    assert found["rate_log_se"][0] == pytest.approx(slope * np.sqrt(variance / 50) / mean)


def test_a_year_with_no_zeros_gains_one_record_at_the_overall_chance():
    frame = balanced({"year": [1, 2, 2], "mean": [10, 10, 0], "n": [20, 10, 10]})
    found = run(frame, family="two-part-gamma").indices.by_time
    assert found["rate"].tolist() == pytest.approx([10 * (20 + 0.75) / 21, 5])


def test_a_year_with_no_catch_might_have_had_three_of_the_usual_size():
    frame = balanced({"year": [1, 1, 2], "mean": [12, 0, 0], "n": [20, 10, 30]})
    found = run(frame, family="quasi-poisson").indices.by_time
    assert found["rate_upper"][1] == pytest.approx(3 * 12 / 30)


def test_a_filled_cell_has_the_error_of_a_random_walk_tied_at_both_ends():
    cells = {"year": [1, 2, 3, 1, 3], "area": list("NNNSS"), "mean": [10, 20, 10, 30, 30]}
    frame = balanced(cells)
    frame["catch"] = frame["mean"] * (frame["catch"] / frame["mean"]) ** 0.001  # no sampling error
    settings = {"terms": {"area": "factor"}, "interactions": [["year", "area"]], "area": "area"}
    found = run(frame, **settings, area_weights={"N": 1, "S": 1}).indices.by_time
    step_variance = np.mean([np.log(2) ** 2, np.log(2) ** 2, 0])
    filled = np.sqrt(step_variance / 2) * 30 / 50  # the south's share of the year
    assert found["rate_log_se"][1] == pytest.approx(filled, rel=1e-3)
    in_mean = filled * 50 / (40 + 50 + 40)
    assert found["log_se"].tolist() == pytest.approx([in_mean, filled - in_mean, in_mean], rel=1e-3)


def test_a_levels_effect_is_measured_from_the_mean_of_the_levels():
    cells = {"year": [1, 1, 2, 2], "gear": list("abab"), "mean": [10, 20, 5, 10]}
    (gear,) = run(balanced(cells), terms={"gear": "factor"}).influences
    sd = np.log(1.5) / 2 * np.sqrt(80 / 77)
    assert gear.effect_log_se == pytest.approx([sd / np.sqrt(80)] * 2)
