"""The logbooks that a fishery can analyse: its own records, or an example's simulated ones."""

from dataclasses import dataclass
from functools import cache, lru_cache

from fishind_app.assessment.history import last_catch_rate, run_history
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.assessment.scale import build_model
from fishind_app.errors import InputError
from fishind_app.indicators.logbook import Logbook, as_logbook
from fishind_app.indicators.simulation import Simulated, simulate_logbook
from fishind_app.workspace.files import Files
from fishind_app.workspace.fisheries import Case, examples
from fishind_app.workspace.store import Store
from fishind_app.workspace.tables import Confirmed, first_month, tables_of

SIMULATED = "simulated"
_YEARS, _RECORDS_A_VESSEL, _MOST_VESSELS = 20, 400, 40
# Gains in fishing power lift the simulated catches back to about the fishery's own.
_BEFORE_GAINS = 0.8


@dataclass(frozen=True)
class Source:
    name: str
    stamp: str  # changes whenever the logbook would
    species: tuple[str, ...] = ()  # if it lists several, the commonest first
    confirmed: Confirmed | None = None


def sources(store: Store, case: Case) -> dict[str, Source]:
    if case.example:
        return {SIMULATED: Source("Simulated logbook", case.example.digest())}
    found = {}
    for id_, record in tables_of(store, case.id).items():
        if (confirmed := record.saved.confirmed) and confirmed.reading.kind == "records":
            series = confirmed.report.coverage.get("series")
            stamp = (
                f"{confirmed.records} {confirmed.reading.model_dump_json()} "
                f"{first_month(case.draft)}"
            )
            species = series.names if series and series.distinct > 1 else ()
            found[id_] = Source(record.saved.title, stamp, species, confirmed)
    return found


def source_of(store: Store, case: Case, table: str) -> Source:
    if source := sources(store, case).get(table):
        return source
    raise InputError(
        "The logbook behind this analysis has been deleted, or is no longer read as one."
    )


def open_logbook(store: Store, case: Case, table: str, species: str | None = None) -> Logbook:
    if confirmed := source_of(store, case, table).confirmed:
        return _uploaded(store.files, confirmed.model_dump_json(), first_month(case.draft), species)
    return example_logbook(case.id).logbook


@lru_cache(maxsize=2)
def _uploaded(files: Files, content: str, first: str, species: str | None) -> Logbook:
    confirmed = Confirmed.model_validate_json(content)
    records = files.read_frame(confirmed.records)
    return as_logbook(
        records, confirmed.reading, confirmed.report, first_month=first, species=species
    )


@cache
def example_logbook(example_id: str) -> Simulated:
    """Its stock follows the example's own model through the last years of its history."""
    fishery = examples()[example_id].fishery
    model = build_model(fishery, POINT_ESTIMATES)
    past = run_history(fishery, model)
    ratio = past.series["biomass_ratio"][-_YEARS:, 0]
    spans_new_year = fishery.year_named_by == "end" and fishery.first_month != "Jan"
    starts = [year - spans_new_year for year in fishery.history.years]
    vessels = min(fishery.status_quo.vessels, _MOST_VESSELS)
    mean_rate = last_catch_rate(fishery, model, past)[0] * ratio.mean() / ratio[-1]
    return simulate_logbook(
        dict(zip(starts[-_YEARS:], ratio.tolist(), strict=True)),
        records=_RECORDS_A_VESSEL * vessels,
        fleet=vessels,
        months=list(fishery.fleet.effort_pattern),
        first_month=fishery.first_month,
        kg_a_night=_BEFORE_GAINS * float(mean_rate),
    )
