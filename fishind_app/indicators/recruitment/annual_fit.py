"""Fitting the annual model, and how its answer depends on each year and on the creep."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize_scalar

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.indicators.recruitment.annual import Parameters
from fishind_app.indicators.recruitment.autoregression import Line, fit_line

LEAST_YEARS = 6

Points = tuple[Array, Array, Array]  # years, x and y


@dataclass(frozen=True)
class Series:
    """By rising year, with NaN for what is unknown. A year's spawners come from its recruits."""

    years: Array
    spawners: Array
    recruits: Array
    catch: Array
    fishing: Array

    @property
    def parents(self) -> Array:
        """The spawners of the year before."""
        follows = np.diff(self.years, prepend=-np.inf) == 1
        return np.where(follows, np.roll(self.spawners, 1), np.nan)

    def points(self) -> dict[str, Points]:
        """Each equation as a straight line, in the years that have what it needs."""
        with np.errstate(divide="ignore", invalid="ignore"):
            lines = {
                "recruits": (self.parents, np.log(self.recruits / self.parents)),
                "spawners": (self.fishing, np.log(self.spawners / self.recruits)),
                "catch": (self.fishing, np.log(self.catch / self.recruits / self.fishing)),
            }
        usable = {name: np.isfinite(x + y) for name, (x, y) in lines.items()}
        return {
            name: (self.years[usable[name]], x[usable[name]], y[usable[name]])
            for name, (x, y) in lines.items()
        }


def fit_annual(series: Series) -> dict[str, Line]:
    needs = {
        "recruits": ("recruits, and spawners in the year before", "Spawners are"),
        "spawners": ("spawners, recruits and effort", "Effort is"),
        "catch": ("catch, recruits and effort", "Effort is"),
    }
    points = series.points()
    for name, (years, x, _) in points.items():
        if len(years) < LEAST_YEARS:
            raise InputError(
                f"The annual model needs at least {LEAST_YEARS} years with {needs[name][0]}. "
                f"The table has {len(years)}."
            )
        if not _varies(x):
            raise InputError(f"{needs[name][1]} the same in every year, so no slope can be fitted.")
    return {name: fit_line(*line) for name, line in points.items()}


def _varies(values: Array) -> bool:
    return bool(np.ptp(values) > 1e-6 * np.abs(values).max())


def _parameters(coefficients: list[Array]) -> Parameters:
    return Parameters(*(v for level, slope in coefficients for v in (np.exp(level), -slope)))


def parameters_of(lines: dict[str, Line]) -> Parameters:
    return _parameters([line.coefficients for line in lines.values()])


def draw_parameters(lines: dict[str, Line], count: int, random: np.random.Generator) -> Parameters:
    """The three equations' errors are taken to be independent."""
    return _parameters([line.draws(count, random) for line in lines.values()])


def jackknife(series: Series, lines: dict[str, Line]) -> Parameters:
    """The first equation refitted without each of its years in turn, as arrays by that year."""
    years, x, y = series.points()["recruits"]
    refits = [
        fit_line(years[kept], x[kept], y[kept]).coefficients
        if _varies(x[kept])
        else np.full(2, np.nan)
        for kept in ~np.eye(len(years), dtype=bool)
    ]
    return _parameters([np.transpose(refits), *(lines[n].coefficients for n in list(lines)[1:])])


def with_other_fishing(series: Series, fishing: Array) -> Series:
    """The indices that the same catches would have implied, had fishing been this instead.

    It stands in for repeating the cohort analysis. Catch a recruit is fitted as F / (1 + kF),
    and spawners as a power of 1 + kF. The model's own exponentials bend too soon for this.
    """
    _, (_, spawning_at, spawning), (_, catching_at, catching) = series.points().values()
    scale = catching_at.mean()

    def misfit(log_k: float) -> float:
        return float(np.var(catching + np.log1p(np.exp(log_k) * catching_at / scale)))

    k = np.exp(minimize_scalar(misfit, bounds=(-7, 7)).x) / scale
    power = np.polyfit(np.log1p(k * spawning_at), spawning, 1)[0]
    thinning = (1 + k * fishing) / (1 + k * series.fishing)
    ratio = np.divide(series.fishing, fishing, out=np.ones_like(fishing), where=fishing != 0)
    more = ratio * thinning
    spawners = series.spawners * more * thinning**power
    return replace(series, spawners=spawners, recruits=series.recruits * more, fishing=fishing)


def recent_mean(years: Array, values: Array, count: int) -> float:
    """Of the values that are known in the last `count` years."""
    recent = values[(years > years[-1] - count) & np.isfinite(values)]
    return float(recent.mean()) if len(recent) else np.nan
