"""Months, and their order in a fishing year."""

from typing import Annotated, Any

from pydantic import BeforeValidator

FULL_NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
MONTHS = tuple(name[:3] for name in FULL_NAMES)
DAYS = dict(zip(MONTHS, (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31), strict=True))


def as_month(value: Any) -> str:
    """`Nov` from any of `nov`, `November` and `11`."""
    text = str(value).strip().rstrip(".").lower()
    for number, name in enumerate(FULL_NAMES, start=1):
        if text.lstrip("0") == str(number) or (len(text) >= 3 and name.lower().startswith(text)):
            return name[:3]
    raise ValueError(f'"{value}" is not a month; write one such as "Nov"')


Month = Annotated[str, BeforeValidator(as_month)]


def year_from(first: str) -> tuple[str, ...]:
    start = MONTHS.index(first)
    return MONTHS[start:] + MONTHS[:start]


def first_day(month: str) -> int:
    """Days of the calendar year that pass before `month` begins."""
    return sum(DAYS[earlier] for earlier in MONTHS[: MONTHS.index(month)])


def full_name(month: str) -> str:
    return FULL_NAMES[MONTHS.index(month)]
