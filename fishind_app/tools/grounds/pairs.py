"""Each year's recruits beside the spawners of the year before, and what may be amiss with them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.indicators.recruitment.proxies import (
    LEAST_PAIRS,
    persistence,
)
from fishind_app.tools.grounds.fishing import Fishing
from fishind_app.tools.grounds.spawners import PROXIES, Options, effective_rows, spawner_proxies
from fishind_app.tools.tool import Given
from fishind_app.units import counted, share, spans

GROUNDS = {"all": "All grounds", "effective": "Effective grounds"}
POOLED = "pooled"
_FEW_PAIRS, _PERSISTENT = 10, 0.1


@dataclass(frozen=True)
class Paired:
    """Everything is by the year of the recruits, so spawners are those of the year before."""

    recruits: pd.Series
    spawners: Mapping[tuple[str, str, str], pd.Series]  # by grounds, proxy and months
    proxy: str

    @property
    def effective_share(self) -> float:
        """Of the catch in the spawning months."""
        inside, whole = (
            self.spawners.get((grounds, "catch", POOLED)) for grounds in ("effective", "all")
        )
        return np.nan if inside is None or whole is None else inside.sum() / (whole.sum() or np.nan)

    @property
    def pooled(self) -> dict[str, pd.DataFrame]:
        """The complete pairs of the chosen proxy, by grounds. The last is the narrowest."""
        return {
            grounds: pd.DataFrame({"spawners": values, "recruits": self.recruits}).dropna()
            for (grounds, proxy, months), values in self.spawners.items()
            if (proxy, months) == (self.proxy, POOLED)
        }


def pair_up(given: Given, fishing: Fishing, options: Options, cautions: list[str]) -> Paired:
    rows, calendar = fishing.rows, given.basis.months
    if (rows["month"] < 0).all():
        raise InputError(
            "Spawners are measured in chosen months, so the table needs months, weeks or dates."
        )
    proxy = options.proxy or ("effective-rate" if fishing.effort_unit else "catch")
    if proxy != "catch" and not fishing.effort_unit:
        raise InputError("The settings", {"proxy": "cannot be a rate: the table has no effort"})
    if absent := sorted({*options.leave_out} - {*rows["year"]}):
        raise InputError("The settings", {"leave_out": f"has {spans(absent)}, with no records"})
    rows = rows[~rows["year"].isin(options.leave_out)]
    recruits = rows.groupby("year")["catch"].sum(min_count=1)
    steps = {month: step for step, month in enumerate(calendar) if month in options.months}
    cautions += _of_months(rows, steps)

    spawners = {}
    for grounds, own in (
        ("all", rows),
        ("effective", effective_rows(rows, given, options, cautions)),
    ):
        if own is None:
            continue
        seasons = {POOLED: [*steps.values()]}
        seasons |= {month: [step] for month, step in steps.items() if options.by_month}
        for months, chosen in seasons.items():
            found = spawner_proxies(own[own["month"].isin(chosen)], fishing, options)
            found = found.set_axis(found.index + 1).reindex(recruits.index)
            for name in found if months == POOLED else [proxy]:
                spawners[grounds, str(name), months] = found[name]
    return Paired(recruits, spawners, proxy)


def _of_months(rows: pd.DataFrame, steps: Mapping[str, int]) -> Iterator[str]:
    if undated := rows["catch"][rows["month"] < 0].sum():
        yield (
            f"There is no month for {share(undated / rows['catch'].sum())} of the catch, which "
            "counts towards recruits and not spawners."
        )
    if {0, 11} <= {*steps.values()} and len(steps) < 12:
        yield (
            "The spawning months lie at both ends of the fishing year, so they join parts of two "
            "seasons. Start the fishing year after spawning ends."
        )
    is_used = rows["month"].isin(steps.values()) & (rows["year"] + 1).isin(rows["year"])
    seen = rows[is_used].groupby("year")["month"].nunique()
    if partial := seen.index[seen < rows["month"][is_used].nunique()].tolist():
        yield f"Some spawning months have no records in {spans(partial)}, so the rest are used."


def has_runs(pairs: pd.DataFrame) -> bool:
    spawners, recruits = (persistence(pairs.index, pairs[name]) for name in pairs)
    return spawners > 0 and spawners * recruits > _PERSISTENT


def of_pairs(paired: Paired, months: str) -> Iterator[str]:
    """Refuses too few."""
    for grounds, pairs in paired.pooled.items():
        where = f"on {'the effective' if grounds == 'effective' else 'any'} grounds"
        if len(pairs) < LEAST_PAIRS:
            raise InputError(
                f"The ranks need {LEAST_PAIRS} years whose catch follows a year with a "
                f"{PROXIES[paired.proxy].lower()} in {months} {where}. The table has {len(pairs)}."
            )
        if lacking := sorted({*paired.recruits.index[1:]} - {*pairs.index}):
            yield (
                f"The recruits of {spans(lacking)} are left out for {GROUNDS[grounds].lower()}: "
                "their catch, or the spawners of the year before, are unknown."
            )
    if len(pairs) < _FEW_PAIRS:
        yield f"With only {counted(len(pairs), 'pair')} of years, a real relationship may not show."
    if any(map(has_runs, paired.pooled.values())):
        yield (
            "Both proxies have a trend, or runs of high and low years, so the p-value is likely "
            "to be too small. Changes in effort or the environment can do this."
        )
