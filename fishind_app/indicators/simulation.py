"""Logbooks with a known truth, for the examples, the tests and the benchmarks.

The variances and the effects of gear are of the size that O'Neill and Leigh (2007, Table 1)
estimated for Queensland's prawn trawlers. Everything else is assumed.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from fishind_app.indicators import derived
from fishind_app.indicators.catch_rates.model import Model, suggested_model
from fishind_app.indicators.logbook import Logbook, as_logbook
from fishind_app.months import MONTHS
from fishind_app.tables.reading import Reading

_RESIDUAL_VARIANCE, _VESSEL_VARIANCE = 0.306, 0.0741
_SONAR, _QUAD_GEAR, _ENGINE = 0.073, 0.18, 0.141
_HOURS, _MOON = 0.9, -0.25
# How much better, on the log scale, a vessel that joins in the last year is than the first ones.
_NEWER_VESSELS = 0.3
_COLUMNS = {"date": "Date", "vessel": "Vessel", "area": "Area", "catch": "Catch", "effort": "Hours"}
_GEAR_TERMS = {"Sonar": "factor", "Nets": "factor", "Engine (hp)": "log"}


@dataclass(frozen=True)
class Simulated:
    logbook: Logbook
    index: dict[int, float]  # the truth, with a mean of 1
    power: dict[int, float]  # the truth, which is 1 in the first year

    @property
    def records(self) -> pd.DataFrame:
        """As a logbook file would have them."""
        return self.logbook.frame[[*_COLUMNS.values(), *_GEAR_TERMS]].rename(
            columns={"Catch": "Catch (kg)"}
        )


def simulate_logbook(
    abundance: Mapping[int, float],
    *,
    records: int,
    fleet: int,
    areas: int = 5,
    months: Sequence[str] = MONTHS,
    first_month: str = "Jan",
    kg_a_night: float = 300,
    zeros: float = 0,
    seed: int = 1,
) -> Simulated:
    """`abundance` is by the calendar year in which each fishing year starts.

    Each of the `fleet` licences changes vessel once, for a better one on average, and each
    vessel takes up sonar and quad gear in its own year. `zeros` is about the share of empty nights.
    """
    random, years = np.random.default_rng(seed), np.array(list(abundance))
    level = np.array(list(abundance.values())) / np.mean(list(abundance.values()))
    step, licence = random.integers(len(years), size=records), random.integers(fleet, size=records)
    progress = step / max(len(years) - 1, 1)

    replaced = random.uniform(0.1, 1.1, fleet)
    vessel = licence + fleet * (progress >= replaced[licence])
    joined = np.concatenate([np.zeros(fleet), replaced])
    skill = random.normal(_NEWER_VESSELS * joined, np.sqrt(_VESSEL_VARIANCE))
    sonar, quad = (progress >= random.uniform(low, 1, 2 * fleet)[vessel] for low in (0, 0.2))
    refitted = progress >= random.uniform(0, 1.5, 2 * fleet)[vessel]
    engine = np.round(
        random.lognormal(np.log(280) + 0.3 * joined, 0.15)[vessel] * (1 + 0.3 * refitted), -1
    )
    log_power = skill[vessel] + _SONAR * sonar + _QUAD_GEAR * quad + _ENGINE * np.log(engine / 280)

    month = random.choice([MONTHS.index(name) for name in months], records)
    calendar_year = years[step] + (month < MONTHS.index(first_month))
    first_day = (
        (12 * (calendar_year - 1970) + month).astype("datetime64[M]").astype("datetime64[D]")
    )
    dates = pd.Series((first_day + random.integers(28, size=records)).astype("datetime64[s]"))
    # The fleet drifts towards the better grounds, which a raw catch rate takes for more stock.
    area = np.minimum(areas * random.random(records) ** (1.2 - 0.5 * progress), areas - 1).astype(
        int
    )
    hours = np.round(random.uniform(5, 12, records), 1)
    log_mean = (
        np.log(kg_a_night * level[step])
        + log_power
        + np.linspace(-0.25, 0.25, areas)[area]
        + 0.2 * np.cos(2 * np.pi * (month - 2) / 12)
        + _HOURS * np.log(hours / 8.5)
        + _MOON * (derived.moon(dates).to_numpy() - 0.5)
    )
    catch = random.lognormal(log_mean - _RESIDUAL_VARIANCE / 2, np.sqrt(_RESIDUAL_VARIANCE))
    if zeros:  # fewer nights are empty in a good year, and the others are scaled to keep the mean
        chance = expit(np.log((1 - zeros) / zeros) + np.log(level[step]))
        catch *= (random.random(records) < chance) / chance

    def named(codes: np.ndarray, names: Sequence[str]) -> pd.Categorical:
        return pd.Categorical.from_codes(codes.astype(int), names)

    frame = pd.DataFrame(
        {
            "date": dates,
            "vessel": named(vessel, [f"Simulated {n + 1:03}" for n in range(2 * fleet)]),
            "area": named(area, [f"Area {n + 1}" for n in range(areas)]),
            "catch": np.round(catch, 1),
            "effort": hours,
            "Sonar": named(sonar, ["No", "Yes"]),
            "Nets": named(quad, ["Double", "Quad"]),
            "Engine (hp)": engine,
        }
    ).sort_values("date", kind="stable", ignore_index=True)
    frame.insert(0, "row", frame.index + 2)
    reading = Reading(kind="records", columns=_COLUMNS, units={"catch": "kg", "effort": "hours"})
    logbook = as_logbook(frame, reading, first_month=first_month, origin="simulated")
    power = np.bincount(step, np.exp(log_power)) / np.bincount(step)
    return Simulated(
        logbook,
        dict(zip(years.tolist(), level.tolist(), strict=True)),
        dict(zip(years.tolist(), (power / power[0]).tolist(), strict=True)),
    )


def example_model(logbook: Logbook) -> Model:
    """For a simulated logbook: the suggested model, with the moon and the gear."""
    model = suggested_model(logbook)
    moon = {logbook.roles[role]: "number" for role in ("moon", "moon_ahead")}
    terms = {**model.terms, **moon, **_GEAR_TERMS}
    return Model.parse(model.model_dump() | {"terms": terms, "power_terms": list(_GEAR_TERMS)}, "")
