"""Where files are, and a digest of its source for naming caches."""

import hashlib
import os
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent


def bundled(folder: str) -> Path:
    """`assets` or `data`: inside the package when installed, beside it in a checkout."""
    installed = PACKAGE / "_bundled" / folder
    return installed if installed.is_dir() else PACKAGE.parent / folder


def published_path(name: str) -> Path:
    """A table from one of the sources."""
    return bundled("data") / "published" / name


def user_path(typed: str | Path) -> Path:
    """With ~ expanded. pathlib's own method raises on a ~name that is nobody's."""
    return Path(os.path.expanduser(typed))  # noqa: PTH111


@cache
def source_digest(subpackage: str = "") -> str:
    """Changes with any edit to the code, which a version number kept by hand would not."""
    digest = hashlib.sha256()
    for path in sorted((PACKAGE / subpackage).rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
