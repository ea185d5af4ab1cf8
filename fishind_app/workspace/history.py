"""Making a table of catches a fishery's harvest history."""

from contextlib import suppress

from fishind_app.errors import InputError
from fishind_app.fishery.draft import HistorySource
from fishind_app.fishery.entries import ENTRIES
from fishind_app.fishery.writing_out import written_rows
from fishind_app.tables.harvests import Harvests, yearly_harvests
from fishind_app.tables.sheet import read_sheet
from fishind_app.tables.suggest import suggest
from fishind_app.tables.table import read_table
from fishind_app.units import quoted
from fishind_app.workspace.fisheries import open_case, save_draft
from fishind_app.workspace.store import Edit, Store
from fishind_app.workspace.tables import add_table, first_month, open_table, stamp


def use_as_history(
    store: Store, fishery_id: str, table_id: str, series: str | None = None
) -> Harvests:
    case, saved = open_case(store, fishery_id), open_table(store, fishery_id, table_id).saved
    if (confirmed := saved.confirmed) is None:
        raise InputError("Confirm how the table is read first.")
    draft, records = case.draft, store.files.read_frame(confirmed.records)
    harvests = yearly_harvests(
        records, confirmed.reading, confirmed.report, first_month(draft), series
    )
    if draft.fields.get("harvests") and not draft.is_as_received("harvests"):
        _keep_typed_harvests(store, fishery_id, str(draft.fields["harvests"]))
    part = "" if series is None else f", for {quoted(series)}"
    note = " ".join([f"From {quoted(saved.title, 80)}{part}.", *harvests.cautions])
    source = HistorySource(table=table_id, stamp=stamp(confirmed, draft))
    draft = draft.with_harvests(written_rows(harvests.tonnes.items()), note, source)
    save_draft(store, fishery_id, draft, Edit(case.revision))
    return harvests


def _keep_typed_harvests(store: Store, fishery_id: str, typed: str) -> None:
    """They exist nowhere else. If they cannot be read as they stand, they are kept as text."""
    name, content, table = "Earlier harvest history.txt", typed.encode(), None
    with suppress(ValueError):
        rows = [
            (f"{first}/{first + 1}" if is_split else first, tonnes)
            for (first, is_split), tonnes in ENTRIES["harvests"].read(typed)
        ]
        text = "year,catch (t)\n" + "".join(f"{year},{tonnes:.15g}\n" for year, tonnes in rows)
        sheet = read_sheet(text.encode(), name)
        content, table = text.encode(), read_table(sheet, suggest(sheet, "catches"))
    add_table(store, fishery_id, name, content, table)
