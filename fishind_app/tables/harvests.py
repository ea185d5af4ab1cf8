"""Yearly harvests from a table of catches."""

from dataclasses import dataclass

import pandas as pd

from fishind_app.errors import InputError
from fishind_app.tables.dates import year_label
from fishind_app.tables.fishing_years import fishing_years
from fishind_app.tables.kinds import MASS
from fishind_app.tables.reading import Reading
from fishind_app.tables.report import Report
from fishind_app.units import counted, number

_SHORT_BY_MONTHS = 2


@dataclass(frozen=True)
class Harvests:
    tonnes: dict[str, float]  # by year, written as 2004 or 2004/05
    cautions: tuple[str, ...]
    catch_rate: str | None  # in words, where effort is in nights or days
    partial: tuple[str, ...]  # those of the cautions that say a year may be incomplete


def gives_harvests(reading: Reading) -> bool:
    return reading.kind in ("catches", "records") and reading.units.get("catch") in MASS


def yearly_harvests(
    records: pd.DataFrame, reading: Reading, report: Report, first_month: str, series: str | None
) -> Harvests:
    """Sums by fishing year. A year with no catch recorded is absent, and is not taken for zero."""
    if not gives_harvests(reading):
        raise InputError("A harvest history needs a table of catches by weight.")
    if series is not None:
        records = records[records["series"] == series]
    years, months, split = fishing_years(records, reading, report.split_years, first_month)
    catch_kg = records["catch"] * MASS[reading.units["catch"]]
    tonnes = catch_kg.groupby(years).sum(min_count=1).dropna() / 1000
    if tonnes.empty:
        raise InputError("The table has no catch that can be placed in a fishing year.")

    def label(year: float) -> str:
        return year_label(int(year), split)

    first, last, cautions = tonnes.index[0], tonnes.index[-1], list(report.cautions)
    lost = sum(
        f.count
        for f in report.findings
        if f.action == "dropped" and f.check not in ("not data", "duplicate")
    )
    if lost := lost + int((years.isna() | catch_kg.isna()).sum()):
        cautions.append(f"It leaves out {counted(lost, 'row')} that could not be used.")
    doubts = {"duplicate": "duplicate row", "extreme": "extreme value", "total": "possible total"}
    for check, noun in doubts.items():
        kept = [f for f in report.findings if (f.check, f.action) == (check, "kept")]
        if count := sum(
            f.count for f in kept if check != "extreme" or f.reason.startswith("catch is")
        ):
            cautions.append(f"It adds in {counted(count, noun)}.")
    if reading.kind == "records":
        cautions.append("Its records are taken for the whole catch. A sample would understate it.")
    partial = []
    if months[years == first].min() >= months[years > first].min() + _SHORT_BY_MONTHS:
        partial.append(f"{label(first)} may be incomplete: its records start later than others.")
    if months[years == last].max() <= months[years < last].max() - _SHORT_BY_MONTHS:
        partial.append(f"{label(last)} may be incomplete: its records stop earlier than others.")
    cautions += partial
    if (
        months.isna().all()
        and reading.units.get("year") == "calendar year"
        and first_month != "Jan"
    ):
        cautions.append("Its calendar years stand in for fishing years.")

    rate = None
    # The same nights are listed again for each species, and for each wide column.
    once = reading.across is None and ("series" not in records or records["series"].nunique() < 2)
    if once and (unit := reading.units.get("effort")) in ("nights", "days"):
        both = (years == last) & catch_kg.notna() & (records["effort"] > 0)
        if effort := records["effort"][both].sum():
            rate = (
                f"In {label(last)} the table has {effort:,.0f} {unit} of effort, at "
                f"{number(catch_kg[both].sum() / effort)} kg each."
            )
    return Harvests(
        {label(year): t for year, t in tonnes.items()}, tuple(cautions), rate, tuple(partial)
    )
