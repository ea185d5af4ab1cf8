"""Applying a rule to real indicators."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from fishind_app.errors import InputError
from fishind_app.mse.rules.deciding import decide
from fishind_app.mse.rules.observed import INDICATORS, Observed
from fishind_app.mse.rules.rule import Rule, WithTargets
from fishind_app.units import spans

Yearly = Mapping[int, float]

_SHARES = {"biomass": 2, "survival": 2}  # above these, a percentage has surely been typed
_FAR_FROM_TARGET = 3
_MOST_YEARS = 500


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
    """`standing` is the last limit above zero, for a fishery that is closed."""
    if "true_msy_effort" in rule.needs:
        raise InputError("This rule is a reference for simulations: it needs the true stock.")
    if not 0 <= current <= 1e9:
        raise InputError("The decision", {"current": "must be a number, and not negative"})
    if not current and not (standing and 0 < standing <= 1e9):
        raise InputError("The decision", {"standing": "is needed, since the fishery is closed"})
    if problems := dict(_problems(rule, indicators)):
        raise InputError("The indicators", problems)

    known = [year for name in rule.needs for year in indicators[name]] or [0]
    years = range(min(known), max(known) + 1)
    if len(years) > _MOST_YEARS:
        raise InputError(f"The indicators run from {years[0]} to {years[-1]}. Check their years.")
    series = {n: np.array([[indicators[n].get(y, np.nan)] for y in years]) for n in rule.needs}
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


def _problems(rule: Rule, indicators: Mapping[str, Yearly]) -> Iterator[tuple[str, str]]:
    for name in rule.needs:
        values = np.array(list(indicators.get(name, {}).values()), dtype=float)
        if not len(values):
            yield name, "needs a value"
        elif not np.all(np.isfinite(values) & (values >= 0)):
            yield name, "must be numbers, and not negative"
        elif values.max() > _SHARES.get(name, np.inf):
            yield name, "must be a share, such as 0.45, and not a percentage"


def _warnings(rule: Rule, seen: Observed, indicators: Mapping[str, Yearly]) -> Iterator[str]:
    for name in rule.needs:
        label, years = f"“{INDICATORS[name]}”", sorted(indicators[name])
        used = years[-getattr(rule, "years_averaged", 1) :]
        if years[-1] < seen.last_year:
            yield f"{label} ends in {years[-1]}, before the other indicator does."
        if used[-1] - used[0] >= len(used):
            yield f"{label} has a gap, so its average is of {spans(used)}."
        if isinstance(rule, WithTargets):
            ratio = rule.ratio(seen, name)[0]
            if not 1 / _FAR_FROM_TARGET < ratio < _FAR_FROM_TARGET:
                yield (
                    f"{label} is {ratio:.3g} times its target. Check that they have the same unit."
                )
            is_typed = getattr(rule, rule.target_options[name]) is not None
            wanted = range(rule.baseline_from or 0, (rule.baseline_to or years[-1]) + 1)
            if not is_typed and (lacking := [y for y in wanted if y not in years]):
                yield f"{label} has no value for {spans(lacking)}, so its baseline is the rest."
