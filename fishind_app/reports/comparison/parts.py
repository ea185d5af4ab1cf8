"""What a view is made of."""

from dataclasses import dataclass, field
from typing import Literal

from fishind_app.figures.theme import Figure
from fishind_app.reports.tables import Table


@dataclass(frozen=True)
class Cell:
    text: str
    detail: str = ""
    tone: str = ""  # a class of the style sheets
    colour: str = ""  # of a scenario's swatch


@dataclass(frozen=True)
class Matrix:
    head: list[Cell]
    rows: list[list[Cell]]

    @classmethod
    def of(cls, table: Table) -> "Matrix":
        def cell(text: str) -> Cell:
            estimate, _, spread = text.partition(" (")
            return Cell(estimate, spread.removesuffix(")"))

        rows = [[Cell(first), *map(cell, rest)] for first, *rest in table.rows]
        return cls(list(map(Cell, table.head)), rows)


@dataclass(frozen=True)
class Panel:
    title: str
    meaning: str = ""
    figure: Figure | None = None
    height: int = 0
    matrix: Matrix | None = None

    def as_table(self, with_details: bool = False) -> Table:
        """For a terminal. The headings never have their details."""
        assert self.matrix

        def text(cell: Cell) -> str:
            return f"{cell.text} ({cell.detail})" if with_details and cell.detail else cell.text

        rows = [list(map(text, row)) for row in self.matrix.rows]
        return Table([cell.text for cell in self.matrix.head], rows)


@dataclass(frozen=True)
class Section:
    panels: list[Panel]
    columns: Literal["one", "two", "three", "small"] = "one"
    answer: str = ""
    meaning: str = ""
    notes: list[str] = field(default_factory=list)
    keys: list[tuple[str, str, str]] = field(default_factory=list)  # name, colour and dash
