"""Saved catch-rate analyses. Only the choices are kept, so results always follow the records."""

from dataclasses import dataclass
from typing import Any

from pydantic import Field

from fishind_app.digests import digest
from fishind_app.errors import InputError
from fishind_app.indicators.catch_rates.model import Model, suggested_model
from fishind_app.indicators.catch_rates.standardise import Standardisation, standardise
from fishind_app.indicators.simulation import example_model
from fishind_app.tables.reading import Stored
from fishind_app.units import quoted
from fishind_app.workspace.cache import ENGINE_VERSION, cached, stored
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.logbooks import SIMULATED, open_logbook, source_of
from fishind_app.workspace.store import Document, Edit, Key, Store

# Followed by a table's id, the id of the analysis that is suggested for it, which is never stored.
SUGGESTED = "new-"


class SavedAnalysis(Stored):
    name: str = Field(min_length=1, max_length=200)
    table: str
    species: str | None = None
    power_from: str | None = None  # another analysis, whose fishing power is divided out
    model: dict[str, Any]  # plain data, so that one that no longer checks out can still be opened

    @property
    def title(self) -> str:
        """Of its index."""
        return f"{self.species + ' index' if self.species else 'Index'} from {self.name}"


@dataclass(frozen=True)
class Analysis:
    id: str
    saved: SavedAnalysis
    revision: int = 0


def analyses_of(store: Store, fishery_id: str) -> dict[str, Analysis]:
    """The most recently changed last."""
    documents = sorted(store.documents("analysis", fishery_id), key=lambda d: d.changed)
    return {
        d.key.id: Analysis(d.key.id, SavedAnalysis.model_validate_json(d.content), d.edit.revision)
        for d in documents
    }


def open_analysis(store: Store, case: Case, id_: str) -> Analysis:
    if not id_.startswith(SUGGESTED):
        if found := analyses_of(store, case.id).get(id_):
            return found
        raise InputError("That analysis has been deleted. It can be restored under All fisheries.")
    table = id_.removeprefix(SUGGESTED)
    species = next(iter(source_of(store, case, table).species), None)
    logbook = open_logbook(store, case, table, species)
    name, model = (
        ("Example", example_model(logbook))
        if table == SIMULATED
        else ("Suggested", suggested_model(logbook))
    )
    saved = SavedAnalysis(
        name=f"{name} model", table=table, species=species, model=model.model_dump(mode="json")
    )
    return Analysis(id_, saved)


def save_analysis(store: Store, fishery_id: str, analysis: Analysis) -> None:
    document = Document(Key(fishery_id, "analysis", analysis.id), analysis.saved.model_dump_json())
    store.save(document, Edit(analysis.revision))


def model_of(store: Store, case: Case, saved: SavedAnalysis) -> Model:
    if saved.power_from is None:
        return Model.parse(saved.model, "The model")
    try:
        other = open_analysis(store, case, saved.power_from).saved
    except InputError:
        raise InputError(
            "The analysis that fishing power was taken from is gone. Choose another."
        ) from None
    power = None if other.power_from else result_of(store, case, other).power
    if power is None:
        raise InputError(
            f"{quoted(other.name)} does not estimate fishing power of its own. Choose another."
        )
    known = dict(zip(power["time"].tolist(), power["estimate"].tolist(), strict=True))
    return Model.parse(saved.model | {"known_power": known}, "The model")


def fingerprint(store: Store, case: Case, saved: SavedAnalysis) -> str:
    """Of everything that the result is made from."""
    other = analyses_of(store, case.id).get(saved.power_from or "")
    inputs = [source_of(store, case, saved.table).stamp, saved.model_dump_json(exclude={"name"})]
    if other and not other.saved.power_from:
        inputs.append(fingerprint(store, case, other.saved))
    return digest(" ".join(inputs))  # by spaces, as in the fingerprints of kept indices


def result_of(
    store: Store, case: Case, saved: SavedAnalysis, with_steps: bool = False
) -> Standardisation:
    model = model_of(store, case, saved)
    return cached(
        store.workspace,
        _key(store, case, saved, model, with_steps),
        lambda: standardise(
            open_logbook(store, case, saved.table, saved.species), model, with_steps
        ),
    )


def result_if_ready(store: Store, case: Case, saved: SavedAnalysis) -> Standardisation | None:
    """Fits nothing: neither this model, nor the one that it takes fishing power from."""
    if saved.power_from:
        other = open_analysis(store, case, saved.power_from).saved
        if other.power_from or not stored(
            store.workspace, _key(store, case, other, model_of(store, case, other), False)
        ):
            return None
    model = model_of(store, case, saved)
    keys = (_key(store, case, saved, model, with_steps) for with_steps in (False, True))
    return next(filter(None, (stored(store.workspace, key) for key in keys)), None)


def _key(store: Store, case: Case, saved: SavedAnalysis, model: Model, with_steps: bool) -> str:
    return f"{ENGINE_VERSION} {fingerprint(store, case, saved)} {model.digest()} {with_steps}"
