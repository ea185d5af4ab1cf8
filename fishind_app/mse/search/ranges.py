"""A range of values to try, as in "200 to 4,000" or "12 to 39 by 3"."""

import math
import re
from dataclasses import dataclass

from fishind_app.units import quoted, read_number

MOST_LEVELS = 10_000
_LARGEST = 1e9


def exact(value: float) -> str:
    return f"{value:,.10g}"


def rounded(value: float, figures: int = 2) -> float:
    return float(f"{value:.{figures}g}")


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    step: float | None = None
    is_whole: bool = False

    def __str__(self) -> str:
        by = f" by {exact(self.step)}" if self.step else ""
        return f"{exact(self.low)} to {exact(self.high)}{by}"

    def levels(self, most: int, now: float | None = None) -> tuple[float, ...]:
        """Its own steps, or else about `most` round values at most, and the value in force."""
        if self.step:
            count = math.ceil((self.high - self.low) / self.step)
            inner = [self.low + n * self.step for n in range(count)]
        else:
            step = max(_round_step((self.high - self.low) / most), self.is_whole)
            inner = [n * step for n in range(int(self.low / step), math.ceil(self.high / step))]
            inner += [] if now is None else [now]
        inside = (v for v in (rounded(v, 10) for v in inner) if self.low < v < self.high)
        return tuple(sorted({self.low, self.high, *inside}))


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(n * power for n in (1, 2, 5, 10) if n * power >= least * (1 - 1e-9))


def read_range(text: str, is_whole: bool = False, most: float = _LARGEST) -> Range:
    """Raises `ValueError` with the cause. Colons can stand for the words, as in 12:39:3."""
    typed = re.split(r"\s*(?:to|by|:|–|(?<=\d)\s*-(?=\s*\d))\s*", text.strip().lower())
    numbers = [v for v in map(read_number, typed) if isinstance(v, float) and math.isfinite(v)]
    if len(numbers) != len(typed) or len(typed) not in (2, 3):
        raise ValueError(f"is {quoted(text)}; write a range such as 10 to 40, or 10 to 40 by 5")
    low, high, step = numbers[0], numbers[1], numbers[2] if numbers[2:] else None
    if low < 0 or high > most:
        raise ValueError(f"must lie within 0 to {exact(most)}")
    if high - low <= 1e-6 * max(high, 1e-3):
        raise ValueError("must rise from its first number to its second")
    if is_whole and not all(value.is_integer() for value in numbers):
        raise ValueError("takes whole numbers only")
    if step is not None and step * MOST_LEVELS < high - low:
        raise ValueError(f"needs a larger step, so that there are at most {MOST_LEVELS:,} values")
    return Range(low, high, step, is_whole)
