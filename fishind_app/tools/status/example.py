"""Simulated ages, for the examples of `catch-curve` and `age-sampling`."""

from dataclasses import dataclass

import pandas as pd

from fishind_app.engine.arrays import Array
from fishind_app.fishery.options import read_options
from fishind_app.indicators.status.curve import expected_shares
from fishind_app.indicators.status.equilibrium import ratios
from fishind_app.indicators.status.simulation import simulate_ages
from fishind_app.paths import published_path
from fishind_app.tools.status.options import Assumed
from fishind_app.tools.tool import Example, table_of

_F, _DAYS, _FISH, _CORRELATION = 0.28, 20, 25, 0.04


@dataclass(frozen=True)
class Truth:
    f: float
    biomass: float
    eggs: float
    shares: Array  # (A,) of the catch
    correlation: float


def published_biology(species: str) -> dict[str, str]:
    """O'Neill et al. (2011, Tables 10 and 26), as options would be typed."""
    table = pd.read_csv(published_path("red_snapper_biology.csv"), index_col=0)
    row = table.loc[species]
    values = {
        "natural_mortality": row["m_per_yr"],
        "vulnerable_a50": row["a50_yr"],
        "vulnerable_a95": row["a50_yr"] + row["a95_diff_yr"],
        "compensation": row["r_max"],
        "mature_a50": row["maturity_a50_yr"],
        "mature_a95": row["maturity_a95_yr"],
        "growth_k": row["female_k_per_yr"],
        "growth_t0": row["female_t0_yr"],
        "weight_b": row["lw_b"],
        "male_k": row["male_k_per_yr"],
        "male_t0": row["male_t0_yr"],
        "male_length": row["male_linf_cm"] / row["female_linf_cm"],
    }
    return {name: f"{value:.5g}" for name, value in values.items()}


def simulated_ages() -> Example:
    values = published_biology("red_emperor")
    biology = read_options(Assumed, values).biology(40)
    shares, left = expected_shares(biology, _F)[:, 0], ratios(biology, _F)
    frame = simulate_ages(
        shares, range(2004, 2021, 4), days=_DAYS, fish=_FISH, correlation=_CORRELATION, seed=1
    )
    return Example(
        "simulated",
        f"Five surveys of {_DAYS} days and about {_DAYS * _FISH} fish, under a steady F of "
        f"{_F}, with the biology of red emperor (O’Neill et al. 2011).",
        {"ages": table_of(frame, "Simulated ages", "ages")},
        values,
        Truth(_F, float(left.biomass[0]), float(left.eggs[0]), shares, _CORRELATION),
    )
