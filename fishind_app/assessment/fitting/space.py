"""Between parameters and the vector that is searched.

The vector holds the estimated parameters, some as logs, and then recruitment in one of three forms:

- simplex: coordinates, which give deviations from the curve that sum to zero;
- deviations: those themselves, which several stocks can share;
- levels: ln(R / R0). The likelihood is that of free deviations. But under heavy recorded catches a
  change in one deviation grows from generation to generation, and a change in one level does not.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, TypeVar

import numpy as np

from fishind_app.assessment.fitting.setup import Setting
from fishind_app.assessment.models.kinds import DEVIATION, LEVEL
from fishind_app.assessment.models.structure import Parameter, Prior
from fishind_app.engine.arrays import Array
from fishind_app.engine.recruitment import simplex_deviations
from fishind_app.errors import InputError

Value = TypeVar("Value")
_MOST_COORDINATE = 7.0


@dataclass(frozen=True)
class Slot:
    """A parameter of one stock, or of all that are fitted together."""

    parameter: Parameter
    stock: str | None = None

    @property
    def key(self) -> str:
        return self.parameter.key if self.stock is None else f"{self.parameter.key}[{self.stock}]"

    @property
    def label(self) -> str:
        return self.parameter.label + ("" if self.stock is None else f": {self.stock}")

    def searched(self, value: Any) -> Any:
        return np.log(value) if self.parameter.log else value

    def natural(self, x: Any) -> Any:
        return np.exp(x) if self.parameter.log else x


@dataclass(frozen=True)
class Space:
    slots: tuple[Slot, ...]
    deviation_years: range
    form: Literal["simplex", "deviations", "levels"]

    @cached_property
    def free(self) -> tuple[Slot, ...]:
        return tuple(slot for slot in self.slots if slot.parameter.estimate)

    @cached_property
    def _basis(self) -> Array:
        n = len(self.deviation_years)
        return simplex_deviations(np.eye(n - 1)) if n and self.form == "simplex" else np.eye(n)

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        rows = [slot.searched(np.array(slot.parameter.bounds, float)) for slot in self.free]
        rows += [(-_MOST_COORDINATE, _MOST_COORDINATE)] * self._basis.shape[1]
        lower, upper = np.reshape(rows, (-1, 2)).T
        return lower, upper

    @cached_property
    def recruitment_keys(self) -> list[str]:
        prefix = LEVEL if self.form == "levels" else DEVIATION
        return [f"{prefix}{year}" for year in self.deviation_years]

    def values(self, x: Array) -> dict[str, Array]:
        """(R,) by slot, with each year's log recruitment."""
        fixed = {s.key: np.full(x.shape[1], s.parameter.value, float) for s in self.slots}
        free = {slot.key: slot.natural(row) for slot, row in zip(self.free, x, strict=False)}
        return fixed | free | dict(zip(self.recruitment_keys, self.log_recruitment(x), strict=True))

    def values_at(self, x: Array) -> dict[str, float]:
        """For one vector (d,)."""
        return {key: float(row[0]) for key, row in self.values(x[:, None]).items()}

    def log_recruitment(self, x: Array) -> Array:
        """(years, R) deviations or levels."""
        return self._basis @ x[len(self.free) :]

    def of_stock(self, values: Mapping[str, Value], stock: str) -> dict[str, Value]:
        own = {s.parameter.key: values[s.key] for s in self.slots if s.stock in (None, stock)}
        return own | {key: values[key] for key in self.recruitment_keys}

    def point(self, values: Mapping[str, float]) -> Array:
        """(d,) as near to `values` as the bounds allow. What they lack takes its usual start."""
        x = [slot.searched(values.get(slot.key, slot.parameter.value)) for slot in self.free]
        if wanted := [values.get(key, 0) for key in self.recruitment_keys]:
            x += list(np.linalg.lstsq(self._basis, wanted)[0])
        return np.clip(x, *self.bounds)

    def fixing(self, values: Mapping[str, float]) -> "Space":
        slots = tuple(
            replace(s, parameter=replace(s.parameter, estimate=False, value=values[s.key]))
            if s.key in values
            else s
            for s in self.slots
        )
        return replace(self, slots=slots)


def default_slots(
    by_stock: Mapping[str, Sequence[Parameter]], settings: Mapping[str, Setting]
) -> list[Slot]:
    """Every stock has the same parameters, though their starts and bounds may differ."""
    slots = []
    for group in zip(*by_stock.values(), strict=True):
        shared = settings.get(group[0].key, Setting()).shared
        if len(group) == 1 or (group[0].shared if shared is None else shared):
            low, high = min(p.bounds[0] for p in group), max(p.bounds[1] for p in group)
            slots.append(Slot(replace(group[0], bounds=(low, high))))
        else:
            slots += map(Slot, group, by_stock)
    return slots


def with_settings(slots: Sequence[Slot], settings: Mapping[str, Setting]) -> tuple[Slot, ...]:
    """A setting for a parameter holds for each stock that has none of its own."""
    chosen, problems = [], {}
    for slot in slots:
        setting = settings.get(slot.key) or settings.get(slot.parameter.key) or Setting()
        try:
            chosen.append(replace(slot, parameter=_set(slot.parameter, setting)))
        except ValueError as error:
            problems[slot.label] = str(error)
    if problems:
        raise InputError("The model cannot be fitted yet", problems)
    return tuple(chosen)


def _set(usual: Parameter, setting: Setting) -> Parameter:
    def chosen(name: str, otherwise: Any) -> Any:
        return otherwise if getattr(setting, name) is None else getattr(setting, name)

    estimate, value = chosen("estimate", usual.estimate), chosen("value", usual.value)
    least, most = usual.possible
    if estimate and not usual.estimable:
        raise ValueError("cannot be estimated")
    if value is None:
        raise ValueError("needs a value to start from" if estimate else "needs a value")
    if not least <= value <= most:
        raise ValueError(f"must be from {least:g} to {most:g}")
    stated = usual.from_fishery and setting.value is None
    if not estimate:
        idle = setting.model_dump(exclude={"estimate", "shared", "value"}).values()
        if any(given not in (None, "none") for given in idle):
            raise ValueError(
                "is fixed, so a prior or bound does nothing; estimate it or clear them"
            )
        return replace(usual, estimate=False, value=value, prior=None, from_fishery=stated)

    low, high = chosen("lower", usual.bounds[0]), chosen("upper", usual.bounds[1])
    if not least <= low < high <= most:
        raise ValueError(
            f"has bounds of {low:g} and {high:g}, which must rise, within {least:g} to {most:g}"
        )
    prior = _prior(usual.prior, setting, low)
    return replace(
        usual,
        estimate=True,
        value=min(max(value, low), high),
        bounds=(low, high),
        prior=prior,
        # On the scale of its prior, so that the posterior needs no Jacobian.
        log=prior.shape == "lognormal" if prior else usual.log,
        from_fishery=stated,
    )


def _prior(usual: Prior | None, setting: Setting, low: float) -> Prior | None:
    numbers = (setting.prior_centre, setting.prior_sd)
    shape = setting.prior or (usual.shape if usual else None)
    if shape == "none" or (shape is None and numbers == (None, None)):
        return None
    centre, sd = (
        own if own is not None else usual[i] if usual and usual.shape == shape else None
        for i, own in enumerate(numbers, start=1)
    )
    if shape is None or not isinstance(centre, int | float) or not isinstance(sd, int | float):
        raise ValueError("needs a shape, a centre and an SD for its prior")
    if shape == "lognormal" and min(centre, low) <= 0:
        raise ValueError("needs a centre and a lower bound above 0 for a lognormal prior")
    return Prior(shape, centre, sd)
