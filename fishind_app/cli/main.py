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
            run.__name__, help=run.__doc__, description=run.__doc__, parents=[shared]
        )
        sub.set_defaults(run=run)
        return sub

    def simulating(run: commands.Command) -> argparse.ArgumentParser:
        sub = command(run)
        sub.add_argument("fishery", metavar="FISHERY", help="an example's id, or a fishery file")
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
    return parser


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
