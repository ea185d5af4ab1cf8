"""`fishind overview`."""

from argparse import Namespace

from fishind_app.cli import Output
from fishind_app.cli.common import given, store_of
from fishind_app.errors import InputError
from fishind_app.reports.overview import overview_json, overview_text
from fishind_app.tools.overview import overview_of
from fishind_app.workspace.finding import case_named
from fishind_app.workspace.status import check_levels, save_levels, typed_levels
from fishind_app.workspace.store import Edit


def overview_command(args: Namespace) -> Output:
    store = store_of(args)
    case = case_named(store, args.fishery)
    saved, revision = typed_levels(store, case.id)
    typed = given(args, "target", "limit")
    if args.save and not typed:
        raise InputError("--save needs --target or --limit.")
    if args.save and not case.id:
        raise InputError("A fishery file cannot keep a target or a limit. Import it first.")
    if args.save:
        save_levels(store, case, saved | typed, Edit(revision))
    elif typed:
        check_levels(store, case, saved | typed)
    overview = overview_of(store, case, saved | typed)
    return overview_text(overview), overview_json(overview)
