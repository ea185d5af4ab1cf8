"""The indicators that a fishery already has. Nothing is fitted to find them."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from fishind_app.assessment.fitting.observations import WHOLE_YEAR, Index, by_year
from fishind_app.assessment.fitting.offers import Offer
from fishind_app.assessment.fitting.setup import Setup, Use
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Origin
from fishind_app.mse.rules.applying import Decision, indicator_label
from fishind_app.mse.rules.observed import CATCH, TAKEN
from fishind_app.workspace import quota
from fishind_app.workspace.analyses import analyses_of, fingerprint, result_if_ready
from fishind_app.workspace.fisheries import Case, examples
from fishind_app.workspace.indices import is_out_of_date
from fishind_app.workspace.materials import kept, materials_of
from fishind_app.workspace.origins import origin_of
from fishind_app.workspace.quota import QuotaCase
from fishind_app.workspace.quota_example import is_illustration
from fishind_app.workspace.store import Store
from fishind_app.workspace.tables import MadeFrom, tables_of
from fishind_app.workspace.tool_settings import TOOL, settings_of

_UNITS = {"fleet-rate": "kg a vessel-night", "survey-rate": "kg a shot", "biomass": "t"}
_RAW = "Catch over effort, not standardised: better gear can hide a fall."


@dataclass(frozen=True)
class Indicator:
    """One with no values has yet to be worked out, or cannot be, and its note says which."""

    name: str
    origin: Origin
    page: str  # its address within the fishery
    values: Mapping[int, float]  # by year, oldest first
    unit: str = ""
    note: str = ""
    interval: tuple[float, float] | None = None  # 95%, of the latest value
    caution: str = ""
    year_names: Mapping[int, str] | None = None  # such as 2004/05

    @property
    def year(self) -> int:
        return max(self.values)

    @property
    def previous_year(self) -> int | None:
        return max((year for year in self.values if year < self.year), default=None)

    def name_of(self, year: int) -> str:
        return (self.year_names or {}).get(year, str(year))


def harvest_of(case: Case) -> Indicator | None:
    """The typed history, which may be newer than a fit to it, or else the fit's catches."""
    if (fit := case.fit) and (case.chosen.setup.get("catches") or not _typed_harvests(case)):
        tonnes = dict(zip(fit.years, map(sum, fit.catch_t), strict=True))
        return Indicator(
            "Harvest", fit.catch_origin, "fit", tonnes, "t", "The catches that the fit uses."
        )
    if not (tonnes := _typed_harvests(case)):
        return None
    found = Indicator(
        "Harvest", case.draft.harvests_origin, "fishery/history-and-size", tonnes, "t"
    )
    if case.example:
        return replace(found, origin=case.example.source_of("history.harvest_t").origin)
    if (source := case.draft.history_source) and case.draft.is_as_received("harvests"):
        note = case.draft.origins["history.harvest_t"].note
        return replace(found, page=f"data/{source.table}", note=note)
    return found


def _typed_harvests(case: Case) -> dict[int, float]:
    with suppress(InputError):  # which is among the fishery's problems
        return dict(case.draft.harvests())
    return {}


def saved_decision(store: Store, case: Case) -> tuple[QuotaCase, Decision] | None:
    if values := settings_of(store, case.id, quota.SETTINGS_ID)[0].values:
        with suppress(InputError):
            chosen = QuotaCase(store, case, values)
            return chosen, chosen.decision()
    return None


def indicators_of(store: Store, case: Case) -> list[Indicator]:
    if case.id in examples():
        return [*_of_example(store, case), *_of_decision(store, case)]
    found: list[Indicator] = []
    with suppress(InputError):  # a fishing year that cannot be read is among the problems
        found += _of_tables(store, case)
    return [*found, *_of_analyses(store, case), *_of_decision(store, case)]


def _of_offer(offer: Offer, origin: Origin, page: str, note: str) -> Indicator:
    found = Indicator(offer.name, origin, page, {}, _UNITS.get(offer.measures, ""))
    index, _ = offer.make(Use())
    assert isinstance(index, Index)
    if (index.month != WHOLE_YEAR).any():
        note = f"{note} By year, allowing for the months observed.".strip()
    if not (values := quota.yearly_values(index)):
        return replace(found, note="None of its values can be placed in a fishing year.")
    found = replace(found, values=values, note=note)
    if (latest := values[found.year]) and 0 < (log_se := float(by_year(index).log_se[-1])) < 10:
        reach = math.exp(1.96 * log_se)
        return replace(found, interval=(latest / reach, latest * reach))
    return found


def _of_example(store: Store, case: Case) -> Iterator[Indicator]:
    materials = materials_of(store, case, Setup(model="schaefer"))
    assert materials.example
    note = "Nobody observed it: it comes from this example’s own model."
    if not materials.is_simulated:
        note = "Each year’s catch over its effective effort."
    for offer in materials.offers:
        if offer.kind == "index":
            yield _of_offer(offer, materials.example.origin, "fit", note)


def _of_tables(store: Store, case: Case) -> Iterator[Indicator]:
    tables = tables_of(store, case.id)
    offers = QuotaCase(store, case, {}).indices
    for id_, record in reversed(tables.items()):
        if not (own := [offer for key, offer in offers.items() if key.partition(":")[0] == id_]):
            continue
        table, page = kept(store, record), f"data/{id_}"
        note = "" if "index" in table.reading.roles else _RAW
        if (made := record.saved.made_from) and made.analysis.startswith(TOOL):
            page = f"tools/{made.analysis.removeprefix(TOOL)}"
        elif made:
            page, note = f"indicators/{made.analysis}", "Standardised from a logbook."
        is_stale = is_out_of_date(store, case, record.saved)
        caution = "Out of date: what it was made from has changed." * is_stale
        for offer in own:
            yield replace(_of_offer(offer, origin_of(table), page, note), caution=caution)


def _of_analyses(store: Store, case: Case) -> Iterator[Indicator]:
    """Those whose index has not been kept as a table."""
    tables = tables_of(store, case.id)
    made = [record.saved.made_from for record in tables.values()]
    for id_, analysis in reversed(analyses_of(store, case.id).items()):
        saved = analysis.saved
        found = Indicator(saved.title, "estimated", f"indicators/{id_}", {})
        try:
            if MadeFrom(analysis=id_, fingerprint=fingerprint(store, case, saved)) in made:
                continue
            result = result_if_ready(store, case, saved)
        except InputError as error:
            yield replace(found, note=str(error))
            continue
        if result is None or not result.converged:
            why = "Its fit did not settle." if result else "Open its page to work it out."
            yield replace(found, note=why)
            continue
        index = result.indices.by_time.assign(label=result.labels).dropna(subset="estimate")
        years, last = index["time"].astype(int).tolist(), index.iloc[-1]
        ends = float(last["lower"]), float(last["upper"])
        is_simulated = origin_of(kept(store, tables[saved.table])) == "simulated"
        yield replace(
            found,
            origin="simulated" if is_simulated else "estimated",
            values=dict(zip(years, index["estimate"].tolist(), strict=True)),
            year_names=dict(zip(years, map(str, index["label"]), strict=True)),
            interval=ends if all(map(math.isfinite, ends)) else None,
            note="Standardised from a logbook, and not yet kept for the stock model.",
        )


def _of_decision(store: Store, case: Case) -> Iterator[Indicator]:
    """Those that were typed. Any from a table are listed as that table's."""
    if not (made := saved_decision(store, case)):
        return
    chosen, decision = made
    origin: Origin = "simulated" if is_illustration(chosen) else "assumed"
    note = "Typed on the Quota page, which records no origin."
    if origin == "simulated":
        note = "The Quota page still holds values from an example’s own model."
    where = f", {chosen.values[quota.REGION]}" if chosen.regions else ""
    for name, series in decision.seen.series.items():
        if name.partition(":")[0] not in (TAKEN, CATCH) and not chosen.values.get(
            quota.TABLE + name
        ):
            years = decision.seen.latest_years(name, len(series))
            values = dict(
                zip(years, decision.seen.latest(name, len(series))[:, 0].tolist(), strict=True)
            )
            yield Indicator(indicator_label(name) + where, origin, "quota", values, note=note)
