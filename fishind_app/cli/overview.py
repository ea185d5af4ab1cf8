"""`fishind overview`."""

from argparse import Namespace
from typing import Any

from fishind_app.errors import InputError
from fishind_app.paths import user_path
from fishind_app.reports.overview import overview_json, overview_text
from fishind_app.tools.overview import overview_of
from fishind_app.workspace.copying import case_of_file
from fishind_app.workspace.finding import find_case
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.status import check_levels, save_levels, typed_levels
from fishind_app.workspace.store import Edit, Store


def overview_command(args: Namespace) -> tuple[str, dict[str, Any]]:
    store = Store(Workspace.at(args.workspace))
    case = find_case(store, args.fishery) or case_of_file(user_path(args.fishery))
    saved, revision = typed_levels(store, case.id)
    given = {n: text for n in ("target", "limit") if (text := getattr(args, n)) is not None}
    if args.save and not given:
        raise InputError("--save needs --target or --limit.")
    if args.save and not case.id:
        raise InputError("A fishery file cannot keep a target or a limit. Import it first.")
    if args.save:
        save_levels(store, case, saved | given, Edit(revision))
    elif given:
        check_levels(store, case, saved | given)
    overview = overview_of(store, case, saved | given)
    return overview_text(overview), overview_json(overview)
