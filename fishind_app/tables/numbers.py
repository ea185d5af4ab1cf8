"""Numbers with either decimal mark and any thousands separator."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishind_app.errors import Ambiguous
from fishind_app.tables.kinds import UNIT_WORDS
from fishind_app.tables.values import Parsed, distinct, plain_width
from fishind_app.units import quoted

MARKS = {"point": ".", "comma": ","}


def _form(decimal: str, thousands: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} ']\d{{2,3}})*[{thousands} ']\d{{3}}"
    return rf"[-+]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d{{1,3}})?"


_WITH_POINT, _WITH_COMMA = _form(".", ","), _form(",", ".")
NUMBER = f"{_WITH_POINT}|{_WITH_COMMA}"
_EITHER = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"
_CURRENCY = r"^[A-Z]{0,3}[$€£¥] ?| ?[$€£¥]$"
_UNIT = r"^[^A-Za-z]*\d ?([A-Za-z%]+)\.?$"
_EVIDENCE_ROWS = 50_000


@dataclass(frozen=True)
class Convention:
    """What says whether 1,234 is a whole number: the user, the other cells, or the kind of file."""

    stated: str | None = None
    in_file: frozenset[str] = frozenset()
    usual: str | None = None


def marks_in(columns: Iterable[pd.Series]) -> frozenset[str]:
    """The decimal marks that columns of numbers can only have been written with."""
    found: set[str] = set()
    for cells in columns:
        spellings = plain_width(distinct(cells.head(_EVIDENCE_ROWS)))
        point, comma = spellings.str.fullmatch(_WITH_POINT), spellings.str.fullmatch(_WITH_COMMA)
        if (point | comma).mean() > 0.5:
            only = {"point": point & ~comma, "comma": comma & ~point}
            found |= {mark for mark, cells in only.items() if cells.any()}
    return frozenset(found)


def unit_beside(cells: pd.Series) -> str | None:
    """The unit, if every number has the same one after it."""
    spellings = plain_width(distinct(cells.head(_EVIDENCE_ROWS)))
    if spellings.str.fullmatch(NUMBER).any():
        return None
    units = spellings.str.extract(_UNIT)[0].dropna().str.lower().unique()
    return str(units[0]) if len(units) == 1 and units[0] in UNIT_WORDS else None


def read_numbers(cells: pd.Series, convention: Convention, classes: bool = False) -> Parsed:
    """`classes` allows ages and lengths such as 5+, 20-22 and Inf."""
    codes, found = cells.factorize()
    text, notes = plain_width(pd.Series(found, dtype="str")), []
    heading = quoted(str(cells.name))
    if unit := unit_beside(cells):
        text = text.str.replace(rf"(?i) ?{re.escape(unit)}\.?$", "", regex=True)
        notes.append(f"Every number in {heading} is followed by {quoted(unit)}.")
    text = text.str.replace(_CURRENCY, "", regex=True)

    def first_row(where: pd.Series) -> str:
        spelling = found[int(where.argmax())]
        return f"{quoted(spelling)} in row {(cells == spelling).idxmax():,}"

    upper, plus = pd.Series(np.nan, text.index), pd.Series(False, text.index)
    if classes:
        if (plus := text.str.fullmatch(r"[\d.,]+ ?\+")).any():
            notes.append(f"{heading} has a plus group, {first_row(plus)}, read as its lower edge.")
            text = text.mask(plus, text.str.rstrip(" +"))
        if (spans := text.str.fullmatch(r"[\d.,]+ ?- ?[\d.,]+")).any():
            notes.append(f"{heading} has classes such as {first_row(spans)}, read as midpoints.")
            edges = text[spans].str.split(" ?- ?", regex=True, expand=True)
            text, upper = text.mask(spans, edges[0]), read_numbers(edges[1], convention).values

    point, comma = text.str.fullmatch(_WITH_POINT), text.str.fullmatch(_WITH_COMMA)
    if (either := text.str.fullmatch(_EITHER)).any():
        own = {"point": int((point & ~comma).sum()), "comma": int((comma & ~point).sum())}
        mark = _decimal_mark(convention, own, int(either.sum()))
        if mark is None:
            digits = re.split("[.,]", spelling := text[either].iloc[0])
            whole, decimal = "".join(digits), ".".join(digits)
            readings = (decimal, whole) if "." in spelling else (whole, decimal)
            raise Ambiguous(
                f"{heading} has {first_row(either)}, which could be {whole} or {decimal}, and the "
                "file does not settle it. Which is the decimal mark?",
                "decimal",
                {m: f"A {m}: it is {value}" for m, value in zip(MARKS, readings, strict=True)},
            )
        point = point & ~either if mark == "comma" else point
        if (grouped := either & ~text.str.contains(MARKS[mark], regex=False)).any():
            notes.append(f"In {heading}, the mark in {first_row(grouped)} separates thousands.")
    comma &= ~point
    plain = text.where(point).str.replace("[, ']", "", regex=True)
    if comma.any():
        plain = plain.mask(comma, text.str.replace("[. ']", "", regex=True).str.replace(",", "."))
    values = plain.astype("double[pyarrow]").astype(float)
    values = values.where(np.isfinite(values))
    if not classes:
        return Parsed(values.take(codes).set_axis(cells.index), tuple(notes))

    upper = upper.reindex(text.index).mask(plus, np.inf).where(values.notna())
    values = values.mask(np.isfinite(upper), (values + upper) / 2)
    if (open_ended := text.str.fullmatch(r"(?i)\+?inf(inity)?")).any():
        notes.append(f"{heading} has a class with no upper edge, {first_row(open_ended)}.")
        values = values.mask(open_ended, np.inf)
    values, upper = (one.take(codes).set_axis(cells.index) for one in (values, upper))
    return Parsed(values, tuple(notes), upper if upper.notna().any() else None)


def _decimal_mark(convention: Convention, own: dict[str, int], doubtful: int) -> str | None:
    """`own` counts the column's spellings that show each mark."""
    if convention.stated:
        return convention.stated
    shown = {mark for mark, count in own.items() if count}
    signs = shown | convention.in_file | ({convention.usual} if convention.usual else set())
    if len(signs) == 1:
        return signs.pop()
    # One slip, such as 1,23 among 1,234 and 12,345, must not decide for a column.
    if len(shown) == 1 and (sum(own.values()) >= doubtful or shown == {convention.usual}):
        return shown.pop()
    return None
