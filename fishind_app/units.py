"""Numbers as people read and type them."""

import math
import re

_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?")


def number(value: float, figures: int = 3) -> str:
    """1,650 or 0.642: so many significant figures, with a true minus sign."""
    if abs(value) < 1e-4:
        return "0"
    places = figures - 1 - math.floor(math.log10(abs(float(f"{value:.{figures}g}"))))
    return f"{round(value, places):,.{max(places, 0)}f}".replace("-", "−")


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
