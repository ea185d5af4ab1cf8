"""A whole fishery as one zip file, of JSON, Parquet and the files that were uploaded."""

import hashlib
import io
import json
import zipfile
from pathlib import Path
from typing import IO, Annotated, Any, Literal

import pyarrow as pa
import pyarrow.parquet as pq
from pydantic import AfterValidator, AwareDatetime, Field, ValidationError

from fishind_app import __version__
from fishind_app.errors import InputError
from fishind_app.fishery.draft import Draft
from fishind_app.tables.archives import MOST_EXPANDED_BYTES, open_archive
from fishind_app.tables.limits import MOST_BYTES, check_shape, too_large
from fishind_app.tables.reading import Stored
from fishind_app.units import quoted
from fishind_app.workspace.aims import Aims
from fishind_app.workspace.analyses import SavedAnalysis
from fishind_app.workspace.chosen_fit import ChosenFit
from fishind_app.workspace.copying import case_of_file, contents_of
from fishind_app.workspace.fisheries import Case, add_fishery
from fishind_app.workspace.fits import SavedFit
from fishind_app.workspace.links import Link
from fishind_app.workspace.results import SavedResult
from fishind_app.workspace.scenarios import SavedScenario
from fishind_app.workspace.store import FORMAT, Document, Key, Kind, Store
from fishind_app.workspace.tables import SavedTable
from fishind_app.workspace.tool_settings import ToolSettings

SUFFIX = ".fishind"
MOST_ARCHIVE_BYTES = 1_000_000_000
_MANIFEST = "fishery.json"
_MOST_MANIFEST_BYTES = 100_000_000
_CONTENT: dict[str, type[Stored]] = {
    "scenario": SavedScenario,
    "table": SavedTable,
    "analysis": SavedAnalysis,
    "fit": SavedFit,
    "choice": ChosenFit,
    "settings": ToolSettings,
    "result": SavedResult,
    "aims": Aims,
    "link": Link,
}


def _is_content(kind: Kind) -> Kind:
    if kind not in _CONTENT:
        raise ValueError("is not a kind of content")
    return kind


class _Item(Stored):
    kind: Annotated[Kind, AfterValidator(_is_content)]
    id: Annotated[str, Field(pattern=r"^[\w-]{1,64}$")]
    created: AwareDatetime
    changed: AwareDatetime
    content: dict[str, Any]


class _Manifest(Stored):
    format: Literal[1]
    version: str
    fishery: Draft
    contents: tuple[_Item, ...]


def export_fishery(store: Store, case: Case, file: IO[bytes]) -> None:
    documents = contents_of(store, case)
    items = [
        {
            "kind": d.key.kind,
            "id": d.key.id,
            "created": d.created,
            "changed": d.changed,
            "content": json.loads(d.content),
        }
        for d in documents
    ]
    manifest = {
        "format": FORMAT,
        "version": __version__,
        "fishery": case.draft.model_dump(mode="json"),
        "contents": items,
    }
    names = sorted({name for document in documents for name in document.files})
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_MANIFEST, json.dumps(manifest, ensure_ascii=False, indent=1))
        for name in names:
            archive.writestr(f"files/{name}", store.files.read(name))
    packed = sum(member.compress_size + 300 for member in archive.infolist())  # with its headers
    expanded = sum(member.file_size for member in archive.infolist())
    if packed > MOST_ARCHIVE_BYTES or expanded > MOST_EXPANDED_BYTES:
        raise InputError(
            f"{quoted(case.name)} has more data than an import may hold. Copy the workspace's "
            "folder instead."
        )


def is_export(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return _MANIFEST in archive.NameToInfo
    except (OSError, zipfile.BadZipFile):
        return False


def import_path(store: Store, path: Path) -> str:
    """An exported fishery, or else a fishery file or its folder."""
    if path.is_dir() or path.suffix.lower() in (".toml", ".json"):
        case = case_of_file(path)
        return add_fishery(store, case.draft, contents_of(store, case))
    try:
        file = path.open("rb")
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    with file:
        return import_fishery(store, file, str(path))


def import_fishery(store: Store, file: IO[bytes], name: str) -> str:
    """As a new fishery, so that nothing is overwritten. After a fault, all is as it was."""
    if file.seek(0, 2) > MOST_ARCHIVE_BYTES:
        raise too_large(name, MOST_ARCHIVE_BYTES)
    file.seek(0)
    if file.read(2) != b"PK":
        raise InputError(f"{name} is not a fishery exported from fishind, or is damaged.")
    with store.new_files() as added, open_archive(file, name) as archive:
        draft, documents, frames = _contents(
            _read(archive, _MANIFEST, name, _MOST_MANIFEST_BYTES), name
        )
        for part in sorted({part for document in documents for part in document.files}):
            content = _read(archive, f"files/{part}", name, MOST_BYTES)
            if hashlib.sha256(content).hexdigest() != part:
                raise _damaged(name, "one of its tables has been altered")
            if part in frames:
                _check_frame(content, frames[part], name)
            added.append(store.files.add(content))
        return add_fishery(store, draft, documents)


def _damaged(name: str, cause: str) -> InputError:
    return InputError(f"{name} is damaged: {cause}. Nothing was imported.")


def _read(archive: zipfile.ZipFile, part: str, name: str, most_bytes: int) -> bytes:
    if part not in archive.NameToInfo:
        if part == _MANIFEST:
            raise InputError(f"{name} is not a fishery exported from fishind.")
        raise _damaged(name, "one of its tables is missing")
    if (size := archive.getinfo(part).file_size) > most_bytes:
        raise too_large(f"A part of {name}", most_bytes)
    with archive.open(part) as member:
        return member.read(size + 1)  # asked for everything, zipfile would expand it all at once


def _contents(text: bytes, name: str) -> tuple[Draft, list[Document], dict[str, list[str]]]:
    """The fishery, its documents, and the columns that each Parquet file must have."""
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        raise _damaged(name, f"{_MANIFEST} is not valid JSON") from None
    version = content.get("format") if isinstance(content, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"{name} is in format {version}, which needs a newer fishind. Nothing was imported."
        )
    documents: dict[Key, Document] = {}
    frames: dict[str, list[str]] = {}
    try:
        manifest = _Manifest.model_validate_json(text)
        for item in manifest.contents:
            saved = _CONTENT[item.kind].model_validate(item.content)
            files = saved.files if isinstance(saved, SavedTable) else ()
            if isinstance(saved, SavedTable) and saved.confirmed:
                frames |= {frame: ["row"] for frame in saved.frames}
                frames[saved.confirmed.records] = saved.confirmed.reading.roles
            key = Key("", item.kind, item.id)
            documents[key] = Document(
                key,
                saved.model_dump_json(),
                files,
                created=item.created.isoformat(),
                changed=item.changed.isoformat(),
            )
    except ValidationError as error:
        first = error.errors()[0]
        place = quoted(".".join(map(str, first["loc"])), 80)
        raise _damaged(name, f"{place} is wrong ({first['msg'][:200]})") from None
    if len(documents) < len(manifest.contents):
        raise _damaged(name, "it lists one item twice")
    return manifest.fishery, list(documents.values()), frames


def _check_frame(content: bytes, columns: list[str], name: str) -> None:
    """Parquet is compressed too, so its size is checked before it is ever read."""
    try:
        layout = pq.read_metadata(io.BytesIO(content))
        found = layout.schema.to_arrow_schema().names
    except (pa.ArrowException, OSError):
        raise _damaged(name, "one of its tables cannot be read") from None
    check_shape(f"A table in {name}", layout.num_rows, max(layout.num_columns - 2, 1))
    groups = map(layout.row_group, range(layout.num_row_groups))
    if sum(group.total_byte_size for group in groups) > MOST_EXPANDED_BYTES:
        raise too_large(f"A table in {name}", MOST_EXPANDED_BYTES)
    if not set(columns) <= set(found):
        raise _damaged(name, "one of its tables lacks a column")
