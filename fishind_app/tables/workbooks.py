"""Excel and OpenDocument workbooks. A formula gives the value that it was saved with."""

import datetime
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import pandas as pd
from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from fishind_app.errors import Ambiguous, InputError
from fishind_app.tables.archives import open_archive
from fishind_app.tables.cells import Cells, gather, in_blocks
from fishind_app.tables.limits import MOST_CELLS, check_shape
from fishind_app.units import quoted

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_BEYOND_Z = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>')
_FILLED_CELL = re.compile(rb'(?s:.*) r="[A-Z]+(\d+)"[^>/]*>')


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def sheet_names(content: bytes, name: str) -> list[str]:
    if not is_workbook(content):
        return []
    with _opened(content, name) as book:
        return [s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]


def read_workbook(content: bytes, name: str, sheet_name: str | None) -> Cells:
    with _opened(content, name, check_extent=True) as book:
        sheet = _named(book, name, sheet_name) if sheet_name else _only_sheet(book, name)
        name = f"{name}, sheet {quoted(sheet.name)},"
        if sheet.start is None:
            raise InputError(f"{name} is empty.")
        text, widths = gather(in_blocks(_rows(sheet)), name)
        merged = sheet.merged_cell_ranges or ()
        first_column = sheet.start[1] if text.shape[1] == sheet.width else 0
    copies: dict[int, list[int]] = {}
    for (top, left), (bottom, right) in merged:  # a year written once beside its twelve months
        column = left - first_column
        if left == right and 0 <= column < text.shape[1] and top < len(text):
            copies.setdefault(column, []).extend(range(top + 2, min(bottom + 1, len(text)) + 1))
    for column, rows in copies.items():
        text[column] = text[column].mask(text.index.isin(rows)).ffill()
    return Cells(text, widths, merged=copies)


@contextmanager
def _opened(content: bytes, name: str, check_extent: bool = False) -> Iterator[CalamineWorkbook]:
    if content.startswith(_ZIP):
        with open_archive(io.BytesIO(content), name) as archive:
            for member in archive.infolist():
                # Reading each part also shows that none is larger than it claims.
                if check_extent or "sheets/" not in member.filename:
                    with archive.open(member) as part:
                        _check_extent(part, name)
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            yield book
    except PasswordError:
        raise InputError(f"{name} is protected by a password. Save a copy without one.") from None
    except BaseException as error:
        # A panic in the Rust reader is not an `Exception`, and has no class to import.
        if not isinstance(error, CalamineError) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"{name} cannot be opened as a workbook ({error}). If it is a zip of tables, unzip it."
        ) from None


def _check_extent(part: IO[bytes], name: str) -> None:
    """The reader makes room for the whole rectangle, so one far-flung cell could end it."""
    rows, columns = 0, 26
    while chunk := part.read(2**22):
        if last := _FILLED_CELL.match(chunk):
            rows = max(rows, int(last.group(1)))
            for letters in set(_FILLED_BEYOND_Z.findall(chunk)):
                column = sum((c - 64) * 26**i for i, c in enumerate(reversed(letters)))
                columns = max(columns, column)
        if rows * columns > MOST_CELLS:
            check_shape(name, rows, columns)


def _named(book: CalamineWorkbook, name: str, wanted: str) -> CalamineSheet:
    for sheet in sorted(book.sheet_names, key=lambda sheet: sheet != wanted):
        if sheet.strip().casefold() == wanted.strip().casefold():
            return book.get_sheet_by_name(sheet)
    sheets = ", ".join(map(quoted, book.sheet_names))
    raise InputError(f"{name} has no sheet {quoted(wanted)}. Its sheets are {sheets}.")


def _only_sheet(book: CalamineWorkbook, name: str) -> CalamineSheet:
    names = [
        sheet.name
        for sheet in book.sheets_metadata
        if (sheet.typ, sheet.visible) == (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible)
    ]
    filled = (sheet for sheet in map(book.get_sheet_by_name, names) if sheet.start is not None)
    if (first := next(filled, None)) is None:
        raise InputError(f"{name} is empty.")
    if next(filled, None) is not None:
        question = f"{name} has several sheets. Which one holds the table?"
        raise Ambiguous(question, "sheet", {sheet: sheet for sheet in names})
    return first


def _rows(sheet: CalamineSheet) -> Iterator[list[str]]:
    # Beside numbers typed as text with a comma, a stored 1.234 must not be taken for 1,234.
    has_commas = any(
        type(value) is str and re.fullmatch(r"[-\d. ]+,\d+", value)
        for row in sheet.iter_rows()
        for value in row
    )
    for row in sheet.iter_rows():
        yield [value if type(value) is str else _written(value, has_commas) for value in row]


def _written(value: Any, pad: bool) -> str:
    if type(value) is float:
        text = f"{value:.15g}"  # all that a spreadsheet shows or keeps
        return f"{text}0" if pad and text[-4:-3] == "." and "e" not in text else text
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    if isinstance(value, datetime.timedelta):
        return str(pd.Timedelta(value)).removeprefix("0 days ")
    return str(value).upper() if isinstance(value, bool) else str(value)
