"""The tags and lengths that a fishery can analyse: its own, or an example's simulated ones."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import pandas as pd

from fishind_app.assessment.growth import simulation
from fishind_app.assessment.growth.curves import Curve
from fishind_app.assessment.growth.frequencies import Selection, as_frequencies
from fishind_app.assessment.growth.matrices import Layout
from fishind_app.assessment.growth.mixture import Spread
from fishind_app.assessment.growth.recruits import Recruits, estimate_recruits
from fishind_app.assessment.growth.sexes import FEMALE, MALE
from fishind_app.assessment.growth.study import Form, Study, estimate_growth
from fishind_app.assessment.growth.tags import as_tags, screened
from fishind_app.engine.growth import DAYS_IN_YEAR
from fishind_app.errors import InputError
from fishind_app.fishery.draft import Draft
from fishind_app.fishery.entries import ENTRIES
from fishind_app.workspace.files import Files
from fishind_app.workspace.fisheries import Case, examples
from fishind_app.workspace.store import Store
from fishind_app.workspace.tables import Confirmed, tables_of

_TAGS_A_SEX, _ANIMALS_MEASURED = 400, 2000
_ERROR_OF_MAX_LENGTH = 0.015
_SHARES = (0.4, 0.6)  # of recruits, and of animals a year older


@dataclass(frozen=True)
class Sample:
    """Small and hashable, so that results can be remembered by it."""

    name: str
    kind: str
    files: Files
    confirmed: str | None = None  # as JSON, for a table
    example: str | None = None

    @property
    def origin(self) -> str:
        return "simulated" if self.example else "uploaded"

    def read(self) -> tuple[pd.DataFrame, dict[str, str], dict[str, int]]:
        """Its records, their units, and the rows that were dropped as it was read."""
        if self.confirmed:
            table = Confirmed.model_validate_json(self.confirmed)
            return self.files.read_frame(table.records), table.reading.units, table.report.dropped
        return _simulated(str(self.example), self.kind), simulation.UNITS, {}


def samples_of(store: Store, case: Case, kind: str) -> dict[str, Sample]:
    """By a key that changes whenever the sample would. `kind` is tags or lengths."""
    if case.example and case.example.stock:
        return {"simulated": Sample(f"Simulated {kind}", kind, store.files, example=case.id)}
    return {
        f"{id_} {record.revision}": Sample(
            record.saved.title, kind, store.files, confirmed.model_dump_json()
        )
        for id_, record in tables_of(store, case.id).items()
        if (confirmed := record.saved.confirmed) and confirmed.reading.kind == kind
    }


def open_sample(store: Store, case: Case, kind: str, key: str) -> Sample:
    if sample := samples_of(store, case, kind).get(key):
        return sample
    raise InputError("That table has been changed or deleted since this page was drawn. Reload it.")


@lru_cache(maxsize=16)
def study_of(
    sample: Sample, form: Form, by_sex: bool, least_days: float, shrinkage_mm: float | None
) -> Study:
    records, units, dropped = sample.read()
    tags = as_tags(records, units, dropped=dropped, origin=sample.origin)
    return estimate_growth(screened(tags, least_days, shrinkage_mm), form, by_sex)


@lru_cache(maxsize=16)
def recruits_of(
    sample: Sample, selection: Selection, components: int | None, spread: Spread, position: int
) -> Recruits:
    records, units, _ = sample.read()
    counts = as_frequencies(records, units["length"], selection)
    return estimate_recruits(counts, components, spread, position)


def layout_of(draft: Draft) -> Layout:
    """The fishery's own length classes and monthly SD, as far as they can be read."""

    def typed(key: str) -> float | None:
        try:
            return ENTRIES[key].read(draft.fields.get(key))
        except ValueError:
            return None

    first, width, count = (typed(f"classes.{name}") for name in ("first_mm", "width_mm", "count"))
    return Layout(first, width, int(count) if count else None, typed("growth_sd_mm"))


def true_curves(example_id: str) -> dict[str, Curve]:
    stock = examples()[example_id].fishery.biology
    return {
        sex: Curve(
            g.max_length_mm,
            g.k_per_day * DAYS_IN_YEAR,
            g.amplitude_per_day * DAYS_IN_YEAR,
            g.peak_day,
        )
        for sex, g in ((FEMALE, stock.female.growth), (MALE, stock.male.growth))
    }


def true_components(example_id: str) -> list[simulation.Normal]:
    """The example's recruits, and its females a year later with the same SD."""
    recruits = examples()[example_id].fishery.biology.recruitment
    mean, sd = recruits.mean_length_mm, recruits.length_sd_mm
    year = np.array([[mean], [0], [DAYS_IN_YEAR]], dtype=float)
    older = mean + float(true_curves(example_id)[FEMALE].increment(*year)[0])
    return [(_SHARES[0], mean, sd), (_SHARES[1], older, sd)]


@cache
def _simulated(example_id: str, kind: str) -> pd.DataFrame:
    curves = true_curves(example_id)
    if kind == "tags":
        error_mm = _ERROR_OF_MAX_LENGTH * curves[FEMALE].max_length
        return simulation.simulate_tags(curves, _TAGS_A_SEX, error_mm)
    width_mm = examples()[example_id].fishery.biology.lengths.width_mm
    return simulation.simulate_lengths(true_components(example_id), _ANIMALS_MEASURED, width_mm)
