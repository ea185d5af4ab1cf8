"""Reading a table as a command’s arguments ask."""

from argparse import Namespace
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from pydantic import ValidationError

from fishind_app.cli.common import pairs
from fishind_app.errors import Ambiguous, InputError
from fishind_app.tables.headings import matching
from fishind_app.tables.kinds import KINDS
from fishind_app.tables.reading import FileOptions, Reading
from fishind_app.tables.sheet import Sheet, read_sheet
from fishind_app.tables.suggest import suggest, suggest_units
from fishind_app.tables.table import Table, read_table


def file_options(args: Namespace) -> FileOptions:
    try:
        return FileOptions(**{name: getattr(args, name) for name in FileOptions.model_fields})
    except ValidationError:
        raise InputError("--header-row must be a row's number, or 0 if there is none.") from None


@contextmanager
def asking() -> Iterator[None]:
    """Turns a question about a file into the options that would answer it."""
    try:
        yield
    except Ambiguous as doubt:
        choices = {f"--{doubt.option} {_typeable(c)}": text for c, text in doubt.choices.items()}
        raise InputError(f"{doubt} Add one of", choices) from None


def read_as_asked(
    args: Namespace, path: Path, content: bytes, kinds: Collection[str] = ()
) -> Table:
    if args.kind not in (None, *KINDS):
        raise InputError(f"--kind must be one of: {', '.join(KINDS)}.")
    with asking():
        try:
            sheet = read_sheet(content, str(path), file_options(args))
            return read_table(sheet, _reading(args, sheet, file_options(args), kinds))
        except InputError as error:
            if not error.problems:
                raise
            kind = "--kind, " * (args.run.__name__ == "table")
            advice = f"Set these with {kind}--column, --unit and --header-row."
            raise InputError(f"{path}, read as {error}\n{advice}") from None


def _typeable(choice: str) -> str:
    return choice if choice.isalnum() else f'"{choice}"'


def _reading(
    args: Namespace, sheet: Sheet, options: FileOptions, kinds: Collection[str]
) -> Reading:
    """What is suggested, but for what the arguments say."""
    named = {r: matching(h, sheet.headings) for r, h in pairs(args.column, "--column").items()}
    kind = args.kind or (None if kinds else {"age": "ages", "length": "lengths"}.get(args.across))
    reading = suggest(sheet, kind, named, kinds)
    across = None if args.across == "none" else args.across or reading.across
    wide = tuple(matching(heading, sheet.headings) for heading in args.wide)
    wide = wide or (reading.wide_columns if across else ())
    from_wide = (across, KINDS[reading.kind].cells) if across else ()
    kept = {r: h for r, h in reading.columns.items() if h not in wide and r not in from_wide}
    reading = Reading(
        file=options,
        kind=reading.kind,
        columns={role: heading for role, heading in (kept | named).items() if heading},
        across=across,
        wide_columns=wide,
        decimal=args.decimal,
        dates=args.dates,
        drop_duplicates=args.drop_duplicates,
        drop_extremes=args.drop_extremes,
    )
    reading.check(sheet.headings)
    units = suggest_units(sheet, reading) | pairs(args.unit, "--unit")
    return reading.model_copy(update={"units": units})
