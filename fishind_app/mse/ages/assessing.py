"""Indicators from age samples, by the estimators that the Indicators page applies to real ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.indicators.ages.given_length import fit_given_length
from fishind_app.indicators.status.curve import expected_shares
from fishind_app.indicators.status.equilibrium import ratios, reference_points
from fishind_app.mse.ages.beliefs import Aged
from fishind_app.mse.rules.observed import CATCH, of_species

FROM_CATCH_CURVE = ("fishing_mortality", "biomass_over_msy", "f_mey")
_F_GRID = np.concatenate([[0], np.geomspace(1e-3, 10, 800)])
_SPARE_YEARS = 3  # of samples that are fitted, beyond those whose survival a rule reads
_SURVIVAL_RANGE = (0.02, 2)  # a cohort with no fish in the sample gives none, or no end of it


@dataclass(frozen=True)
class _Curve:
    """What the catch curve gives at each F of the grid."""

    mean_exposure: Array
    biomass_over_msy: Array
    f_mey: float


@lru_cache(maxsize=64)
def _curve(aged: Aged, extra_mortality: float) -> _Curve:
    biology = aged.biology(extra_mortality)
    shares, points = expected_shares(biology, _F_GRID)[:-1], reference_points(biology)
    return _Curve(
        (shares * biology.exposure[:-1]).sum(axis=0) / shares.sum(axis=0),
        ratios(biology, _F_GRID).biomass / points.biomass_msy,
        float(points.f_mey[0]),
    )


def by_catch_curve(
    species: Sequence[Aged], extra_mortality: Sequence[float], samples: Sequence[Array]
) -> dict[str, Array]:
    """From the latest sample, as (1, R) series. Several species also get catch-weighted means."""
    means, shares = samples[-1]
    found = np.empty((len(FROM_CATCH_CURVE), *means.shape))
    by_region = found.reshape(*found.shape[:2], len(extra_mortality), -1)
    for k, aged in enumerate(species):
        for p, extra in enumerate(extra_mortality):
            curve, mean = _curve(aged, extra), means[k].reshape(len(extra_mortality), -1)[p]
            by_region[0, k, p] = np.interp(-mean, -curve.mean_exposure, _F_GRID)
            by_region[1, k, p] = np.interp(-mean, -curve.mean_exposure, curve.biomass_over_msy)
            by_region[2, k, p] = curve.f_mey
    series = dict(zip(FROM_CATCH_CURVE, (found * shares).sum(axis=1, keepdims=True), strict=True))
    for k, aged in enumerate(species if len(species) > 1 else ()):
        for name, values in zip((*FROM_CATCH_CURVE, CATCH), (*found, shares), strict=True):
            series[of_species(name, aged.species.name)] = values[k, None]
    return series


def years_fitted(years_read: int) -> int:
    return years_read + 1 + _SPARE_YEARS


def by_mixture(aged: Aged, years: int, samples: Sequence[Array]) -> dict[str, Array]:
    """Model 3, refitted to recent samples. It gives no survival for the last of them."""
    recent = np.array(samples[-years_fitted(years) :])
    at_age, at_length = recent[:, : aged.max_age], recent[:, aged.max_age :]
    links = fit_given_length(at_age, at_length, aged.density[:, :-1], aged.young).survival
    survival = np.clip(np.nan_to_num(links[-years:]), *_SURVIVAL_RANGE)
    return {"survival": np.concatenate([survival, np.full_like(links[:1], np.nan)])}
