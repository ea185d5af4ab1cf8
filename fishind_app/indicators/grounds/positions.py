"""Positions in decimal degrees, and the squares of latitude and longitude that hold them."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fishind_app.engine.arrays import Array

Codes = NDArray[np.int64]

MINUTES_AROUND = 360 * 60
_USUAL_STEPS = (60, 30, 15, 12, 10, 6, 5, 3, 2, 1.2, 1, 0.6, 0.5, 0.3)  # in minutes


def _minutes(degrees: ArrayLike) -> Array:
    """To about 20 m, so that 8 minutes written as 0.1333° do not fall short of their line."""
    return np.round(np.asarray(degrees, dtype=float) * 60, 2)


def squares(latitude: ArrayLike, longitude: ArrayLike, minutes: float) -> Codes:
    """A code for each position's square. One on a line goes north or east.

    Lines run from the equator and from Greenwich, and 190° is the same as −170°.
    """
    around = round(MINUTES_AROUND / minutes)
    row, column = (
        np.floor(_minutes(degrees) / minutes + 1e-7).astype(np.int64)
        for degrees in (latitude, longitude)
    )
    return row * around + column % around


def centres(codes: Codes, minutes: float) -> tuple[Array, Array]:
    """Latitudes, and longitudes from −180° to 180°."""
    row, column = np.divmod(codes, round(MINUTES_AROUND / minutes))
    longitude = ((column + 0.5) * minutes / 60 + 180) % 360 - 180
    return np.round((row + 0.5) * minutes / 60, 6), np.round(longitude, 6)


def unbroken(longitude: ArrayLike) -> Array:
    """Cut at the widest gap, so that grounds on both sides of 180° or of 0° stay together."""
    east = np.asarray(longitude, dtype=float) % 360
    ordered = np.unique(east)
    west_end = ordered[(np.diff(ordered, append=ordered[0] + 360).argmax() + 1) % len(ordered)]
    return np.asarray(np.where(east < west_end, east + 360, east) - 360 * (west_end >= 180))


def recorded_to(latitude: ArrayLike, longitude: ArrayLike) -> float:
    """The step in minutes to which most positions have been rounded, or 0 if there is none."""
    both = np.array([latitude, longitude], dtype=float) * 60
    apart = both - np.quantile(both, 0.5, axis=1, keepdims=True, method="lower")
    for step in _USUAL_STEPS:
        is_on_step = np.abs(apart - step * np.round(apart / step)) < 0.011
        if is_on_step.all(axis=0).mean() >= 0.8:
            return step
    return 0
