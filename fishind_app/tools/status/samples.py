"""Each year's ages fitted by the catch curve, and what is doubtful about the fits."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.indicators.monitoring.effective import effective_per_day, effective_size
from fishind_app.indicators.status.biology import Biology
from fishind_app.indicators.status.curve import LEAST_F, MOST_F, Window, fit_curve
from fishind_app.indicators.status.equilibrium import ratios
from fishind_app.indicators.status.precision import FEWEST_DAYS, precision
from fishind_app.tools.ages.days import NO_DAY, Aged
from fishind_app.tools.ages.reading import NO_YEAR
from fishind_app.tools.status.options import Options
from fishind_app.units import number, spans

_FEWEST_FISH, _POOR_DISPERSION, _MANY_UNSEEN = 10, 4, 10

Interval = tuple[float, float, float]  # the estimate, and its lower and upper limits


@dataclass(frozen=True)
class Sample:
    year: int | None  # None if years are pooled or unknown
    at_age: Array  # (A, 1) on the biology's ages
    observed: Array  # (C,) by the window's classes
    fitted: Array  # (C,)
    days: int | None
    f: Interval
    biomass: Interval
    eggs: Interval
    dispersion: float
    effective_size: float
    effective_per_day: float


def window_of(aged: Aged, options: Options) -> Window:
    plus = aged.plus_group
    if options.last_age and (not plus or options.last_age < plus):
        return Window(options.first_age, options.last_age)
    if plus and plus <= options.first_age:
        raise InputError("The settings", {"first_age": f"must be below the plus group, {plus}+"})
    return Window(options.first_age, plus, bool(plus))


def fit_samples(
    aged: Aged, options: Options, biology: Biology, window: Window
) -> tuple[list[Sample], list[str]]:
    rows, max_age = aged.rows, len(biology.vulnerability) - 1
    if (oldest := rows["age"].max()) > max_age:
        raise InputError("The settings", {"max_age": f"is below the oldest fish’s age, {oldest}"})
    if options.sample_size:
        totals = rows.groupby("year")["count"].transform("sum")
        rows = rows.assign(count=rows["count"] * options.sample_size / totals)
    elif aged.shares:
        cause = f"is needed, because the table’s counts are {aged.shares} and not numbers of fish"
        raise InputError("The settings", {"sample_size": cause})
    fits = {
        year: _fit(int(year) or None, own, biology, window)
        for year, own in (rows.assign(year=NO_YEAR) if options.pool else rows).groupby("year")
    }
    why = f"fewer than {_FEWEST_FISH} fish of the ages fitted, or too few ages to slope"
    if not (samples := [sample for sample in fits.values() if sample]):
        raise InputError(
            f"Every sample has {why}. Pool the years, or fit more ages. If the counts are rates, "
            "give the number of fish aged each year."
        )
    failed = [year for year, sample in fits.items() if not sample]
    cautions = [f"Left out, with {why}: {spans(failed)}."] if failed else []
    return samples, cautions + _doubts(samples, biology, window)


def _fit(year: int | None, rows: pd.DataFrame, biology: Biology, window: Window) -> Sample | None:
    day, labels = pd.factorize(rows["day"])  # fish with no day are taken to share one
    by_day: Array = np.zeros((len(biology.vulnerability), len(labels)))
    np.add.at(by_day, (rows["age"].to_numpy(), day), rows["count"].to_numpy())
    at_age, by_day = by_day.sum(axis=1, keepdims=True), window.classes(by_day)
    observed = by_day.sum(axis=1)
    if observed.sum() < _FEWEST_FISH - 1e-9 or np.count_nonzero(observed) < 2:
        return None
    curve = fit_curve(at_age, biology, window)
    if not LEAST_F + 1e-6 < (f := float(curve.f[0])) < MOST_F - 1e-6:
        raise InputError(
            f"No F from {number(LEAST_F, 1)} to {MOST_F:g} explains the ages"
            f"{f' of {year}' if year else ''}. Check that the ages at 50% and 95% vulnerable, and "
            "M, suit this table."
        )
    found, fish = precision(by_day, curve), by_day.sum(axis=0)
    left = ratios(biology, f + found.margin * np.array([0, 1, -1]))
    size = float(np.minimum(effective_size(observed[:, None], curve.shares)[0], observed.sum()))
    has_days = NO_DAY not in labels
    return Sample(
        year=year,
        at_age=at_age,
        observed=observed,
        fitted=observed.sum() * curve.shares[:, 0],
        days=int(np.count_nonzero(fish)) if has_days else None,
        f=(f, f - found.margin, f + found.margin),
        biomass=tuple(left.biomass.tolist()),
        eggs=tuple(left.eggs.tolist()),
        dispersion=found.dispersion,
        effective_size=size,
        effective_per_day=effective_per_day(size, fish) if has_days else np.nan,
    )


def _doubts(samples: list[Sample], biology: Biology, window: Window) -> list[str]:
    checks = {
        "The fish are older than even an unfished stock’s would be{}, so F is below 0 and the "
        "stock is shown as unfished. The assumed M may be too high, or the vulnerable ages too "
        "young.":
            lambda s: s.f[0] < 0,
        "No stock with this biology could last under the F found{}. Either it is being fished out, "
        "or old fish escape the gear, or the assumed M or compensation is too low.":
            lambda s: s.biomass[0] == 0,
        "The ages stray far from the curve{}. The intervals allow for that if schooling is the "
        "cause, but not for the bias from a wrong vulnerability or uneven year classes.":
            lambda s: s.dispersion > _POOR_DISPERSION,
        "There are too few ages to tell whether the curve fits{}.":
            lambda s: np.isnan(s.dispersion),
        f"Sampling days are not all known, or are fewer than {FEWEST_DAYS}{{}}. If fish school by "
        "age, the intervals are too narrow.":
            lambda s: (s.days or 0) < FEWEST_DAYS,
    }  # fmt: skip
    cautions = []
    for words, applies in checks.items():
        if found := list(filter(applies, samples)):
            years = [sample.year for sample in found if sample.year]
            cautions.append(words.format(f" in {spans(years)}" if years else ""))
    return cautions + _on_the_ends(samples, biology, window)


def _on_the_ends(samples: list[Sample], biology: Biology, window: Window) -> list[str]:
    """Ages that are not in the table count as zeros, which is wrong if they were cut from it."""
    observed = np.sum([sample.observed for sample in samples], axis=0)
    fitted = np.sum([sample.fitted for sample in samples], axis=0)
    seen, cautions = np.flatnonzero(observed), []
    first, last = seen[0], seen[-1]
    many = max(_MANY_UNSEEN, 0.005 * observed.sum())
    if (unseen := fitted[:first].sum()) > many:
        cautions.append(
            f"No fish is younger than {window.first + first}, where the curve expects "
            f"{number(unseen, 2)}. If they were left out of the table, set the youngest age fitted."
        )
    if (unseen := fitted[last + 1 :].sum()) > many:
        cautions.append(
            f"No fish is older than {window.first + last}, where the curve expects "
            f"{number(unseen, 2)}. If that age is a plus group, or older fish were left out, F is "
            "too high: set the plus group or the oldest age fitted."
        )
    if not window.plus and biology.log_unfished[window.first + last, 0] < np.log(1e-5):
        cautions.append(
            f"Hardly any fish would reach age {window.first + last} under the assumed M, yet the "
            "table has it. If it is a code for an unknown age, leave it blank."
        )
    return cautions
