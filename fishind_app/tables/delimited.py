"""CSV, TSV and other text tables."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fishind_app.errors import InputError
from fishind_app.tables.cells import ROWS, Cells, gather, in_blocks
from fishind_app.tables.encodings import decode
from fishind_app.tables.limits import check_shape

# In order of preference: a comma or a space is often inside the cells of the others.
SEPARATORS = {
    "tab": "\t",
    "semicolon": ";",
    "bar": "|",
    "comma": ",",
    "aligned": "  ",
    "space": " ",
}
_SAMPLE_ROWS = 200
_LETTERS_AT_ONCE = 2_000_000
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19]")


def read_delimited(content: bytes, name: str, encoding: str | None, separator: str | None) -> Cells:
    text, assumed = decode(content, name, encoding)
    if content.startswith(b"%PDF") or len(_CONTROL.findall(text[:4000])) > len(text[:4000]) / 50:
        raise InputError(f"{name} is not a table. Save it as CSV or as an Excel workbook.")
    if re.match(r"\s*(<\?xml|<!doctype|<html|<table|\{\s*\"|\[\s*\{)", text, re.IGNORECASE):
        raise InputError(
            f"{name} holds HTML, XML or JSON. Open it in a spreadsheet, and save it as CSV or as "
            "an Excel workbook."
        )
    check_shape(name, text.count("\n"), 1)
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        separator = separator or {v: k for k, v in SEPARATORS.items()}.get(declared.group(1))
    separator = separator or _sniff(text[:200_000])
    notes = [f"The text was read as {assumed}. Check that names look right."] if assumed else []
    return Cells(*gather(_blocks(text, separator, name), name), separator, tuple(notes))


def _blocks(text: str, separator: str, name: str) -> Iterator[pa.ListArray]:
    """Many lines at a time, until a cell runs on to another line, and from there one by one."""
    start = rows = 0
    while start < len(text) and SEPARATORS[separator].strip(" "):
        end = text.find("\n", start + _LETTERS_AT_ONCE) + 1 or len(text)
        if (block := _split(text[start:end], SEPARATORS[separator])) is None:
            break
        yield block
        start, rows = end, rows + len(block)
    yield from in_blocks(_checked_rows(text[start:], separator, name, rows))


def _split(text: str, mark: str) -> pa.ListArray | None:
    """What `csv` would give but for leading spaces, or None if some line is not a whole row."""
    lines = pc.split_pattern(pa.array([text.removesuffix("\n")], ROWS.value_type), "\n").values
    cell = f'(?:"[^"{mark}]*"|[^"{mark}]*)'
    is_plain = pc.match_substring_regex(lines, f"^{cell}(?:[{mark}]{cell})*$")
    is_plain = pc.and_(is_plain, pc.not_equal(lines, ""))
    cut = pc.split_pattern(lines, mark)
    rows = pa.ListArray.from_arrays(cut.offsets, pc.ascii_trim(cut.values, '"'))
    if not len(others := np.flatnonzero(pc.invert(is_plain))):
        return rows
    try:
        # A cell that is left open swallows the next line, so the last is given one too.
        *read, _ = _reader([*lines.take(others).to_pylist(), ""], mark)
    except csv.Error:
        return None
    if len(read) < len(others):
        return None
    order = np.arange(len(rows))
    order[others] = len(rows) + np.arange(len(others))
    return pa.concat_arrays([rows, pa.array(read, ROWS)]).take(order)


def _reader(lines: Iterable[str], mark: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=mark, skipinitialspace=True)


def _lines(text: str) -> Iterator[str]:
    """`splitlines` would also split at rarer characters, and `StringIO` would copy the text."""
    return map(re.Match.group, re.finditer(r"[^\n]*\n|[^\n]+", text))


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    lines = _lines(text)
    if separator == "aligned":
        return (re.split(" {2,}", line.strip()) for line in lines)
    if separator == "space":
        # Headings may be written as a comment. Data that were commented out must stay out.
        lines = (re.sub(r"^#(?=\D*$)", "", line.replace("\t", " ")).strip() for line in lines)
    return _reader(lines, SEPARATORS[separator])


def _checked_rows(text: str, separator: str, name: str, rows_above: int) -> Iterator[list[str]]:
    """A quotation mark that is never closed would swallow the rows after it."""
    rows, mark, number = _rows(text, separator), SEPARATORS[separator], 0
    try:
        for number, row in enumerate(rows, start=1):
            yield row
            if mark == " " or getattr(rows, "line_num", 0) <= number:
                continue
            if any("\n" in cell and _holds_rows(cell, mark, len(row)) for cell in row):
                raise _unclosed(name, rows_above + number)
    except csv.Error:
        raise _unclosed(name, rows_above + number + 1) from None


def _holds_rows(cell: str, mark: str, width: int) -> bool:
    """Prose has a space after its commas. A row of data that was swallowed has not."""
    return len(re.findall(f"{re.escape(mark)}(?! )", cell)) >= max(width - 1, 1)


def _unclosed(name: str, row: int) -> InputError:
    return InputError(
        f'{name}, row {row:,}: a quotation mark (") opens a cell and is not closed, so the rows '
        "after it run together. Close it, or if it means ditto, write the value."
    )


def _sniff(sample: str) -> str:
    """The separator that gives the most rows the same number of cells, if that is over one."""
    agreement = {}
    for separator in SEPARATORS:
        try:
            rows = [row for row in islice(_rows(sample, separator), _SAMPLE_ROWS) if any(row)]
        except csv.Error:
            continue
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths:
            continue
        width, agreeing = max(widths.items(), key=lambda item: item[::-1])
        agreement[separator] = agreeing / len(rows)
        # Under the heading "length", 12,5 is one number.
        wordy = [row for row in rows if any(map(str.isalpha, "".join(row)))]
        if width == 2 and wordy and all(len(row) == 1 for row in wordy):
            agreement[separator] = 0
    marks = {s: share for s, share in agreement.items() if SEPARATORS[s].strip(" ")}
    for candidates, least in ((marks, 0.25), (agreement, 0.6)):
        if (best := max(candidates.values(), default=0)) >= least:
            return next(s for s, share in candidates.items() if share >= 0.75 * best)
    return "tab"
