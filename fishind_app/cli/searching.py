"""`fishind search` and `fishind tune`."""

from argparse import Namespace
from collections.abc import Sequence

from fishind_app.cli import Output
from fishind_app.cli.common import show_step, store_of
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.objectives.suggesting import limit_objective, usual_objectives
from fishind_app.mse.procedure import Procedure, make_procedure, read_procedures
from fishind_app.mse.run import check_run
from fishind_app.mse.search import reading
from fishind_app.mse.search.space import LEVERS
from fishind_app.reports import search as words
from fishind_app.reports.search_exports import result_json
from fishind_app.units import quoted
from fishind_app.workspace.aims import aims_of
from fishind_app.workspace.cache import cached
from fishind_app.workspace.finding import find_case, load_fishery, preset_procedures
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.searches import key_of

_FLAGS = {"effort_nights": "nights", "quota_t": "quota"}


def search_command(args: Namespace, is_tuning: bool) -> Output:
    store = store_of(args)
    case, fishery = find_case(store, args.fishery), load_fishery(args.fishery, args.workspace)
    if args.procedures is not None:
        procedures = read_procedures(fishery, args.procedures)
    elif case:
        procedures = tuple(Library(store, case).runnable()[0].values())
    else:
        procedures = preset_procedures(args.fishery, args.workspace)
    start = _start(args, fishery, procedures, is_tuning)

    typed = {k: str(v) for k in reading.LABELS if (v := getattr(args, k, None)) is not None}
    if not (is_tuning or typed.keys() & {*LEVERS, "months"}):
        typed = reading.usual_search(fishery, start) | typed
    aims = list(args.objective)
    if args.saved_objectives:
        own = aims_of(store, case.id)[0].objectives_for if case else usual_objectives
        aims += own(fishery)
    aims = aims or [limit_objective(fishery)]
    typed["objectives"] = "\n".join(text for text in aims if text.strip().lower() != "none")
    try:
        wanted = (reading.read_tuning if is_tuning else reading.read_search)(fishery, start, typed)
    except InputError as error:
        flags = {f"--{_FLAGS.get(k, k).replace('_', '-')}": v for k, v in error.problems.items()}
        raise (InputError("The settings", flags) if flags else error) from None
    check_run(fishery, [start], wanted.question.budget, args.threads)

    def compute() -> words.Result:
        result = wanted.run(show_step, args.threads)
        show_step()
        return result

    result = compute() if args.no_cache else cached(store.workspace, key_of(wanted), compute)
    parts = [
        f"{fishery.name}, starting from {quoted(start.name, 80)}",
        words.answer(result),
        words.leaders_table(result).as_text(),
        *words.statements(wanted.question),
        words.method(result),
        "Add --json for every candidate, and for the leaders’ levers.",
    ]
    return "\n\n".join(parts), result_json(result)


def _start(
    args: Namespace, fishery: Fishery, procedures: Sequence[Procedure], is_tuning: bool
) -> Procedure:
    status_quo = make_procedure(fishery, "Status quo")
    if args.scenario is None:
        if args.procedures is not None:
            return procedures[0]
        with_rule = (p for p in procedures if is_tuning and p.rule and not p.rule.is_yardstick)
        return next(with_rule, status_quo)
    by_name = {p.name.casefold(): p for p in (status_quo, *procedures)}
    if not (found := by_name.get(args.scenario.strip().casefold())):
        known = ", ".join(quoted(p.name, 80) for p in by_name.values())
        raise InputError(f"--scenario takes one of: {known}.")
    return found
