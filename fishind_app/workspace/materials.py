"""What a fishery has that a model could be fitted to."""

from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from fishind_app.assessment.fitting.examples import age_parameters, observations_of
from fishind_app.assessment.fitting.gathering import (
    Materials,
    from_tables,
    ready_made,
    suggested_model,
)
from fishind_app.assessment.fitting.observations import StockData
from fishind_app.assessment.fitting.setup import Setting, Setup
from fishind_app.assessment.fitting.tabled import catches_of
from fishind_app.assessment.fleet import shares_of
from fishind_app.errors import InputError
from fishind_app.fishery.basis import Basis
from fishind_app.fishery.fishery import Origin
from fishind_app.tables.harvests import gives_harvests
from fishind_app.tables.kept import Kept
from fishind_app.units import quoted
from fishind_app.workspace.chosen_fit import tables_for_fits
from fishind_app.workspace.fisheries import Case, examples
from fishind_app.workspace.indices import as_it_stands, is_out_of_date
from fishind_app.workspace.origins import origin_of
from fishind_app.workspace.store import Store
from fishind_app.workspace.tables import TableRecord, tables_of


def materials_of(store: Store, case: Case, setup: Setup) -> Materials:
    if case.example:
        return _of_example(case.id)
    basis, records = case.draft.basis(), tables_for_fits(store, case.id, setup.catches)
    tables = [kept(store, record) for record in records.values()]
    found = from_tables(basis, tables, setup, None if setup.catches else _history(case, basis))
    stale = [
        f"{quoted(record.saved.title, 80)} is out of date: its analysis or logbook has changed."
        for record in records.values()
        if is_out_of_date(store, case, record.saved)
    ]
    origin = "uploaded" if setup.catches else case.draft.harvests_origin
    return replace(found, catch_origin=origin, cautions=(*found.cautions, *stale))


def kept(store: Store, record: TableRecord) -> Kept:
    saved, confirmed = record.saved, record.saved.confirmed
    assert confirmed
    return Kept(
        record.key.id,
        saved.title.removesuffix(".csv"),
        store.files.read_frame(confirmed.records),
        confirmed.reading,
        confirmed.report,
        made_here=saved.made_from is not None,
    )


def catch_tables(store: Store, case: Case) -> dict[str, TableRecord]:
    return {
        id_: record
        for id_, record in tables_of(store, case.id).items()
        if record.saved.confirmed and gives_harvests(record.saved.confirmed.reading)
    }


def _history(case: Case, basis: Basis) -> StockData | None:
    if not (harvests := case.draft.harvests()):
        return None
    years, tonnes = zip(*harvests, strict=True)
    return StockData("", years[0], 1000 * np.outer(tonnes, shares_of(basis)))


def suggested_setup(store: Store, case: Case) -> Setup:
    if case.example and (example := _of_example(case.id).example) and example.setup:
        return example.setup
    setup = Setup(model="schaefer") if case.example else _suggested_catches(store, case)
    try:
        model, _ = suggested_model(materials_of(store, case, setup))
    except InputError:  # which the page then shows beside the set-up
        return setup
    known = age_parameters(case.draft.operating_model) if model == "age" else {}
    settings = {key: Setting(value=float(f"{value:.6g}")) for key, value in known.items()}
    return setup.model_copy(update={"model": model, "parameters": settings})


def _suggested_catches(store: Store, case: Case) -> Setup:
    """The table behind the harvest history, which may have months and regions, or else that."""
    basis, tables = case.draft.basis(), catch_tables(store, case)
    history, source = _history(case, basis), case.draft.history_source
    if history:
        tables = {id_: t for id_, t in tables.items() if source and id_ == source.table}
    # A table of catches is likelier than a logbook to be complete.
    for record in sorted(tables.values(), key=lambda t: t.kind != "catches"):
        table = kept(store, record)
        parts = [*table.parts.unique()][:30] if "series" in table.part_roles else [None]
        for part in parts:
            if history is None or _gives(table, basis, part, history):
                return Setup(model="schaefer", catches=table.id, stocks=(part,) if part else ())
    return Setup(model="schaefer")


def _gives(table: Kept, basis: Basis, part: str | None, history: StockData) -> bool:
    try:
        stock, _ = catches_of(table, basis, part)
    except InputError:
        return False
    return stock.years == history.years and np.allclose(
        stock.catch_kg.sum(axis=1), history.catch_kg.sum(axis=1)
    )


@cache
def _of_example(example_id: str) -> Materials:
    fishery = examples()[example_id].fishery
    stock, provenance = observations_of(fishery)
    return Materials(
        fishery.basis,
        (replace(stock, indices=(), samples=()),),
        tuple(map(ready_made, stock.sources)),
        catch_origin=fishery.source_of("history.harvest_t").origin,
        example=provenance,
    )


def example_origin(store: Store, case: Case, table_id: str) -> Origin | None:
    """If it, or a table that it was made from, is an example's simulated or assumed one."""
    tables, waiting, seen = tables_of(store, case.id), [table_id], set[str]()
    while waiting:
        seen.add(id_ := waiting.pop())
        with suppress(InputError, KeyError):  # since it or its analysis may have been deleted
            if (origin := origin_of(kept(store, tables[id_]))) in ("simulated", "assumed"):
                return origin
            if source := tables[id_].saved.made_from:
                waiting += {*as_it_stands(store, case, source)[1]} - seen
    return None
