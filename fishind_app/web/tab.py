"""The browser tab that a callback came from. `assets/saving.js` is the other half."""

import time
from typing import Any

import flask
from dash import ctx, set_props

from fishind_app.workspace.store import Edit


def this_edit(revision: int = 0) -> Edit:
    writer, _, sequence = flask.request.headers.get("X-Fishind-Tab", "").partition(" ")
    return Edit(revision, writer[:40], int(sequence) if sequence.isdecimal() else 0)


def announce_save(fishery_id: str, what: str) -> None:
    """So that pages showing what is now out of date can say so, in any tab of this browser."""
    ctx.response.set_header("X-Fishind-Saved", f"{fishery_id} {what}")
    set_props("unsaved", {"children": []})


def redraw(path: str | None = None, message: str | None = None) -> None:
    """Draw this page afresh, or go to another, with a message above it."""
    set_props("redraw", {"data": {"path": path, "message": message, "at": time.time()}})


def clicked() -> Any:
    """The id of the button that was pressed. Dash also calls back when a button merely appears."""
    return ctx.triggered_id if any(trigger["value"] for trigger in ctx.triggered) else None
