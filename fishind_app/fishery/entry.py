"""One thing that the editor asks for, and how what is typed for it becomes a value."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from fishind_app.months import as_month
from fishind_app.tables.dates import year_of
from fishind_app.units import NOT_A_NUMBER, quoted, read_number

Takes = Literal["number", "whole", "text", "lines", "rows", "choice", "months", "switch"]
Typed = str | bool | list[str] | None

# The cause given for a value that is only not there yet, and so is no mistake.
REQUIRED = "is required"


@dataclass(frozen=True)
class Entry:
    key: str
    label: str
    path: str  # of the value in a fishery file that it gives, or helps to give
    takes: Takes = "number"
    span: str = ""  # the values allowed, such as "(0, 1]"
    factor: float | None = 1  # from the editor's unit to the file's; None if it is not so simple
    blank: str | None = None  # what leaving it blank means; None if it is required
    hint: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    columns: tuple[str, ...] = ()  # of rows; one that starts with "months" may be left out
    when: tuple[tuple[str, Typed], ...] = ()  # it counts only while these entries have these values

    @property
    def empty(self) -> Typed:
        return None if self.takes == "choice" else self.typed_as()

    @property
    def typed_as(self) -> type:
        return {"months": list, "switch": bool}.get(self.takes, str)

    def applies(self, fields: Mapping[str, Typed]) -> bool:
        return all(fields.get(key) == value for key, value in self.when)

    def span_in_words(self, largest_to_mention: float = math.inf) -> str:
        low, high = (f"{bound:,.15g}" for bound in self._bounds)
        high = high if self._bounds[1] <= largest_to_mention else "inf"
        if self.span[0] + self.span[-1] == "[]" and high != "inf":
            return f"from {low} to {high}"
        above = f"more than {low}" if self.span[0] == "(" else f"at least {low}"
        below = f"less than {high}" if self.span[-1] == ")" else f"at most {high}"
        return above if high == "inf" else f"{above} and {below}"

    @property
    def _bounds(self) -> list[float]:
        return [float(bound) for bound in self.span[1:-1].split(",")]

    def read(self, typed: Typed) -> Any:
        """The value in the editor's unit, or None if it is blank. A `ValueError` has the cause."""
        if self.takes == "switch":
            return bool(typed)
        if not typed or not str(typed).strip():
            if self.blank is None:
                raise ValueError(REQUIRED)
            return None
        if self.takes in ("number", "whole"):
            return self._checked(_number(str(typed)))
        if self.takes == "choice" and str(typed) not in self.choices:
            raise ValueError(f"must be one of: {', '.join(self.choices)}")
        if self.takes not in ("lines", "rows"):
            return typed
        lines = {
            n: line.strip() for n, line in enumerate(str(typed).splitlines(), 1) if line.strip()
        }
        if self.takes == "lines":
            return list(lines.values())
        # A spreadsheet may paste 412.125 as 412,125.
        if all(re.search(r"[\t;] ?\d{1,3},\d{3}$", line) for line in lines.values()):
            raise ValueError("have commas that could be decimal marks; use points, or no commas")
        return [self._row(line, n) for n, line in lines.items()]

    def _checked(self, value: float) -> float:
        if self.takes == "whole" and not value.is_integer():
            raise ValueError("must be a whole number")
        low, high = self._bounds
        open_ends = [b for b, end in ((low, self.span[0]), (high, self.span[-1])) if end in "()"]
        if not low <= value <= high or value in open_ends:
            raise ValueError(f"must be {self.span_in_words()}")
        return value

    def _row(self, line: str, number: int) -> list[Any]:
        cells = _cells(line, named=self.columns[0] == "name")
        fixed = [column for column in self.columns if not column.startswith("months")]
        try:
            if len(cells) < len(fixed) or len(cells) > len(fixed) == len(self.columns):
                raise ValueError(f"needs {', then '.join(fixed)}, with a comma and a space between")
            row = [_cell(column, cell) for column, cell in zip(fixed, cells, strict=False)]
            months = [as_month(word) for cell in cells[len(fixed) :] for word in cell.split()]
        except ValueError as error:
            raise ValueError(f"has a fault in line {number}, {quoted(line)}: {error}") from None
        return row if len(fixed) == len(self.columns) else [*row, months]


def _number(text: str) -> float:
    value = read_number(text)
    if isinstance(value, str) or not math.isfinite(value):
        raise ValueError(NOT_A_NUMBER)
    return value


def _cells(line: str, named: bool) -> list[str]:
    """As typed, or as pasted from a spreadsheet. A bare comma may be inside a number."""
    for separator in (r"\s*[\t;]\s*", r",\s+"):
        if re.search(separator, line):
            return re.split(separator, line.rstrip(",;"))
    if named:  # "Zone 1" is a name, and "North 12,5" may be 12.5
        return re.split(r"(?<!\d),|,(?!\d)", line)
    return line.split() if " " in line else line.rstrip(",").split(",")


def _cell(column: str, text: str) -> Any:
    if column == "name":
        return text
    if column == "month":
        return as_month(text)
    if column == "year":
        first, is_split = year_of(text)
        if first is None:
            raise ValueError(f"{quoted(text)} is not a year")
        return first, is_split
    try:
        value = _number(text.removesuffix("%") if "%" in column else text)
    except ValueError as error:
        raise ValueError(f"{column} {error}") from None
    if value < 0:
        raise ValueError(f"{column} must be at least 0")
    return value
