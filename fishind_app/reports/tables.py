"""Tables of written values, which the dashboard and the command line both show."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    head: list[str]
    rows: list[list[str]]

    def as_text(self) -> str:
        """The first column flush left and the others flush right."""
        widths = [max(map(len, column)) for column in zip(self.head, *self.rows, strict=True)]
        return "\n".join(
            "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])])
            for row in (self.head, ["-" * width for width in widths], *self.rows)
        )
