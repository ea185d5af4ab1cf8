"""Saved fits. Only the set-up is kept, so a result always follows the data; it is cached."""

import json
import re
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from pydantic import Field

from fishind_app.assessment.fitting import profiles, sensitivity
from fishind_app.assessment.fitting.fit import Progress, fit_model
from fishind_app.assessment.fitting.gathering import Materials, prepared
from fishind_app.assessment.fitting.handover import as_fitted
from fishind_app.assessment.fitting.observations import Index, StockData, by_year
from fishind_app.assessment.fitting.problem import Problem
from fishind_app.assessment.fitting.results import Fit
from fishind_app.assessment.fitting.setup import ModelName, Setup
from fishind_app.assessment.fleet import fishing_power
from fishind_app.assessment.models.kinds import STRUCTURES
from fishind_app.digests import digest
from fishind_app.errors import InputError
from fishind_app.fishery.outlook import IndexMeans
from fishind_app.tables.reading import Stored
from fishind_app.units import quoted
from fishind_app.workspace.cache import ENGINE_VERSION, cached, stored
from fishind_app.workspace.chosen_fit import ChosenFit, inputs_fingerprint, key_of, replacing
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.materials import materials_of, suggested_setup
from fishind_app.workspace.naming import unused_name
from fishind_app.workspace.store import Document, Edit, Key, Store

# The id of the set-up that is suggested for a fishery, which is not stored.
SUGGESTED = "suggested"
FIT, SENSITIVITY, PROFILE = "fit", "sensitivity", "profile "  # the last is followed by a key


class SavedFit(Stored):
    name: str = Field(min_length=1, max_length=200)
    setup: dict[str, Any]  # plain data, so that one that no longer checks out can still be opened


@dataclass(frozen=True)
class FitCase:
    """One set-up of one fishery, and the way to all that follows from it."""

    store: Store
    case: Case
    id: str
    saved: SavedFit
    revision: int = 0

    @cached_property
    def setup(self) -> Setup:
        return Setup.parse(self.saved.setup, "The fit")

    @cached_property
    def materials(self) -> Materials:
        return materials_of(self.store, self.case, self.setup)

    @cached_property
    def inputs(self) -> str:
        return inputs_fingerprint(self.store, self.case.id, self.case.draft, self.saved.setup)

    @property
    def is_in_use(self) -> bool:
        chosen = self.case.chosen
        return (chosen.setup, chosen.inputs) == (self.saved.setup, self.inputs)

    def with_setup(self, setup: Setup) -> "FitCase":
        return replace(self, saved=saved_fit(self.saved.name, setup))

    def key(self, task: str = FIT) -> str:
        simulated = self.case.id if self.case.example else ""
        setup = json.dumps(self.saved.setup, sort_keys=True)
        return digest(ENGINE_VERSION, simulated, self.inputs, setup, task)

    def stored(self, task: str = FIT) -> Any:
        return stored(self.store.workspace, self.key(task))

    def problem(self) -> Problem:
        check_model(self.case, self.setup.model)
        return prepared(self.materials, self.setup)

    def result(self, progress: Progress | None = None) -> Fit:
        return cached(self.store.workspace, self.key(), lambda: fit_model(self.problem(), progress))

    def run(self, task: str, progress: Progress) -> None:
        """The result is then `stored`."""
        fit, tell = self.result(progress), partial(progress, "Fitting again")

        def refit() -> Any:
            if task == SENSITIVITY:
                return sensitivity.sensitivities(fit.problem, fit.best.x, tell)
            key = task.removeprefix(PROFILE)
            return profiles.profile(fit.problem, fit.best.x, fit.curvature.covariance, key, tell)

        if task != FIT:
            cached(self.store.workspace, self.key(task), refit)

    def save(self) -> "FitCase":
        """Under a name that no other fit of the fishery has."""
        taken = (f.saved.name for f in fits_of(self.store, self.case).values() if f.id != self.id)
        saved = saved_fit(unused_name(self.saved.name, taken, 200), self.setup)
        document = Document(Key(self.case.id, "fit", self.id), saved.model_dump_json())
        kept = self.store.save(document, Edit(self.revision))
        return replace(self, saved=saved, revision=kept.edit.revision)

    def choose(self, stock: int = 0) -> None:
        """Make it what the fishery's reference points and scenarios rest on."""
        made_of = self.materials
        # A table's title or state is in its cautions, and not in the key of a cached fit.
        fit = self.result()
        fit = replace(fit, problem=replace(fit.problem, cautions=self.problem().cautions))
        fitted = as_fitted(fit, self.saved.name, stock, made_of.catch_origin, made_of.is_simulated)
        index = None if self.case.example else _fleets_index(fit.stocks[stock].data)
        if index and index.measures == "fleet":
            fitted = fitted.model_copy(update={"index_means": _means_of(index)})
        if fishery := self.case.draft.check(fitted).fishery:
            power = fishing_power(fishery, fishery.status_quo)
            fitted = fitted.model_copy(update={"fishing_power": power})
        chosen = ChosenFit(
            fit=self.id,
            setup=self.saved.setup,
            stock=stock,
            inputs=self.inputs,
            fitted=fitted,
            index=index.key if index else "",
        )
        _keep(self.store, self.case.id, chosen)


def _fleets_index(data: StockData) -> Index | None:
    own = [index for index in data.indices if index.by_fleet]
    return by_year(own[0]) if len(own) == 1 else None


def _means_of(index: Index) -> IndexMeans:
    years = index.year.tolist()
    return IndexMeans(
        first_year=years[0],
        last_year=years[-1],
        missing_years=tuple(y for y in range(years[0], years[-1]) if y not in years),
        fishery=float(f"{index.value.mean():.4g}"),
        units=f"the units of {quoted(index.name, 80)}",
    )


def can_fit(case: Case, model: ModelName) -> bool:
    return not (STRUCTURES[model].needs_biology and case.draft.operating_model)


def check_model(case: Case, model: ModelName) -> None:
    if not can_fit(case, model):
        raise InputError(
            f"The {STRUCTURES[model].title} model needs monthly biology and selectivity, and this "
            "fishery has an operating model in their place. Choose another model."
        )


def choose_no_fit(store: Store, fishery_id: str) -> None:
    _keep(store, fishery_id, ChosenFit())


def _keep(store: Store, fishery_id: str, chosen: ChosenFit) -> None:
    store.save(Document(key_of(fishery_id), chosen.model_dump_json()), replacing(store, fishery_id))


def usual_name(setup: Setup) -> str:
    return STRUCTURES[setup.model].title + (" by MCMC" if setup.mcmc else " fit")


def is_usual_name(name: str) -> bool:
    titles = "|".join(structure.title for structure in STRUCTURES.values())
    return bool(re.fullmatch(rf"({titles}) (fit|by MCMC)( \d+)?", name))


def saved_fit(name: str, setup: Setup) -> SavedFit:
    return SavedFit(name=name, setup=setup.model_dump(mode="json", exclude_defaults=True))


def fits_of(store: Store, case: Case) -> dict[str, FitCase]:
    """The most recently changed last."""
    documents = sorted(store.documents("fit", case.id), key=lambda d: d.changed)
    return {
        d.key.id: FitCase(
            store, case, d.key.id, SavedFit.model_validate_json(d.content), d.edit.revision
        )
        for d in documents
    }


def open_fit(store: Store, case: Case, id_: str) -> FitCase:
    if id_ == SUGGESTED:
        setup = suggested_setup(store, case)
        name = "Example fit" if case.example else f"Suggested {STRUCTURES[setup.model].title} fit"
        return FitCase(store, case, id_, saved_fit(name, setup))
    if found := fits_of(store, case).get(id_):
        return found
    raise InputError("That fit has been deleted. It can be restored under All fisheries.")
