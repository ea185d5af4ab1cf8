"""Stocks to fit: the real ones, set up as their expected answers state, and a simulated one."""

import json

import numpy as np
import pandas as pd

from fishind_app.assessment.fitting.observations import WHOLE_YEAR, Index, StockData
from fishind_app.assessment.fitting.problem import make_problem
from fishind_app.assessment.fitting.setup import Setup
from fishind_app.fishery.basis import Basis
from fishind_app.months import MONTHS

NO_BIOLOGY = Basis(first_month="Jan", effort_pattern=dict.fromkeys(MONTHS, 1))
# The curves behind the table at age in the expected answers, which a test compares them with.
PINK_LING = {
    "natural_mortality": 0.225, "steepness": 0.75, "max_age": 20, "max_length_mm": 1034,
    "growth_k": 0.2, "growth_t0": -3.139, "max_weight_g": 0.0029 * 103.4**3.139, "weight_b": 3.139,
    "maturity_a50": 5, "maturity_spread": 2.5, "fleet_a50": 3.5, "fleet_spread": 1,
}  # fmt: skip


def answers(realdata, name):
    return json.loads((realdata / "expected" / f"{name}.json").read_text())["fits"]


def annual_stock(years, catch_t, index, name=""):
    years, index = np.asarray(years), np.asarray(index, dtype=float)
    seen = np.isfinite(index)
    source = Index(
        key=f"index{name}",
        name=f"CPUE {name}".strip(),
        measures="fleet",
        year=years[seen],
        month=np.full(seen.sum(), WHOLE_YEAR),
        value=index[seen],
        log_se=np.zeros(seen.sum()),
    )
    return StockData(name, int(years[0]), np.outer(catch_t, np.full(12, 1000 / 12)), (source,))


def real_stock(realdata, name):
    if (path := realdata / f"{name}_catch_cpue.csv").exists():
        table = pd.read_csv(path)
        return annual_stock(table["year"], table["catch"], table["cpue"])
    table = pd.read_csv(realdata / "polacheck_three_stocks.csv").query("stock == @name")
    return annual_stock(table["timeC"], table["obsC"], table["obsI"])


def problem_of(model, *stocks, fixed=None, basis=NO_BIOLOGY, **setup):
    given = {key: {"value": value, "estimate": False} for key, value in (fixed or {}).items()}
    setup["parameters"] = given | setup.get("parameters", {})
    return make_problem(Setup(model=model, **setup), basis, stocks)


def schaefer_stock(r=0.4, k_t=4000, sd=0.1, name="", rates=(0.02, 0.3, 0.35, 0.08, 0.1)):
    """Simulated: 30 years, at harvest rates that pass through `rates`."""
    rng, biomass, catch = np.random.default_rng(k_t), [k_t], []
    for rate in np.interp(range(30), np.linspace(0, 29, len(rates)), rates):
        catch.append(rate * biomass[-1])
        biomass.append(biomass[-1] * (1 + r * (1 - biomass[-1] / k_t) - rate))
    index = np.array(biomass[:-1]) * rng.lognormal(-7, sd, 30)
    return annual_stock(range(1990, 2020), catch, index, name)


def as_csv(stock):
    columns = {"year": stock.years, "catch_t": stock.catch_kg.sum(axis=1) / 1000}
    return pd.DataFrame(columns | {"cpue": stock.indices[0].value}).to_csv(index=False)
