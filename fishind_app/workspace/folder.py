"""The folder where work and caches are kept."""

import os
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from fishind_app.errors import InputError
from fishind_app.paths import user_path


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def at(cls, folder: str | Path | None = None) -> "Workspace":
        """`folder`, or else `FISHIND_WORKSPACE`, or else the user's data folder."""
        chosen = folder or os.environ.get("FISHIND_WORKSPACE")
        return cls(user_path(chosen or platformdirs.user_data_dir("fishind", False)).absolute())

    def cache_folder(self, name: str) -> Path:
        """Caches hold pickles, so nobody but their owner may write there."""
        caches = self.root / "cache"
        try:
            caches.mkdir(mode=0o700, parents=True, exist_ok=True)
            caches.chmod(0o700)
            (caches / name).mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(
                f"Cannot use {self.root} as the workspace: {error.strerror}. "
                "Choose another folder with --workspace."
            ) from None
        return caches / name
