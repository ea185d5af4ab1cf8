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
_MOST_MISSING = 0.05  # of a usual year's catch


@dataclass(frozen=True)
class Paired:
    """Everything is by the year of the recruits, so spawners are those of the year before."""

    recruits: pd.Series
    spawners: Mapping[tuple[str, str, str], pd.Series]  # by grounds, proxy and months
    proxy: str
    # The chosen proxy on the narrowest grounds, even where its recruits are yet to come.
    parents: pd.Series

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

    @property
    def for_fitting(self) -> pd.DataFrame:
        """With incomplete pairs too, since a forecast starts from the latest of each."""
        rows = pd.DataFrame({"spawners": self.parents, "recruits": self.recruits}).sort_index()
        rows = rows[rows.index >= self.parents.index.min()].dropna(how="all")
        return rows.assign(spawning_year=rows.index - 1).rename_axis("year").reset_index()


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
    unseen = pd.Index([])
    if not options.part_years:
        part, unseen = _part_years(rows, [*steps.values()], cautions)
        recruits = recruits.drop(part)
    cautions += _of_months(rows[~rows["year"].isin(unseen)], steps)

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
            found = found.set_axis(found.index + 1)
            if months == POOLED:
                found = found.drop(unseen + 1, errors="ignore")
                parents = found[proxy].dropna()
            for name in found if months == POOLED else [proxy]:
                spawners[grounds, str(name), months] = found[name].reindex(recruits.index)
    return Paired(recruits, spawners, proxy, parents)


def _part_years(
    rows: pd.DataFrame, spawning: list[int], cautions: list[str]
) -> tuple[pd.Index, pd.Index]:
    """The years whose catch is too incomplete for recruits, and those of them that lack spawners.

    Catch with no month may be that of the missing months.
    """
    catch = rows.groupby(["year", "month"])["catch"].sum(min_count=1).unstack().dropna(how="all")
    shares = catch.div(catch.sum(axis=1), axis=0).fillna(0)
    undated = shares.pop(-1) if -1 in shares else 0
    missing = catch[shares.columns].isna() * shares[shares.sum(axis=1) > 0].median()
    part = missing.index[missing.sum(axis=1) - undated > _MOST_MISSING]
    unseen = part[missing.loc[part, missing.columns.isin(spawning)].sum(axis=1) > 0]
    if len(part):
        nor = f", nor those of {spans(unseen)} as spawners" if len(unseen) else ""
        cautions.append(
            f"The records of {spans(part)} lack usual months, so are not used as recruits{nor}. "
            "If those months were not fished, give them a catch of 0, or choose to use such years."
        )
    return part, unseen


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
    is_used = rows["month"].isin(steps.values())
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
