"""How far one sample's F can be trusted, given that fish are seldom drawn independently."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, rel_entr, stdtrit

from fishind_app.engine.arrays import Array
from fishind_app.indicators.status.curve import Curve

FEWEST_DAYS = 4  # to measure how days differ
_FEWEST_IN_A_GROUP, _UPPER = 5, 0.975


@dataclass(frozen=True)
class Precision:
    margin: float  # half the width of F's 95% interval
    dispersion: float  # the mean deviance: about 1 for independent fish, NaN with too few ages


def precision(by_day: Array, curve: Curve) -> Precision:
    """The widest of three margins: from the count of fish, from their scatter about the curve, and
    from the differences between days.

    `by_day` is (C, days), and `curve` was fitted to its sum. Schools of old or young fish move F
    itself and leave little scatter, so only the days can show them.
    """
    observed, se = by_day.sum(axis=1), float(curve.se[0])
    margins = [ndtri(_UPPER) * se]
    seen, expected = _joined(observed, observed.sum() * curve.shares[:, 0])
    dispersion = np.nan
    if (df := len(seen) - 2) > 0:
        dispersion = max(2 * float(rel_entr(seen, np.maximum(expected, 1e-300)).sum()) / df, 0)
        margins.append(margins[0] * np.sqrt(dispersion))
    fish = by_day.sum(axis=0)
    if (days := np.count_nonzero(fish)) >= FEWEST_DAYS:
        # Each day's pull on F, enlarged because the fit has already leant towards that day.
        pulls = se**2 * (curve.scores[:, 0] @ by_day) / np.sqrt(1 - fish / fish.sum())
        margins.append(stdtrit(days - 1, _UPPER) * np.linalg.norm(pulls))
    return Precision(float(max(margins)), dispersion)


def _joined(observed: Array, expected: Array) -> tuple[Array, Array]:
    """Neighbouring ages are joined until each group has enough fish for a χ² to hold.

    Either count will do, or fish at ages where the curve expects none would be hidden.
    """
    both, starts = np.array([observed, expected]), [0]
    for age in range(1, len(observed)):
        before, after = both[:, starts[-1] : age].sum(axis=1), both[:, age:].sum(axis=1)
        if min(before.max(), after.max()) >= _FEWEST_IN_A_GROUP:
            starts.append(age)
    return np.add.reduceat(observed, starts), np.add.reduceat(expected, starts)
