"""Tables for a spreadsheet to open, in which text stays text.

Each starts with a byte-order mark, which tells Excel that it is UTF-8.
"""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Iterable

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from fishind_app.tables.values import by_spelling

_FORMULA = r"\s*[-=+@＝＋－＠]|[\t\r]"  # noqa: RUF001
_HARMLESS = r"[-+]?[\d.,]+(?:[eE][-+]?\d+)?|-+"


def inert(text: str) -> str:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{text}" if re.match(_FORMULA, text) and not re.fullmatch(_HARMLESS, text) else text


def rows_csv(rows: Iterable[Iterable[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(inert, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def csv_bytes(frame: pd.DataFrame) -> bytes:
    columns = []
    for _, cells in frame.items():
        if pd.api.types.is_datetime64_any_dtype(cells):
            columns.append(pa.array(cells).cast(pa.date32()))
        elif pd.api.types.is_numeric_dtype(cells):
            columns.append(pa.array(cells))
        else:
            text = cells.astype("str").fillna("")
            columns.append(pa.array(by_spelling(text, lambda found: found.map(inert))))
    content = io.BytesIO()
    content.write(codecs.BOM_UTF8)
    pyarrow.csv.write_csv(pa.table(columns, [inert(str(name)) for name in frame]), content)
    return content.getvalue()


def slug(name: str, otherwise: str) -> str:
    """A person's name for something, made safe for a file name or an address."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    return "-".join(re.findall("[a-z0-9]+", letters))[:50].strip("-") or otherwise
