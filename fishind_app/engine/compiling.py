"""Compiling kernels once and keeping them on disk."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import UserProvidedCacheLocator

from fishind_app.paths import source_digest

# Without numba's runtime a kernel cannot allocate, but nor does it count references to its arrays
# at each call of a helper, which would cost a fifth of its time.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}
# Helpers are compiled into the kernel that calls them.
helper = numba.njit(**_OPTIONS, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)


class _AnyInstall(UserProvidedCacheLocator):
    """numba keeps a folder for each path to the source, so each install would compile afresh."""

    @classmethod
    def get_suitable_cache_subpath(cls, _source: str) -> str:
        return f"numba-{numba.__version__}"


_LOCATORS = f"{__name__}._AnyInstall,InTreeCacheLocator,UserWideCacheLocator"


def kernel(function: Callable[..., None]) -> Any:
    """Compile without the GIL, so that a thread pool can run several calls at once.

    numba's own cache misses edits to helpers in other files, so the folder is named after the
    whole engine's source. Where no folder is writable, the kernel is compiled at every start.
    """
    compiled = numba.njit(**_OPTIONS, no_cfunc_wrapper=True)(function)
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("fishind", False)
    usual = numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = usual[1] or _LOCATORS
    numba.config.CACHE_DIR = str(Path(root) / f"kernels-{source_digest('engine')}")
    try:
        compiled.enable_caching()
    except RuntimeError:
        pass
    finally:
        numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES = usual
    return compiled
