"""Saving the form into the scenario that it shows, and only then acting on any pick or button.

Dash drops the answer to a call that a later one overtakes, though the call has had its effect. So
the same request may come twice, and must then do no more: anything new takes its id from the
`spare` that the tab was last given.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from fishind_app.errors import Conflict
from fishind_app.mse.fields import Fields
from fishind_app.units import quoted
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.store import Edit

ACTIONS = ("add", "copy", "delete", "undo")


def apply_form(
    library: Library,
    editor: Any,
    typed: Fields,
    picked: str | None,
    pressed: Collection[str],
    edit: Edit,
) -> tuple[str | None, str | None]:
    """The scenario to show next, and a message if its save met another tab's."""
    selected, conflict = _save(library, editor, typed, edit)
    if picked and picked != editor["id"]:
        selected = picked
    current, new_id = library.scenarios.get(selected), f"{editor['spare']}-new"
    if "add" in pressed:
        library.add(selected := new_id, "New scenario", edit)
    elif "copy" in pressed and current:
        library.copy(selected := new_id, current.fields, "copy", edit)
    elif "delete" in pressed and current and not current.preset:
        library.set_deleted(current.id, True)
    elif "undo" in pressed and editor["undo"]:
        library.set_deleted(selected := editor["undo"], False)
    return selected, conflict


def _save(library: Library, editor: Any, typed: Fields, edit: Edit) -> tuple[str, str | None]:
    id_, spare = editor["id"], editor["spare"]
    scenario, copy = library.scenarios.get(id_), library.scenarios.get(spare)
    is_mine = bool(scenario and scenario.document and scenario.document.edit.writer == edit.writer)
    # After a save whose answer was dropped, typing back to the old text is a change too.
    unheard = scenario and is_mine and scenario.revision != edit.revision
    if typed == editor["fields"] and not (unheard or copy):
        return id_, None

    renamed, conflict = typed["name"] != editor["fields"]["name"], None
    if scenario and not scenario.preset and not copy:
        try:
            library.save(scenario, typed, edit)
            return id_, None
        except Conflict:
            pass
    if copy:
        library.save(
            copy,
            typed if renamed else typed | {"name": copy.name},
            replace(edit, revision=copy.revision),
        )
    elif renamed:
        library.add(spare, typed["name"], edit, typed)
    else:
        library.copy(spare, typed, "edited" if scenario and scenario.preset else "this tab", edit)
    if not (scenario and scenario.preset):
        conflict = (
            f"{quoted(editor['fields']['name'])} was {'changed' if scenario else 'deleted'} in "
            "another tab or window. So that neither is lost, yours is now saved as "
            f"{quoted(library.scenarios[spare].name)}."
        )
    return spare, conflict
