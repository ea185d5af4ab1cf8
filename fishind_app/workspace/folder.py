"""The folder where work and caches are kept."""

import hmac
import os
import secrets
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import platformdirs

from fishind_app.errors import InputError
from fishind_app.paths import user_path

_SECRET_BYTES = 32


@dataclass(frozen=True)
class Workspace:
    root: Path
    redis: str | None = field(default=None, repr=False)  # a URL, which may hold a password

    @classmethod
    def at(cls, folder: str | Path | None = None) -> "Workspace":
        """`folder`, or else `FISHIND_WORKSPACE`, or else the user's data folder."""
        chosen = folder or os.environ.get("FISHIND_WORKSPACE")
        root = user_path(chosen or platformdirs.user_data_dir("fishind", False)).absolute()
        return cls(root, os.environ.get("FISHIND_REDIS", "").strip() or None)

    def cache_folder(self, name: str) -> Path:
        """Caches hold pickles, so nobody but their owner may write there."""
        caches = self.root / "cache"
        try:
            caches.mkdir(mode=0o700, parents=True, exist_ok=True)
            caches.chmod(0o700)
            (caches / name).mkdir(exist_ok=True)
        except OSError as error:
            raise self._unusable(error) from None
        return caches / name

    def derived(self, purpose: str) -> str:
        """A key that only those who can read this workspace can make."""
        try:
            secret = self._secret()
        except OSError as error:
            raise self._unusable(error) from None
        return hmac.new(secret, purpose.encode(errors="surrogatepass"), "sha256").hexdigest()

    def _secret(self) -> bytes:
        path = self.cache_folder("") / "secret"
        with suppress(FileExistsError), path.open("xb") as file:
            file.write(secrets.token_bytes(_SECRET_BYTES))
        for _ in range(20):  # a server and its workers start together, and one is writing it
            if len(secret := path.read_bytes()) == _SECRET_BYTES:
                return secret
            time.sleep(0.05)
        path.write_bytes(secret := secrets.token_bytes(_SECRET_BYTES))
        return secret

    def _unusable(self, error: OSError) -> InputError:
        return InputError(
            f"Cannot use {self.root} as the workspace: {error.strerror}. "
            "Choose another folder with --workspace."
        )
