"""Rules on fishing mortality from age samples (O'Neill et al. 2011, section 6.5 and Table 5).

With several species, each gives a factor, and their mean is weighted by catch.
"""

from abc import abstractmethod
from collections.abc import Iterator
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from fishind_app.engine.arrays import Array
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, Whole, fault
from fishind_app.mse.rules.kinds.trigger import Trigger
from fishind_app.mse.rules.observed import Observed
from fishind_app.mse.rules.rule import Advice, FromPresent, OnAges, Rule, Sketch, across

_LEAST_F = 0.01  # a catch curve can give none, or less
_STEPS = (1.1, 1.0, 0.9, 0.5)


class _OnMortality(FromPresent, OnAges):
    f_target: Number | None = option(
        None, "Target F (a year)", blank="The estimated F at MEY", gt=0, le=10
    )
    check_year: Whole | None = option(
        None, "Midterm check: year of reference", "Midway between decisions, a catch rate far "
        "below that year’s cuts the limit.", blank="No check", ge=1700, le=2200,
    )  # fmt: skip
    check_below_pct: Number = option(45.5, "Midterm check: cut below (%)", gt=0, le=200)
    check_cut_pct: Number = option(30.0, "Midterm check: cut by (%)", gt=0, le=100)

    @property
    def needs(self) -> tuple[str, ...]:
        return ("fishing_mortality", *(() if self.f_target else ("f_mey",)), *self.also_needs)

    @property
    def midterm(self) -> Rule | None:
        if self.check_year is None:
            return None
        return Trigger(
            **self.model_dump(include={"sets", "multiplies", "floor", "most_fall_pct"}),
            years_averaged=1,
            baseline_from=self.check_year,
            baseline_to=self.check_year,
            cut_below_pct=self.check_below_pct,
            cut_pct=self.check_cut_pct,
        )

    @model_validator(mode="after")
    def _has_a_midterm(self) -> Self:
        if self.check_year and self.interval_years < 2:
            raise fault("check_year", "needs at least two years between decisions")
        return self

    @abstractmethod
    def factor(self, f: Array, seen: Observed) -> tuple[Array, str]:
        """What multiplies the limit, and why in the first replicate."""

    def target(self, seen: Observed) -> Array:
        return np.full_like(seen.limit, self.f_target) if self.f_target else seen.mean("f_mey", 1)

    def advise(self, seen: Observed) -> Advice:
        factor, reasons = np.zeros_like(seen.limit), []
        for name, share, own in seen.by_species():
            f = np.maximum(own.mean("fishing_mortality", 1), _LEAST_F)
            its_factor, why = self.factor(f, own)
            factor += share * its_factor
            reason = f"Fishing mortality is taken as {f[0]:.3g} a year. {why}"
            if name:
                reason = f"{name} is {share[0]:.0%} of the catch. {reason}"
                reason += f" Its factor is {its_factor[0]:.3f}."
            reasons.append(reason)
        present = self.present(seen)
        what = "Their mean, weighted by catch," if len(reasons) > 1 else "That"

        def steps() -> Iterator[str]:
            yield from reasons
            yield (
                f"{what} multiplies {self.amount(present)} "
                f"by {factor[0]:.3f}, which gives {self.amount(present * factor)}."
            )

        return Advice(present * factor, steps)

    def doubts(self, seen: Observed) -> list[str]:
        lowest = min(own.mean("fishing_mortality", 1)[0] for _, _, own in seen.by_species())
        doubt = f"An F under {_LEAST_F} usually means that the assumed M is too high."
        return [doubt] if lowest < _LEAST_F else []

    def sketch(self, seen: Observed) -> Sketch | None:
        if len(seen.by_species()) > 1 and "fishing_mortality" not in seen.series:
            return None
        target = self.target(seen)[0]
        now = max(seen.mean("fishing_mortality", 1)[0], _LEAST_F)
        x = across(max(3 * target, now), min(target / 2, now))
        axis = "Fishing mortality (a year)"
        return Sketch(
            axis, x, {"fishing_mortality": x[None]}, lambda r: r.mean("fishing_mortality", 1)[0]
        )


class WantedF(_OnMortality):
    title: ClassVar[str] = "Age-based F"
    place_in_menu: ClassVar[int] = 6
    summary: ClassVar[str] = (
        "The limit, or the last catch, is multiplied by the F wanted over the F estimated. Less is "
        "wanted below the biomass at MSY, and none at half of it."
    )

    kind: Literal["wanted-f"] = "wanted-f"

    @property
    def needs(self) -> tuple[str, ...]:
        return (*super().needs, "biomass_over_msy")

    def ratio(self, wanted: Array, f: Array) -> Array:
        return wanted / f

    def factor(self, f: Array, seen: Observed) -> tuple[Array, str]:
        biomass = seen.mean("biomass_over_msy", 1)
        wanted = self.target(seen) * np.clip(2 * biomass - 1, 0, 1)
        why = f"With biomass at {biomass[0]:.3g} times its MSY level, {wanted[0]:.3g} is wanted."
        return self.ratio(wanted, f), why


class Tier(WantedF):
    title: ClassVar[str] = "Tier 3"
    place_in_menu: ClassVar[int] = 7
    summary: ClassVar[str] = "As the age-based F rule, but it compares harvest rates, 1 − exp(−F)."

    kind: Literal["tier"] = "tier"  # type: ignore[assignment]

    def ratio(self, wanted: Array, f: Array) -> Array:
        return np.expm1(-wanted) / np.expm1(-f)


class Stepped(_OnMortality):
    title: ClassVar[str] = "Stepped F"
    place_in_menu: ClassVar[int] = 8
    summary: ClassVar[str] = (
        "The limit, or the last catch, rises by 10% with F up to its target, stays up to its "
        "threshold, falls by 10% up to its limit, and is halved above that."
    )

    kind: Literal["stepped"] = "stepped"
    f_threshold: Number = option(..., "Threshold F (a year)", gt=0, le=10)
    f_limit: Number = option(..., "Limit F (a year)", gt=0, le=10)

    @model_validator(mode="after")
    def _levels_rise(self) -> Self:
        if not (self.f_target or 0) <= self.f_threshold <= self.f_limit:
            raise fault("f_threshold", "must lie between the target and the limit")
        return self

    def factor(self, f: Array, seen: Observed) -> tuple[Array, str]:
        passed = np.select(
            [f > self.f_limit, f > self.f_threshold, f > self.target(seen)], [3, 2, 1]
        )
        levels = ("within its target", "above its target", "above its threshold", "above its limit")
        return np.array(_STEPS)[passed], f"That is {levels[passed[0]]}."
