"""Gathering a fishery's overview. It is here because some indicators are tools' findings."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fishind_app.errors import InputError
from fishind_app.tools.saved import ToolCase
from fishind_app.units import counted
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.latest import Indicator, harvest_of, indicators_of
from fishind_app.workspace.origins import origin_of
from fishind_app.workspace.overview import Overview
from fishind_app.workspace.progress import steps_of
from fishind_app.workspace.status import status_of
from fishind_app.workspace.store import Store
from fishind_app.workspace.tables import tables_of
from fishind_app.workspace.tool_settings import settings_of

# By tool: the indicator, its unit, the list in the findings, and the keys of a value and its ends.
_FROM_AGES = {
    "survival": ("Yearly survival, from ages", "", "survival", ("estimate", "lower", "upper")),
    "catch-curve": (
        "Fishing mortality, from ages",
        "a year",
        "samples",
        ("f", "f_lower", "f_upper"),
    ),
}


def overview_of(store: Store, case: Case, levels: Mapping[str, str] | None = None) -> Overview:
    """`levels` is a target and a limit as typed, in place of the saved ones."""
    status = status_of(store, case, levels)
    return Overview(status, harvest_of(case), all_indicators(store, case), steps_of(store, case))


def all_indicators(store: Store, case: Case) -> list[Indicator]:
    return [*indicators_of(store, case), *_from_ages(store, case)]


def _from_ages(store: Store, case: Case) -> Iterator[Indicator]:
    if not any(record.kind == "ages" for record in tables_of(store, case.id).values()):
        return
    for command, (name, unit, _, _) in _FROM_AGES.items():
        chosen = ToolCase(store, case, command, settings_of(store, case.id, command)[0])
        blank = Indicator(name, "estimated", f"tools/{command}", {}, unit)
        try:
            waiting = replace(blank, note="Open its page to work it out.")
            yield _of_findings(chosen, blank) if chosen.is_ready else waiting
        except InputError as error:
            yield replace(blank, note=str(error))


def _of_findings(chosen: ToolCase, blank: Indicator) -> Indicator:
    _, _, listing, (value, *ends) = _FROM_AGES[chosen.command]
    findings = chosen.findings()
    rows = {r["year"]: r for r in findings.document[listing] if r["year"] and r[value] is not None}
    if not rows:
        return replace(blank, note="Its samples have no years, or are pooled. See its page.")
    lower, upper = (rows[max(rows)][end] for end in ends)
    origin, doubts = origin_of(chosen.given.tables["ages"]), len(findings.warnings)
    return replace(
        blank,
        origin="estimated" if origin == "uploaded" else origin,
        values={int(year): rows[year][value] for year in sorted(rows)},
        interval=None if None in (lower, upper) else (lower, upper),
        caution=f"Its page has {counted(doubts, 'caution')}." if doubts else "",
    )
