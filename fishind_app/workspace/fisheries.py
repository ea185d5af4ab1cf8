"""The fisheries on offer: the examples, which are read-only, and one's own."""

import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache
from itertools import count

from fishind_app.assessment.fitted_stock import has_lengths
from fishind_app.assessment.history import run_history
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.assessment.scale import build_model
from fishind_app.errors import InputError, StorageError
from fishind_app.fishery.draft import Checked, Draft
from fishind_app.fishery.economics import Price
from fishind_app.fishery.entries import ENTRIES, GROUP_OF
from fishind_app.fishery.files import example_ids, load_fishery
from fishind_app.fishery.fishery import Fishery, Source
from fishind_app.fishery.fitted import Fitted
from fishind_app.mse.procedure import (
    Procedure,
    make_procedure,
    preset_procedures,
    procedure_problems,
)
from fishind_app.tables.writing import slug
from fishind_app.units import quoted
from fishind_app.workspace.chosen_fit import ChosenFit, chosen_fit, staleness
from fishind_app.workspace.naming import unused_name
from fishind_app.workspace.store import OWN_PREFIX, Document, Edit, Key, Store
from fishind_app.workspace.tables import history_warnings


@dataclass(frozen=True, eq=False)
class Case:
    """A fishery as it stands. One's own may be too unfinished to run."""

    id: str
    draft: Draft
    revision: int = 0
    example: Fishery | None = None
    published: tuple[Procedure, ...] = ()
    warnings: tuple[str, ...] = ()  # about inputs that have changed since they were used
    chosen: ChosenFit = field(default_factory=ChosenFit)
    left_out: tuple[str, ...] = ()  # published procedures that the fit in use cannot run

    @property
    def name(self) -> str:
        return self.draft.name

    @property
    def problems(self) -> dict[str, str]:
        return {} if self._as_published else fully_checked(self.draft, self.fit).problems

    @property
    def fit(self) -> Fitted | None:
        return self.chosen.fitted

    @property
    def _as_published(self) -> Fishery | None:
        return None if self.fit else self.example

    @cached_property
    def fishery(self) -> Fishery:
        if self._as_published:
            return self._as_published
        checked = fully_checked(self.draft, self.fit)
        if checked.fishery is None:
            raise InputError(
                f"{quoted(self.name)} is not ready to run. Finish it on the Fishery page",
                {full_label(key): cause for key, cause in checked.problems.items()},
            )
        caveats = (*self.warnings, *checked.fishery.caveats)
        return checked.fishery.model_copy(update={"caveats": caveats})

    @property
    def presets(self) -> tuple[Procedure, ...]:
        usable = tuple(p for p in self.published if p.name not in self.left_out)
        return usable or (make_procedure(self.fishery, "Status quo"),)


def full_label(key: str) -> str:
    label = ENTRIES[key].label
    return f"{GROUP_OF[key].title}: {label}" if key in GROUP_OF else label


def fully_checked(draft: Draft, fit: Fitted | None = None) -> Checked:
    """With the faults that show only once the model is run, such as a depletion out of reach."""
    return _fully_checked(draft.model_dump_json(), fit)


@lru_cache(maxsize=32)
def _fully_checked(content: str, fit: Fitted | None) -> Checked:
    draft = Draft.model_validate_json(content)
    checked = draft.check(fit)
    if checked.fishery:
        try:
            if draft.operating_model and fit and not has_lengths(checked.fishery):
                checked = replace(checked, fishery=_at_one_price(checked.fishery, draft))
            assert checked.fishery
            build_model(checked.fishery, POINT_ESTIMATES)
        except InputError as error:
            problems = error.problems or {"fleet.selectivity.l50_mm": f"cannot be used: {error}"}
            return Checked(None, checked.values, draft.by_entry(problems, fit))
    return checked


def _at_one_price(fitted: Fishery, draft: Draft) -> Fishery:
    """A fit without sizes cannot use prices by length, but the operating model has their mean."""
    stated, economics = fully_checked(draft).fishery, fitted.economics
    if not (stated and economics and len(economics.prices) > 1):
        return fitted
    year = run_history(stated, build_model(stated, POINT_ESTIMATES)).last_year
    if not year.harvest_kg.any():
        return fitted
    price = Price(
        from_mm=0, per_kg=round(float(year.landed_value.sum() / year.harvest_kg.sum()), 2)
    )
    note = (
        "The fitted model has no sizes, so every kg fetches the mean price of the operating "
        f"model’s catch in {stated.history.years[-1]}: {economics.currency}{price.per_kg:.2f}."
    )
    changes = {
        "economics": economics.model_copy(update={"prices": (price,)}),
        "origins": fitted.origins | {"economics.prices": Source(origin="simulated", note=note)},
        "caveats": (*fitted.caveats, note),
    }
    return fitted.model_copy(update=changes)


@cache
def examples() -> dict[str, Case]:
    loaded = {id_: load_fishery(id_) for id_ in example_ids()}
    return {id_: Case(id_, Draft.of(f), 0, f, preset_procedures(id_)) for id_, f in loaded.items()}


def own_names(store: Store) -> dict[str, str]:
    """Read no further than the name, so that one damaged fishery does not hide the others."""
    names = {}
    for document in store.documents("fishery"):
        names[document.key.fishery] = document.key.fishery
        with suppress(ValueError, LookupError, TypeError):
            name = json.loads(document.content)["fields"].get("name", "")
            names[document.key.fishery] = Draft.blank(name).name
    return names


def all_names(store: Store) -> dict[str, str]:
    return {id_: case.name for id_, case in examples().items()} | own_names(store)


def open_case(store: Store, id_: str) -> Case:
    """A browser's choice is looked up here, so it can never name a path on the server."""
    if id_ in examples():
        return _with_its_fit(store.room, examples()[id_])
    document = store.get(Key(id_, "fishery"))
    if document is None or document.deleted:
        fate = "has been deleted; restore it under All fisheries" if document else "does not exist"
        fate = "is not open to participants" if store.is_restricted else fate
        raise StorageError(f"The fishery {quoted(id_)} {fate}.")
    try:
        draft = Draft.model_validate_json(document.content)
    except ValueError:
        raise InputError(
            f"The fishery {quoted(id_)} is damaged. Restore it from a backup."
        ) from None
    warnings = history_warnings(store.room, id_, draft)
    return _with_its_fit(store.room, Case(id_, draft, document.edit.revision, warnings=warnings))


def _with_its_fit(store: Store, case: Case) -> Case:
    chosen = chosen_fit(store, case.id)
    if chosen.fitted is None:
        return case
    of_history = () if chosen.setup.get("catches") else case.warnings
    stale = staleness(store, case.id, case.draft, chosen)
    fitted = fully_checked(case.draft, chosen.fitted).fishery if case.published else None
    left_out = tuple(p.name for p in case.published if fitted and procedure_problems(fitted, p))
    warnings = (*of_history, *stale, *_lost_to_the_fit(case, left_out))
    return replace(case, chosen=chosen, warnings=warnings, left_out=left_out)


def _lost_to_the_fit(case: Case, left_out: tuple[str, ...]) -> list[str]:
    found = []
    if (stated := case.draft.operating_model) and stated.its_regions:
        found.append(
            "The fit in use is of one stock, so the operating model’s regions are set aside, with "
            "any quotas of their own. A closed area is only a share of that stock."
        )
        if stated.its_regions[0].costs:
            found.append(
                "Every vessel now bears the Fishery page’s costs, with all of its fixed costs, so "
                "profit and MEY cannot be compared with the operating model’s."
            )
    if left_out:
        found.append(
            "These published procedures need more than the fitted model has, and are left out "
            f"while it is in use: {', '.join(quoted(name, 80) for name in left_out)}."
        )
    return [" ".join(found)] if found else []


def add_fishery(store: Store, draft: Draft, contents: Iterable[Document] = ()) -> str:
    """Under a name and an id that are not yet taken."""
    draft = draft.with_fields({"name": unused_name(draft.name, own_names(store).values(), 80)})
    stem = OWN_PREFIX + slug(draft.name, "fishery")
    ids = (stem if n == 1 else f"{stem}-{n}" for n in count(1))
    return store.add_fishery(
        ids, [Document(Key("", "fishery"), draft.model_dump_json()), *contents]
    )


def save_draft(store: Store, id_: str, draft: Draft, edit: Edit) -> int:
    """Returns the revision that the fishery is then at."""
    if id_ in examples():
        raise InputError("An example cannot be changed. Make a copy of it.")
    document = Document(Key(id_, "fishery"), draft.model_dump_json())
    return store.save(document, edit).edit.revision
