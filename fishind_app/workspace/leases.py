"""Saying that some work is in hand, in a way that lapses if its holder dies."""

import secrets
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Protocol

from fishind_app.errors import InputError

LEASE_SECONDS = 4
_RENEWAL_SECONDS = 0.5


class Unavailable(InputError):
    """A cache, Redis or the workers cannot be used just now."""


class Leases(Protocol):
    def take(self, name: str, token: str) -> bool:
        """For `LEASE_SECONDS` from now, unless it is held under another token."""

    def drop(self, name: str, token: str) -> None: ...


@contextmanager
def renewing(renew: Callable[[], object]) -> Iterator[None]:
    stop = threading.Event()

    def repeat() -> None:
        while not stop.wait(_RENEWAL_SECONDS):
            with suppress(Unavailable):
                renew()

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


@contextmanager
def holding(leases: Leases, name: str) -> Iterator[bool]:
    """Gives False at once if another holds it. A lapse can repeat work, but cannot spoil it."""
    token = secrets.token_hex(8)
    if not leases.take(name, token):
        yield False
        return
    try:
        with renewing(lambda: leases.take(name, token)):
            yield True
    finally:
        with suppress(Unavailable):
            leases.drop(name, token)
