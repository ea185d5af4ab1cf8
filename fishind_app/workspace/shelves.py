"""Where a cache keeps its entries: on disk or in Redis, signed, and within a size limit."""

import hashlib
import hmac
import io
import pickle
import shutil
import sqlite3
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, Protocol, TypeVar

import diskcache

from fishind_app.environment import MB, Limit
from fishind_app.errors import InputError
from fishind_app.workspace.cluster.connection import cluster_at
from fishind_app.workspace.cluster.shelf import RedisShelf
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.leases import LEASE_SECONDS, Leases, Unavailable

Found = TypeVar("Found")

_LIMITS = {"results": Limit.RESULTS_MB, "figures": Limit.FIGURES_MB}
_SIGNATURE_BYTES = 32


class Shelf(Leases, Protocol):
    """Bytes by key. Those that were stored first make way when it is full."""

    def get(self, key: str) -> bytes | None: ...

    def set(self, key: str, content: bytes) -> None: ...


@dataclass(frozen=True)
class DiskShelf:
    workspace: Workspace
    name: str
    most_bytes: int

    def get(self, key: str) -> bytes | None:
        found = self._using(lambda cache: cache.get(key))
        return found if isinstance(found, bytes) else None

    def set(self, key: str, content: bytes) -> None:
        def store(cache: diskcache.Cache) -> None:
            # diskcache's own culling comes afterwards, ten at a time, and can take the new entry.
            room = self.most_bytes - len(content)
            for oldest in cache:
                if cache.volume() <= room:
                    break
                cache.delete(oldest)
            cache.set(key, content)

        self._using(store)

    def take(self, name: str, token: str) -> bool:
        def take(cache: diskcache.Cache) -> bool:
            with cache.transact():
                is_free = cache.get(name) in (None, token)
                return is_free and bool(cache.set(name, token, expire=LEASE_SECONDS))

        return self._using(take, "leases")

    def drop(self, name: str, token: str) -> None:
        self._using(lambda cache: cache.get(name) == token and cache.delete(name), "leases")

    def _using(self, use: Callable[[diskcache.Cache], Found], name: str = "") -> Found:
        """A cache holds nothing that cannot be made again, so a damaged one starts afresh."""

        def attempt() -> Found:
            folder = self.workspace.cache_folder(name or self.name)
            with diskcache.Cache(folder, eviction_policy="none") as cache:
                return use(cache)

        try:
            try:
                return attempt()
            except sqlite3.OperationalError:  # busy or full, and not damaged
                raise
            except sqlite3.DatabaseError:
                shutil.rmtree(self.workspace.cache_folder(name or self.name), ignore_errors=True)
                return attempt()
        except (OSError, sqlite3.Error, diskcache.Timeout, InputError) as error:
            raise Unavailable(str(error)) from None


class Cache:
    """Each pickle is signed with the workspace's secret, which is never sent to Redis. So an
    entry that was damaged, or written by anyone else, is missing, and is never unpickled.
    """

    def __init__(self, workspace: Workspace, name: Literal["results", "figures"]) -> None:
        self._workspace, self._limit = workspace, _LIMITS[name]
        self._most_bytes = self._limit.read() * MB
        self.shelf: Shelf = DiskShelf(workspace, name, self._most_bytes)
        if workspace.redis:
            self.shelf = RedisShelf(cluster_at(workspace.redis), name, self._most_bytes)

    def place_of(self, key: str) -> str:
        """Several workspaces can share one Redis."""
        return self._workspace.derived(f"entry {key}")

    def get(self, key: str) -> Any:
        try:
            entry = memoryview(self.shelf.get(self.place_of(key)) or b"")
            signature, content = entry[:_SIGNATURE_BYTES], entry[_SIGNATURE_BYTES:]
            if hmac.compare_digest(signature, self._signature(key, content)):
                return pickle.loads(content)
        except Exception:  # a damaged index can raise almost anything
            pass
        return None

    def set(self, key: str, value: Any) -> None:
        """Raises `InputError` if it cannot be kept."""
        (file := io.BytesIO()).write(bytes(_SIGNATURE_BYTES))
        pickle.dump(value, file, pickle.HIGHEST_PROTOCOL)
        if (size := file.tell()) > self._most_bytes:
            raise Unavailable(
                f"It takes {-(-size // MB):,} MB, and {self._limit.variable} allows "
                f"{self._most_bytes // MB:,}."
            )
        with file.getbuffer() as entry:  # signed in place, since a copy could be a gigabyte
            entry[:_SIGNATURE_BYTES] = self._signature(key, entry[_SIGNATURE_BYTES:])
        self.shelf.set(self.place_of(key), file.getvalue())

    def _signature(self, key: str, content: memoryview) -> bytes:
        secret = self._workspace.derived(f"signature {key}").encode()
        signing = hmac.new(secret, digestmod=hashlib.sha256)
        signing.update(content)
        return signing.digest()
