"""A file's cells as text, before anything is known of what they mean."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fishind_app.errors import InputError
from fishind_app.tables.limits import check_shape

ROWS = pa.list_(pa.large_string())
_TOP_ROWS = 500
# Few enough that the garbage collector seldom runs, which halves the time.
_ROWS_AT_ONCE = 500
_EDGES = " \t\n\0\x1a\u00a0\u2007\u200b\u202f\u3000\ufeff"


@dataclass(frozen=True)
class Cells:
    text: pd.DataFrame  # indexed by row number from 1, as a spreadsheet shows it
    widths: pd.Series  # how many cells each row was written with
    separator: str | None = None  # none in a workbook
    notes: tuple[str, ...] = ()
    merged: dict[int, list[int]] = field(default_factory=dict)  # by column, rows filled from above


def in_blocks(rows: Iterable[list[str]]) -> Iterator[pa.ListArray]:
    rows = iter(rows)
    few = iter(lambda: list(islice(rows, _ROWS_AT_ONCE)), [])
    arrays = (pa.array(some, ROWS) for some in few)
    while block := list(islice(arrays, 100)):
        yield pa.concat_arrays(block)


def gather(blocks: Iterable[pa.ListArray], name: str) -> tuple[pd.DataFrame, pd.Series]:
    """Trimmed text and widths. Rows wider than any at the top share one more column."""
    parts, widths = [], []
    count = top_width = 0
    for rows in blocks:
        widths.append(lengths := rows.value_lengths().to_numpy().astype(np.int64))
        count += len(rows)
        top_width = top_width or int(lengths[lengths > 0][:_TOP_ROWS].max(initial=0))
        check_shape(name, count, top_width)
        parts.append(_columns(rows, top_width))
    if not top_width:
        raise InputError(f"{name} is empty.")

    columns = {}
    for column in range(max(map(len, parts))):
        pieces = [
            part.pop(0) if part else pa.repeat(pa.scalar("", ROWS.value_type), len(lengths))
            for part, lengths in zip(parts, widths, strict=True)
        ]
        columns[column] = pd.array(pa.concat_arrays(pieces), dtype="str")
    index = pd.RangeIndex(1, count + 1, name="row")
    return pd.DataFrame(columns, index), pd.Series(np.concatenate(widths), index)


def _columns(rows: pa.ListArray, most: int) -> list[pa.Array]:
    starts, lengths = rows.offsets.to_numpy()[:-1], rows.value_lengths().to_numpy()
    columns = [
        rows.values.take(pa.array(starts + column, mask=lengths <= column))
        for column in range(min(lengths.max(), most))
    ]
    if lengths.max() > most:
        columns.append(pc.binary_join(pc.list_slice(rows, most), pa.scalar(" ", ROWS.value_type)))
    return [pc.utf8_trim(cells.fill_null(""), _EDGES) for cells in columns]
