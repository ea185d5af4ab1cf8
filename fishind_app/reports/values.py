"""Results written with their units."""

from fishind_app.assessment.intervals import Interval
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.measures import Kind, Measure
from fishind_app.units import money, number, share, signed


def currency(fishery: Fishery) -> str:
    return fishery.economics.currency if fishery.economics else ""


def written(value: float, kind: Kind, fishery: Fishery) -> str:
    if kind == "money":
        return money(value, currency(fishery))
    if kind == "chance":
        return share(value)
    return f"{value:.0%}" if kind == "ratio" else number(value)


def written_change(value: float, kind: Kind, fishery: Fishery) -> str:
    """A change in a ratio is in percentage points."""
    if kind in ("ratio", "chance"):
        return signed(f"{100 * value:z.1f}".replace("-", "−")) + " points"
    return signed(written(value, kind, fishery))


def written_range(values: Interval, kind: Kind, fishery: Fishery) -> str:
    if kind == "chance":  # a Monte Carlo interval, which is narrow
        return f"{values.lower:.1%} to {values.upper:.1%}".replace(".0%", "%")
    return f"{written(values.lower, kind, fishery)} to {written(values.upper, kind, fishery)}"


def has_width(values: Interval) -> bool:
    """A range of no width would claim a certainty that only means that nothing was varied."""
    return values.upper - values.lower > 1e-4 * abs(values.estimate)


def written_spread(values: Interval, kind: Kind, fishery: Fishery) -> str:
    if not has_width(values):
        return "It does not vary here"
    return f"95%: {written_range(values, kind, fishery)}"


def written_interval(values: Interval, kind: Kind, fishery: Fishery) -> str:
    estimate = written(values.estimate, kind, fishery)
    if not has_width(values):
        return estimate
    return f"{estimate} ({written_range(values, kind, fishery)})"


def full_unit(measure: Measure, fishery: Fishery) -> str:
    """The unit of a bare number, as in a file of results."""
    prefix = {"money": currency(fishery), "amount": ""}.get(measure.kind, "share")
    return f"{prefix} {measure.unit}".strip()
