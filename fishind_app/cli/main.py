"""The `fishind` command: its arguments, and how it reports."""

import argparse
import io
import json
import os
import sys
import warnings
from collections.abc import Sequence

from fishind_app import __version__
from fishind_app.cli import commands
from fishind_app.errors import InputError, InputWarning

_FISHERY = "an id or a name that `fishind fisheries` lists, or a fishery file"


def _parser() -> argparse.ArgumentParser:
    # Suppressed defaults let these stand before or after the command's name.
    shared = argparse.ArgumentParser(add_help=False, argument_default=argparse.SUPPRESS)
    shared.add_argument("--json", action="store_true", help="print one JSON document")
    shared.add_argument("--workspace", metavar="DIR", help="where work and caches are kept")

    parser = argparse.ArgumentParser(
        prog="fishind", description="Test harvest strategies for a fishery.", parents=[shared]
    )
    parser.add_argument("--version", action="version", version=f"fishind {__version__}")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)

    def command(run: commands.Command) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(
            run.__name__.rstrip("_"), help=run.__doc__, description=run.__doc__, parents=[shared]
        )
        sub.set_defaults(run=run)
        return sub

    def simulating(run: commands.Command) -> argparse.ArgumentParser:
        sub = command(run)
        sub.add_argument("fishery", metavar="FISHERY", help=_FISHERY)
        sub.add_argument("--replicates", metavar="N", type=int, help="default: 1000")
        sub.add_argument("--seed", metavar="N", type=int, help="default: 1")
        return sub

    serve = command(commands.serve)
    serve.add_argument("--host", metavar="H", default="127.0.0.1", help="default: 127.0.0.1")
    serve.add_argument("--port", metavar="P", type=int, default=8050, help="default: 8050")

    command(commands.fisheries)

    refpoints = simulating(commands.refpoints)
    refpoints.add_argument("--vessels", metavar="N", type=int, help="default: the present fleet")

    mse = simulating(commands.mse)
    mse.add_argument(
        "--procedures", metavar="FILE", help="TOML or JSON; default: the fishery's own"
    )
    mse.add_argument("--years", metavar="N", type=int, help="default: 10")
    mse.add_argument("--threads", metavar="N", type=int, help="default: one for each processor")
    mse.add_argument(
        "--no-cache", action="store_true", help="neither read nor keep a stored result"
    )

    table = command(commands.table)
    _add_table_arguments(table)
    table.add_argument("--out", metavar="FILE", help="write the rows that are kept, as CSV")
    table.add_argument("--dropped", metavar="FILE", help="write the others, with their reasons")
    table.add_argument("--add-to", metavar="FISHERY", help="keep it with one of your fisheries")

    export = command(commands.export)
    export.add_argument("fishery", metavar="FISHERY", help=_FISHERY)
    export.add_argument("--out", metavar="FILE", required=True, help="such as mine.fishind")

    command(commands.import_).add_argument("file", metavar="FILE")
    return parser


def _add_table_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="CSV, TSV, text or a workbook")
    add("--kind", metavar="K", help="catches, records, index, ages, …; default: the likeliest")
    add("--column", metavar="ROLE=COL", action="append", default=[], help="such as catch=Landed")
    add("--unit", metavar="ROLE=UNIT", action="append", default=[], help="such as catch=kg")
    add("--across", metavar="ROLE", help="what the headings of a wide table are, or none")
    add("--wide", metavar="COL", action="append", default=[], help="one of its wide columns")
    add("--drop-duplicates", action="store_true", help="drop rows that repeat another exactly")
    add("--drop-extremes", action="store_true", help="drop rows with an extreme value")
    add = parser.add_argument_group("found from the file, unless it is ambiguous").add_argument
    add("--sheet", metavar="NAME")
    add("--encoding", metavar="E", help="such as utf-8 or cp1250")
    add("--separator", choices=["comma", "semicolon", "tab", "bar", "space", "aligned"])
    add("--header-row", metavar="N", type=int, help="0 if there are no headings")
    add("--decimal", choices=["point", "comma"], help="the decimal mark")
    add("--dates", choices=["dmy", "mdy", "ymd"], help="the order of day, month and year")


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A file or pipe can hold any name, whatever the locale; a legacy console cannot.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
    args = _parser().parse_args(argv, argparse.Namespace(json=False, workspace=None))
    try:
        if args.run is commands.serve:  # its warnings belong in its log as they happen
            commands.serve(args)
            return 0
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            text, document = args.run(args)
        doubts = dict.fromkeys(str(warning.message) for warning in caught)
        document["warnings"] = [*doubts, *document.get("warnings", ())]
        for warning in document["warnings"]:
            print(f"warning: {warning}", file=sys.stderr)
        print(json.dumps(document, indent=2, allow_nan=False) if args.json else text, flush=True)
    except InputError as error:
        print(f"fishind: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # Python flushes standard output again as it exits, and would complain a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return 0
