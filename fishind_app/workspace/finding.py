"""The fishery that a person names on the command line or in Python."""

import warnings
from pathlib import Path

from fishind_app.errors import InputError, InputWarning
from fishind_app.fishery import files
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse import procedure
from fishind_app.paths import user_path
from fishind_app.units import quoted
from fishind_app.workspace.copying import case_of_file
from fishind_app.workspace.fisheries import Case, all_names, examples, open_case
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.store import Store


def find_case(store: Store, name: str | Path) -> Case | None:
    """An example or a saved fishery, by its id or its name. None if `name` is a file's path."""
    if isinstance(name, Path):
        return None
    if name in examples():
        return open_case(store, str(name))
    if _exists(user_path(name)):
        return None
    names = all_names(store)
    wanted = " ".join(name.split()).casefold()
    found = [name] if name in names else [id_ for id_ in names if names[id_].casefold() == wanted]
    if len(found) > 1:
        raise InputError(
            f"Several fisheries are called {quoted(name)}. Use an id: {', '.join(found)}."
        )
    if not found:
        raise InputError(
            f'"{name}" is neither a file nor a fishery. The fisheries are {", ".join(names)}.'
        )
    return open_case(store, found[0])


def case_named(store: Store, name: str) -> Case:
    """The same, or else the fishery in the file at that path."""
    return find_case(store, name) or case_of_file(user_path(name))


def _exists(path: Path) -> bool:
    try:
        return (path / files.FILE_NAME).is_file() if path.is_dir() else path.exists()
    except OSError:
        return False


def load_fishery(name_or_path: str | Path, workspace: str | Path | None = None) -> Fishery:
    """An example or a saved fishery by its id or name, or a fishery file by its path."""
    case = find_case(Store(Workspace.at(workspace)), name_or_path)
    return case.fishery if case else files.load_fishery(name_or_path)


def preset_procedures(
    name_or_path: str | Path, workspace: str | Path | None = None
) -> tuple[procedure.Procedure, ...]:
    """An example's published procedures, a saved fishery's scenarios, or those beside a file."""
    store = Store(Workspace.at(workspace))
    case = find_case(store, name_or_path)
    if case is None or case.example:
        return case.presets if case else procedure.preset_procedures(name_or_path)
    sound, faulty = Library(store, case).runnable()
    for scenario in faulty:
        message = (
            f"{quoted(scenario.name)} is left out until it is corrected on the Scenarios page."
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    return tuple(sound.values())
