"""The length of recruits: how many groups a sample holds, and how far to trust them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy

from fishind_app.assessment.growth.frequencies import Frequencies
from fishind_app.assessment.growth.mixture import (
    SPREADS,
    Component,
    Mixture,
    Spread,
    fit_mixture,
    parameter_count,
)
from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.units import counted

MOST_COMPONENTS = 8
_USUALLY_TRIED = 6
_FEW_ANIMALS, _FEW_IN_A_COMPONENT = 100, 20
_LEAST_SEPARATION = 2  # in SDs; two equal components any closer make a single hump
_LEAST_EXPECTED = 5
_CLOSE_BIC = 2


@dataclass(frozen=True)
class Recruits:
    sample: Frequencies
    spread: Spread
    tried: dict[int, Mixture]  # by number of components
    suggested: int  # the number with the lowest BIC, of those that converged
    components: int
    position: int  # of the recruits' component, from 1
    rivals: dict[Spread, Mixture]  # the best with another spread, and no more components

    @property
    def mixture(self) -> Mixture:
        return self.tried[self.components]

    @property
    def component(self) -> Component:
        return self.mixture.components[self.position - 1]

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.sample.notes, *_doubts(self))


def estimate_recruits(
    sample: Frequencies, components: int | None = None, spread: Spread = "cv", position: int = 1
) -> Recruits:
    """Without a number of components, the one that BIC suggests is used."""
    if components is not None and not 1 <= components <= MOST_COMPONENTS:
        raise InputError(f"The number of components must be from 1 to {MOST_COMPONENTS}.")
    classes = np.count_nonzero(sample.counts)
    if parameter_count(components or 1, spread) >= classes:
        raise InputError(
            f"Animals in {classes} length classes are too few for "
            f"{counted(components or 1, 'component')}."
        )
    tried = _fits(sample, max(components or 0, _USUALLY_TRIED), spread)
    suggested = _best(tried)
    components = components or suggested
    if not 1 <= position <= components:
        raise InputError(
            f"The recruits cannot be component {position}, as the mixture has "
            f"{counted(components, 'component')}."
        )
    # With a spread that does not suit, BIC splits a group in two and nothing else shows it.
    others = {s: _fits(sample, components, s) for s in SPREADS if s != "free" and s != spread}
    rivals: dict[Spread, Mixture] = {other: fits[_best(fits)] for other, fits in others.items()}
    return Recruits(sample, spread, tried, suggested, components, position, rivals)


def _fits(sample: Frequencies, most: int, spread: Spread) -> dict[int, Mixture]:
    fits: dict[int, Mixture] = {}
    for count in range(1, most + 1):
        if parameter_count(count, spread) < np.count_nonzero(sample.counts):
            fits[count] = fit_mixture(sample, count, spread, fits.get(count - 1))
    return fits


def _best(fits: dict[int, Mixture]) -> int:
    return min(fits, key=lambda count: (not fits[count].converged, fits[count].bic))


def _doubts(result: Recruits) -> Iterator[str]:
    mixture, counts = result.mixture, result.sample.counts
    if counts.sum() < _FEW_ANIMALS:
        yield f"There are only {counts.sum():,.0f} animals, which is few for finding groups."
    if (counts % 1 != 0).any():
        yield (
            "The counts are not whole numbers. Intervals and BIC take them for animals measured, "
            "so they mislead if the counts are scaled or are percentages."
        )
    if not mixture.converged:
        yield "The fit did not converge, so do not use it. Try fewer components, or one SD or CV."
    close = [
        f"{i} and {i + 1}"
        for i, (a, b) in enumerate(pairwise(mixture.components), 1)
        if b.mean.estimate - a.mean.estimate
        < _LEAST_SEPARATION * np.hypot(a.sd.estimate, b.sd.estimate) / np.sqrt(2)
    ]
    if close:
        yield (
            f"Components {', and '.join(close)} are not well separated: their means are under "
            f"{_LEAST_SEPARATION} SDs apart. One group may have been split in two, so compare "
            "fewer components, or another form of spread."
        )
    vague = [str(i) for i, c in enumerate(mixture.components, 1) if c.sd.upper > 10 * c.sd.lower]
    if vague:
        yield (
            f"The sample says almost nothing of the SD of component {' or '.join(vague)}. Try "
            "fewer components, or one SD or CV."
        )
    recruits = mixture.expected[result.position - 1]
    if recruits.sum() < _FEW_IN_A_COMPONENT:
        yield f"The recruits’ component holds only about {recruits.sum():.0f} of the animals."
    if recruits[0] > 0.2 * recruits.sum():
        yield (
            "Much of the recruits’ component lies in or below the first class. The gear may miss "
            "the smallest animals, which would make their mean too high."
        )
    for count, rival in result.tried.items():
        if rival.converged and rival.bic < mixture.bic + _CLOSE_BIC and count > result.components:
            shift = rival.components[0].mean.estimate - mixture.components[0].mean.estimate
            if abs(shift) > rival.components[0].sd.estimate:
                yield (
                    f"With {count} components the fit is about as good, or better, and the first "
                    "has a quite different mean. Choose the number from what is known of the ages."
                )
                break
    least_bic = result.tried[result.suggested].bic
    for spread, rival in result.rivals.items():
        if rival.converged and rival.bic < least_bic - _CLOSE_BIC:
            yield (
                f"Another spread, “{SPREADS[spread]}”, fits better by BIC, with "
                f"{counted(len(rival.components), 'component')}. Compare its recruits."
            )
    if _lack_of_fit(counts, mixture) < 0.01:
        yield "The mixture fits the counts poorly. Try more components, or another form of spread."


def _lack_of_fit(counts: Array, mixture: Mixture) -> float:
    """The p-value of Pearson's test, with the classes that expect few animals taken as one."""
    expected = mixture.expected.sum(axis=0)
    group = np.where(expected < _LEAST_EXPECTED, 0, np.arange(1, len(counts) + 1))
    seen, due = np.bincount(group, counts), np.bincount(group, expected)
    freedom = mixture.freedom - len(counts) + np.count_nonzero(due)
    statistic = np.sum((seen - due) ** 2 / np.maximum(due, 1))
    return float(scipy.stats.chi2.sf(statistic, freedom)) if freedom > 0 else 1.0
