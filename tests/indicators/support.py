import json

from fishind_app.indicators.catch_rates.model import Model
from fishind_app.indicators.catch_rates.standardise import standardise
from fishind_app.indicators.logbook import Logbook, as_logbook
from fishind_app.reports.index_exports import standardisation_json
from tests.support import table_from


def book(text, **settings):
    table = table_from(text, kind="records")
    return as_logbook(table.records, table.reading, table.report, **settings)


def run(frame, roles=None, **settings):
    model = Model.parse({"catch": "catch"} | settings, "The model")
    result = standardise(Logbook(frame, {"time": "year"} | (roles or {})), model, with_steps=True)
    json.dumps(standardisation_json(result), allow_nan=False)
    return result
