"""Applying a rule to real indicators."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fishind_app.errors import InputError
from fishind_app.mse.rules.deciding import decide
from fishind_app.mse.rules.observed import CATCH, INDICATORS, TAKEN, Observed, of_species
from fishind_app.mse.rules.rule import IN_ITS_UNIT, Rule, WithTargets
from fishind_app.units import spans

Yearly = Mapping[int, float]

# Above these, a percentage has surely been typed. A strong cohort can put survival well over 1.
SHARES = {"biomass": 2, "survival": 5}
_FAR_FROM_TARGET = 3
_MOST_YEARS = 500
_OF_A_SPECIES = ("fishing_mortality", "biomass_over_msy", "f_mey")


def by_species(needs: Sequence[str]) -> tuple[str, ...]:
    """Those of a rule's needs that can be given for each species, with the catch to weight them."""
    own = [name for name in _OF_A_SPECIES if name in needs]
    return (*own, CATCH) if own else ()


def indicator_label(indicator: str, unit: str = IN_ITS_UNIT) -> str:
    name, _, species = indicator.partition(":")
    label = "Catch" if name == CATCH else INDICATORS.get(name, name).replace(IN_ITS_UNIT, unit)
    return f"{species}: {label}" if species else label


@dataclass(frozen=True)
class Decision:
    rule: Rule
    seen: Observed
    limit: float
    steps: tuple[str, ...]
    warnings: tuple[str, ...]


def apply_rule(
    rule: Rule, indicators: Mapping[str, Yearly], current: float, standing: float | None = None
) -> Decision:
    """`standing` is the last limit above zero, for a fishery that is closed.

    Indicators of several species are named by `of_species`. One with no values is left out.
    """
    if "true_msy_effort" in rule.needs:
        raise InputError("This rule is a yardstick for simulations: it needs the true stock.")
    if not 0 <= current <= 1e9:
        raise InputError("The decision", {"current": "must be a number, and not negative"})
    if not current and not (standing and 0 < standing <= 1e9):
        raise InputError("The decision", {"standing": "is needed, since the fishery is closed"})
    names = _names(rule, indicators)
    if problems := dict(_problems(rule, names, indicators)):
        raise InputError("The indicators", problems)

    known = [year for name in names for year in indicators[name]] or [0]
    years = range(min(known), max(known) + 1)
    if len(years) > _MOST_YEARS:
        raise InputError(f"The indicators run from {years[0]} to {years[-1]}. Check their years.")
    series = {n: np.array([[indicators[n].get(y, np.nan)] for y in years]) for n in names}
    limits = (np.array([value], dtype=float) for value in (current, current or standing))
    seen = Observed(series, years[-1], *limits)
    advice = decide(rule, seen)
    steps = list(advice.steps())
    if rule.interval_years > 1:
        steps.append(f"It stands for {rule.interval_years} years, until the next decision.")
    if rule.lag_years:
        steps.append("Its data lag is for simulations. The latest values given are used here.")
    warnings = (*rule.doubts(seen), *_warnings(rule, seen, indicators))
    if advice.limit[0] > 2 * seen.standing[0]:
        warnings += ("The limit more than doubles. Check the inputs, and consider a largest rise.",)
    return Decision(rule, seen, float(advice.limit[0]), tuple(steps), warnings)


def _names(rule: Rule, indicators: Mapping[str, Yearly]) -> list[str]:
    """Of the series that the decision needs."""
    own = by_species(rule.needs)
    given = (name.partition(":") for name, values in indicators.items() if values)
    if not (species := dict.fromkeys(one for name, _, one in given if one and name in own)):
        return list(rule.needs)
    of_all = [name for name in rule.needs if name not in own]
    return [*(of_species(name, one) for one in species for name in own), *of_all]


def _problems(
    rule: Rule, names: Sequence[str], indicators: Mapping[str, Yearly]
) -> Iterator[tuple[str, str]]:
    for name in rule.needs:
        if name not in names and indicators.get(name):
            yield name, "is given both for the whole stock and by species"
    latest = {n: indicators[n][max(indicators[n])] for n in names if indicators.get(n)}
    catches = [name for name in names if name.partition(":")[0] == CATCH]
    if catches and all(latest.get(name) == 0 for name in catches):
        yield catches[0], "must be above zero for at least one species"
    if latest.get(TAKEN) == 0:
        yield TAKEN, "must be the last that was above zero"
    for name in names:
        values = np.array(list(indicators.get(name, {}).values()), dtype=float)
        if not len(values):
            yield name, "needs a value"
        elif not np.all(np.isfinite(values) & (values >= 0)):
            yield name, "must be numbers, and not negative"
        elif values.max() > SHARES.get(name, np.inf):
            yield name, "must be a share, such as 0.45, and not a percentage"


def _warnings(rule: Rule, seen: Observed, indicators: Mapping[str, Yearly]) -> Iterator[str]:
    for name in seen.series:
        label, years = f"“{indicator_label(name, rule.unit)}”", sorted(indicators[name])
        used = years[-getattr(rule, "years_averaged", 1) :]
        if years[-1] < seen.last_year:
            yield f"{label} ends in {years[-1]}, before the other indicator does."
        if used[-1] - used[0] >= len(used):
            yield f"{label} has a gap, so its average is of {spans(used)}."
        if isinstance(rule, WithTargets) and name in rule.target_options:
            ratio = rule.ratio(seen, name)[0]
            if not 1 / _FAR_FROM_TARGET < ratio < _FAR_FROM_TARGET:
                yield (
                    f"{label} is {ratio:.3g} times its target. Check that they have the same unit."
                )
            is_typed = getattr(rule, rule.target_options[name]) is not None
            wanted = range(rule.baseline_from or 0, (rule.baseline_to or years[-1]) + 1)
            if not is_typed and (lacking := [y for y in wanted if y not in years]):
                yield f"{label} has no value for {spans(lacking)}, so its baseline is the rest."
