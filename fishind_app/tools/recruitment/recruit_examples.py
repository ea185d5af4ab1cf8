"""Simulated stocks, with the published values for brown tiger prawns (Die et al. 2001)."""

import numpy as np
import pandas as pd

from fishind_app.fishery.options import read_options
from fishind_app.indicators.recruitment.annual import Parameters, equilibrium
from fishind_app.indicators.recruitment.cohorts import WEEKS
from fishind_app.indicators.recruitment.effort import fishing_power
from fishind_app.indicators.recruitment.simulated_stock import simulate_weeks, simulate_years
from fishind_app.paths import published_path
from fishind_app.tools.recruitment.cohorts_options import Options
from fishind_app.tools.tool import Example, table_of

_YEARS, _BASE_YEAR, _CREEP = np.arange(1991, 2021), 2020, 0.03
_EFFORT = np.interp(_YEARS, [1991, 2003, 2020], [2500, 19000, 8500]).round(-1)
_ASSUMED = "The years, effort, creep and noise are assumed."
_CREEP_VALUES = {"creep": f"{100 * _CREEP:g}", "base_year": str(_BASE_YEAR)}


def published_model(series: str) -> tuple[Parameters, float]:
    """With its catchability."""
    table = pd.read_csv(published_path("tiger_prawn_annual_model.csv"))
    row = table.set_index("series").loc[series]
    return Parameters(*row[list(Parameters._fields)]), row["catchability"]


def weekly_example() -> Example:
    p, catchability = published_model("Brown")
    values = _CREEP_VALUES | {
        "catchability": f"{catchability:f}",
        "mortality": "0.045",
        "recruiting": "20, 22, 15, 12, 6, 3, 2, 2, 2, 3, 5, 8",
        "spawning": "0.5, 0.5, 0.4, 0.4, 0.4, 0.4, 0.6, 0.8, 0.8, 0.8, 0.6, 0.5",
        "linf": "44.8, 37.5",
        "growth_rate": "0.041, 0.034",
        "recruit_length": "28, 26",
        "weight_a": "0.00373, 0.00207",
        "weight_b": "2.574, 2.764",
    }
    options, random = read_options(Options, values), np.random.default_rng(1)
    season = np.interp(np.arange(WEEKS), [11, 16, 34, 47], [0, 1, 1.4, 0])
    effort = np.outer(_EFFORT, season / season.sum()).round()
    fishing = catchability * effort * options.power(_YEARS)[:, None]
    errors = random.normal(0, 0.15, len(_YEARS))
    truth = simulate_weeks(p, options.biology("Jan", True), fishing, errors, 430)
    frame = pd.DataFrame({
        "year": np.repeat(_YEARS, WEEKS),
        "week": np.tile(np.arange(1, WEEKS + 1), len(_YEARS)),
        "catch": (truth.catch * random.gamma(16, 1 / 16, effort.shape)).round(3).ravel(),
        "effort": effort.ravel(),
    })  # fmt: skip
    return Example(
        "simulated",
        "Growth, mortality and catchability are those of brown tiger prawns (Die et al. 2001). "
        f"The monthly patterns are invented. {_ASSUMED}",
        {"catches": table_of(frame, "Weekly catches", "catches", catch="t", effort="days")},
        values,
        {"recruits": truth.recruits, "spawners": truth.spawners},
    )


def _yearly_example(values: dict[str, str]) -> Example:
    p, catchability = published_model("Brown")
    fishing = catchability * _EFFORT * fishing_power(_YEARS, _BASE_YEAR, _CREEP)
    errors = np.random.default_rng(1).normal(0, [0.15, 0.03, 0.03], (len(_YEARS), 3))
    series = simulate_years(
        p, _YEARS.astype(float), fishing, errors, float(equilibrium(p, 0.0).spawners)
    )
    frame = pd.DataFrame({
        "year": _YEARS, "spawners": series.spawners, "recruits": series.recruits,
        "catch": series.catch, "effort": _EFFORT,
    }).round(2)  # fmt: skip
    return Example(
        "simulated",
        "It follows the annual model of brown tiger prawns (Die et al. 2001), with spawners and "
        f"recruits in millions. {_ASSUMED}",
        {"recruits": table_of(frame, "Tiger prawns", "recruits", catch="t", effort="days")},
        values,
        (p, catchability),
    )


def curve_example() -> Example:
    return _yearly_example({"lag": "1"})


def annual_example() -> Example:
    return _yearly_example(_CREEP_VALUES | {"catchability": f"{published_model('Brown')[1]:f}"})
