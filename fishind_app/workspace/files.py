"""Files named by the SHA-256 of their content, so that one is never changed, only added."""

import hashlib
import io
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Annotated

import pandas as pd
import pyarrow.parquet as pq
from pydantic import Field

from fishind_app.errors import InputError, StorageError

FileName = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]
_LEFT_BY_A_CRASH_AFTER_S = 24 * 3600


@contextmanager
def writing_whole(path: Path) -> Iterator[IO[bytes]]:
    """The file appears only once all of it is on disk. Until then any older one stays."""
    handle, name = tempfile.mkstemp(dir=path.parent, prefix=".partial-")
    try:
        with os.fdopen(handle, "w+b") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)
    with suppress(OSError):  # Windows cannot open a folder, and does not need to
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


@contextmanager
def saving_as(path: Path) -> Iterator[IO[bytes]]:
    """`writing_whole` for a path that a person chose."""
    try:
        # A device or a pipe must be written to, not replaced.
        is_stream = path.exists() and not path.is_file()
        with path.open("wb") if is_stream else writing_whole(path.resolve()) as file:
            yield file
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


@dataclass(frozen=True)
class Files:
    folder: Path

    def path(self, name: str) -> Path:
        return self.folder / name

    def add(self, content: bytes) -> str:
        name = hashlib.sha256(content).hexdigest()
        self.folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.folder.mkdir(mode=0o700, exist_ok=True)
        with writing_whole(self.path(name)) as file:
            file.write(content)
        return name

    def read(self, name: str) -> bytes:
        try:
            content = self.path(name).read_bytes()
        except OSError as error:
            raise StorageError(f"Cannot read {self.path(name)}: {error.strerror}.") from None
        if hashlib.sha256(content).hexdigest() != name:
            raise StorageError(f"{self.path(name)} is damaged. Restore it from a backup.")
        return content

    def add_frame(self, frame: pd.DataFrame) -> str:
        return self.add(frame.to_parquet(index=False))

    def read_frame(self, name: str) -> pd.DataFrame:
        return pd.read_parquet(io.BytesIO(self.read(name)))

    def read_head(self, name: str, rows: int) -> pd.DataFrame:
        return next(pq.ParquetFile(io.BytesIO(self.read(name))).iter_batches(rows)).to_pandas()

    def names(self) -> set[str]:
        return {path.name for path in self.folder.glob("*")}

    def remove(self, names: set[str]) -> None:
        """And any half-written file that a crash left. A whole one may be someone's only copy."""
        for path in self.folder.glob("*"):
            with suppress(OSError):
                is_old = path.stat().st_mtime < time.time() - _LEFT_BY_A_CRASH_AFTER_S
                if path.name in names or (is_old and path.name.startswith(".partial-")):
                    path.unlink()
