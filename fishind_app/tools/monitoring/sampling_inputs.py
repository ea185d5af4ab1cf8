"""The options of `age-sampling`, and what it takes from them or from a table."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, Spec, Whole
from fishind_app.indicators.monitoring.schooling import Sampling, middle_age
from fishind_app.tables.ages import OLDEST
from fishind_app.tools.ages.days import NO_DAY, Aged, ByDay
from fishind_app.tools.monitoring.costs import PRICE, Costs
from fishind_app.tools.tool import Part
from fishind_app.units import counted, quoted

_TYPED = {"section": "More, without a table"}
_FEWEST_DAYS, _FEW_DAYS, _ASSUMED_FISH = 3, 15, 20


class _Design(Spec):
    margin: Number = option(
        0.05, "Precision wanted (±)", "Of the share of older fish.", ge=0.005, le=0.4
    )
    confidence: Number = option(90.0, "Confidence (%)", ge=50, le=99.9)
    fish_per_day: Number | None = option(
        None, "Fish aged a day", blank=f"As in the table, or {_ASSUMED_FISH}", ge=1, le=1e5
    )
    older_than: Whole | None = option(
        None, "Older fish are above age", blank="About the median", ge=0, le=OLDEST
    )
    effective_per_day: Number | None = option(
        None, "Effective sample size a day", "The independent fish that a day is worth.",
        blank="From the table", ge=0.01, le=1e5,
    )  # fmt: skip
    logit_se: Number | None = option(
        None, "A pilot’s standard error", "Of the logit of the share.", ge=1e-3, le=10, **_TYPED
    )
    pilot_days: Whole | None = option(None, "Days in that pilot", ge=1, le=100_000, **_TYPED)
    share_older: Number | None = option(
        None, "Share of older fish", blank="0.5", ge=0.01, le=0.99, **_TYPED
    )


class Options(Costs, ByDay, _Design):
    """The fields of the last base come first."""

    ageing: Number = option(16.0, "Ageing, a fish", **PRICE)


@dataclass(frozen=True)
class Known:
    sampling: Sampling
    fish_per_day: float
    cautions: list[str]
    sampled: dict[str, Any] | None = None  # what a table showed
    parts: list[Part] = field(default_factory=list)


def from_options(options: Options) -> Known:
    def wrong(name: str, cause: str) -> InputError:
        return InputError("The settings", {name: cause})

    older = options.share_older or 0.5
    if options.effective_per_day:
        if options.logit_se or options.pilot_days:
            raise wrong("effective_per_day", "cannot be given together with a pilot")
        sampling = Sampling(older, options.effective_per_day)
    elif options.logit_se and options.pilot_days:
        sampling = Sampling.from_pilot(older, options.logit_se, options.pilot_days)
    elif options.logit_se or options.pilot_days:
        raise wrong("pilot_days" if options.logit_se else "logit_se", "is needed too, for a pilot")
    else:
        raise wrong("effective_per_day", "is needed, unless there is a table or a pilot")
    least = math.ceil(sampling.effective_per_day)
    fish = options.fish_per_day or max(_ASSUMED_FISH, least)
    if fish < sampling.effective_per_day:
        raise wrong("fish_per_day", f"must be at least the {least:,} that a day is to be worth")
    assumed = [f"The cost assumes that {fish:,.0f} fish are aged a day."]
    return Known(sampling, fish, [] if options.fish_per_day else assumed)


def older_by_day(aged: Aged, options: Options) -> tuple[pd.DataFrame, int, list[str]]:
    """Each day's fish and older fish, and the age that divides them."""
    rows = aged.rows[aged.rows["day"] != NO_DAY]
    if aged.shares:
        raise InputError(f"The table’s counts are {aged.shares}. This needs numbers of fish.")
    if rows.empty:
        raise InputError(
            "The table does not say on which day each fish was sampled. Give a column the role of "
            "“Sampling day or trip” (--trip), or of “Date”. Or use no table, and type the values."
        )
    if (days := rows["day"].nunique()) < _FEWEST_DAYS:
        raise InputError(
            f"The fish come from {counted(days, 'sampling day')}. It takes at least {_FEWEST_DAYS} "
            "to see how days differ."
        )
    cut = options.older_than
    cut = middle_age(np.bincount(rows["age"], rows["count"])) if cut is None else cut
    youngest, oldest = rows["age"].min(), rows["age"].max()
    if youngest == oldest:
        raise InputError(f"Every fish is aged {oldest}, so there is no share of older fish.")
    if not youngest <= cut < oldest:
        cause = f"must be from {youngest} to {oldest - 1}, to leave fish on both sides"
        raise InputError("The settings", {"older_than": cause})
    counts = pd.DataFrame({"fish": rows["count"], "older": rows["count"] * (rows["age"] > cut)})
    by_day = counts.groupby(rows["day"]).sum()
    if by_day["fish"].max() < 2:
        raise InputError(
            "No sampling day has two fish, so nothing shows how alike a day’s fish are. Check the "
            "column of days, and that the counts are numbers of fish."
        )
    cautions = list(aged.cautions)
    if lost := aged.rows["count"][aged.rows["day"] == NO_DAY].sum():
        cautions.append(f"Fish with no sampling day are left out: {lost:,.0f}.")
    if aged.trips:
        cautions.append(f"Each {quoted(aged.trips)} is counted, and costed, as one day at sea.")
    if days < _FEW_DAYS:
        cautions.append(f"With only {days} days, schooling is poorly measured and often too low.")
    if (years := rows["year"].nunique()) > 1:
        cautions.append(
            f"{years} years are taken together, so any change in ages between them counts as "
            "schooling, and adds to the days needed."
        )
    return by_day, cut, cautions
