"""Making a fishery of one's own from an example, another fishery, or a fishery file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fishind_app.fishery.draft import Draft
from fishind_app.fishery.files import load_fishery
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.fields import to_fields
from fishind_app.mse.procedure import Procedure, preset_procedures
from fishind_app.workspace.fisheries import Case, add_fishery
from fishind_app.workspace.scenarios import saved_scenario
from fishind_app.workspace.store import Document, Store

_LONG_AGO = "1970-01-01T00:00:00+00:00"


def contents_of(store: Store, case: Case) -> list[Document]:
    """All that goes with a fishery. An example's published procedures become scenarios, and
    analyses and fits of its simulated data stay with it.
    """
    staying = ("fishery", "analysis", "fit", "choice") if case.example else ("fishery",)
    stored = [
        d for d in store.room.documents(fishery=case.id) if d.key.kind not in (*staying, "sharing")
    ]
    published = _as_scenarios(case.example, case.published) if case.example else []
    return [*published, *stored]


def copy_fishery(store: Store, case: Case, name: str | None = None) -> str:
    """Results stay with the fishery that they were computed for."""
    draft = case.draft.with_fields({"name": name or f"{case.name[:73]} (copy)"})
    return add_fishery(
        store, draft, [d for d in contents_of(store, case) if d.key.kind not in ("result", "link")]
    )


def case_of_file(path: Path) -> Case:
    """A fishery file, with any procedures beside it. Like an example, it is not ours to change."""
    fishery = load_fishery(path)
    return Case("", Draft.of(fishery), 0, fishery, preset_procedures(path))


def _as_scenarios(fishery: Fishery, procedures: Sequence[Procedure]) -> list[Document]:
    differing = [p for p in procedures if not p.is_status_quo(fishery)]
    return [
        # Dated before anything that a person has made, so that they are listed first.
        replace(
            saved_scenario(fishery, f"copied-{number:03}", number, to_fields(p.name, p, fishery)),
            created=_LONG_AGO,
            changed=_LONG_AGO,
        )
        for number, p in enumerate(differing, start=2)
    ]
