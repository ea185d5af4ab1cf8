"""Rules on fishing mortality from age samples (O'Neill et al. 2011, section 6.5 and Table 5)."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from fishind_app.engine.arrays import Array
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, fault
from fishind_app.mse.rules.observed import Observed
from fishind_app.mse.rules.rule import Advice, Rule, Sketch, across

_LEAST_F = 0.01  # a catch curve can give none, or less
_STEPS = (1.1, 1.0, 0.9, 0.5)


class _OnMortality(Rule):
    f_target: Number = option(..., "Target F (a year)", "Such as F at MEY.", gt=0, le=10)

    @abstractmethod
    def factor(self, f: Array, seen: Observed) -> tuple[Array, str]:
        """What multiplies the limit, and why in the first replicate."""

    def advise(self, seen: Observed) -> Advice:
        f = np.maximum(seen.mean("fishing_mortality", 1), _LEAST_F)
        factor, why = self.factor(f, seen)

        def steps() -> Iterator[str]:
            yield f"Fishing mortality is taken as {f[0]:.3g} a year. {why}"
            yield (
                f"That multiplies {self.amount(seen.standing)} by {factor[0]:.3f}, which gives "
                f"{self.amount(seen.standing * factor)}."
            )

        return Advice(seen.standing * factor, steps)

    def doubts(self, seen: Observed) -> list[str]:
        is_tiny = seen.mean("fishing_mortality", 1)[0] < _LEAST_F
        return [f"An F under {_LEAST_F} usually means that the assumed M is too high."] * bool(
            is_tiny
        )

    def sketch(self, seen: Observed) -> Sketch:
        x = across(3 * self.f_target, self.f_target / 2)
        others = {name: seen.latest(name, 1) + 0 * x for name in self.needs}
        series = others | {"fishing_mortality": x[None]}
        axis = "Fishing mortality (a year)"
        return Sketch(axis, x, series, lambda real: real.mean("fishing_mortality", 1)[0])


class WantedF(_OnMortality):
    title: ClassVar[str] = "Age-based F"
    summary: ClassVar[str] = (
        "The present limit is multiplied by the F wanted over the F estimated. Less is wanted "
        "below the biomass at MSY, and none at half of it."
    )

    kind: Literal["wanted-f"] = "wanted-f"

    @property
    def needs(self) -> tuple[str, ...]:
        return ("fishing_mortality", "biomass_over_msy")

    def ratio(self, wanted: Array, f: Array) -> Array:
        return wanted / f

    def factor(self, f: Array, seen: Observed) -> tuple[Array, str]:
        biomass = seen.mean("biomass_over_msy", 1)
        wanted = self.f_target * np.clip(2 * biomass - 1, 0, 1)
        why = f"With biomass at {biomass[0]:.3g} times its MSY level, {wanted[0]:.3g} is wanted."
        return self.ratio(wanted, f), why


class Tier(WantedF):
    title: ClassVar[str] = "Tier 3"
    summary: ClassVar[str] = "As the age-based F rule, but it compares harvest rates, 1 − exp(−F)."

    kind: Literal["tier"] = "tier"  # type: ignore[assignment]

    def ratio(self, wanted: Array, f: Array) -> Array:
        return np.expm1(-wanted) / np.expm1(-f)


class Stepped(_OnMortality):
    title: ClassVar[str] = "Stepped F"
    summary: ClassVar[str] = (
        "The present limit rises by 10% with F up to its target, stays up to its threshold, falls "
        "by 10% up to its limit, and is halved above that."
    )

    kind: Literal["stepped"] = "stepped"
    f_threshold: Number = option(..., "Threshold F (a year)", gt=0, le=10)
    f_limit: Number = option(..., "Limit F (a year)", gt=0, le=10)

    @property
    def needs(self) -> tuple[str, ...]:
        return ("fishing_mortality",)

    @model_validator(mode="after")
    def _levels_rise(self) -> Self:
        if not self.f_target <= self.f_threshold <= self.f_limit:
            raise fault("f_threshold", "must lie between the target and the limit")
        return self

    def factor(self, f: Array, seen: Observed) -> tuple[Array, str]:
        passed = np.searchsorted([self.f_target, self.f_threshold, self.f_limit], f)
        levels = ("within its target", "above its target", "above its threshold", "above its limit")
        return np.array(_STEPS)[passed], f"That is {levels[passed[0]]}."
