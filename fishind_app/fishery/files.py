"""Finding and reading fishery files. Each example is a folder that holds a `fishery.toml`."""

from pathlib import Path

from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.paths import bundled, user_path
from fishind_app.tables.documents import read_document

FILE_NAME = "fishery.toml"


def example_ids() -> list[str]:
    """Every folder. Those that `order.txt` names come first, and any others follow by name."""
    folder = bundled("data") / "fisheries"
    found = sorted(path.parent.name for path in folder.glob(f"*/{FILE_NAME}"))
    first = (folder / "order.txt").read_text(encoding="utf-8").split()
    return [name for name in dict.fromkeys(first + found) if name in found]


def locate(fishery: str | Path) -> Path:
    """The file meant by an example's id, a file's path, or the path of a folder holding one."""
    examples = example_ids()
    if fishery in examples:
        return bundled("data") / "fisheries" / fishery / FILE_NAME
    path = user_path(fishery)
    try:
        if path.exists():
            return path / FILE_NAME if path.is_dir() else path
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    raise InputError(
        f'"{fishery}" is neither a file nor an example. The examples are {", ".join(examples)}.'
    )


def load_fishery(id_or_path: str | Path) -> Fishery:
    """Read an example by its id, or a fishery file by its path."""
    path = locate(id_or_path)
    content = read_document(path)
    version = content.get("format") if isinstance(content, dict) else None
    if isinstance(version, int) and version > 1:
        raise InputError(f"{path} is in format {version}, which needs a newer fishind.")
    if isinstance(content, dict) and content.get("fit") is not None:
        raise InputError(str(path), {"fit": "is not a known setting"})
    return Fishery.parse(content, str(path))
