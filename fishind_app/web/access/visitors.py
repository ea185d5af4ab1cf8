"""The store as whoever made this request has it."""

from typing import Any, cast

import flask

from fishind_app.workspace.store import Store


class _ByRequest:
    def __init__(self, room: Store) -> None:
        self.workspace = room.workspace

    def __getattr__(self, name: str) -> Any:
        """There is none to fall back on, so that a slip can never give a participant the room's."""
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(flask.g.store, name)


def visitors_store(room: Store) -> Store:
    """Pages are registered once, with this. Outside a request it has only its `workspace`."""
    return cast(Store, _ByRequest(room))
