"""Making a table of catches a fishery's harvest history."""

from fishind_app.errors import InputError
from fishind_app.fishery.draft import HistorySource
from fishind_app.fishery.writing_out import written_rows
from fishind_app.tables.harvests import Harvests, yearly_harvests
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
    # Harvests that were typed exist nowhere else.
    if (typed := draft.fields.get("harvests")) and not draft.is_as_received("harvests"):
        add_table(store, fishery_id, "Earlier harvest history.txt", str(typed).encode())
    part = "" if series is None else f", for {quoted(series)}"
    note = " ".join([f"From {quoted(saved.title, 80)}{part}.", *harvests.cautions])
    source = HistorySource(table=table_id, stamp=stamp(confirmed, draft))
    draft = draft.with_harvests(written_rows(harvests.tonnes.items()), note, source)
    save_draft(store, fishery_id, draft, Edit(case.revision))
    return harvests
