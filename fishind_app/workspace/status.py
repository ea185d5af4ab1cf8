"""A saved fishery's status: its chosen target and limit, and where its stock stands."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from fishind_app.assessment.levels import Levels, read_levels
from fishind_app.assessment.standing import Optima, Standing, depletion_of, optima_of, standing_of
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.workspace.cache import ENGINE_VERSION, cached, stored
from fishind_app.workspace.chosen_fit import staleness
from fishind_app.workspace.fisheries import Case, examples
from fishind_app.workspace.store import Edit, Store
from fishind_app.workspace.tool_settings import ToolSettings, save_settings, settings_of

SETTINGS_ID = "overview"


@dataclass(frozen=True)
class StockStatus:
    """It has no standing if the fishery cannot run, its fit is unsound, or there is a `fault`."""

    case: Case
    levels: Levels
    standing: Standing | None = None
    fault: InputError | None = None
    stale: tuple[str, ...] = ()  # why the fit, or else the harvest history, is out of date
    no_msy: str = ""  # why not, if it was sought

    @property
    def is_example(self) -> bool:
        return self.case.id in examples()

    @property
    def awaits_msy(self) -> bool:
        return bool(self.standing and not self.standing.optima and not self.no_msy)


def typed_levels(store: Store, fishery_id: str) -> tuple[dict[str, str], int]:
    """With their revision."""
    settings, revision = settings_of(store, fishery_id, SETTINGS_ID)
    return settings.values, revision


def check_levels(store: Store, case: Case, typed: Mapping[str, str]) -> None:
    """A level at MSY or MEY can be compared with the other only once the stock has been run."""
    if read_levels(typed).optima:
        fault = status_of(store, case, typed).fault
        if fault and fault.problems.keys() & Levels().named:
            raise fault


def save_levels(store: Store, case: Case, typed: Mapping[str, str], edit: Edit) -> None:
    check_levels(store, case, typed)
    values = {
        name: str(one) for name, one in read_levels(typed).named.items() if not one.is_assumed
    }
    save_settings(store, case.id, SETTINGS_ID, ToolSettings(values=values), edit)


def status_of(
    store: Store, case: Case, typed: Mapping[str, str] | None = None, *, quick: bool = False
) -> StockStatus:
    """If `quick`, MSY is left out unless it is already known or the levels rest on it."""
    stale = staleness(store.room, case.id, case.draft, case.chosen) if case.fit else case.warnings
    status = StockStatus(case, Levels(), stale=stale)
    try:
        levels = read_levels(typed_levels(store, case.id)[0] if typed is None else typed)
        status = replace(status, levels=levels)
        if case.problems or (case.fishery.fit and case.fishery.fit.trust == "unsound"):
            return status
        return _judged(store, status, quick)
    except InputError as error:
        return replace(status, fault=error)


def _judged(store: Store, status: StockStatus, quick: bool) -> StockStatus:
    fishery, levels, workspace = status.case.fishery, status.levels, store.workspace
    _require_economics(fishery, levels)
    key, with_mey = f"{ENGINE_VERSION} {fishery.digest()}", "MEY" in levels.optima
    depletion = cached(workspace, f"{key} depletion", lambda: depletion_of(fishery))
    optima: Optima | None = None
    key = f"{key} optima {with_mey}"
    if quick and not levels.optima:
        optima = stored(workspace, key)
    else:
        try:
            optima = cached(workspace, key, lambda: optima_of(fishery, with_mey))
        except InputError as error:
            if levels.optima:
                raise
            status = replace(status, no_msy=str(error))
    return replace(status, standing=standing_of(fishery, levels, depletion, optima))


def _require_economics(fishery: Fishery, levels: Levels) -> None:
    if not (fishery.economics and fishery.status_quo.vessels):
        cause = "cannot rest on MEY, which needs prices, costs and vessels on the Fishery page"
        if problems := {name: cause for name, one in levels.named.items() if one.of == "MEY"}:
            raise InputError("The target and limit", problems)
