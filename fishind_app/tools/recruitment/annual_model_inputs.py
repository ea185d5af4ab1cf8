"""The options of the annual model, and the series and parameters that they lead to."""

from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, Whole, fault
from fishind_app.indicators.recruitment.annual import Parameters
from fishind_app.indicators.recruitment.annual_fit import Series
from fishind_app.tools.recruitment.creep import POWER, Creep, CreepPct, is_effective, noted
from fishind_app.tools.recruitment.recruit_tables import (
    CATCHABILITY,
    Choice,
    effort_unit_of,
    pairing_column,
    unit_of,
    yearly_rows,
)
from fishind_app.tools.series import catch_unit_of
from fishind_app.tools.tool import Given
from fishind_app.units import quoted, spans

_TYPED, _NOW = "Typed parameters, in place of a fit", "Status, with no table"


def _typed(label: str, hint: str = "", **limits: float) -> Any:
    return option(None, label, hint, blank="Fitted", section=_TYPED, le=1e12, **limits)


class Options(Choice, Creep):
    catchability: Number | None = option(
        None, "Catchability, q", "In a fit it scales b2, a3 and b3, and leaves MSY as it is.",
        blank="From the table", gt=0, le=1e3,
    )  # fmt: skip
    recent_years: Whole = option(5, "Years to average for status", ge=1, le=50)
    other_creeps: tuple[CreepPct, ...] = option(
        (0.0, 2.0, 5.0, 10.0), "Other creeps to try (% a year)", max_length=6
    )
    indices: Literal["catches", "surveys"] = option(
        "catches", "Spawners and recruits came from", "Those from catches move with the creep.",
        choices={"catches": "Catch and effort", "surveys": "Surveys"},
    )  # fmt: skip
    a1: Number | None = _typed("a1", "R = a1 × S × exp(−b1 × S), from last year’s S.", gt=0)
    b1: Number | None = _typed("b1", gt=0)
    a2: Number | None = _typed("a2", "S = a2 × R × exp(−b2 × F), where F = q × effort.", gt=0)
    b2: Number | None = _typed("b2", gt=0)
    a3: Number | None = _typed("a3", "Catch (t) = a3 × R × F × exp(−b3 × F).", gt=0)
    b3: Number | None = _typed("b3", ge=0)
    current_effort: Number | None = option(None, "Effort, as recorded", ge=0, section=_NOW)
    current_spawners: Number | None = option(None, "Spawners", ge=0, section=_NOW)
    current_year: Whole | None = option(
        None, "Their year", "For the creep since the base year.", ge=1700, le=2200, section=_NOW
    )

    @model_validator(mode="after")
    def _all_are_typed_or_none(self) -> Self:
        lacking = [name for name in Parameters._fields if getattr(self, name) is None]
        if 0 < len(lacking) < len(Parameters._fields):
            raise fault(lacking[0], "is needed: type all six parameters, or none")
        return self

    @property
    def typed(self) -> Parameters | None:
        values = [getattr(self, name) for name in Parameters._fields]
        return None if None in values else Parameters(*values)


@dataclass(frozen=True)
class Stock:
    series: Series  # with no table, one year holding what was typed for status
    catchability: float
    power: Array  # that is in `series.fishing`
    base_year: int | None
    cautions: list[str]
    has_table: bool = False
    is_creep_known: bool = True  # or effort came already effective, by an unknown creep
    catch_unit: str = "t"
    effort_unit: str = "units of effort"
    spawner_unit: str = "index units"
    recruit_unit: str = "index units"
    creep_words: str = ""

    @property
    def effort(self) -> Array:
        return self.series.fishing / self.catchability

    @property
    def effort_words(self) -> str:
        return self.effort_unit + f" of {self.base_year}" * bool(self.base_year)


def stock_of(given: Given, options: Options) -> Stock:
    return _from_table(given, options) if given.tables else _from_options(options)


def _need(options: Options, name: str, why: str) -> Any:
    if (value := getattr(options, name)) is None:
        raise InputError("The settings", {name: f"is needed {why}"})
    return value


def _from_options(options: Options) -> Stock:
    if not options.typed:
        raise InputError(
            "Choose a table of spawners, recruits, catch and effort, or the example, or type the "
            "six parameters a1 to b3 and the catchability."
        )
    catchability = _need(options, "catchability", "with typed parameters")
    if options.has_creep:
        for name in ("base_year", "current_year"):
            _need(options, name, "to apply a creep without a table")
    years = np.array([options.current_year or options.base_year or 0])
    power, unknown = options.power(years), np.array([np.nan])
    effort, spawners = np.array([[options.current_effort], [options.current_spawners]], float)
    series = Series(years, spawners, unknown, unknown, catchability * effort * power)
    return Stock(series, catchability, power, options.base_year, [])


def _from_table(given: Given, options: Options) -> Stock:
    table = given.tables["recruits"]
    for name in ("current_effort", "current_spawners", "current_year"):
        if getattr(options, name) is not None:
            raise InputError("The settings", {name: "must be left out, as the table gives status"})
    if pairing := pairing_column(table):
        raise InputError(
            f"{quoted(pairing)} shows that each row has the spawners of an earlier year. The "
            "annual model needs each year’s own spawners, beside its catch and effort."
        )
    rows, cautions = yearly_rows(given, options)
    if (of_creep := options.once_only(table)) and POWER not in rows:  # or else it has been said
        cautions += of_creep
    years, effort = rows.index.to_numpy(), rows["effort"].to_numpy(float)
    if not (effort > 0).any():
        raise InputError("No year has any effort.")
    base, power, is_creep_known = options.base_of(table, years), options.power(years), True
    if is_effective(table):
        applied = pd.to_numeric(rows.get(POWER, rows["effort"] * np.nan), errors="coerce")
        is_creep_known = bool(base and (applied > 0).all())
        power = applied.to_numpy(float) if is_creep_known else np.ones(len(years))
    else:
        effort = effort * power

    catchability = options.catchability or noted(rows, CATCHABILITY)
    if not catchability:
        if options.typed:
            _need(options, "catchability", "with typed parameters")
        catchability = 1 / np.nanmean(effort)
        cautions.append(
            "With no catchability, F is effort over its mean. That sets the scale of b2, a3 and "
            "b3, and changes no reference point."
        )
    unit, factor = catch_unit_of(table)
    catch, unit = rows["catch"].to_numpy(float) * factor, unit + " of catch" * (unit == "units")
    series = Series(
        years, rows["spawners"].to_numpy(float), rows["recruits"].to_numpy(float), catch,
        catchability * effort,
    )  # fmt: skip
    stock = Stock(
        series, catchability, power, base, cautions, True, is_creep_known, unit,
        effort_unit_of(table), unit_of(table, "spawners"), unit_of(table, "recruits"),
        options.in_words(table),
    )  # fmt: skip
    if options.typed:
        return stock
    for name, (used, _, _) in series.points().items():
        span = range(years[0] + (name == "recruits"), years[-1] + 1)
        if lost := sorted({*span} - {*used.tolist()}):
            cautions.append(
                f"The equation for {name} leaves out {spans(lost)}: a value is missing or 0."
            )
    return stock
