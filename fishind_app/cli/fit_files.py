"""Reading the file that `fishind fit FILE` is given."""

from argparse import Namespace
from pathlib import Path

from fishind_app.cli.reading import asking, file_options
from fishind_app.errors import InputError
from fishind_app.tables.headings import matching
from fishind_app.tables.kept import Kept
from fishind_app.tables.kinds import MASS
from fishind_app.tables.limits import read_file
from fishind_app.tables.reading import Reading
from fishind_app.tables.sheet import read_sheet
from fishind_app.tables.suggest import suggest, suggest_units
from fishind_app.tables.table import read_table
from fishind_app.units import quoted

_ROLES = {name: name for name in ("year", "month", "week", "catch", "index", "effort", "cv")}
_ROLES["stock"] = "series"


def catch_table(args: Namespace, path: Path) -> tuple[Kept, list[str]]:
    with asking():
        sheet = read_sheet(read_file(path), str(path), file_options(args))
        named = {
            role: matching(heading, sheet.headings)
            for flag, role in _ROLES.items()
            if (heading := getattr(args, flag))
        }
        suggested = suggest(sheet, "catches", named).columns
        columns = {r: h for r, h in suggested.items() if h not in named.values()} | named
        if args.effort and not args.index:
            columns.pop("index", None)
        if lacking := [r for r in ("year", "catch") if r not in columns] or (
            [] if {"index", "effort"} & {*columns} else ["index"]
        ):
            headings = ", ".join(map(quoted, sheet.headings[:30]))
            raise InputError(
                f"Name the {lacking[0]} column of {path} with --{lacking[0]}: {headings}."
            )
        reading = Reading(
            file=file_options(args), kind="catches", columns=columns, decimal=args.decimal
        )
        reading.check(sheet.headings)
        units = {"cv": "fraction"} if "cv" in columns else {}
        units |= suggest_units(sheet, reading) | (
            {"catch": args.catch_unit} if args.catch_unit else {}
        )
        cautions = []
        if "catch" not in units:
            cautions.append(
                "Catches are taken to be in tonnes. If they are not, give --catch-unit."
            )
        elif units["catch"] not in MASS:
            raise InputError(f"The catches in {path} must be weights. Give --catch-unit.")
        reading = reading.model_copy(update={"units": {"catch": "t"} | units})
        table = read_table(sheet, reading)
    return Kept("file", path.stem, table.records, reading, table.report), cautions


def columns_sentence(table: Kept) -> str:
    read = ", ".join(f"{role} from {quoted(h)}" for role, h in table.reading.columns.items())
    unused = ", ".join(map(quoted, table.other_columns[:20]))
    return f"Read {read}." + f" Not used: {unused}." * bool(unused)
