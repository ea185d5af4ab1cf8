"""Numbers as people read and type them."""

import math
import re
from collections.abc import Iterable
from itertools import groupby

NOT_A_NUMBER = "must be a plain number, such as 1950.5"
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?")


def number(value: float, figures: int = 3) -> str:
    """1,650 or 0.642: so many significant figures, with a true minus sign."""
    if abs(value) < 1e-4:
        return "0"
    places = figures - 1 - math.floor(math.log10(abs(float(f"{value:.{figures}g}"))))
    return f"{round(value, places):,.{max(places, 0)}f}".replace("-", "−")


def any_size(value: float) -> str:
    """Like `number`, for an index or a parameter, of which a tiny value is not a zero."""
    return f"{value:.3g}" if 0 < abs(value) < 1e-3 or abs(value) >= 1e12 else number(value)


def money(value: float, currency: str) -> str:
    """A$7.21M, or −A$480k."""
    size = float(f"{abs(value):.3g}")
    scale, suffix = (1e6, "M") if size >= 1e6 else (1e3, "k") if size >= 1e3 else (1, "")
    return f"{'−' if value <= -1e-4 else ''}{currency}{number(size / scale)}{suffix}"


def share(fraction: float) -> str:
    """A whole percentage that never rounds "some" to none, or "most" to all."""
    if 0 < fraction < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < fraction < 1 else f"{fraction:.0%}"


def read_number(text: str) -> float | str:
    """What a person typed, as a number, or unchanged if it is not plainly one.

    A comma counts only between thousands, so that 1,5 is refused and not taken for 15.
    """
    plain = " ".join(text.replace("−", "-").split())
    if _GROUPED.fullmatch(plain):
        plain = re.sub("[, ]", "", plain)
    try:
        return float(plain)
    except ValueError:
        return text


def signed(text: str) -> str:
    return text if text.startswith("−") or not any(d in text for d in "123456789") else f"+{text}"


def counted(count: int, noun: str) -> str:
    """1 row, or 1,200 rows."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(text: str, longest: int = 40) -> str:
    """A person's text inside a message, cut short if need be."""
    return f"“{text if len(text) <= longest else text[: longest - 1] + '…'}”"


def listed(names: Iterable[str]) -> str:
    """a, b and c."""
    *most, last = names
    return f"{', '.join(most)} and {last}" if most else last


def spans(years: Iterable[int]) -> str:
    """Rising years as 1990 to 1993 and 1997."""
    runs = [[y for _, y in run] for _, run in groupby(enumerate(years), lambda p: p[1] - p[0])]
    words = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return listed(words if len(words) < 6 else [*words[:4], "other years"])
