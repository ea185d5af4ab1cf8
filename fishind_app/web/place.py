"""Choices that are kept in the address, so that back, forward, reload and a link find them.

`assets/place.js` is the other half.
"""

from typing import Any
from urllib.parse import parse_qsl

from dash import ALL, ClientsideFunction, Dash, Input, ctx


def read_query(search: str | None) -> dict[str, str]:
    return dict(parse_qsl((search or "").removeprefix("?"), keep_blank_values=True))


def query() -> dict[str, str]:
    """Inside a callback that has `url.search` among its inputs or states."""
    if ctx.triggered_id == "fishery":  # the address is still that of the fishery being left
        return {}
    return read_query({**ctx.states, **ctx.inputs}.get("url.search"))


def place_id(name: str, usual: Any = ALL) -> dict[str, Any]:
    """With no `usual`, it is the pattern by which a callback takes that control's value."""
    return {"place": name, "usual": usual}


def placed(name: str, usual: str | list[str] = "") -> dict[str, Any]:
    """The id and value of a control. A list's members must have no commas.

    It must not be debounced, or it would hand back its old value after Back has changed it.
    """
    text = ",".join(usual) if isinstance(usual, list) else usual
    now = query().get(name, text)
    value = list(filter(None, now.split(","))) if isinstance(usual, list) else now
    return {"id": place_id(name, text), "value": value}


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("place", "sync"),
        Input("url", "search"),
        Input({"place": ALL, "usual": ALL}, "value"),
    )
