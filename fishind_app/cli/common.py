"""What many commands need: their arguments’ values, a line of progress, and files written."""

import sys
import warnings
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fishind_app.errors import InputError, InputWarning
from fishind_app.months import as_month
from fishind_app.paths import user_path
from fishind_app.workspace.files import saving_as
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.store import Store


def store_of(args: Namespace) -> Store:
    return Store(Workspace.at(args.workspace))


def given(args: Namespace, *names: str) -> dict[str, Any]:
    """Those that were not left out."""
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def month_of(typed: str, flag: str) -> str:
    try:
        return as_month(typed)
    except ValueError as error:
        raise InputError(f"{flag}: {error}.") from None


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


def show_step(step: str = "", share: float = 0) -> None:
    """With no step, the line is cleared."""
    _show(f"{step}: {share:.0%}" if step else "")


def show_count(done: int, total: int) -> None:
    _show(f"Running: {done} of {total}" if done < total else "")


def _show(line: str) -> None:
    if sys.stderr.isatty():
        print(f"\r{line:50}\r", end="", file=sys.stderr, flush=True)


def write_beside(
    args: Namespace, sources: Iterable[Path], files: Iterable[tuple[str | None, bytes]]
) -> None:
    """Write those that have a name, but never over an input or over each other."""
    wanted = [(user_path(name), content) for name, content in files if name]
    taken = [path.resolve() for path in (*sources, store_of(args).path)]
    for path, _ in wanted:
        if path.resolve() in taken:
            raise InputError(f"{path} is already in use by this command. Choose another name.")
        taken.append(path.resolve())
    for path, content in wanted:
        with saving_as(path) as file:
            file.write(content)


def pairs(typed: list[str], flag: str) -> dict[str, str]:
    if faulty := [pair for pair in typed if "=" not in pair]:
        raise InputError(f'{flag} takes a name, an equals sign and a value, not "{faulty[0]}".')
    return {role.strip().lower(): value.strip() for role, value in (p.split("=", 1) for p in typed)}
