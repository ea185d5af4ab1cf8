"""Simulated tags and length samples with a known truth, as the records of their tables."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from fishind_app.assessment.growth.curves import Curve
from fishind_app.assessment.growth.seasons import model_days

UNITS = dict.fromkeys(("release_length", "recapture_length", "length"), "mm")
Normal = tuple[float, float, float]  # share, mean and SD


def simulate_tags(
    curves: Mapping[str, Curve], count: int, sd_mm: float, seed: int = 1, release_sd_mm: float = 0
) -> pd.DataFrame:
    """`count` of each sex, released all through two years and at liberty for up to two more.

    `sd_mm` is the error in the length at recapture, and `release_sd_mm` in that at release.
    """
    random, frames = np.random.default_rng(seed), []
    for sex, curve in curves.items():
        released = pd.Series(np.datetime64("2019-01-01") + random.integers(0, 730, count))
        days = np.minimum(20 + random.exponential(150, count), 730).round()
        recaptured = released + pd.to_timedelta(days, "D")
        length = random.uniform(0.4, 0.95, count) * curve.max_length
        grown = length + curve.increment(
            length, model_days(released).to_numpy(), model_days(recaptured).to_numpy()
        )
        columns = {
            "sex": sex,
            "release_date": released,
            "recapture_date": recaptured,
            "release_length": random.normal(length, release_sd_mm).round(1),
            "recapture_length": random.normal(grown, sd_mm).round(1),
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames, ignore_index=True)


def simulate_lengths(
    components: Sequence[Normal], count: int, width_mm: float = 1, seed: int = 1
) -> pd.DataFrame:
    """Counts by the middle of each class that has any."""
    random = np.random.default_rng(seed)
    shares, means, sds = np.array(components).T
    group = random.choice(len(shares), count, p=shares)
    lengths = np.round(random.normal(means[group], sds[group]) / width_mm) * width_mm
    middles, counts = np.unique(lengths[lengths > 0], return_counts=True)
    return pd.DataFrame({"length": middles, "count": counts})
