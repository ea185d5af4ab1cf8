"""One table of the validation page."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    quantity: str
    published: str
    computed: str
    tolerance: str
    holds: bool


def near(
    quantity: str, published: float, computed: float, within: float, relative: bool = False
) -> Row:
    holds = abs(computed - published) <= within * (abs(published) if relative else 1)
    tolerance = f"{100 * within:g}%" if relative else f"{within:g}"
    return Row(quantity, f"{published:,.6g}", f"{computed:,.5g}", tolerance, bool(holds))


@dataclass(frozen=True)
class Section:
    title: str
    about: str
    rows: Sequence[Row]

    def as_markdown(self) -> str:
        lines = ["| Quantity | Expected | Computed | Tolerance | Verdict |", "| --- " * 5 + "|"]
        lines += [
            f"| {r.quantity} | {r.published} | {r.computed} | {r.tolerance} | "
            f"{'inside' if r.holds else 'outside'} |"
            for r in self.rows
        ]
        return "\n\n".join([f"## {self.title}", self.about, "\n".join(lines)])
