"""The check on every request. Whatever is not named here is for analysts alone."""

from collections.abc import Collection
from typing import Any
from urllib.parse import urlencode, urlsplit

import flask
from flask_login import current_user

from fishind_app.web.access import signing_in
from fishind_app.web.access.settings import URL, Access
from fishind_app.web.access.tabs import Tabs
from fishind_app.workspace.store import Store

_CALLBACKS = "/_dash-update-component"
_FOR_ANYONE = {"healthz", "access.ask", "access.sign_in"}
_PAGES = {"/", "/<path:path>"}
_FOR_PARTICIPANTS = _PAGES | {
    "/_dash-layout",
    "/_dash-dependencies",
    "/_dash-component-suites/<string:package_name>/<path:fingerprinted_path>",
    "/_favicon.ico",
    "_dash_assets.static",
    "access.sign_out",
    "transfers.result",
}
_MOST_BYTES_UNLESS_AN_ANALYST = 1_000_000


def _refusal(words: str, status: int) -> flask.Response:
    return flask.Response(words, status, mimetype="text/plain")


def _from_elsewhere(access: Access) -> flask.Response | None:
    """A page on another site can make a browser send us requests, and with its own Host."""
    request = flask.request
    try:
        name = urlsplit(f"//{request.host}").hostname or ""
    except ValueError:
        name = ""
    if not access.answers_to(name):
        return _refusal(f"fishind does not answer to this name. To use it, set {URL}.", 400)
    if request.method in ("GET", "HEAD"):
        return None
    ours = {f"{request.scheme}://{request.host}", access.origin or None, None}
    is_cross_site = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    if is_cross_site or request.headers.get("Origin") not in ours:
        return _refusal(f"This came from another site. Behind a proxy, set {URL}.", 403)
    return None


def _participant_may(callbacks: Collection[str]) -> bool:
    if flask.request.endpoint != _CALLBACKS:
        return flask.request.endpoint in _FOR_PARTICIPANTS
    body = flask.request.get_json(silent=True)
    output = body.get("output") if isinstance(body, dict) else None
    # Dash adds a callback to cancel each job, which takes only that job's signed ticket.
    return isinstance(output, str) and (output in callbacks or output.endswith("-job-cancel.id"))


def protect(server: flask.Flask, room: Store, access: Access, callbacks: Collection[str]) -> None:
    """`callbacks` are those that participants may call."""
    if access.analyst:
        signing_in.set_up(server, room, access)
    tabs = Tabs()

    def visitors_store() -> Store | None:
        if not access.analyst:
            return room
        return tabs.store_for(current_user) if current_user.is_authenticated else None

    def check() -> Any:
        request = flask.request
        if refusal := _from_elsewhere(access):
            return refusal
        if store := visitors_store():
            flask.g.store, flask.g.is_shared = store, bool(access.analyst)
            if not store.is_restricted:
                return None
        request.max_content_length = _MOST_BYTES_UNLESS_AN_ANALYST
        if request.endpoint in _FOR_ANYONE or request.path == "/assets/favicon.ico":
            return None
        if store:
            return None if _participant_may(callbacks) else _refusal("That is for analysts.", 403)
        if request.endpoint in _PAGES and request.method == "GET":
            return flask.redirect(f"/sign-in?{urlencode({'next': request.full_path.rstrip('?')})}")
        return _refusal("Sign in first.", 401)

    server.before_request_funcs.setdefault(None, []).insert(0, check)

    @server.after_request
    def harden(response: flask.Response) -> flask.Response:
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Content-Security-Policy"] = "frame-ancestors 'none'"
        response.headers["Referrer-Policy"] = "same-origin"
        if flask.request.blueprint in ("access", "transfers"):
            response.headers["Cache-Control"] = "no-store"
        return response
