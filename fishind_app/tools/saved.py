"""A tool, with a fishery's own tables and its saved settings."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

from fishind_app.errors import InputError
from fishind_app.tools.catalogue import TOOLS
from fishind_app.tools.running import run_example, run_tool
from fishind_app.tools.tool import Example, Findings, Given, Need, Tool
from fishind_app.units import quoted
from fishind_app.workspace.cache import ENGINE_VERSION, cached, stored
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.indices import is_out_of_date
from fishind_app.workspace.materials import kept
from fishind_app.workspace.store import Store
from fishind_app.workspace.tables import (
    MadeFrom,
    TableRecord,
    add_estimates,
    csv_name,
    tables_of,
)
from fishind_app.workspace.tool_settings import TOOL, ToolSettings, tool_fingerprint

EXAMPLE, NO_TABLE = "example", "none"  # in place of a table's id


@cache
def example_of(command: str) -> Example:
    return TOOLS[command].load().example()


@dataclass(frozen=True)
class ToolCase:
    store: Store
    case: Case
    command: str
    saved: ToolSettings

    @property
    def tool(self) -> Tool[Any]:
        return TOOLS[self.command].load()

    def on_offer(self, need: Need) -> dict[str, TableRecord]:
        return {
            id_: record
            for id_, record in tables_of(self.store, self.case.id).items()
            if record.saved.confirmed and need.is_met_by(record.saved.confirmed.reading)
        }

    @cached_property
    def settings(self) -> ToolSettings:
        """Where no table has been chosen, or it has gone, the latest that suits is taken."""
        tables = {}
        for need in self.tool.needs:
            offered, chosen = self.on_offer(need), self.saved.tables.get(need.key)
            is_first = need == self.tool.needs[0]
            if chosen not in (*offered, *[EXAMPLE] * is_first, *[NO_TABLE] * need.optional):
                usual = next(reversed(offered), EXAMPLE if is_first else NO_TABLE)
                chosen = NO_TABLE if need.optional and not is_first else usual
            tables[need.key] = chosen
        return self.saved.model_copy(update={"tables": tables})

    @property
    def example(self) -> Example | None:
        """It stands in for the first table, if there is none or it has been asked for."""
        shows_it = self.case.example or self.settings.tables[self.tool.needs[0].key] == EXAMPLE
        return example_of(self.command) if shows_it else None

    @cached_property
    def records(self) -> dict[str, TableRecord]:
        tables = tables_of(self.store, self.case.id)
        return {key: tables[id_] for key, id_ in self.settings.tables.items() if id_ in tables}

    @cached_property
    def given(self) -> Given:
        if example := self.example:
            return Given(example.tables)
        tables = {key: kept(self.store, record) for key, record in self.records.items()}
        return Given(tables, self.case.draft.basis())

    @property
    def _fingerprint(self) -> str:
        return tool_fingerprint(self.store, self.case, self.settings)

    @property
    def _key(self) -> str:
        titles = [record.saved.title for record in self.records.values()]
        return f"{ENGINE_VERSION} {self.command} {self._fingerprint} {titles}"

    @property
    def is_ready(self) -> bool:
        """Whether its findings from the fishery's own tables can be had without running it."""
        return not self.example and stored(self.store.workspace, self._key) is not None

    def findings(self) -> Findings:
        values, workspace = self.settings.values, self.store.workspace
        if example := self.example:
            key = f"{ENGINE_VERSION} {self.command} example {sorted(values.items())}"
            return cached(workspace, key, lambda: run_example(self.tool, example, values))
        for need in self.tool.needs:
            if not need.optional and need.key not in self.records:
                raise InputError(f"This also needs a table: {need.label}. Upload it under Data.")
        found = cached(workspace, self._key, lambda: run_tool(self.tool, self.given, values))
        stale = [
            f"{quoted(record.saved.title, 80)} is out of date: what it was made from has changed."
            for record in self.records.values()
            if is_out_of_date(self.store, self.case, record.saved)
        ]
        return replace(found, warnings=[*stale, *found.warnings])

    def keep(self, export_key: str) -> str:
        """As one of the fishery's tables, whose id is returned."""
        (export,) = (one for one in self.findings().exports if one.key == export_key)
        assert export.reading
        made_from = MadeFrom(analysis=TOOL + self.command, fingerprint=self._fingerprint)
        for id_, record in tables_of(self.store, self.case.id).items():
            if (record.saved.made_from, record.saved.name) == (made_from, csv_name(export.label)):
                return id_
        return add_estimates(
            self.store, self.case.id, export.label, export.frame, export.reading, made_from
        )
