"""The path from a fishery's records to its quota: what is done, and what comes next."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from fishind_app.assessment.fitting.checks import checklist, trust_in
from fishind_app.errors import InputError
from fishind_app.fishery.entries import GROUP_OF, SECTIONS
from fishind_app.fishery.entry import REQUIRED
from fishind_app.fishery.stand_in import stands_in
from fishind_app.mse.procedure import Procedure
from fishind_app.tables.writing import slug
from fishind_app.units import counted, listed, quoted
from fishind_app.workspace.analyses import analyses_of
from fishind_app.workspace.chosen_fit import staleness
from fishind_app.workspace.fisheries import Case, full_label
from fishind_app.workspace.fits import fits_of
from fishind_app.workspace.indices import is_out_of_date
from fishind_app.workspace.latest import harvest_of, saved_decision
from fishind_app.workspace.logbooks import sources
from fishind_app.workspace.materials import catch_tables
from fishind_app.workspace.quota_example import is_illustration
from fishind_app.workspace.results import SavedResult
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.status import typed_levels
from fishind_app.workspace.store import Store
from fishind_app.workspace.tables import TableRecord, tables_of

State = Literal["done", "to do", "to check", "optional", "later"]
LEVELS = "levels"  # the step that is taken on the Overview itself
_MOST_RESULTS = 20


@dataclass(frozen=True)
class Step:
    key: str
    title: str
    page: str  # its address within the fishery
    state: State = "done"
    detail: str = ""  # how things stand
    action: str = ""
    can_wait: bool = False  # people have gone on without it, so it does not hold up the rest

    def done(self, detail: str) -> "Step":
        return replace(self, detail=detail)

    def asks(self, state: State, action: str, detail: str, page: str = "") -> "Step":
        return replace(self, state=state, action=action, detail=detail, page=page or self.page)


_CATCHES = Step("catches", "Catches", "data")
_INDEX = Step("index", "Index of abundance", "indicators")
_FIT = Step("fit", "Model fit", "fit")
_VALUES = Step("values", "Stock and fleet", "fishery")
_LEVELS = Step(LEVELS, "Target and limit", "overview")
_SCENARIOS = Step("scenarios", "Scenarios", "scenarios")
_COMPARE = Step("compare", "Comparison", "compare")
_QUOTA = Step("quota", "Quota decision", "quota")
_WHEN_IT_RUNS = "It needs a fishery that can run."


def next_step(steps: Sequence[Step]) -> Step:
    pressing = [s for s in steps if s.state in ("to do", "to check") and not s.can_wait]
    others = [s for s in steps if s.state not in ("done", "later")]
    again = _CATCHES.asks(
        "to do", "Add the next year’s records", "Every step is done until there are new ones."
    )
    return next(iter(pressing or others), again)


def _for_a_participant(store: Store, case: Case) -> list[Step]:
    own, compared = (store.documents(kind, case.id) for kind in ("scenario", "result"))
    trying = Step("scenarios", "Your scenarios", "scenarios")
    idea = "Change the vessels, months or quota, and see at once what follows."
    return [
        trying.done(f"You have {len(own)}.") if own else trying.asks("to do", "Try an idea", idea),
        _COMPARE.asks(
            "to check" if compared else "to do",
            "Compare the scenarios",
            "Set yours beside the room’s, and see which meet the objectives.",
        ),
    ]


def steps_of(store: Store, case: Case) -> list[Step]:
    if store.is_restricted:
        return _for_a_participant(store, case)
    if not case.id:
        detail = "A file keeps no data or results. Add it to the workspace with `fishind import`."
        return [_VALUES.asks("to do", "Import this fishery", detail)]
    tables = tables_of(store, case.id)
    has_gone_on = bool(store.documents("scenario", case.id)) and not case.problems
    index = _index(store, case, tables, has_gone_on)
    return [
        _catches(store, case, tables),
        index,
        _fit(store, case, tables, has_gone_on),
        _values(case),
        _levels(store, case),
        *_trials(store, case),
        _quota(store, case),
    ]


def _catches(store: Store, case: Case, tables: dict[str, TableRecord]) -> Step:
    for id_, record in tables.items():
        if not record.saved.confirmed:
            detail = f"{quoted(record.saved.name)} is not used until you confirm how it is read."
            return _CATCHES.asks("to check", "Confirm the table", detail, f"data/{id_}")
    if case.warnings and not case.fit:
        source = case.draft.history_source
        page = f"data/{source.table}" if source and source.table in tables else "data"
        return _CATCHES.asks("to check", "Renew the harvest history", case.warnings[0], page)
    if harvest := harvest_of(case):
        detail = f"{min(harvest.values)} to {harvest.year}, {harvest.origin}."
        return replace(_CATCHES.done(detail), page=harvest.page)
    if case.draft.fields.get("harvests"):
        detail = "Those typed on the Fishery page cannot be read."
        return _CATCHES.asks("to check", "Correct the harvests", detail, "fishery/history-and-size")
    if catches := catch_tables(store, case):
        # A table of catches is likelier than a logbook to be complete.
        id_ = min(catches, key=lambda id_: catches[id_].kind != "catches")
        detail = f"{quoted(catches[id_].saved.title)} has catches, but the model has none yet."
        return _CATCHES.asks("to do", "Use them as the harvest history", detail, f"data/{id_}")
    detail = "Everything starts from each year’s catch, as a spreadsheet or a text file."
    return _CATCHES.asks("to do", "Upload the catches", detail)


def _having(tables: dict[str, TableRecord], role: str) -> list[TableRecord]:
    """The yearly or monthly series with that column."""
    return [
        record
        for record in tables.values()
        if (confirmed := record.saved.confirmed) and record.kind in ("index", "catches")
        if role in confirmed.reading.roles
    ]


def _index(store: Store, case: Case, tables: dict[str, TableRecord], has_gone_on: bool) -> Step:
    if case.example:
        return _INDEX.done("An example comes with catch rates.")
    if indices := _having(tables, "index"):
        latest = indices[-1]
        title, page = quoted(latest.saved.title, 60), f"data/{latest.key.id}"
        if is_out_of_date(store, case, latest.saved):
            detail = f"{title} is out of date: what it was made from has changed."
            return _INDEX.asks("to check", "Make the index again", detail)
        return replace(_INDEX.done(f"From {title}."), page=page)
    if logbooks := sources(store, case):
        if analyses := analyses_of(store, case.id):
            detail = "A logbook has been analysed, but the stock model does not have its index."
            page = f"indicators/{next(reversed(analyses))}"
            step = _INDEX.asks("to do", "Keep the index", detail, page)
        else:
            name = quoted(next(reversed(logbooks.values())).name)
            detail = f"{name} can show the stock’s trend, once vessels and gear are allowed for."
            step = _INDEX.asks("to do", "Make an index from the logbook", detail)
        return replace(step, can_wait=bool(case.fit))
    if raw := _having(tables, "effort"):
        detail = "Catch over effort, not standardised. A logbook would give a better one."
        return replace(_INDEX.done(detail), page=f"data/{raw[-1].key.id}")
    detail = "With no catch rates or survey, the stock’s size can only be stated."
    step = _INDEX.asks("to do", "Upload an index or a logbook", detail, "data")
    # Someone who is typing a fishery in should finish that first.
    is_typing = bool(case.problems and not tables and case.draft.fields.get("harvests"))
    return replace(step, can_wait=has_gone_on or is_typing or bool(case.fit))


def _fit(store: Store, case: Case, tables: dict[str, TableRecord], has_gone_on: bool) -> Step:
    if fitted := case.fit:
        name = quoted(fitted.name, 60)
        if stale := staleness(store, case.id, case.draft, case.chosen):
            return _FIT.asks("to check", "Fit the model again", stale[0])
        if fitted.trust == "sound":
            return _FIT.done(f"{name} is in use, and passes every check.")
        failed = f"{name} is in use, and fails {counted(len(fitted.doubts), 'check')}"
        if fitted.trust == "unsound":
            return _FIT.asks("to check", "Mend the fit", f"{failed}. It cannot be trusted.")
        step = _FIT.asks("to check", "Look at the fit’s checks", f"{failed}. Use it with care.")
        return replace(step, can_wait=has_gone_on)
    if case.example:
        return _FIT.asks("optional", "Try fitting a model", "An example runs without one.")
    if fits := fits_of(store, case):
        latest = next(reversed(fits.values()))
        name, page, result = quoted(latest.saved.name, 60), f"fit/{latest.id}", None
        with suppress(InputError):
            result = latest.stored()
        if result is None:
            detail = f"{name} is set up, but has no result for the data as they are."
            return _FIT.asks("to do", "Run the fit", detail, page)
        if trust_in(checklist(result)) == "unsound":
            step = _FIT.asks("to check", "Mend the fit", f"{name} cannot be trusted.", page)
            return replace(step, can_wait=has_gone_on)
        detail = f"{name} is not in use, so no result rests on it yet."
        return _FIT.asks("to do", "Use the fit", detail, page)
    has_ages = any(record.kind == "ages" for record in tables.values())
    if has_ages or _having(tables, "index") or _having(tables, "effort"):
        detail = "A fit estimates the stock’s size from the data, and says how sure that is."
        return _FIT.asks("to do", "Fit a model", detail)
    return _FIT.asks("later", "", "It needs catches and an index.")


def _values(case: Case) -> Step:
    if not (problems := case.problems):
        if stands_in(case.draft.fields, case.fit):
            detail = "Quotas can be tested without a fleet. Limits on effort, and profit, need one."
            return _VALUES.asks("optional", "Describe the fleet", detail, "fishery/fleet")
        return _VALUES.done("The model has every value that it needs.")
    groups = [GROUP_OF[key] for key in problems if key in GROUP_OF]
    sections = [title for title, own in SECTIONS.items() if any(g in own for g in groups)]
    page = f"fishery/{slug(sections[0], '')}" if sections else "fishery"
    if faults := [
        f"{full_label(k)} {cause}." for k, cause in problems.items() if cause != REQUIRED
    ]:
        return _VALUES.asks("to check", "Correct the fishery’s values", faults[0], page)
    where = f" ({'; '.join(sections)})" if sections else ""
    detail = f"The model still needs {counted(len(problems), 'value')}{where}."
    return _VALUES.asks("to do", "Fill in the fishery’s values", detail, page)


def _levels(store: Store, case: Case) -> Step:
    typed, _ = typed_levels(store, case.id)
    if assumed := [name for name in ("target", "limit") if not typed.get(name)]:
        detail = f"The {listed(assumed)} {'are' if len(assumed) > 1 else 'is'} only assumed."
        return _LEVELS.asks("optional", f"Set the {listed(assumed)}", detail)
    return _LEVELS.done(f"The target is {typed['target']}, and the limit {typed['limit']}.")


def _trials(store: Store, case: Case) -> tuple[Step, Step]:
    if case.problems:
        return _SCENARIOS.asks("later", "", _WHEN_IT_RUNS), _COMPARE.asks(
            "later", "", _WHEN_IT_RUNS
        )
    library = Library(store, case)
    sound, faulty = library.runnable()
    rivals = {i: p for i, p in sound.items() if not p.is_status_quo(case.fishery)}
    own = [p for id_, p in rivals.items() if library.scenarios[id_].kind == "own"]
    if faulty:
        detail = f"{quoted(faulty[0].name or 'Unnamed')} has a fault, and cannot be run."
        scenarios = _SCENARIOS.asks("to check", "Correct the scenario", detail)
    elif own:
        scenarios = _SCENARIOS.done(f"{counted(len(own), 'scenario')} of your own.")
    else:
        detail = "Change the vessels, the closures or the quota rule, and see what follows."
        scenarios = _SCENARIOS.asks("to do", "Try a scenario", detail)
    if not rivals:
        return scenarios, _COMPARE.asks("later", "", "It needs a scenario.")
    return scenarios, _comparison(store, case, list(sound.values()), own)


def _comparison(store: Store, case: Case, sound: list[Procedure], own: list[Procedure]) -> Step:
    documents = store.documents("result", case.id)[-_MOST_RESULTS:]
    if not (results := [SavedResult.model_validate_json(d.content) for d in documents]):
        detail = "See which serves your objectives best, and at what risk."
        return _COMPARE.asks("to do", "Compare the scenarios", detail)
    whys = [result.why_out_of_date(case.fishery, sound) for result in results]
    if all(whys):
        detail = f"The last one is out of date: {whys[-1]} since."
        return _COMPARE.asks("to check", "Compare the scenarios again", detail)
    current = [result for result, why in zip(results, whys, strict=True) if not why]
    compared = {Procedure.parse(p, "").strategy for result in current for p in result.procedures}
    if new := [procedure for procedure in own if procedure.strategy not in compared]:
        detail = f"{quoted(new[0].name)} has not been compared with the others."
        return _COMPARE.asks("to do", "Compare the scenarios again", detail)
    return _COMPARE.done(f"{counted(len(current[-1].procedures), 'scenario')} compared.")


def _quota(store: Store, case: Case) -> Step:
    made = saved_decision(store, case)
    if made is None or is_illustration(made[0]):
        detail = "Apply the agreed rule to the latest real indicators."
        return _QUOTA.asks("to do", "Make the quota decision", detail)
    chosen, decision = made
    where = f" for {chosen.values['region']}" if chosen.regions else ""
    detail = f"The rule gives {decision.rule.amount(decision.limit)}{where}."
    if decision.warnings:
        return _QUOTA.asks("to check", "Check the decision", f"{detail} {decision.warnings[0]}")
    return _QUOTA.done(detail)
