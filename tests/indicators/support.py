import json

import numpy as np
import pandas as pd

from fishind_app.indicators.catch_rates.fitting import fit_model
from fishind_app.indicators.catch_rates.model import Model
from fishind_app.indicators.catch_rates.records import select_records
from fishind_app.indicators.catch_rates.standardise import standardise
from fishind_app.indicators.logbook import Logbook, as_logbook
from fishind_app.reports.index_exports import standardisation_json
from tests.support import table_from


def book(text, **settings):
    table = table_from(text, kind="records")
    return as_logbook(table.records, table.reading, table.report, **settings)


def balanced(cells, repeats=20):
    """Each row of `cells` many times, with errors that cancel exactly."""
    frame = (
        pd.DataFrame(cells)
        .loc[lambda f: f.index.repeat(f.get("n", repeats))]
        .reset_index(drop=True)
    )
    return frame.assign(catch=frame["mean"] * np.where(frame.index % 2, 1.2, 0.8))


def fitted(records, **settings):
    logbook = records if isinstance(records, Logbook) else Logbook(records, {"time": "year"})
    model = Model.parse({"catch": "catch"} | settings, "The model")
    return fit_model(select_records(logbook, model), model, logbook.time)


def run(frame, roles=None, **settings):
    model = Model.parse({"catch": "catch"} | settings, "The model")
    result = standardise(Logbook(frame, {"time": "year"} | (roles or {})), model, with_steps=True)
    json.dumps(standardisation_json(result), allow_nan=False)
    return result
