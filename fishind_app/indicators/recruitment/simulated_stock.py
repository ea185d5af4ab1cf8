"""Series with a known truth, for examples."""

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.indicators.recruitment import annual, cohorts
from fishind_app.indicators.recruitment.annual_fit import Series


def simulate_years(
    p: annual.Parameters, years: Array, fishing: Array, errors: Array, spawners: float
) -> Series:
    """`errors` are (years, 3), on the logs of recruits, spawners and catch."""
    rows = []
    for mortality, factors in zip(fishing, np.exp(errors), strict=True):
        recruits = annual.recruits_from(p, spawners) * factors[0]
        spawners = annual.spawners_from(p, recruits, mortality) * factors[1]
        rows.append((spawners, recruits, annual.catch_from(p, recruits, mortality) * factors[2]))
    by_year = np.transpose(rows)
    return Series(years, by_year[0], by_year[1], by_year[2], fishing)


def simulate_weeks(
    p: annual.Parameters, biology: cohorts.Biology, fishing: Array, errors: Array, recruits: float
) -> annual.State:
    """Only the first of the annual equations is used. `fishing` and the catch are (years, 52)."""
    survivors, rows = recruits * cohorts.steady_survivors(fishing[0], biology), []
    for mortality, error in zip(fishing, errors, strict=True):
        fished = cohorts.fish_year(survivors, recruits, mortality, biology)
        survivors, spawners = fished.survivors, cohorts.spawners_of(fished, biology)
        rows.append((spawners, recruits, mortality * fished.weight))
        recruits = float(annual.recruits_from(p, spawners) * np.exp(error))
    return annual.State(*map(np.array, zip(*rows, strict=True)))
