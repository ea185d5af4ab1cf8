"""What the cohort analysis must be told about the stock."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from fishind_app.errors import InputError
from fishind_app.fishery.basis import Basis
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, fault
from fishind_app.indicators.recruitment.cohorts import WEEKS, Biology, Growth, by_week
from fishind_app.months import MONTHS
from fishind_app.tools.grounds.fishing import AllDays, Selection
from fishind_app.tools.recruitment.creep import Creep

_GROWTH = ("linf", "growth_rate", "recruit_length", "weight_a", "weight_b")
_BySex = tuple[Annotated[Number, Field(gt=0, le=1e4)], ...]


def _by_sex(label: str, hint: str = "") -> Any:
    hint = f"{hint} Females, then males; or one for both.".strip()
    return option((), label, hint, max_length=2, section="Growth, for a catch by weight")


class _Stock(Creep):
    catchability: Number = option(
        ..., "Catchability, q", "Fishing mortality from one unit of the base year’s effort.",
        gt=0, le=1,
    )  # fmt: skip
    mortality: Number = option(..., "Natural mortality (a week)", ge=0.001, le=0.5)
    recruiting: tuple[Annotated[Number, Field(ge=0)], ...] = option(
        (), "Recruits by month", "12 relative amounts, January first.", blank="Flat"
    )
    spawning: tuple[Annotated[Number, Field(ge=0, le=1)], ...] = option(
        (), "Share of females spawning", "12 from 0 to 1, January first; or one for all.",
        blank="Flat, at 1",
    )  # fmt: skip
    linf: _BySex = _by_sex("Maximum length, L∞ (mm)")
    growth_rate: _BySex = _by_sex("Growth rate, k (a week)")
    recruit_length: _BySex = _by_sex("Length at recruitment (mm)")
    weight_a: _BySex = _by_sex("Weight’s a", "Grams are a × mm^b.")
    weight_b: tuple[Annotated[Number, Field(gt=0, le=6)], ...] = _by_sex("Weight’s b")

    @model_validator(mode="after")
    def _patterns_cover_the_year(self) -> Self:
        for name, counts in (("recruiting", (0, 12)), ("spawning", (0, 1, 12))):
            if len(values := getattr(self, name)) not in counts:
                raise fault(name, f"needs 12 values, one for each month, and has {len(values)}")
            if values and not any(values):
                raise fault(name, "needs at least one month above zero")
        return self

    def biology(self, first_month: str, by_weight: bool) -> Biology:
        arriving, spawning = (
            by_week(np.roll(np.resize(monthly or 1.0, 12), -MONTHS.index(first_month)))
            for monthly in (self.recruiting, self.spawning)
        )
        sexes = self._sexes() if by_weight else ()
        return Biology(self.mortality, arriving / arriving.sum(), spawning, sexes)

    def _sexes(self) -> list[Growth]:
        if lacking := [name for name in _GROWTH if not getattr(self, name)]:
            cause = "is needed to turn a catch by weight into animals"
            raise InputError("The settings", dict.fromkeys(lacking, cause))
        sexes = [Growth(*(getattr(self, name)[sex] for name in _GROWTH)) for sex in (0, -1)]
        if any(sex.recruit_mm > sex.linf_mm for sex in sexes):
            raise InputError("The settings", {"recruit_length": "must not exceed the maximum"})
        return sexes


class Options(AllDays, Selection, _Stock):
    pass


def from_fishery(basis: Basis) -> Mapping[str, str]:
    """Not the length at recruitment, which here is the length at which fishing takes hold."""
    if not (stock := basis.stock):
        return {}
    sexes = stock.female, stock.male
    values = {
        "mortality": [stock.natural_mortality_per_month * 12 / WEEKS],
        "linf": [sex.growth.max_length_mm for sex in sexes],
        "growth_rate": [7 * sex.growth.k_per_day for sex in sexes],
        "weight_a": [sex.weight_g.at(1.0) for sex in sexes],
        "weight_b": [sex.weight_g.b for sex in sexes],
    }
    return {name: ", ".join(f"{v:.5g}" for v in numbers) for name, numbers in values.items()}
