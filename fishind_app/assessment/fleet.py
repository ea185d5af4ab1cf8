"""What follows from a fleet's size and its open months."""

from collections.abc import Collection

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.fishery.basis import Basis
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.levers import Levers
from fishind_app.months import DAYS


def month_shares(fishery: Fishery, open_months: Collection[str]) -> Array:
    """(S,) shares of the year's effort. A month outside the usual pattern gets its mean share."""
    pattern = fishery.fleet.effort_pattern
    mean = sum(pattern.values()) / len(pattern)
    shares = np.array([pattern.get(m, mean) * (m in open_months) for m in fishery.months])
    return shares / shares.sum() if open_months else shares


def usual_shares(fishery: Fishery) -> Array:
    return month_shares(fishery, fishery.fleet.effort_pattern)


def shares_of(basis: Basis) -> Array:
    """(S,) the same, as a fit found them."""
    shares = np.array([basis.effort_pattern.get(month, 0) for month in basis.months])
    return shares / shares.sum()


def fishing_power(fishery: Fishery, levers: Levers) -> float:
    """Smaller fleets keep their more powerful vessels. Beyond the table, its last value holds."""
    sizes = fishery.fleet.sizes
    if levers.fishing_power is not None or not sizes:
        return levers.fishing_power or 1.0
    return float(
        np.interp(levers.vessels, [s.vessels for s in sizes], [s.fishing_power for s in sizes])
    )


def vessel_cost(fishery: Fishery, levers: Levers, name: str) -> float:
    """`fuel_per_night` or `vessel_cost_per_year`: the lever if set, or else by fleet size."""
    if getattr(levers, name) is not None or fishery.economics is None:
        return float(getattr(levers, name) or 0)
    sizes = fishery.economics.by_fleet_size
    return float(
        np.interp(levers.vessels, [s.vessels for s in sizes], [getattr(s, name) for s in sizes])
    )


def fleet_size_warnings(fishery: Fishery, levers: Levers) -> list[str]:
    known = [size.vessels for size in fishery.fleet.sizes]
    if len(known) < 2 or not levers.vessels or known[0] <= levers.vessels <= known[-1]:
        return []
    nearest = known[0] if levers.vessels < known[0] else known[-1]
    return [
        f"Fishing power and vessel costs are known for fleets of {known[0]} to {known[-1]}. "
        f"Unless you set them, this fleet of {levers.vessels:,} takes those of {nearest}."
    ]


def most_nights_by_month(fishery: Fishery, levers: Levers) -> Array:
    """(S,) a vessel cannot fish more nights than an open month has."""
    days = [DAYS[month] * (month in levers.open_months) for month in fishery.months]
    return levers.vessels * np.array(days, dtype=float)


def most_nights(fishery: Fishery, levers: Levers) -> float:
    """What the fleet can fish in a year."""
    by_month = most_nights_by_month(fishery, levers)
    return min(levers.vessels * levers.max_nights_per_vessel, float(by_month.sum()))
