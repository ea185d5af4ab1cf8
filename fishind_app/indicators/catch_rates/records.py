"""The records that a model can use. Each of the others is counted, with its reason."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.indicators.catch_rates.model import FAMILIES, Model
from fishind_app.indicators.logbook import Logbook
from fishind_app.tables.numbers import Convention, read_numbers
from fishind_app.units import counted, quoted, share


@dataclass(frozen=True)
class Records:
    data: pd.DataFrame  # the model's columns and time
    offset: Array  # (n,) the log of effort and of any known fishing power
    raw: pd.Series  # by time, the catch rate that nothing is allowed for in; zeros count
    effort: str | None  # the column that `raw` is per unit of, if it is not per record
    mean_catch: float  # for a unit of any offset; zeros count
    known_power: pd.Series | None  # by time, and 1 in the first
    dropped: dict[str, int]
    warnings: tuple[str, ...]


def select_records(logbook: Logbook, model: Model, needs_two_years: bool = True) -> Records:
    data, time = _typed(logbook, model), logbook.time
    dropped, usable = Counter(logbook.dropped), np.ones(len(data), dtype=bool)

    def drop(where: pd.Series, reason: str) -> None:
        if count := np.count_nonzero(lost := where.to_numpy() & usable):
            dropped[reason] += int(count)
            usable[lost] = False

    for name in data:
        drop(logbook.frame[name].isna(), f"{name} is missing")
        if pd.api.types.is_numeric_dtype(data[name]):
            drop(~np.isfinite(data[name]), f"{name} is not a number")
    drop(data[time] % 1 != 0, f"{time} is not a whole number")
    for name in (model.catch, *model.terms_as("log1p")):
        drop(data[name] < 0, f"{name} is negative")
    for name in filter(None, (model.log_offset, *model.terms_as("log"))):
        drop(data[name] <= 0, f"{name} is not above zero, so has no logarithm")

    raw, effort = _raw_rate(logbook, model, data[usable])
    units = data[model.log_offset][usable].sum() if model.log_offset else usable.sum()
    mean_catch = float(data[model.catch][usable].sum() / max(units, 1e-300))
    warnings = _on_losses(dropped, int(usable.sum()))
    if effort and effort not in data:
        warnings.append(
            f"The model leaves out {quoted(effort)}, so any change in the effort behind a record "
            "is counted as a change in the stock."
        )
    if not model.takes_zeros and (zeros := (data[model.catch] == 0) & usable).any():
        warnings.append(
            f"{counted(int(zeros.sum()), 'record')} ({share(zeros.sum() / usable.sum())}) caught "
            f"nothing, and a {FAMILIES[model.family].lower()} model has to leave zeros out. If "
            "empty catches have become more common, that hides a decline. Try the two-part model."
        )
        drop(zeros, "catch is zero")

    data = data[usable].astype({time: int})
    if (needs_two_years and data[time].nunique() < 2) or not data[model.catch].any():
        why = "".join(f" {counted(count, 'row')}: {reason}." for reason, count in dropped.items())
        if not needs_two_years:
            raise InputError(f"No usable record has a catch.{why}")
        raise InputError(
            f"An index needs catches, and usable records from at least two years.{why}"
        )
    for name, value in model.held_at.items():
        low, high = data[name].min(), data[name].max()
        margin = 0.05 * (high - low)
        if name in model.terms and not low - margin <= value <= high + margin:
            raise InputError(
                f"{quoted(name)} cannot be held at {value:g}: the records run from {low:g} to "
                f"{high:g}."
            )
    power, note = _known_power(model, np.unique(data[time]))
    offset = np.log(data[model.log_offset].to_numpy()) if model.log_offset else np.zeros(len(data))
    if power is not None:
        offset = offset + np.log(power[data[time]].to_numpy())
    return Records(data, offset, raw, effort, mean_catch, power, dict(dropped), (*warnings, *note))


def _raw_rate(logbook: Logbook, model: Model, data: pd.DataFrame) -> tuple[pd.Series, str | None]:
    """Total catch over total effort, of the records that have both, if every year has some."""
    catch, time = data[model.catch], data[logbook.time].astype(int)
    if name := model.log_offset or logbook.roles.get("effort"):
        effort = (data if name in data else logbook.frame.loc[data.index])[name]
        if (totals := effort.groupby(time).sum()).gt(0).all():
            return catch[effort > 0].groupby(time).sum() / totals, name
    return catch.groupby(time).mean(), None


def _typed(logbook: Logbook, model: Model) -> pd.DataFrame:
    frame, time = logbook.frame, logbook.time
    for name in model.columns:
        if name not in frame:
            known = ", ".join(map(quoted, frame.columns[:40]))
            raise InputError(f"The records have no column {quoted(name)}. They have {known}.")
    if logbook.species and model.catch != logbook.roles["catch"]:
        raise InputError(
            f"Only {quoted(logbook.roles['catch'])} is added up by species. To use "
            f"{quoted(model.catch)}, give it the role of catch on the Data page."
        )
    if time in model.terms or (time,) in model.random:
        raise InputError(f"{quoted(time)} gives the index, so it cannot be another term too.")
    for name in sum(model.interactions, ()):
        if name not in (time, *model.terms):
            raise InputError(
                f"{quoted(name)} is in an interaction, so it must be a fixed term too."
            )
    data = frame[list(dict.fromkeys([time, *model.columns]))].copy(deep=False)
    covariates = (name for name, form in model.terms.items() if form != "factor")
    for name in filter(None, (time, model.catch, model.log_offset, *covariates)):
        if not pd.api.types.is_numeric_dtype(data[name]):
            text = data[name].astype("str").fillna("")
            data[name] = read_numbers(text, Convention(usual="point")).values
            if data[name].isna().all():
                raise InputError(f"{quoted(name)} does not hold numbers. Text can be a factor.")
    return data


def _on_losses(dropped: Counter[str], used: int) -> list[str]:
    if not (lost := dropped.total()):
        return []
    reasons = "; ".join(f"in {count:,}, {reason}" for reason, count in dropped.most_common())
    return [
        f"{counted(lost, 'record')} ({share(lost / (lost + used))}) could not be used: {reasons}."
    ]


def _known_power(model: Model, times: Array) -> tuple[pd.Series | None, list[str]]:
    if model.creep_pct:
        note = f"Fishing power is assumed to change by {model.creep_pct:g}% a year, unseen."
        return pd.Series((1 + model.creep_pct / 100) ** (times - times[0]), times), [note]
    if not model.known_power:
        return None, []
    years, power = np.array(sorted(model.known_power.items())).T
    logs = np.log(power)
    if times[-1] < years[0] or times[0] > years[-1]:
        raise InputError(
            f"The series of fishing power, for {years[0]:.0f} to {years[-1]:.0f}, has no year of "
            "these records."
        )
    rate = (logs[-1] - logs[0]) / max(years[-1] - years[0], 1)
    found = np.interp(times, years, logs) + rate * (times - np.clip(times, years[0], years[-1]))
    note = "A known series of fishing power is divided out. The intervals leave out its error."
    if unknown := np.setdiff1d(times, years).size:
        note += (
            f" For {counted(unknown, 'year')} that it lacks, it is assumed to change evenly, and "
            f"beyond its ends at its mean rate of {np.expm1(rate):.1%} a year."
        )
    return pd.Series(np.exp(found - found[0]), times), [note]
