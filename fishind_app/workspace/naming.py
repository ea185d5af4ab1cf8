"""Names that must differ from those already in use."""

from collections.abc import Iterable
from itertools import count


def unused_name(wanted: str, taken: Iterable[str], longest: int) -> str:
    """Letter case does not tell two apart, since the command line ignores it."""
    used = {name.casefold() for name in taken}
    names = (wanted if n == 1 else f"{wanted[: longest - 5]} {n}" for n in count(1))
    return next(name for name in names if name.casefold() not in used)
