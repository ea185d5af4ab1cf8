"""Finding the table among a file's cells: its headings, its data, and the rows that are neither."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.tables.cells import Cells
from fishind_app.tables.delimited import read_delimited
from fishind_app.tables.headings import find_header, is_units_row, joined_headings, unique_headings
from fishind_app.tables.numbers import Convention, marks_in
from fishind_app.tables.reading import FileOptions
from fishind_app.tables.totals import is_plainly_total
from fishind_app.tables.workbooks import is_workbook, read_workbook
from fishind_app.units import counted


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: pd.DataFrame  # every row but the headings, as text, by row number
    not_data: pd.Series  # the reason, for each row that is set aside
    header_row: int
    separator: str | None
    notes: tuple[str, ...]
    merged: dict[str, list[int]]  # by heading, the rows that only repeat a merged cell above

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
    text, notes = cells.text.head(len(filled)), list(cells.notes)
    number, widths = text.index, cells.widths.head(len(filled))
    titles, width = [""] * text.shape[1], text.shape[1]
    if header:
        first_row, (header, titles) = header, joined_headings(text, header)
        width = int(widths.loc[first_row:header].max())
    if not header:
        notes.append("The file has no headings, so its columns are numbered.")
    elif (widths.loc[header + 1 :] == width + 1).all() and _are_row_names(
        text.loc[header + 1 :, 0], cells.separator
    ):
        titles, width = ["Row", *titles[:-1]], width + 1

    count = filled.sum(axis=1)
    first = _first_filled(text, filled)
    below = (number > header) & (count > 0)
    lone = (count == 1) & (sum(map(bool, titles)) > 1)
    last_full = number[below & ~lone].max() if (below & ~lone).any() else number[-1]
    wordy = first[lone].str.contains(r"[^\d\s/.,-]").reindex(number, fill_value=False)
    short = (widths < width) & ~lone
    reasons = {
        "blank row": count == 0,
        "above the headings": number < header,
        "headings repeated": _repeated_headings(name, text, header) if header else False,
        "row of units": (number == header + 1)
        & (header < number[-1] and is_units_row(text.loc[header + 1])),
        "total or average": _is_summary(first, below),
        "note": lone & (first.str.startswith("#") | (wordy & (number > last_full))),
        "more cells than headings": filled.iloc[:, width:].any(axis=1),
        # Without a separator to keep its place, a gap shifts the cells after it.
        "fewer cells than headings": short & (cells.separator in ("space", "aligned")),
    }
    masks = [np.broadcast_to(mask, len(text)) for mask in reasons.values()]
    reason = pd.Series(np.select(masks, range(len(masks)), -1), number)[number != header]
    not_data = reason[reason >= 0].map(dict(enumerate(reasons))).astype("str")

    if (not_data == "row of units").any():
        units = text.loc[header + 1].str.strip("()[]-")
        titles = [f"{t} ({u})" if u else t for t, u in zip(titles, units, strict=True)]
    if len(cut := reason.index[(reason < 0) & short[reason.index]]):
        notes.append(
            f"{counted(len(cut), 'row')} had fewer cells than there are headings, first row "
            f"{cut[0]:,}. The last columns were taken to be the empty ones."
        )
    if len(not_data) == len(reason):
        row = not_data.index[-1]
        raise InputError(f"{name} has no rows of data. Row {row:,}, the last: {not_data[row]}.")
    used = filled[number != header].any() | np.array(titles, dtype=bool)
    headings = unique_headings(titles)
    # Slices, unlike `drop`, do not copy the text.
    rows = pd.concat([text.loc[: header - 1], text.loc[header + 1 :]]).set_axis(headings, axis=1)
    rows = rows.loc[:, used.to_numpy()]
    merged = {headings[column]: copies for column, copies in cells.merged.items()}
    return Sheet(name, rows, not_data, header, cells.separator, tuple(notes), merged)


def _are_row_names(first: pd.Series, separator: str | None) -> bool:
    """R writes each row's name, and no heading for it. But 2004,12,5 may be a decimal comma."""
    names = first.head(50).tolist()
    in_order = names == [str(n) for n in range(1, len(names) + 1)]
    return in_order or (separator in ("space", "tab") and first.is_unique)


def _first_filled(text: pd.DataFrame, filled: pd.DataFrame) -> pd.Series:
    first = text[0]
    for column in text.columns[1:]:
        if (first != "").all():
            break
        if filled[column].any():
            first = first.mask(first == "", text[column])
    return first


def _repeated_headings(name: str, text: pd.DataFrame, header: int) -> pd.Series:
    """As where several exports were joined end to end. If they differ, so may their columns."""
    titles = text.loc[header].str.casefold()
    column = next((c for c, title in titles.items() if any(map(str.isalpha, title))), 0)
    alike = text[column].str.fullmatch(re.escape(text.at[header, column]), case=False)
    rows = text[alike & (text.index > header) & bool(titles[column])].head(10_000)
    same = rows.apply(lambda cells: cells.str.casefold()) == titles if len(rows) else rows != ""
    wordy = rows.apply(lambda cells: cells.str.contains("[A-Za-z]")).sum(axis=1) if len(rows) else 0
    if (differs := ~same.all(axis=1) & (wordy >= max(titles.str.contains("[a-z]").sum(), 2))).any():
        raise InputError(
            f"{name} has a second table from row {differs.idxmax():,}, whose headings differ from "
            f"those in row {header:,}. Make them the same, or give each table a file or a sheet."
        )
    return pd.Series(text.index.isin(rows.index[same.all(axis=1)]), text.index)


def _is_summary(first: pd.Series, below: pd.Series) -> pd.Series:
    """A word that starts most rows is a value, as in "total" for the kind of length."""
    labelled = is_plainly_total(first) & below
    return labelled & (labelled.sum() <= below.sum() / 2)
