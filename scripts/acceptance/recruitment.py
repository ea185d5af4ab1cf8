"""Reference points, status and forecasts for tiger prawns, and the cohort analysis's arithmetic."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishind_app.engine.production import SCHAEFER
from fishind_app.indicators.recruitment import cohorts, curves
from fishind_app.indicators.recruitment.annual import reference_points
from fishind_app.indicators.recruitment.annual_fit import recent_mean
from fishind_app.indicators.recruitment.effort import fishing_power
from fishind_app.paths import published_path
from fishind_app.tools.recruitment.recruit_examples import published_model
from scripts.acceptance.rows import Row, Section, near

_SPECIES = ("Brown", "Grooved")
# Each has its field, both species' published values, their tolerance, and the recomputed values.
_POINTS = {
    "MSY (t)": ("msy", (1900, 2200), 0.03, (1880.1, 2176.2)),
    "effort at MSY (days)": ("fishing_msy", (7300, 12800), 0.05, (7189, 12305)),
    "f0.9 (days)": ("fishing_90", (4900, 8300), 0.05, (4847, 8070)),
    "spawners at MSY (millions; a later fit)": ("spawners_msy", (25.0, 8.35), 0.05, None),
    "virgin spawners (millions; a later fit)": ("spawners_virgin", (48.2, 15.2), 0.1, None),
}
# Tables 8.3 and 8.4: K, q, MSY and its effort.
_REGIONS = {
    "Brown": {
        "Groote": (4330, 7.8e-5, 179, 1051),
        "Vanderlins": (7684, 5.9e-5, 317, 1409),
        "Mornington": (11801, 2.9e-5, 487, 2815),
    },
    "Grooved": {
        "Groote": (13744, 3.1e-5, 825, 3897),
        "Vanderlins": (7730, 4.2e-5, 464, 2825),
        "Albatross Bay": (2707, 6.8e-5, 162, 1755),
    },
}


def _reference_points() -> Iterator[Row]:
    for name, (field, published, within, recomputed) in _POINTS.items():
        for i, species in enumerate(_SPECIES):
            p, catchability = published_model(species)
            value = float(getattr(reference_points(p), field))
            value /= catchability if field.startswith("fishing") else 1
            yield near(f"{species}: {name}", published[i], value, within, relative=True)
            if recomputed:
                yield near(f"{species}: {name}, recomputed", recomputed[i], value, 0.001, True)


def _status() -> Iterator[Row]:
    table = pd.read_csv(published_path("tiger_prawn_catch_effort.csv"))
    for species, year, count, effort_msy, ratio in (
        ("Brown", 1998, 5, 7300, 1.19),
        ("Grooved", 1998, 5, 10100, 1.09),
        ("Brown", 1999, 1, 6999, 0.82),
        ("Grooved", 1999, 1, 10428, 1.07),
    ):
        rows = table[(table["series"] == species) & (table["year"] <= year)]
        years = rows["year"].to_numpy()
        effort = rows["effort"].to_numpy() * fishing_power(years, 1993, 0.05)
        when = f"{year - count + 1}–" * (count > 1) + str(year)
        name = f"{species}: {when} effort ÷ the printed effort at MSY"
        yield near(name, ratio, recent_mean(years, effort, count) / effort_msy, 0.01)
    for species, spawners, at_msy, ratio in (
        ("Brown", 15.8, 25, 0.63),
        ("Grooved", 6.8, 8.35, 0.81),
    ):
        yield near(
            f"{species}: 1999 spawners ÷ MSY’s, both printed", ratio, spawners / at_msy, 0.01
        )


def _forecasts() -> Iterator[Row]:
    """Table 8.1. The spawners of 1997/98 are those of 1998/99, less their printed change."""
    for species, printed, spawners, forecast in (
        ("Brown", (15.06, 0.01, 76.34, 1.74, 5.33), 15.8 / 0.975, 245),
        ("Grooved", (44.18, 0.05, 42.85, 1.75, 5.44), 6.8 / 1.26, 190),
    ):
        values, time = np.array(printed), np.array([1999.0 - 1970])
        given = curves.Conditions(np.array([spawners]), np.zeros(1), time, np.zeros((1, 0)))
        recruits = curves.predict("cyclical", values, given)[0]
        yield near(f"{species}: period of the cycle (years)", 3.6, curves.period(values), 0.05)
        yield near(f"{species}: 1999 recruits (millions; tuned)", forecast, recruits, 0.05, True)


def _regions() -> Iterator[Row]:
    for species, r, label, msy_within, effort_within in (
        ("Brown", 0.17, "", 0.035, 0.05),
        ("Brown", 0.165, " (tuned)", None, 0.015),
        ("Grooved", 0.24, "", None, 0.015),
    ):
        rates = np.linspace(0, r, 1001)
        yields = rates * SCHAEFER.balance(rates / r)
        for region, (k, q, msy, effort) in _REGIONS[species].items():
            name = f"{species}, {region}, r = {r}{label}"
            yield near(f"{name}: MSY (t)", msy, k * yields.max(), msy_within or 1, bool(msy_within))
            yield near(
                f"{name}: its effort", effort, rates[yields.argmax()] / q, effort_within, True
            )


def _cohorts() -> Iterator[Row]:
    flat = np.ones(cohorts.WEEKS)
    biology, fishing = cohorts.Biology(0.045, flat / cohorts.WEEKS, flat), 150 * 8.8e-5 * flat
    start = np.array([20.0])
    fished = cohorts.fish_year(start, 200, fishing, biology)
    found = cohorts.solve_year(start, 35.41536 * flat / cohorts.WEEKS, fishing, biology)
    yield near(
        "Synthetic cohorts: catch (millions)", 35.41536, np.sum(fishing * fished.alive), 1e-5
    )
    yield near("Synthetic cohorts: survivors (millions)", 63.85046, fished.survivors.sum(), 1e-5)
    yield near("Synthetic cohorts: recruits from that catch", 200, found.recruits, 1e-4)


def section() -> Section:
    about = (
        "Die et al. (2001), from their printed parameters: the series behind their fits are not "
        "printed. “Recomputed” and “synthetic” rows are set against separate arithmetic, and not "
        "against the report. “Tuned” rows rest on a reading chosen because it matches, and so are "
        "no validation: the cycle’s origin in 1970 with the spawners of 1997/98, and an r of 0.165 "
        "where 0.17 is printed. The synthetic year has even recruitment of 200 million, 20 million "
        "survivors at the start, and 150 days a week."
    )
    rows = [*_reference_points(), *_status(), *_forecasts(), *_regions(), *_cohorts()]
    return Section("Spawners and recruits", about, rows)
