"""A browser's tabs share one cookie, but each must stay with the work that it was opened on."""

import threading

from fishind_app.web.access.signing_in import Visitor
from fishind_app.web.tab import this_edit
from fishind_app.workspace import people
from fishind_app.workspace.spaces import Space
from fishind_app.workspace.store import Store

_MOST_TABS = 10_000


class Tabs:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._opened: dict[str, tuple[str, str]] = {}  # by whom, and in whose space

    def store_for(self, visitor: Visitor) -> Store | None:
        """There is none if someone else has signed in since, or the space has been removed."""
        store = visitor.store
        if not (tab := this_edit().writer):
            return store
        with self._lock:
            who, space = self._opened[tab] = self._opened.pop(tab, (visitor.id, store.person))
            if len(self._opened) > _MOST_TABS:
                del self._opened[next(iter(self._opened))]
        if who != visitor.id or (space and not people.person(store.room, space)):
            return None
        if space == store.person:
            return store
        return Space(store.room, space) if space else store.room
