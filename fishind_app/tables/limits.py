"""How large a file may be. Each limit is checked before the work that it guards."""

from pathlib import Path

from fishind_app.errors import InputError

MOST_BYTES = 500_000_000
MOST_ROWS = 5_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 100_000_000


def too_large(name: str, most_bytes: int) -> InputError:
    return InputError(f"{name} is larger than the limit of {most_bytes // 10**6:,} MB.")


def read_file(path: Path) -> bytes:
    try:
        if path.stat().st_size > MOST_BYTES:
            raise too_large(str(path), MOST_BYTES)
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)  # a pipe has no size to ask for
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if len(content) > MOST_BYTES:
        raise too_large(str(path), MOST_BYTES)
    return content


def check_shape(name: str, rows: int, columns: int) -> None:
    for count, most, what in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (rows * columns, MOST_CELLS, "cells"),
    ):
        if count > most:
            raise InputError(
                f"{name} spans {count:,} {what}, and the limit is {most:,}. Delete what is not "
                "needed, or split it."
            )
