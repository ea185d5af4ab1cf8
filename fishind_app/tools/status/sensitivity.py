"""What the assumptions do to one sample's answer."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.indicators.status.curve import Window, fit_curve
from fishind_app.indicators.status.equilibrium import ratios
from fishind_app.tools.status.options import Options
from fishind_app.units import number

_FEWEST_OLD_FISH = 30
STATUSES = {
    "above_target": "Above the target",
    "between": "Between",
    "below_limit": "Below the limit",
}


@dataclass(frozen=True)
class Case:
    change: str
    f: float
    f_mey: float
    biomass_ratio: float
    egg_ratio: float
    target: float
    limit: float
    status: str


def status_of(biomass: float, target: float, limit: float) -> str:
    return "above_target" if biomass >= target else "between" if biomass > limit else "below_limit"


def cases(at_age: Array, options: Options, window: Window) -> list[Case]:
    """One assumption is changed at a time. The first case has none changed."""
    found = []
    for words, changes in _changes(at_age, options, window):
        changed = options.model_copy(update=changes)
        biology = changed.biology(len(at_age) - 1)
        f = fit_curve(at_age, biology, replace(window, first=changed.first_age)).f
        left, points = ratios(biology, f), changed.points(biology)
        values = (f, points.f_mey, left.biomass, left.eggs, points.target, points.limit)
        f_, f_mey, biomass, eggs, target, limit = (float(value[0]) for value in values)
        status = status_of(biomass, target, limit)
        found.append(Case(words, f_, f_mey, biomass, eggs, target, limit, status))
    return found


def over_mortality(at_age: Array, options: Options, window: Window) -> dict[str, Array]:
    """From half to one and a half times the assumed M, as one block of replicates."""
    m = options.natural_mortality * np.linspace(0.5, 1.5, 21)
    biology = replace(options.biology(len(at_age) - 1), natural_mortality=m)
    points, left = options.points(biology), ratios(biology, fit_curve(at_age, biology, window).f)
    return {"m": m, "biomass": left.biomass, "target": points.target, "limit": points.limit}


def _changes(
    at_age: Array, options: Options, window: Window
) -> Iterator[tuple[str, dict[str, float | str]]]:
    yield "As assumed", {}
    for factor in (0.8, 1.2):
        m = factor * options.natural_mortality
        yield f"M of {number(m)}", {"natural_mortality": m}
    a50, a95 = options.vulnerable_a50, options.vulnerable_a95
    years, span = (1.0, "a year") if a50 >= 4 else (0.5, "half a year")
    for shift, word in ((-years, "earlier"), (years, "later")):
        yield (
            f"Vulnerable {span} {word}",
            {"vulnerable_a50": a50 + shift, "vulnerable_a95": a95 + shift},
        )
    for factor in (0.5, 2):
        r = 1 + factor * (options.compensation - 1)
        yield f"Compensation of {number(r)}", {"compensation": r}
    # The old fish alone give an F that hardly depends on the assumed vulnerability.
    full = math.ceil(a95)
    if window.first < full < (window.last or len(at_age)):
        old = replace(window, first=full).classes(at_age)
        if old.sum() >= _FEWEST_OLD_FISH and np.count_nonzero(old) > 1:
            yield f"Ages from {full} only", {"first_age": full}
    if options.yield_formula == "printed":
        yield "Yield as true catch", {"yield_formula": "catch"}
    else:
        yield "Yield as printed", {"yield_formula": "printed"}
