"""Tables that list one effort beside several catches, rewritten so that it counts once."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from fishind_app.errors import InputError
from fishind_app.fishery.basis import Basis
from fishind_app.tables.kept import Kept
from fishind_app.tools.series import some_series
from fishind_app.units import quoted

_WHEN_AND_WHERE = ("year", "month", "week", "date", "vessel", "area", "latitude", "longitude")


def groups(rows: pd.DataFrame, keys: Sequence[str]) -> pd.Series:
    present = [key for key in keys if key in rows]
    return rows.groupby(present, dropna=False, observed=True, sort=False).ngroup()


def merged(
    rows: pd.DataFrame, is_wanted: pd.Series, amounts: Mapping[str, pd.Series]
) -> pd.DataFrame:
    """One row for each time and place, with the wanted species' catch: 0 if they have no row.

    An effort that is repeated for each species counts once.
    """
    rows = rows.assign(record=groups(rows, _WHEN_AND_WHERE))
    rows["turn"] = rows.groupby(groups(rows, ["record", "series", "effort"])).cumcount()
    own = {
        "catch": rows["catch"].where(is_wanted, 0),
        "blank": (rows["catch"].isna() & is_wanted).astype(float),
        "effort": rows["effort"].mask(rows.duplicated(["record", "effort", "turn"])),
    }
    sums = pd.DataFrame({**amounts, **own}).groupby(rows["record"]).sum(min_count=1)
    sums["catch"] = sums["catch"].mask((sums.pop("blank") > 0) & (sums["catch"] == 0))
    listings = rows["records"].groupby(groups(rows, ["record", "series"])).transform("sum")
    sums["records"] = listings.groupby(rows["record"]).max()
    firsts = rows.drop_duplicates("record").set_index("record")
    return firsts[[key for key in ("row", *_WHEN_AND_WHERE, "targeted") if key in rows]].join(sums)


def by_row(table: Kept, basis: Basis, areas: Sequence[str]) -> Kept:
    """A table with columns of catch by month or area, as each row's total beside its effort."""
    across, units = table.reading.across, table.reading.units
    if across in (None, "series"):
        return table
    is_calendar = units.get("year") == "calendar year" and not table.report.split_years
    whole = None
    if across == "year":
        whole = "several years"
    elif across == "area" and areas:
        whole = "all its areas"
    elif across == "month" and is_calendar and basis.first_month != "Jan":
        whole = "parts of two fishing years"
    if whole:
        raise InputError(
            f"A row of {quoted(table.title, 80)} has one effort for {whole}, and nothing shows how "
            f"to divide it. Give each {across} a row, with its own catch and effort."
        )
    return _without(table, across, _row_totals(table.records, table.records["catch"]))


def of_series(table: Kept, names: Sequence[str], cautions: list[str]) -> Kept:
    """A table of catches as the chosen series' alone, with the effort that caught them."""
    if "series" not in table.reading.roles:
        some_series(table.records, names, cautions)  # which refuses any name
        return table
    rows = table.records[["row", *table.reading.roles]]
    wanted = some_series(rows, names, cautions)
    is_wanted = rows["series"].isin(wanted["series"].unique())
    if table.reading.across == "series":
        wanted = _row_totals(rows, rows["catch"].where(is_wanted))
        wanted = wanted.dropna(subset=wanted.columns.intersection(["catch", "effort"]), how="all")
    elif not table.reading.across and _shares_effort(rows):
        # In a year with no row at all, the series was more likely unrecorded than uncaught.
        rows = rows[rows["year"].isin(wanted["year"])].assign(records=1.0)
        listed_effort, wanted = wanted["effort"].sum(), merged(rows, is_wanted[rows.index], {})
        if abs(wanted["effort"].sum() - listed_effort) > 1e-9 * listed_effort:
            cautions.append(
                "Assumed: the series were caught together, as their efforts are mostly the same. "
                "So the effort at each time and place counts once, whichever series lists it."
            )
    return _without(table, "series", wanted)


def _shares_effort(rows: pd.DataFrame) -> bool:
    """Series may instead have their own efforts, which now and then agree by chance."""
    if "effort" not in rows or (rows := rows[rows["effort"] > 0]).empty:
        return False
    keys = [groups(rows, _WHEN_AND_WHERE), groups(rows, ["series"])]
    efforts = rows["effort"].groupby(keys).sum().groupby(level=0)
    return bool((efforts.nunique()[efforts.size() > 1] == 1).mean() >= 0.5)


def _row_totals(rows: pd.DataFrame, catch: pd.Series) -> pd.DataFrame:
    totals = catch.groupby(rows["row"]).sum(min_count=1)
    firsts = rows.drop_duplicates("row")
    return firsts.assign(catch=firsts["row"].map(totals))


def _without(table: Kept, role: str, records: pd.DataFrame) -> Kept:
    reading, records = table.reading, records.drop(columns=role, errors="ignore")
    changes: dict[str, object] = {}
    columns = {key: heading for key, heading in reading.columns.items() if key in records}
    if reading.across == role:
        columns["catch"], changes = "catch", {"across": None, "wide_columns": ()}
    reading = reading.model_copy(update=changes | {"columns": columns})
    return replace(table, records=records.reset_index(drop=True), reading=reading)
