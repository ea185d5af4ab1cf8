"""Reading a TOML or JSON document, however an editor saved it."""

import codecs
import json
import tomllib
import warnings
from pathlib import Path
from typing import Any

from fishind_app.errors import InputError, InputWarning

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def decode(content: bytes) -> tuple[str, str | None]:
    """The text with Unix line ends, and the code page if one had to be assumed."""
    encoding = next((name for marks, name in _MARKS if content.startswith(marks)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text, assumed = content.decode(encoding), None
    except UnicodeDecodeError:
        # A detector has too few accented letters to go on in a settings file.
        text, assumed = content.decode("cp1252", errors="replace"), "Windows-1252"
    return text.replace("\r\n", "\n").replace("\r", "\n"), assumed


def read_document(path: Path) -> Any:
    try:
        text, assumed = decode(path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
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
