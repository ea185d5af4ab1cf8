"""Getting the page's megabytes of scripts to the browser sooner."""

import gzip

import flask
from dash import Dash

from fishind_app.remembering import remembered

_LIBRARIES = "/_dash-component-suites/"
# Dash would ask for Plotly only once it had a figure to draw.
_EARLY = f'<link rel="preload" as="script" href="{_LIBRARIES}plotly/package_data/plotly.min.js">'
# Dash's polyfill puts slow copies in place of these, and Plotly calls them for each number.
_KEEP = "<script>const natives = [{ parseFloat, parseInt }, { trim: ''.trim }];</script>"
_RESTORE = (
    "<script>Object.assign(window, natives[0]); Object.assign(String.prototype, natives[1]);"
    "</script>"
)


def speed_up(app: Dash, over_a_network: bool) -> None:
    page = app.index_string.replace("{%css%}", "{%css%}" + _EARLY)
    app.index_string = page.replace("{%scripts%}", _KEEP + "{%scripts%}" + _RESTORE)
    app.server.after_request(_let_assets_be_kept)
    if over_a_network:  # on one computer, packing would take longer than it saved
        app.server.after_request(_compress)


def _let_assets_be_kept(response: flask.Response) -> flask.Response:
    """Dash puts each one's time of change in its address, so there is no need to ask again."""
    is_dated = flask.request.path.startswith("/assets/") and "m" in flask.request.args
    if is_dated and response.status_code == 200:
        response.headers["Cache-Control"] = "private, max-age=604800"
    return response


def _compress(response: flask.Response) -> flask.Response:
    """Only the libraries, which hold nobody's data and are nearly all of the bytes."""
    if flask.request.path.startswith(_LIBRARIES) and response.status_code == 200:
        response.vary.add("Accept-Encoding")
        if flask.request.accept_encodings["gzip"]:
            response.data, response.content_encoding = _packed(response.data), "gzip"
    return response


@remembered(32)
def _packed(content: bytes) -> bytes:
    return gzip.compress(content, 6)
