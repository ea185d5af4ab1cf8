"""Finding the table among a file's cells: its headings, its data, and the rows that are neither."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.tables.cells import Cells
from fishind_app.tables.delimited import read_delimited
from fishind_app.tables.headings import find_header, is_units_row, unique_headings
from fishind_app.tables.numbers import Convention, marks_in
from fishind_app.tables.reading import FileOptions
from fishind_app.tables.workbooks import is_workbook, read_workbook
from fishind_app.units import counted

_SUM = r"(?:grand |sub ?-?)?tota(?:ls?|les|ux|al)|sum|summe|gesamt"
TOTAL = rf"(?i)(?:{_SUM}) ?:?"
_SUMMARY = rf"(?i)(?:{_SUM}|mean|average|avg|all years)[ :]*(?:(?:for )?[\d(].*)?|\d.* (?:{_SUM}):?"


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: pd.DataFrame  # every row but the headings, as text, by row number
    not_data: pd.Series  # the reason, for each row that is set aside
    header_row: int
    separator: str | None
    notes: tuple[str, ...]

    @property
    def headings(self) -> list[str]:
        return list(self.rows.columns)

    @cached_property
    def data(self) -> pd.DataFrame:
        return self.rows.drop(self.not_data.index) if len(self.not_data) else self.rows

    @cached_property
    def _marks(self) -> frozenset[str]:
        return marks_in(cells for _, cells in self.data.items())

    def convention(self, stated: str | None) -> Convention:
        """Where commas separate the cells, they are hardly ever the decimal mark."""
        return Convention(
            stated, self._marks, "point" if self.separator in (None, "comma") else None
        )


def read_sheet(content: bytes, name: str, options: FileOptions | None = None) -> Sheet:
    options = options or FileOptions()
    if is_workbook(content):
        cells = read_workbook(content, name, options.sheet)
    else:
        cells = read_delimited(content, name, options.encoding, options.separator)
    filled = cells.text != ""
    if not filled.any(axis=None):
        raise InputError(f"{name} is empty.")
    last = filled.any(axis=1)[::-1].idxmax()
    header = find_header(cells.text) if options.header_row is None else options.header_row
    if header >= last:
        raise InputError(f"{name} has no rows of data below its headings, in row {header:,}.")
    return _laid_out(name, cells, filled.loc[:last], header)


def _laid_out(name: str, cells: Cells, filled: pd.DataFrame, header: int) -> Sheet:
    text, notes = cells.text.loc[filled.index], list(cells.notes)
    number, widths = text.index, cells.widths[filled.index]
    titles = text.loc[header].tolist() if header else [""] * text.shape[1]
    width = int(widths[header]) if header else text.shape[1]
    if not header:
        notes.append("The file has no headings, so its columns are numbered.")
    elif _has_row_names(text.loc[header + 1 :], widths.loc[header + 1 :], width):
        titles, width = ["Row", *titles[:-1]], width + 1

    count = filled.sum(axis=1)
    first = _first_filled(text, filled)
    below = (number > header) & (count > 0)
    lone = (count == 1) & (sum(map(bool, titles)) > 1)
    last_full = number[below & ~lone].max() if (below & ~lone).any() else number[-1]
    wordy = first.where(lone, "").str.contains(r"[^\d\s/.,-]")
    short = (widths < width) & ~lone
    reasons = {
        "blank row": count == 0,
        "above the headings": number < header,
        "headings repeated": _equals(text, titles) if header else False,
        "row of units": (number == header + 1) & is_units_row(text.loc[header + 1]),
        "total or average": _is_summary(first, below),
        "note": lone & (first.str.startswith("#") | (wordy & (number > last_full))),
        "more cells than headings": filled.iloc[:, width:].any(axis=1),
        # Without a separator to keep its place, a gap shifts the cells after it.
        "fewer cells than headings": short & (cells.separator in ("space", "aligned")),
    }
    masks = [np.broadcast_to(mask, len(text)) for mask in reasons.values()]
    reason = pd.Series(np.select(masks, range(len(masks)), -1), number).drop(
        header, errors="ignore"
    )
    not_data = reason[reason >= 0].map(dict(enumerate(reasons))).astype("str")

    if (not_data == "row of units").any():
        units = text.loc[header + 1].str.strip("()[]")
        titles = [f"{t} ({u})" if u else t for t, u in zip(titles, units, strict=True)]
    if len(cut := reason.index[(reason < 0) & short[reason.index]]):
        notes.append(
            f"{counted(len(cut), 'row')} had fewer cells than there are headings, first row "
            f"{cut[0]:,}. The last columns were taken to be the empty ones."
        )
    if len(not_data) == len(reason):
        row = not_data.index[-1]
        raise InputError(f"{name} has no rows of data. Row {row:,}, the last: {not_data[row]}.")
    used = filled.drop(header, errors="ignore").any() | np.array(titles, dtype=bool)
    rows = text.drop(header, errors="ignore").set_axis(unique_headings(titles), axis=1)
    rows = rows.loc[:, used.to_numpy()]
    return Sheet(name, rows, not_data, header, cells.separator, tuple(notes))


def _has_row_names(body: pd.DataFrame, widths: pd.Series, width: int) -> bool:
    """R writes each row's number, and no heading for it."""
    numbers = body[0].head(50).tolist()
    return bool((widths == width + 1).all()) and numbers == [
        str(n) for n in range(1, len(numbers) + 1)
    ]


def _first_filled(text: pd.DataFrame, filled: pd.DataFrame) -> pd.Series:
    first = text[0]
    for column in text.columns[1:]:
        if (first != "").all():
            break
        if filled[column].any():
            first = first.mask(first == "", text[column])
    return first


def _equals(text: pd.DataFrame, titles: list[str]) -> pd.Series:
    """As where several exports were joined end to end."""
    same = pd.Series(True, text.index)
    for column, title in list(enumerate(titles))[:3]:
        same &= text[column].str.fullmatch(re.escape(title), case=False)
    return same


def _is_summary(first: pd.Series, below: pd.Series) -> pd.Series:
    """A word that starts most rows is a value, as in "total" for the kind of length."""
    labelled = first.str.fullmatch(_SUMMARY) & below
    return labelled & (labelled.sum() <= below.sum() / 2)
