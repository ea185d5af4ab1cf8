"""Effective effort of tiger prawns."""

import pandas as pd

from fishind_app.indicators.recruitment.effort import fishing_power
from fishind_app.paths import published_path
from scripts.acceptance.rows import Row, Section


def section() -> Section:
    table = pd.read_csv(published_path("tiger_prawn_catch_effort.csv"))
    effort = table["effort"] * fishing_power(table["year"], 1993, 0.05)
    rows = []
    for name, column, computed, unit in (
        ("Effective effort", "effective_effort", effort, "day"),
        ("Effective catch rate", "effective_rate", 1000 * table["catch"] / effort, "kg a day"),
    ):
        worst = (computed - table[column]).abs().max()
        rows.append(Row(name, "14 values", f"all within {worst:.2f}", f"1 {unit}", worst <= 1))
    about = "Die et al. (2001, appendix 8, Table 2), with a creep of 5% a year from 1993."
    return Section("Effective effort", about, rows)
