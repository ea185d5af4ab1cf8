"""The worked decision that an example's Quota page opens on."""

from dataclasses import replace

import numpy as np

from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.mse.futures import draw_futures
from fishind_app.mse.limits import starting_limit
from fishind_app.mse.loop.kinds import closed_loop
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.rules.fields import rule_fields
from fishind_app.mse.rules.observed import CATCH, TAKEN, Observed, of_species
from fishind_app.mse.search.starting import BASELINE_YEARS, index_rule
from fishind_app.workspace import quota
from fishind_app.workspace.quota import QuotaCase

_LEAST_SHARE = 0.005  # of the catch, for a species to be listed
_BETWEEN = " | "


def illustration(blank: QuotaCase) -> dict[str, str]:
    """Settings for a simulation's first decision, with the point estimates seen without error."""
    if not blank.case.example or blank.case.problems:
        return {}
    try:
        return _illustration(blank)
    except InputError:  # such as a history too short for a baseline, which leaves the form blank
        return {}


def is_illustration(chosen: QuotaCase) -> bool:
    """Whether any indicator that the rule reads is still as the illustration gave it."""
    given = chosen.values.get(quota.ILLUSTRATED, "").split(_BETWEEN)
    typed = (n for n in chosen.indicators if not chosen.values.get(quota.TABLE + n))
    keys = [*(quota.TYPED + name for name in typed), *[quota.REFERENCE] * chosen.is_midterm]
    return any(f"{key}={chosen.values.get(key)}" in given for key in keys)


def _illustration(blank: QuotaCase) -> dict[str, str]:
    fishery, values = blank.case.fishery, {quota.SCENARIO: blank.scenario}
    if not (procedure := blank.scenarios.get(blank.scenario)):
        procedure = _untested(blank)
        values |= {key: text for key, text in rule_fields(procedure.rule, {}).items() if text}
    p = 0
    if blank.regions:
        values[quota.REGION] = blank.values.get(quota.REGION, blank.regions[0])
        p = blank.regions.index(values[quota.REGION])
    chosen = replace(blank, values=values)
    manager = closed_loop(draw_futures(fishery, POINT_ESTIMATES, 1), procedure).manager
    assert manager and procedure.rule
    seen, factor = _of_region(manager.seen(), p), chosen.part.factor if chosen.part else 1
    # Far enough back for any scenario's baseline, so that each can be tried on these values.
    rules = [p.rule for p in (procedure, *blank.scenarios.values())]
    first = min(getattr(rule, "baseline_from", None) or seen.last_year - 1 for rule in rules)
    typed = _typed(
        chosen, seen, max(seen.last_year + 1 - first, getattr(rules[0], "trend_years", 0)), factor
    )
    if midterm := procedure.rule.midterm:
        rates, year = _of_region(manager.seen(midterm), p), getattr(midterm, "baseline_from", 0)
        typed[quota.TYPED + "fishery"] = _written(rates.latest("fishery", 1))
        typed[quota.REFERENCE] = _written(rates.baseline("fishery", year, year))
    return (
        values
        | typed
        | {
            quota.CURRENT: f"{factor * starting_limit(fishery, procedure):.0f}",
            quota.YEAR: str(seen.last_year),
            quota.ILLUSTRATED: _BETWEEN.join(f"{key}={text}" for key, text in typed.items()),
        }
    )


def _of_region(seen: Observed, p: int) -> Observed:
    """With one replicate, the last axis is the regions that are managed alone."""
    series = {name: values[:, [p]] for name, values in seen.series.items()}
    return Observed(series, seen.last_year, seen.limit[[p]], seen.standing[[p]])


def _untested(blank: QuotaCase) -> Procedure:
    """For an example with no rule of its own. The page says that this one is untested."""
    fishery = blank.case.fishery
    baseline = fishery.history.years[-2 * BASELINE_YEARS :][:BASELINE_YEARS]
    return index_rule(fishery, "Illustration", baseline)


def _typed(chosen: QuotaCase, seen: Observed, years: int, factor: float) -> dict[str, str]:
    typed = {}
    for name in (name for name in chosen.indicators if name in seen.series):
        species = name.partition(":")[2]
        if species and seen.mean(of_species(CATCH, species), 1)[0] < _LEAST_SHARE:
            continue
        if name == TAKEN:
            typed[name] = _written(factor * seen.latest(name, 1))
        elif species or not (chosen.species and of_species(name, chosen.species[0]) in seen.series):
            typed[name] = _written(seen.latest(name, years))
    return {quota.TYPED + name: text for name, text in typed.items()}


def _written(values: Array) -> str:
    return "; ".join(np.format_float_positional(v, 3, False, False, "-") for v in values.ravel())
