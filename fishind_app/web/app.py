"""Putting the dashboard together."""

import logging

import dash
from dash import Dash, _dash_renderer, set_props

from fishind_app.errors import InputError, StorageError
from fishind_app.paths import bundled
from fishind_app.web import (
    deleting,
    fisheries,
    place,
    reference_points,
    scripts,
    shell,
    transfers,
    what_if,
)
from fishind_app.web.access import offers, room
from fishind_app.web.access.guard import protect
from fishind_app.web.access.settings import Access
from fishind_app.web.access.visitors import visitors_store
from fishind_app.web.compare import aims, choosing, running, saved, sharing, showing
from fishind_app.web.components import notices
from fishind_app.web.data import callbacks as data
from fishind_app.web.editor import callbacks as editor
from fishind_app.web.figure_cache import figure_cache
from fishind_app.web.fit import callbacks as fit
from fishind_app.web.fit import running as fit_running
from fishind_app.web.growth import callbacks as growth
from fishind_app.web.indicators import callbacks as indicators
from fishind_app.web.jobs import JobManager
from fishind_app.web.manage import callbacks as manage
from fishind_app.web.overview import callbacks as overview
from fishind_app.web.quota import callbacks as quota
from fishind_app.web.scenarios import callbacks as scenarios
from fishind_app.web.search import callbacks as search
from fishind_app.web.tools import callbacks as tools
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.store import Store

_MANTINE_NEEDS_REACT = "19.2.4"
_FOR_EVERYONE = (
    shell, deleting, overview, scenarios, offers, manage, choosing, running, aims, sharing, saved,
    what_if, search,
)  # fmt: skip
_FOR_ANALYSTS = (fisheries, room, editor, data, indicators, tools, growth, fit, quota)


def create_app(workspace: Workspace, jobs: JobManager, access: Access | None = None) -> Dash:
    _dash_renderer._set_react_version(_MANTINE_NEEDS_REACT)
    # Dash would search every loaded module for its caller, though it is given the name.
    vars(dash.dash)["get_caller_name"] = lambda: __name__
    app = Dash(
        __name__,
        title="fishind",
        update_title=None,
        assets_folder=str(bundled("assets")),
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
        suppress_callback_exceptions=True,  # only one page's components exist at a time
        background_callback_manager=jobs,
        on_error=_show_fault,
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">')
    scripts.speed_up(app, over_a_network=bool(access and access.analyst))
    app.layout = shell.layout()
    figures, whole = figure_cache(app.server, workspace), Store(workspace)
    store = visitors_store(whole)
    app.server.register_blueprint(transfers.blueprint(store))
    # It does not ask Redis: restarting this server would not bring that back.
    app.server.add_url_rule("/healthz", "healthz", lambda: ("ok", {"Content-Type": "text/plain"}))

    for part in _FOR_EVERYONE:
        part.register(app, store)
    place.register(app)
    showing.register(app, store, figures)
    reference_points.register(app, store, figures)
    for_participants = set(app.callback_map)

    for part in _FOR_ANALYSTS:
        part.register(app, store)
    fit_running.register(app, workspace)
    protect(app.server, whole, access or Access(), for_participants)
    return app


def _show_fault(error: Exception) -> None:
    """Dash would leave the old numbers on the page and say nothing."""
    if isinstance(error, StorageError):  # reloading would lose what is typed
        set_props("unsaved", {"children": notices([str(error)], "error")})
        return
    logging.getLogger(__name__).error("A page could not be updated", exc_info=error)
    message = "This page could not be updated, so do not rely on it. Reload it to try again."
    cause = str(error) if isinstance(error, InputError) else "The server's log has the cause."
    set_props("fault", {"children": notices([f"{message} {cause}"], "error")})
