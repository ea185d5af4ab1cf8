"""Where a stock stands against a target and a limit for its exploitable biomass.

The draws are those of `reference_points`, so the two agree exactly. Running the history is quick
and finding MSY is not, so each is a step of its own.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fishind_app.assessment.history import run_history, shortfall_warnings
from fishind_app.assessment.intervals import Interval, interval, intervals
from fishind_app.assessment.levels import Level, Levels
from fishind_app.assessment.model import Model
from fishind_app.assessment.operating.community import Community
from fishind_app.assessment.optima import equilibria
from fishind_app.assessment.randomness import Draws, Sampling
from fishind_app.assessment.reference_points import Status, status_against_msy
from fishind_app.assessment.scale import build_model
from fishind_app.assessment.scale_notes import scale_warnings
from fishind_app.engine.arrays import Array, Year
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.operating.travelling import Travelling
from fishind_app.remembering import remembered

Zone = Literal["below limit", "between", "above target"]
SAMPLING = Sampling()
_DRAWS = Draws(SAMPLING.seed, range(SAMPLING.replicates))
# A stock that is stated to be at a level is solved for only to rounding, and is not below it.
ROUNDING = 1e-4
_NO_SPREAD = 1e-3
_MANY = 0.1  # of the replicates


@dataclass(frozen=True)
class Depletion:
    """Shares of the unfished level, by replicate."""

    biomass: Array  # (years, R)
    eggs: Array | None  # (R,) in the last year, as are the parts; some models have none
    parts: dict[tuple[str, str], Array]  # by kind and name
    falls_short: bool  # of the recorded harvests, in many replicates
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Optima:
    status: Status
    msy_t: Interval
    biomass: dict[str, Array]  # (R,) of unfished, at "MSY" and any "MEY"


@dataclass(frozen=True)
class Position:
    """Of the whole stock, or of a region or species. Chances mean little without known errors."""

    kind: str
    name: str
    biomass: Interval
    chance_below_target: float
    chance_below_limit: float

    @property
    def zone(self) -> Zone:
        if self.chance_below_limit > 0.5:
            return "below limit"
        return "between" if self.chance_below_target > 0.5 else "above target"


@dataclass(frozen=True)
class Standing:
    years: range
    biomass: tuple[Interval, ...]  # of unfished, by year
    eggs: Interval | None
    target: Interval  # of unfished, as is the limit
    limit: Interval
    whole: Position
    parts: tuple[Position, ...]  # the lowest first
    has_errors: bool
    falls_short: bool
    optima: Optima | None
    warnings: tuple[str, ...]


@remembered(4)
def depletion_of(fishery: Fishery) -> Depletion:
    model = build_model(fishery, _DRAWS)
    past = run_history(fishery, model)
    parts = _by_species(fishery, model, past.last_year)
    if len(fishery.regions) > 1:
        ratios = zip(fishery.regions, model.biomass_ratio_by_region(past.last_year), strict=True)
        parts |= {("region", region.name): ratio for region, ratio in ratios}
    harvest_t = past.series["harvest_t"]
    return Depletion(
        biomass=past.series["biomass_ratio"],
        eggs=past.series["egg_ratio"][-1] if "egg_ratio" in past.series else None,
        parts=parts,
        falls_short=bool(shortfall_warnings(fishery, np.quantile(harvest_t, [_MANY], axis=1).T)),
        warnings=(*scale_warnings(fishery), *shortfall_warnings(fishery, harvest_t)),
    )


def _by_species(fishery: Fishery, model: Model, year: Year) -> dict[tuple[str, str], Array]:
    """Each species, and the one stock of a species in a region that is lowest of all."""
    names = [one.name for one in getattr(fishery.operating_model, "species", ())]
    if len(names) < 2 or not isinstance(model, Community):
        return {}
    unfished = model.take(model.start(), np.zeros(12), np.zeros_like(model.unfished_biomass_kg))
    now, before = model.biomass_by_species(year), model.biomass_by_species(unfished)
    parts = {
        ("species", name): now[k].sum(axis=0) / before[k].sum(axis=0)
        for k, name in enumerate(names)
        if model.r0[k].any()
    }
    stocks = {
        f"{name} in {region.name}": now[k, p] / before[k, p]
        for k, name in enumerate(names)
        for p, region in enumerate(fishery.regions)
        if model.r0[k, p].any()
    }
    if len(fishery.regions) > 1:
        lowest = min(stocks, key=lambda name: float(np.median(stocks[name])))
        parts["stock", lowest] = stocks[lowest]
    return parts


def optima_of(fishery: Fishery, with_mey: bool = False) -> Optima:
    """MEY is that of the present fleet."""
    basis = equilibria(fishery, _DRAWS)
    years = {"MSY": basis.at_msy}
    if with_mey:
        years["MEY"] = basis.targets(fishery.status_quo)["mey"]
    model = basis.model
    return Optima(
        status_against_msy(basis),
        interval(basis.at_msy.harvest_kg.sum(axis=0) / 1000),
        {name: model.biomass_kg(year) / model.unfished_biomass_kg for name, year in years.items()},
    )


def size_has_an_error(fishery: Fishery) -> bool:
    """Without one, doubt about the biology gives a narrow range that only looks like certainty."""
    scale = fishery.scale
    if fishery.fit or scale.depletion:
        return bool(fishery.fit or scale.lowest)
    if isinstance(stated := fishery.operating_model, Travelling):
        return any(region.recruits and region.recruits.log_r0.se for region in stated.regions)
    return bool(scale.r0_cv) or "log_r0" in fishery.uncertainty.parameters


def standing_of(
    fishery: Fishery, levels: Levels, depletion: Depletion, optima: Optima | None
) -> Standing:
    """Each replicate is judged by its own MSY or MEY, and each part by the whole stock's levels."""

    def share_at(level: Level) -> Array:
        if level.of == "unfished":
            return np.array([level.times])
        assert optima
        return level.times * optima.biomass[level.of]

    def position(kind: str, name: str, biomass: Array) -> Position:
        below = (float(np.mean(biomass < level - ROUNDING)) for level in (target, limit))
        return Position(kind, name, interval(biomass), *below)

    target, limit = share_at(levels.target), share_at(levels.limit)
    high, low = interval(target), interval(limit)
    if high.estimate > 1 + ROUNDING:
        cause = f"is {high.estimate:.0%} of unfished for this stock, and so cannot be held"
        raise InputError("The target and limit", {"target": cause})
    if low.estimate >= high.estimate:
        cause = f"must be below the target, but is {low.estimate:.0%} against {high.estimate:.0%}"
        raise InputError("The target and limit", {"limit": f"{cause} of unfished"})

    whole = position("whole", fishery.name, depletion.biomass[-1])
    parts = (position(*key, biomass) for key, biomass in depletion.parts.items())
    has_spread = whole.biomass.upper - whole.biomass.lower > _NO_SPREAD
    return Standing(
        years=fishery.history.years,
        biomass=intervals(depletion.biomass),
        eggs=None if depletion.eggs is None else interval(depletion.eggs),
        target=high,
        limit=low,
        whole=whole,
        parts=tuple(sorted(parts, key=lambda part: part.biomass.estimate)),
        has_errors=has_spread and size_has_an_error(fishery),
        falls_short=depletion.falls_short,
        optima=optima,
        warnings=depletion.warnings,
    )
