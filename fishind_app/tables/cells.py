"""A file's cells as text, before anything is known of what they mean."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fishind_app.errors import InputError
from fishind_app.tables.limits import check_shape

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


def gather(rows: Iterable[list[str]], name: str) -> tuple[pd.DataFrame, pd.Series]:
    """Trimmed text and widths. Rows wider than any at the top share one more column."""
    rows, parts, widths = iter(rows), [], []
    count = top_width = 0
    while part := list(islice(rows, _ROWS_AT_ONCE)):
        widths.append(np.fromiter(map(len, part), np.int64))
        count, top_width = count + len(part), top_width or int(widths[0].max())
        check_shape(name, count, top_width)
        for i in np.flatnonzero(widths[-1] > top_width):
            part[i][top_width:] = [" ".join(part[i][top_width:])]
        parts.append(pa.array(part, pa.list_(pa.large_string())))
    if not top_width:
        raise InputError(f"{name} is empty.")

    lists = pa.concat_arrays(parts)
    parts.clear()
    starts, lengths = lists.offsets.to_numpy()[:-1], lists.value_lengths().to_numpy()
    columns = {}
    for column in range(int(lengths.max())):
        taken = lists.values.take(pa.array(starts + column, mask=lengths <= column))
        columns[column] = pd.array(pc.utf8_trim(taken.fill_null(""), _EDGES), dtype="str")
    index = pd.RangeIndex(1, count + 1, name="row")
    return pd.DataFrame(columns, index), pd.Series(np.concatenate(widths), index)
