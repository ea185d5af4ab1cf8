"""The command of each tool, made from what the tool declares."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from fishind_app.cli import Output
from fishind_app.cli.common import write_beside
from fishind_app.cli.reading import read_as_asked
from fishind_app.errors import InputError
from fishind_app.fishery.basis import CALENDAR_YEAR, Basis
from fishind_app.fishery.options import NO, YES, described, with_defaults
from fishind_app.paths import user_path
from fishind_app.tables.kept import Kept
from fishind_app.tables.kinds import ROLES
from fishind_app.tables.limits import read_file
from fishind_app.tables.reading import FileOptions
from fishind_app.tables.table import Table
from fishind_app.tables.writing import csv_bytes
from fishind_app.tools.catalogue import TOOLS
from fishind_app.tools.running import by_option, run_example, run_tool
from fishind_app.tools.tool import Findings, Given, Need, Tool

_AS_SUGGESTED: dict[str, Any] = dict.fromkeys(FileOptions.model_fields)


def add_tool_arguments(parser: ArgumentParser, command: str) -> None:
    tool, add = TOOLS[command].load(), parser.add_argument
    first, *others = tool.needs
    add("file", metavar="FILE", nargs="?", help=f"{first.label}: CSV, TSV, text or a workbook")
    add("--example", action="store_true", help="run the example in place of a file")
    for one in described(tool.options):
        shown, usual = one.shown, one.usual or one.shown.blank
        text = " ".join(filter(None, [f"{shown.label}.", shown.hint]))
        how: dict[str, Any] = {"dest": f"option_{one.name}"}
        if one.takes == "switch":
            flag, value = (f"--no-{one.flag[2:]}", NO) if one.usual == YES else (one.flag, YES)
            add(flag, action="store_const", const=value, help=text.replace("%", "%%"), **how)
            continue
        if shown.choices and one.takes == "text":
            how["choices"] = [*shown.choices]
        else:
            how["metavar"] = {"number": "X", "numbers": "X,X", "names": "A,B"}.get(
                one.takes, "TEXT"
            )
        add(one.flag, help=(text + f" Default: {usual}" * bool(usual)).replace("%", "%%"), **how)
    for key, holds in tool.exports.items():
        add(f"--{key}", dest=f"export_{key}", metavar="FILE", help=f"write {holds}")

    add = parser.add_argument_group("how FILE is read; by default, as is suggested").add_argument
    for role in first.flags:
        add(
            f"--{role.replace('_', '-')}",
            dest=f"role_{role}",
            metavar="COL",
            help=ROLES[role].label,
        )
    add("--kind", choices=first.kinds)
    for flag, metavar in (("--column", "ROLE=COL"), ("--unit", "ROLE=UNIT"), ("--wide", "COL")):
        add(flag, metavar=metavar, action="append", default=[], help="as for `fishind table`")
    add("--across", metavar="ROLE", help="what the headings of a wide table are, or none")
    add("--drop-duplicates", action="store_true", help="drop rows that repeat another exactly")
    add("--drop-extremes", action="store_true", help="drop rows with an extreme value")
    add("--first-month", metavar="M", default="Jan", help="of the fishing year; default: Jan")
    for need in others:
        parser.add_argument(
            f"--{need.key}-file", dest=f"file_{need.key}", metavar="FILE", help=need.label
        )
        parser.add_argument(f"--{need.key}-across", dest=f"across_{need.key}", metavar="ROLE")
        for part, metavar in (("column", "ROLE=COL"), ("unit", "ROLE=UNIT"), ("wide", "COL")):
            how = {"dest": f"{part}_{need.key}", "metavar": metavar, "help": "of that file"}
            parser.add_argument(f"--{need.key}-{part}", action="append", default=[], **how)


def tool_command(args: Namespace) -> Output:
    tool = TOOLS[args.tool].load()
    typed = {one.name: getattr(args, f"option_{one.name}") for one in described(tool.options)}
    typed = {name: text for name, text in typed.items() if text is not None}
    try:
        findings, labels = _found(args, tool, typed)
    except InputError as error:
        if not (faults := by_option(tool, error)):
            raise
        raise InputError("The options", {one.flag: cause for one, cause in faults}) from None

    made = {export.key: export for export in findings.exports}
    wanted = {key: name for key in tool.exports if (name := getattr(args, f"export_{key}"))}
    if lacking := [key for key in wanted if key not in made]:
        raise InputError(f"--{lacking[0]} has nothing to write with these options.")
    sources = [args.file, *(getattr(args, f"file_{need.key}") for need in tool.needs[1:])]
    files = [(name, csv_bytes(made[key].frame)) for key, name in wanted.items()]
    write_beside(args, [user_path(source) for source in sources if source], files)
    tables = [
        f"{p.title}\n\n{p.table.as_text()}" for p in findings.parts if p.table and not p.folded
    ]
    warnings = {"warnings": [*labels, *findings.warnings]}
    return "\n\n".join([findings.answer, *tables]), findings.document | warnings


def _found(args: Namespace, tool: Tool[Any], typed: dict[str, str]) -> tuple[Findings, list[str]]:
    if args.example and args.file:
        raise InputError("Give a FILE or --example, and not both.")
    example = tool.example() if args.example else None
    values = {**(example.values if example else {}), **typed}
    for one in described(tool.options):
        if one.name in typed and not one.applies(with_defaults(tool.options, values)):
            other, wanted = one.shown.only_if or ("", ())
            cause = f"applies only if --{other.replace('_', '-')} is {' or '.join(wanted)}"
            raise InputError("The options", {one.name: cause})
    if example:
        return run_example(tool, example, values), [
            f"This example is {example.origin}. {example.note}"
        ]
    basis = Basis.parse(dict(CALENDAR_YEAR) | {"first_month": args.first_month}, "The calendar")
    tables = {need.key: table for need in tool.needs if (table := _table(args, tool, need))}
    return run_tool(tool, Given(tables, basis), values), []


def _table(args: Namespace, tool: Tool[Any], need: Need) -> Kept | None:
    is_first = need == tool.needs[0]
    if not (name := args.file if is_first else getattr(args, f"file_{need.key}")):
        if need.optional:
            return None
        how = "a FILE, or --example" if is_first else f"--{need.key}-file"
        raise InputError(f"This needs a table: {need.label}. Give {how}.")
    if is_first:
        named = [f"{role}={h}" for role in need.flags if (h := getattr(args, f"role_{role}"))]
        own: dict[str, Any] = {"column": [*args.column, *named]}
    else:
        own = _AS_SUGGESTED | {"kind": None, "drop_duplicates": False, "drop_extremes": False}
        own |= {
            part: getattr(args, f"{part}_{need.key}")
            for part in ("column", "unit", "across", "wide")
        }
    path = user_path(name)
    asked, content = Namespace(**vars(args) | own), read_file(path)
    table = read_as_asked(asked, path, content, need.kinds)
    if not asked.kind and not need.is_met_by(table.reading):
        table = next(_as_other_kinds(asked, path, content, need), table)
    if lacking := [role for role in need.roles if role not in table.reading.roles]:
        flag = "--column" if is_first else f"--{need.key}-column"
        role = ROLES[lacking[0]]
        raise InputError(
            f"{path} needs a column for {role.noun}. Name it with {flag} {role.key}=COL."
        )
    return Kept(need.key, path.name, table.records, table.reading, table.report)


def _as_other_kinds(args: Namespace, path: Path, content: bytes, need: Need) -> Iterator[Table]:
    """Weekly rows for each vessel look like a logbook, which has no place for their weeks."""
    for kind in need.kinds if len(need.kinds) > 1 else ():
        with suppress(InputError):
            if need.is_met_by((table := read_as_asked(args, path, content, [kind])).reading):
                yield table
