"""Reading a TOML or JSON document, however an editor saved it."""

import json
import tomllib
import warnings
from pathlib import Path
from typing import Any

from fishind_app.errors import InputError, InputWarning
from fishind_app.tables.encodings import decode
from fishind_app.tables.limits import read_file


def read_document(path: Path) -> Any:
    text, assumed = decode(read_file(path), str(path))
    advice = f"{path} was read as {assumed}. If that is wrong, save it as UTF-8." if assumed else ""
    is_json = path.suffix.lower() == ".json" or text.lstrip().startswith("{")
    try:
        content = json.loads(text, object_pairs_hook=_unique) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        kind = "JSON" if is_json else "TOML"
        raise InputError(f"{path} is not valid {kind}: {error}. {advice}".strip()) from None
    if advice:
        warnings.warn(advice, InputWarning, stacklevel=2)
    return content


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON readers keep the last of two equal keys without a word."""
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content:
            raise ValueError(f'"{key}" is given twice in one object')
        content[key] = value
    return content
