"""What every rule has: the limit that it sets, how often, and the brakes on it."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import PrivateAttr, model_validator

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.options import as_typed, described, option
from fishind_app.fishery.spec import Number, Spec, Whole, fault
from fishind_app.mse.rules.observed import INDICATORS, TAKEN, Observed
from fishind_app.units import spans

BRAKES = "Timing and brakes"
# In an option's label, it marks an amount of the limit, of which a region gets only its share.
IN_ITS_UNIT = "t or nights"
USUAL_SAMPLE_DAYS = 50


@dataclass(frozen=True)
class Advice:
    limit: Array  # (R,)
    # The reasoning in the first replicate. It is a function, since a simulation never asks.
    steps: Callable[[], Iterable[str]]


@dataclass(frozen=True)
class Sketch:
    """Made-up observations that show how a rule responds."""

    axis: str
    x: Array  # (R,)
    series: Mapping[str, Array]  # (years, R)
    place: Callable[[Observed], float]  # where real observations fall on the axis


class Rule(Spec):
    title: ClassVar[str]
    summary: ClassVar[str]
    place_in_menu: ClassVar[int] = 100
    is_yardstick: ClassVar[bool] = False  # if so, no brake or other limit holds it back

    # A simulation counts effort in nights, but a real limit may be on traps or hooks.
    _effort_unit: str = PrivateAttr("nights")

    kind: str
    sets: Literal["quota", "effort"] = option(
        "quota", "It sets", choices={"quota": "The quota (t)", "effort": "Total effort"}
    )
    interval_years: Whole = option(1, "Years between decisions", ge=1, le=50, section=BRAKES)
    wait_years: Whole = option(0, "Years before the first", ge=0, le=50, section=BRAKES)
    lag_years: Whole = option(
        0, "Data lag (years)", "With 0, last year’s data set this year’s limit.", ge=0, le=10,
        section=BRAKES,
    )  # fmt: skip
    dead_band_pct: Number = option(
        0.0, "Dead band (%)", "A change of no more than this is not made.", ge=0, le=100,
        section=BRAKES,
    )  # fmt: skip
    most_rise_pct: Number | None = option(
        None, "Largest rise (%)", blank="No limit", ge=0, le=1e4, section=BRAKES
    )
    most_fall_pct: Number | None = option(
        None, "Largest fall (%)", blank="No limit", ge=0, le=100, section=BRAKES
    )
    floor: Number = option(0.0, "Floor (t or nights)", ge=0, le=1e9, section=BRAKES)
    cap: Number | None = option(
        None, "Cap (t or nights)", blank="None", ge=0, le=1e9, section=BRAKES
    )

    @property
    @abstractmethod
    def needs(self) -> tuple[str, ...]:
        """The indicators that it reads."""

    @abstractmethod
    def advise(self, seen: Observed) -> Advice:
        """The limit, before the brakes."""

    @property
    def midterm(self) -> "Rule | None":
        """Another rule, for midway between its own decisions."""
        return None

    @property
    def watches(self) -> tuple[str, ...]:
        return (*self.needs, *(self.midterm.needs if self.midterm else ()))

    def sketch(self, seen: Observed) -> Sketch | None:
        """`seen` has one replicate, and gives the scale."""
        return None

    def doubts(self, seen: Observed) -> list[str]:
        """Reasons to distrust its advice in the first replicate."""
        return []

    @property
    def unit(self) -> str:
        return "t" if self.sets == "quota" else self._effort_unit

    def counting_effort_in(self, unit: str) -> Self:
        copy = self.model_copy()
        copy._effort_unit = unit
        return copy

    @property
    def amounts(self) -> dict[str, float]:
        """The options that are set, and are in its unit."""
        names = [one.name for one in described(type(self)) if IN_ITS_UNIT in one.shown.label]
        return {name: value for name in names if (value := getattr(self, name))}

    def label_of(self, name: str) -> str:
        (label,) = (one.shown.label for one in described(type(self)) if one.name == name)
        return label.replace(IN_ITS_UNIT, self.unit)

    @property
    def settings(self) -> list[str]:
        """The options that it sets, in words."""
        choices = {one.name: one.shown.choices for one in described(type(self))}
        return [
            f"{self.label_of(name)}: {choices[name].get(text, text)}"
            for name, text in as_typed(self).items()
        ]

    def amount(self, limit: Array | float) -> str:
        value = float(np.ravel(limit)[0])
        return f"{value:,.0f} {self.unit}" if value >= 100 else f"{value:.3g} {self.unit}"

    @model_validator(mode="after")
    def _floor_is_below_cap(self) -> Self:
        if self.cap is not None and self.floor > self.cap:
            raise fault("floor", "must not be above the cap")
        return self


class FromPresent(Rule):
    """Its factor can multiply what was taken, since a limit far above that holds nothing back."""

    multiplies: Literal["limit", "taken"] = option(
        "limit",
        "It multiplies",
        choices={"limit": "The present limit", "taken": "The last catch or effort"},
    )

    @property
    def also_needs(self) -> tuple[str, ...]:
        return (TAKEN,) if self.multiplies == TAKEN else ()

    def present(self, seen: Observed) -> Array:
        return seen.mean(TAKEN, 1) if self.multiplies == TAKEN else seen.standing


class OnAges(Rule):
    sample_days: Whole = option(
        USUAL_SAMPLE_DAYS, "Days of age sampling", "In a simulation, for each region.", ge=1, le=365
    )


class WithTargets(Rule):
    """A rule that compares catch rates with targets, which are typed or are a past average."""

    years_averaged: Whole = option(2, "Years averaged", ge=1, le=20)
    baseline_from: Whole | None = option(
        None, "Baseline from", "A blank target is the mean over the baseline’s years.",
        blank="None", ge=1700, le=2200,
    )  # fmt: skip
    baseline_to: Whole | None = option(
        None, "Baseline to", "Leave it blank for targets that are updated at each decision.",
        blank="The latest year", ge=1700, le=2200,
    )  # fmt: skip
    target_factor: Number = option(
        1.0, "Target multiplier", "Above 1 asks for more stock.", gt=0, le=10
    )

    @property
    @abstractmethod
    def target_options(self) -> dict[str, str]:
        """By indicator, the option that holds its typed target."""

    @property
    def needs(self) -> tuple[str, ...]:
        return tuple(self.target_options)

    def with_targets_of(self, seen: Observed) -> Self:
        """As typed numbers, from the first replicate."""
        typed = {
            key: float(self.target(seen, name)[0]) for name, key in self.target_options.items()
        }
        return self.model_copy(update=typed | {"target_factor": 1})

    def ratio(self, seen: Observed, name: str) -> Array:
        return seen.mean(name, self.years_averaged) / self.target(seen, name)

    def target(self, seen: Observed, name: str) -> Array:
        if (typed := getattr(self, self.target_options[name])) is not None:
            return np.full_like(seen.limit, self.target_factor * typed)
        if self.baseline_from is None:
            cause = f"is needed, or else a target for “{INDICATORS[name]}”"
            raise InputError("The rule", {"baseline_from": cause})
        mean = seen.baseline(name, self.baseline_from, self.baseline_to)
        return self.target_factor * np.maximum(mean, 1e-30)

    def ratios_to_draw(self, seen: Observed) -> Array:
        """Far enough to hold the real ones."""
        return across(max(1.6, *(1.1 * self.ratio(seen, name)[0] for name in self.target_options)))

    def compared(self, seen: Observed, name: str) -> str:
        years, mean = (
            seen.latest_years(name, self.years_averaged),
            seen.mean(name, self.years_averaged),
        )
        target, basis = self.target(seen, name)[0], "the one that is typed"
        if has_baseline := getattr(self, self.target_options[name]) is None:
            basis = f"its mean from {self.baseline_from} to {self.baseline_to or seen.last_year}"
        whence = f", which is {basis}" * has_baseline
        if self.target_factor != 1:
            whence = f", which is {self.target_factor:g} times {basis}"
        return (
            f"The {INDICATORS[name].lower()} {'averages' if len(years) > 1 else 'is'} "
            f"{mean[0]:.4g} in {spans(years)}. That is {mean[0] / target:.3f} of its target of "
            f"{target:.4g}{whence}."
        )


def across(high: float, low: float = 0) -> Array:
    return np.linspace(low, high, 241)
