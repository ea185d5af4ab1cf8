"""Opening a zip archive, such as a workbook or an exported fishery, that anyone may have made."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PureWindowsPath
from typing import IO

from fishind_app.errors import InputError
from fishind_app.units import quoted

MOST_EXPANDED_BYTES = 4_000_000_000
MOST_MEMBERS = 20_000
# Tables shrink about tenfold. Deflate at its fastest, which exports use, cannot pass this.
_MOST_RATIO = 300
_ALWAYS_ALLOWED_BYTES = 20_000_000

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeError)


@contextmanager
def open_archive(file: IO[bytes], name: str) -> Iterator[zipfile.ZipFile]:
    """Declared sizes can be trusted, because `zipfile` reads no further than they say."""
    size = file.seek(0, 2)
    try:
        with zipfile.ZipFile(file) as archive:
            _check(archive.infolist(), size, name)
            yield archive
    except _DAMAGE as error:
        raise InputError(f"{name} is damaged or incomplete ({error}).") from None


def _check(members: list[zipfile.ZipInfo], size: int, name: str) -> None:
    expanded = sum(member.file_size for member in members)
    allowed = min(MOST_EXPANDED_BYTES, _ALWAYS_ALLOWED_BYTES + _MOST_RATIO * size)
    if expanded > allowed or len(members) > MOST_MEMBERS:
        raise InputError(
            f"{name} would expand to {expanded // 10**6:,} MB in {len(members):,} parts, which is "
            "more than any real file of its size. It was not opened."
        )
    for member in members:
        path = PureWindowsPath(member.filename)  # which knows both kinds of slash, and drives
        if path.anchor or ".." in path.parts:
            raise InputError(
                f"{name} names a path outside itself, {quoted(member.filename)}. It was not opened."
            )
        if member.flag_bits & 1:
            raise InputError(f"{name} is protected by a password. Save a copy without one.")
        if member.header_offset < 0:
            raise zipfile.BadZipFile("its list of contents is wrong")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile("it is compressed in an unknown way")
