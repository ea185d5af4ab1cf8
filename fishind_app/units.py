"""Numbers written for people, rounded to what a simulation supports."""

import math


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


def signed(text: str) -> str:
    return text if text.startswith("−") or not any(d in text for d in "123456789") else f"+{text}"
