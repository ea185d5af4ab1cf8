"""Flask-Caching on the workspace's cache. Its own back ends count entries and not bytes, and
unpickle whatever they find.
"""

from typing import Any

import flask_caching
from flask import Flask
from flask_caching.backends.base import BaseCache

from fishind_app.errors import InputError
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.shelves import Cache


class Figures(BaseCache):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._cache = Cache(workspace, "figures")

    @classmethod
    def factory(cls, app: Flask, config: Any, args: Any, kwargs: Any) -> "Figures":
        return cls(*args)

    def get(self, key: str) -> Any:
        return self._cache.get(key)

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        try:
            self._cache.set(key, value)
        except InputError:  # it will be drawn again
            return False
        return True


def figure_cache(server: Flask, workspace: Workspace) -> flask_caching.Cache:
    config = {"CACHE_TYPE": f"{__name__}.{Figures.__name__}", "CACHE_ARGS": [workspace]}
    return flask_caching.Cache(server, config=config)
