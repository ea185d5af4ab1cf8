"""The `fishind` command: how it reports results, warnings and faults."""

import argparse
import io
import json
import os
import sys
import warnings
from collections.abc import Sequence

from fishind_app.cli import commands
from fishind_app.cli.arguments import make_parser
from fishind_app.errors import InputError, InputWarning


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A file or pipe can hold any name, whatever the locale; a legacy console cannot.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
    words = sys.argv[1:] if argv is None else argv
    args = make_parser(words).parse_args(words, argparse.Namespace(json=False, workspace=None))
    if redis := getattr(args, "redis", None):
        os.environ["FISHIND_REDIS"] = redis  # where `Workspace.at` looks, for every command
    try:
        if args.run in (commands.serve, commands.worker):  # their warnings belong in their logs
            args.run(args)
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
