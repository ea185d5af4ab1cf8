"""A table that has been read, as an analysis takes it."""

from dataclasses import dataclass

import pandas as pd

from fishind_app.tables.ages import AGE_TO
from fishind_app.tables.reading import Reading
from fishind_app.tables.report import Report
from fishind_app.units import counted, quoted


@dataclass(frozen=True)
class Kept:
    id: str
    title: str
    records: pd.DataFrame
    reading: Reading
    report: Report
    made_here: bool = False  # on the Indicators page

    @property
    def part_roles(self) -> list[str]:
        """Those that split it. Logbooks' areas are places within one stock, and may be many."""
        roles = ("series",) if self.reading.kind == "records" else ("series", "area")
        return [r for r in roles if r in self.reading.roles and self.records[r].nunique() > 1]

    @property
    def by_role(self) -> pd.DataFrame:
        """The records, without the other columns."""
        return self.records.drop(columns=self.other_columns)

    @property
    def other_columns(self) -> list[str]:
        return [name for name in self.records if name not in ("row", AGE_TO, *self.reading.roles)]

    @property
    def losses(self) -> list[str]:
        """Rows that were dropped, and cells that could not be read."""
        return [
            f"In {quoted(self.title, 80)}, {f.reason} in {counted(f.count, 'row')}, first in row "
            f"{f.first_rows[0]:,}: {f.action}."
            for f in self.report.findings
            if f.action != "kept" and f.check != "not data"
            if (f.check, f.action) != ("missing", "left blank")
        ]

    @property
    def parts(self) -> pd.Series:
        """Each row's species, series or area."""
        names = [self.records[role].astype("str").fillna("unnamed") for role in self.part_roles]
        if not names:
            return pd.Series("", self.records.index)
        return names[0] if len(names) == 1 else names[0] + ", " + names[1]
