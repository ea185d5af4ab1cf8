"""What was last chosen for each tool under Indicators. Its results are only cached."""

from pydantic import Field

from fishind_app.digests import digest
from fishind_app.tables.reading import Stored
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.store import Document, Edit, Key, Store
from fishind_app.workspace.tables import tables_of

# Followed by a tool's command, what a table that was kept from it was made from.
TOOL = "tool-"


class ToolSettings(Stored):
    tables: dict[str, str] = Field(default_factory=dict)  # ids, by the tool's names for them
    values: dict[str, str] = Field(default_factory=dict)  # as typed


def settings_of(store: Store, fishery_id: str, command: str) -> tuple[ToolSettings, int]:
    """With their revision."""
    if document := store.get(Key(fishery_id, "settings", command)):
        return ToolSettings.model_validate_json(document.content), document.edit.revision
    return ToolSettings(), 0


def save_settings(
    store: Store, fishery_id: str, command: str, settings: ToolSettings, edit: Edit
) -> None:
    store.save(Document(Key(fishery_id, "settings", command), settings.model_dump_json()), edit)


def tool_fingerprint(store: Store, case: Case, settings: ToolSettings) -> str:
    tables = tables_of(store, case.id)
    inputs = [str(sorted(part.items())) for part in (settings.tables, settings.values)]
    inputs.append(str(sorted(case.draft.fields_for_fits().items())))
    for id_ in sorted(settings.tables.values()):
        if id_ in tables and (confirmed := tables[id_].saved.confirmed):
            inputs += confirmed.fingerprint_parts
    return digest(*inputs)
