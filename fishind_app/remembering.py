"""A cache in memory for slow results that a room of people may all ask for at once."""

import threading
from collections.abc import Callable, Hashable
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


def remembered(most: int) -> Callable[[Function], Function]:
    """Like `lru_cache`, but a caller waits for an equal call that is under way."""

    def decorate(function: Function) -> Function:
        results, finding = lru_cache(most)(function), threading.Lock()
        lock_for = lru_cache(16 * most)(lambda *_: threading.Lock())

        @wraps(function)
        def shared(*arguments: Hashable) -> Any:
            with finding:
                lock = lock_for(*arguments)
            with lock:
                return results(*arguments)

        return cast(Function, shared)

    return decorate
