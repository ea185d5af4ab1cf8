"""Uploads and downloads. They go round Dash, whose callbacks hold a whole file as JSON text."""

import io
from contextlib import suppress
from typing import Any

import flask
from pydantic import ValidationError

from fishind_app.errors import Ambiguous, InputError
from fishind_app.paths import bundled
from fishind_app.reports import index_exports
from fishind_app.tables.limits import MOST_BYTES, too_large
from fishind_app.tables.reading import FileOptions, Reading
from fishind_app.tables.table import for_spreadsheet
from fishind_app.tables.writing import csv_bytes, rows_csv, slug
from fishind_app.workspace import analyses, archive, tables
from fishind_app.workspace.copying import copy_fishery
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.logbooks import example_logbook
from fishind_app.workspace.results import SavedResult
from fishind_app.workspace.store import Key, Store

PREFIX = "/_files"


def blueprint(store: Store) -> flask.Blueprint:
    routes = flask.Blueprint("transfers", __name__, url_prefix=PREFIX)

    @routes.before_request
    def only_from_our_pages() -> None:
        """Another site's form or script cannot set this header."""
        if flask.request.method == "POST" and "X-Fishind-Tab" not in flask.request.headers:
            flask.abort(403)

    @routes.errorhandler(InputError)
    def refuse(error: InputError) -> Any:
        if flask.request.method == "POST":
            return {"problem": str(error)}
        return flask.Response(str(error), 404, mimetype="text/plain")

    @routes.post("/<fishery_id>/tables")
    def upload(fishery_id: str) -> Any:
        case, name = open_case(store, fishery_id), _sent_name()
        if (flask.request.content_length or 0) > MOST_BYTES:
            raise too_large(name, MOST_BYTES)
        content, message = flask.request.get_data(cache=False), None
        with store.new_files() as added:
            added.append(store.files.add(content))
            with suppress(Ambiguous):  # what is no table at all is refused, and not kept
                tables.sheet_of(store.files, added[0], name, FileOptions())
            if case.example:
                fishery_id = copy_fishery(store, case)
                message = "Examples are read-only, so this is your own copy, with the file in it."
            table_id = tables.add_table(store, fishery_id, name, content)
        path, address = f"/{fishery_id}/data/{table_id}", f"{PREFIX}/{fishery_id}/tables"
        return {"path": path, "message": message, "next": address}

    @routes.post("/import")
    def import_() -> Any:
        content = io.BytesIO(flask.request.get_data(cache=False))
        id_ = archive.import_fishery(store, content, _sent_name())
        return {"path": f"/{id_}/fishery", "message": "The fishery was imported."}

    @routes.get("/<fishery_id>/export")
    def export(fishery_id: str) -> Any:
        case, file = open_case(store, fishery_id), io.BytesIO()
        archive.export_fishery(store, case, file)
        return _attached(file.getvalue(), slug(case.name, "fishery") + archive.SUFFIX)

    @routes.get("/<fishery_id>/tables/<table_id>/<any(original, records, dropped, doubtful):part>")
    def download(fishery_id: str, table_id: str, part: str) -> Any:
        """As it was confirmed, or else as the `reading` in the query would have it."""
        saved = tables.open_table(store, open_case(store, fishery_id).id, table_id).saved
        stem, dot, suffix = saved.name.rpartition(".")
        stem = slug(stem or suffix, "table")
        if part == "original":
            return _attached(
                store.files.read(saved.original), f"{stem}.{slug(dot and suffix, 'txt')}"
            )
        if saved.confirmed and "reading" not in flask.request.args:
            reading, report = saved.confirmed.reading, saved.confirmed.report
            frame = store.files.read_frame(getattr(saved.confirmed, part))
        else:
            try:
                reading = Reading.model_validate_json(flask.request.args.get("reading", ""))
            except ValidationError:
                raise InputError("Confirm how the table is read first.") from None
            table = tables.table_of(store.files, saved, reading)
            frame, report = getattr(table, part), table.report
        frame = for_spreadsheet(frame, reading, report) if part == "records" else frame
        return _attached(csv_bytes(frame), f"{stem}-{part}.csv")

    @routes.get("/<fishery_id>/results/<result_id>")
    def result(fishery_id: str, result_id: str) -> Any:
        document = store.get(Key(open_case(store, fishery_id).id, "result", result_id))
        if document is None or document.deleted:
            raise InputError("That result has been deleted.")
        measures = SavedResult.model_validate_json(document.content).measures
        return _attached(rows_csv(measures), f"{fishery_id}-comparison-{document.created[:10]}.csv")

    @routes.get("/<fishery_id>/analyses/<analysis_id>/<name>")
    def analysis(fishery_id: str, analysis_id: str, name: str) -> Any:
        case = open_case(store, fishery_id)
        saved = analyses.open_analysis(store, case, analysis_id).saved
        if flask.request.args.get("of") != analyses.fingerprint(store, case, saved):
            raise InputError(
                "This analysis has changed since its page was drawn. Go back, and reload."
            )
        result, stem = analyses.result_of(store, case, saved), slug(saved.name, "analysis")
        frames = {
            "index.csv": result.indices.by_time,
            "cells.csv": index_exports.finest_cells(result),
            "power.csv": result.power,
        }
        if name == "logbook.csv" and case.example:
            return _attached(csv_bytes(example_logbook(case.id).records), "simulated-logbook.csv")
        if name == "index.ss":
            by_end = case.draft.fields.get("year_named_by") == "end"
            rows = index_exports.stock_synthesis_rows(result, named_by_end=by_end)
            return _attached(rows.encode(), f"{stem}-{name}")
        if (frame := frames.get(name)) is None:
            raise InputError("This analysis has no such table.")
        return _attached(index_exports.table_csv(result, frame), f"{stem}-{name}")

    @routes.get("/templates/<name>")
    def template(name: str) -> Any:
        return flask.send_from_directory(bundled("data") / "templates", name, as_attachment=True)

    return routes


def _sent_name() -> str:
    return tables.file_name(flask.request.args.get("name", ""))


def _attached(content: bytes, name: str) -> flask.Response:
    kind = "text/csv" if name.endswith(".csv") else "application/octet-stream"
    response = flask.send_file(io.BytesIO(content), kind, as_attachment=True, download_name=name)
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response
