"""Tag recaptures, from a table's records to the rows that a curve is fitted to."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from fishind_app.assessment.growth.seasons import model_days
from fishind_app.assessment.growth.sexes import sexes_of
from fishind_app.engine.growth import DAYS_IN_YEAR
from fishind_app.errors import InputError
from fishind_app.tables.kinds import LENGTH, TIME, conversion
from fishind_app.units import counted, number

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Tags:
    # Indexed by the file's rows: sex, length at release, increment, years at liberty, and
    # start_day on the model's calendar, which is NaN without a date.
    frame: pd.DataFrame
    unit: str | None = "mm"  # of length; None if the table does not say
    dropped: Mapping[str, int] = field(default_factory=dict)  # by reason
    notes: tuple[str, ...] = ()
    origin: str = "uploaded"

    def without(self, rows: pd.Series, reason: str) -> Self:
        if not rows.any():
            return self
        dropped = {**self.dropped, reason: int(rows.sum())}
        return replace(self, frame=self.frame[~rows], dropped=dropped)


def longest_of(frame: pd.DataFrame) -> float:
    """At release or at recapture."""
    return float((frame["length"] + frame["increment"].clip(lower=0)).max())


def as_length(value: float, unit: str | None) -> str:
    return f"{number(value)} {unit or ''}".strip()


def as_tags(
    records: pd.DataFrame,
    units: Mapping[str, str],
    unit: str | None = "mm",
    *,
    dropped: Mapping[str, int] | None = None,
    origin: str = "uploaded",
) -> Tags:
    """From a `tags` table with `units` by role. Lengths are put in `unit`, or left as they are."""
    records = records.set_index("row") if "row" in records else records
    release, recapture = (
        records[role] * conversion(LENGTH, units.get(role), unit)
        for role in ("release_length", "recapture_length")
    )
    blank = pd.Series(np.nan, records.index)
    start, end = (
        model_days(records[role]) if role in records else blank
        for role in ("release_date", "recapture_date")
    )
    by_dates, stated = (end - start) / DAYS_IN_YEAR, blank
    if "liberty" in records and "liberty" in units:
        stated = records["liberty"] * conversion(TIME, units["liberty"], "years")
    years = by_dates.fillna(stated)
    frame = pd.DataFrame(
        {
            "sex": sexes_of(records),
            "length": release,
            "increment": recapture - release,
            "years": years,
            "start_day": start.fillna(end - years * DAYS_IN_YEAR),
        }
    )
    notes = []
    if (clash := (by_dates - stated).abs() > 0.1 + 0.1 * by_dates.abs()).any():
        notes.append(
            f"The time at liberty disagrees with the dates in {counted(int(clash.sum()), 'row')}, "
            f"first in row {clash.idxmax():,}. The dates are used."
        )
    tags = Tags(frame, unit, dropped or {}, tuple(notes), origin)
    tags = tags.without(~(years > 0), "not recaptured after release")
    # A zero stands for a length that was not taken.
    unmeasured = ~(np.isfinite(release + recapture) & (release > 0) & (recapture > 0))
    return tags.without(unmeasured[tags.frame.index], "a length is zero or has no limit")


def screened(tags: Tags, least_days: float = 0, shrinkage: float | None = None) -> Tags:
    """Noell et al. (2015, Appendix C) left out prawns at liberty for under 30 days, and those
    that had shrunk by 2 mm or more. Smaller losses stay, or measurement error would be one-sided.
    """
    if not 0 <= least_days < np.inf:
        raise InputError("The least days at liberty must be 0 or more.")
    if shrinkage is not None and not 0 < shrinkage < np.inf:
        raise InputError("The shrinkage at which an animal is left out must be more than 0.")
    # To the nearest day, as the model's calendar has no leap day.
    brief = (tags.frame["years"] * conversion(TIME, "years", "days")).round() < least_days
    tags = tags.without(brief, f"at liberty for under {least_days:g} days")
    if shrinkage is None:
        return tags
    amount = f"{shrinkage:g} {tags.unit or ''}".strip()
    shrunk = tags.frame["increment"] <= _ROUNDING - shrinkage
    return tags.without(shrunk, f"shrank by {amount} or more")
