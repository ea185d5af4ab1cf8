"""What can be wrong with a table's values, and what is done about each fault."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fishind_app.tables.columns import Columns
from fishind_app.tables.kinds import KINDS, ROLES
from fishind_app.tables.reading import Reading
from fishind_app.tables.totals import find_totals
from fishind_app.tables.values import is_missing

Check = Literal[
    "total", "missing", "unreadable", "negative", "out of range", "duplicate", "extreme"
]
Mask = NDArray[np.bool_]

# Tukey's far fence, on the log scale because catches are skewed.
_FENCE = 3
# However alike the others are, a value must be this many times the upper quartile to be
# extreme, or a tenth of the lower.
_LEAST_FACTOR = 3
_LEAST_VALUES = 8
RATE = "catch ÷ effort"


@dataclass(frozen=True)
class Fault:
    check: Check
    subject: str  # in words, such as "catch"
    role: str | None  # whose text shows it
    where: Mask
    action: Literal["dropped", "left blank", "kept"]
    nor: str = ""  # says what else would have saved its rows from being dropped

    @property
    def reason(self) -> str:
        special = {"total": self.subject, "duplicate": f"duplicate {self.subject}"}
        return special.get(self.check, f"{self.subject} is {self.check}{self.nor}")


def find_faults(columns: Columns, reading: Reading) -> tuple[pd.DataFrame, list[Fault]]:
    """The values with impossible ones blanked, and the faults. A row is dropped only once."""
    values, faults = columns.values.copy(deep=False), []
    alive = np.ones(len(values), dtype=bool)

    def record(fault: Fault) -> None:
        if (where := fault.where & alive).any():
            faults.append(replace(fault, where=where))
            if fault.action == "dropped":
                alive[where] = False

    for fault in _totals(columns, reading):
        record(fault)
    may_be_ahead = reading.kind == "prices"
    cell_faults = [f for role in reading.roles for f in _cell_faults(columns, role, may_be_ahead)]
    for fault in cell_faults:
        if fault.check in ("negative", "out of range"):
            values[fault.role] = values[fault.role].mask(fault.where)
    lacking = _lacking(columns.text, values, reading)
    for fault in cell_faults:
        if fault.role in lacking:
            where, others = fault.where & lacking[fault.role], _alternatives(fault.role, reading)
            nor = f" and there is no {' or '.join(others)}" if others else ""
            record(replace(fault, where=where, action="dropped", nor=nor))
    for fault in cell_faults:
        record(fault)
    for find in (_duplicates, _extremes):
        for fault in find(values, reading, alive.copy()):
            record(fault)
    return values, faults


def _totals(columns: Columns, reading: Reading) -> Iterator[Fault]:
    values, roles = columns.values, reading.roles
    if amount := next((role for role in ("catch", "count", "index") if role in roles), None):
        text = {r: columns.text[r] for r in roles if ROLES[r].holds in ("name", "month")}
        text.pop(reading.across or "", None)
        others = values.select_dtypes("category").drop(columns=roles, errors="ignore")
        labels = others.astype("str").fillna("").assign(**{r: t.array for r, t in text.items()})
        totals, doubtful = find_totals(labels, values, amount, reading.across, roles)
        yield Fault("total", "total or average", None, totals, "dropped")
        yield Fault("total", "labelled like a total, but does not add up", None, doubtful, "kept")


def _cell_faults(columns: Columns, key: str, may_be_ahead: bool) -> Iterator[Fault]:
    values, role = columns.values[key], ROLES[key]
    missing = is_missing(columns.text[key]).to_numpy()
    found: dict[Check, Mask] = {
        "missing": missing,
        "unreadable": values.isna().to_numpy() & ~missing,
    }
    if role.holds == "number":
        low, high = role.bounds
        found["out of range" if low else "negative"] = ((values < low) | (values > high)).to_numpy()
    elif role.holds in ("year", "date") and not may_be_ahead:
        years = values.dt.year if role.holds == "date" else values
        found["out of range"] = (years > datetime.date.today().year + 1).to_numpy()
    for check, where in found.items():
        if where.any():
            yield Fault(check, role.noun, key, where, "left blank")


def _alternatives(role: str, reading: Reading) -> list[str]:
    """In words, the table's other columns that a row could have in place of this one."""
    groups = (group for group in KINDS[reading.kind].row_needs if (role,) in group)
    others = (roles for group in groups for roles in group if role not in roles)
    return [ROLES[roles[0]].noun for roles in others if set(roles) <= set(reading.roles)]


def _lacking(text: pd.DataFrame, values: pd.DataFrame, reading: Reading) -> dict[str, Mask]:
    """For each role that a row cannot do without, the rows that fail for want of it or its like."""
    kind = KINDS[reading.kind]
    lacking: dict[str, Mask] = {}
    # Without its count, a row would pass for a single animal.
    groups = [*kind.row_needs, *((("count",),) for role in reading.roles if role == "count")]
    if reading.kind == "records" and "series" in reading.roles:
        # Without its row, the species would seem not to have been caught.
        groups.remove((("catch",),))
    for group in groups:
        options = [list(roles) for roles in group if set(roles) <= set(reading.roles)]
        met = np.any([values[roles].notna().all(axis=1) for roles in options], axis=0)
        lacking |= {role: ~met for roles in options for role in roles}
    if reading.kind == "records" and "catch" in lacking and "effort" in reading.roles:
        # Effort was spent whether or not its catch was written down.
        is_spent = is_missing(text["catch"]) & values["effort"].notna()
        lacking["catch"] &= ~is_spent.to_numpy()
    return lacking


def _duplicates(values: pd.DataFrame, reading: Reading, alive: Mask) -> Iterator[Fault]:
    kind = KINDS[reading.kind]
    if "count" in kind.roles and "count" not in reading.roles:
        return  # many fish share a length and an age
    copies = _repeats(values, alive)
    yield Fault("duplicate", "row", None, copies, "dropped" if reading.drop_duplicates else "kept")
    if keys := [role for role in kind.unique_by if role in reading.roles]:
        clash = _repeats(values[keys], alive & ~copies)
        yield Fault("duplicate", " and ".join(keys), keys[0], clash, "kept")


def _repeats(values: pd.DataFrame, among: Mask) -> Mask:
    found = np.zeros(len(values), dtype=bool)
    found[among] = values[among].duplicated()
    return found


def quantities(values: pd.DataFrame, reading: Reading) -> dict[str, pd.Series]:
    found = {role: values[role] for role in reading.roles if ROLES[role].holds == "number"}
    if reading.kind == "records" and "effort" in found:
        found[RATE] = values["catch"] / values["effort"].where(values["effort"] > 0)
    return found


def _extremes(values: pd.DataFrame, reading: Reading, alive: Mask) -> Iterator[Fault]:
    groups = values["series"].cat.codes if "series" in reading.roles else np.zeros(len(values), int)
    for role, amounts in quantities(values, reading).items():
        if role != RATE and not ROLES[role].skewed:
            continue
        logs = np.log(amounts.where(alive & (amounts > 0) & np.isfinite(amounts)))
        by_group = logs.groupby(np.asarray(groups))
        lower, upper = (by_group.transform("quantile", q) for q in (0.25, 0.75))
        reach = np.maximum(_FENCE * (upper - lower), np.log(_LEAST_FACTOR))
        far = (logs > upper + reach) | (logs < lower - np.maximum(reach, np.log(10)))
        far &= by_group.transform("count") >= _LEAST_VALUES
        action: Literal["dropped", "kept"] = "dropped" if reading.drop_extremes else "kept"
        subject, shown = (RATE, None) if role == RATE else (ROLES[role].noun, role)
        yield Fault("extreme", subject, shown, far.to_numpy(), action)
