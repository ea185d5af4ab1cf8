"""Sending a standardised index on to the stock model, as a table of the fishery's."""

import pandas as pd

from fishind_app.errors import InputError
from fishind_app.tables.reading import Reading
from fishind_app.workspace.analyses import Analysis, fingerprint, open_analysis, result_of
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.store import Store
from fishind_app.workspace.tables import MadeFrom, SavedTable, add_estimates, tables_of
from fishind_app.workspace.tool_settings import TOOL, settings_of, tool_fingerprint

_READING = Reading(
    kind="index",
    columns={role: role for role in ("year", "index", "log_se")},
    units={"year": "fishing year"},
)


def keep_index(store: Store, case: Case, analysis: Analysis) -> str:
    """Returns the table's id. A year with no catch has no log-scale error, and is left out."""
    if case.example:
        raise InputError("An example takes no tables. Download the index instead.")
    made_from = MadeFrom(analysis=analysis.id, fingerprint=fingerprint(store, case, analysis.saved))
    for id_, record in tables_of(store, case.id).items():
        if record.saved.made_from == made_from:
            return id_
    result = result_of(store, case, analysis.saved)
    if not result.converged:
        raise InputError("The fit did not settle, so its index cannot be kept. Try fewer terms.")
    index = result.indices.by_time
    frame = pd.DataFrame(
        {"year": result.labels, "index": index["estimate"], "log_se": index["log_se"]}
    )
    return add_estimates(store, case.id, analysis.saved.title, frame.dropna(), _READING, made_from)


def analysis_path(source: MadeFrom) -> str:
    """Of its page, within the fishery's."""
    page = "tools" if source.analysis.startswith(TOOL) else "indicators"
    return f"{page}/{source.analysis.removeprefix(TOOL)}"


def as_it_stands(store: Store, case: Case, source: MadeFrom) -> tuple[str, list[str]]:
    """The fingerprint of the analysis as it stands, and the tables that it reads."""
    if source.analysis.startswith(TOOL):
        settings, _ = settings_of(store, case.id, source.analysis.removeprefix(TOOL))
        return tool_fingerprint(store, case, settings), [*settings.tables.values()]
    analysis = open_analysis(store, case, source.analysis).saved
    return fingerprint(store, case, analysis), [analysis.table]


def is_out_of_date(
    store: Store, case: Case, table: SavedTable, later: tuple[SavedTable, ...] = ()
) -> bool:
    """So is one made from a table that is. `later` has those made from it, in case of a loop."""
    if table.made_from is None or table in later:
        return False
    try:
        now, inputs = as_it_stands(store, case, table.made_from)
    except InputError:
        return True
    return now != table.made_from.fingerprint or any(
        is_out_of_date(store, case, record.saved, (*later, table))
        for id_, record in tables_of(store, case.id).items()
        if id_ in inputs
    )
