"""The commands' arguments. Their names are public: add to them, but never rename one."""

import argparse
from collections.abc import Collection
from typing import Any

from fishind_app import __version__
from fishind_app.cli import commands
from fishind_app.cli.fit_arguments import add_fit_arguments
from fishind_app.cli.growth_arguments import add_growth_arguments, add_mixture_arguments
from fishind_app.cli.manage_arguments import add_manage_arguments
from fishind_app.cli.search_arguments import add_search_arguments, add_tune_arguments
from fishind_app.tools.catalogue import TOOLS

_FISHERY = "an id or a name that `fishind fisheries` lists, or a fishery file"
_VARY: dict[str, Any] = {
    "metavar": "NAME=X,X",
    "action": "append",
    "default": [],
    "help": "such as steepness=0.5,believed; each is crossed with the others",
}


def make_parser(words: Collection[str]) -> argparse.ArgumentParser:
    """A tool gets its arguments only if it is among the `words` typed, since that imports it."""
    # Suppressed defaults let these stand before or after the command's name.
    shared = argparse.ArgumentParser(add_help=False, argument_default=argparse.SUPPRESS)
    shared.add_argument("--json", action="store_true", help="print one JSON document")
    shared.add_argument("--workspace", metavar="DIR", help="where work and caches are kept")
    shared.add_argument("--redis", metavar="URL", help="for workers and caches; or FISHIND_REDIS")

    parser = argparse.ArgumentParser(
        prog="fishind", description="Test harvest strategies for a fishery.", parents=[shared]
    )
    parser.add_argument("--version", action="version", version=f"fishind {__version__}")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)

    def command(run: commands.Command) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(
            run.__name__.rstrip("_").replace("_", "-"),
            help=run.__doc__,
            description=run.__doc__,
            parents=[shared],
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

    command(commands.worker)
    command(commands.fisheries)

    _add_overview_arguments(command(commands.overview))

    refpoints = simulating(commands.refpoints)
    refpoints.add_argument("--vessels", metavar="N", type=int, help="default: the present fleet")

    _add_run_arguments(simulating(commands.mse))
    _add_comparing_arguments(simulating(commands.compare))
    add = _add_comparing_arguments(simulating(commands.report)).add_argument
    add("--out", metavar="FILE", required=True, help="ending in .html or .xlsx")
    add = _add_run_arguments(simulating(commands.what_if)).add_argument
    add("--vary", **_VARY)
    add("--limit-pct", metavar="X", type=float, help="of unfished biomass; default: 20")
    add("--from-year", metavar="N", type=int, help="the first that is judged; default: 1")
    add("--risk-pct", metavar="X", type=float, help="the most that is acceptable; default: 10")
    add_search_arguments(simulating(commands.search))
    add_tune_arguments(simulating(commands.tune))
    _add_quota_arguments(command(commands.quota))
    add_manage_arguments(command(commands.manage), _FISHERY)

    table = command(commands.table)
    _add_table_arguments(table)
    table.add_argument("--out", metavar="FILE", help="write the rows that are kept, as CSV")
    table.add_argument("--dropped", metavar="FILE", help="write the others, with their reasons")
    table.add_argument("--add-to", metavar="FISHERY", help="keep it with one of your fisheries")

    _add_model_arguments(command(commands.standardise))
    _add_file_arguments(add_fit_arguments(command(commands.fit)))
    _add_file_arguments(add_growth_arguments(command(commands.growth)))
    _add_file_arguments(add_mixture_arguments(command(commands.mixture)))

    for name, listing in TOOLS.items():
        sub = subparsers.add_parser(
            name, help=listing.purpose, description=listing.purpose, parents=[shared]
        )
        sub.set_defaults(run=commands.tool, tool=name)
        if name in words:
            from fishind_app.cli.tools import add_tool_arguments

            add_tool_arguments(sub, name)
            _add_file_arguments(sub)

    export = command(commands.export)
    export.add_argument("fishery", metavar="FISHERY", help=_FISHERY)
    export.add_argument("--out", metavar="FILE", required=True, help="such as mine.fishind")

    command(commands.import_).add_argument("file", metavar="FILE")
    return parser


def _add_run_arguments(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    add = parser.add_argument
    add("--procedures", metavar="FILE", help="TOML or JSON; default: the fishery's own")
    add(
        "--years",
        metavar="N",
        type=int,
        help="default: the fishery's own: usually 10, or 30 on a yearly fit",
    )
    add("--threads", metavar="N", type=int, help="default: one for each processor")
    add("--no-cache", action="store_true", help="neither read nor keep a stored result")
    return parser


def _add_overview_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("fishery", metavar="FISHERY", help=_FISHERY)
    add("--target", metavar="LEVEL", help="such as 60%%, MEY or 1.2xMSY; default: saved, or 48%%")
    add("--limit", metavar="LEVEL", help="written in the same way; default: saved, or 20%%")
    add("--save", action="store_true", help="keep that target and limit with the fishery")


def _add_comparing_arguments(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    add = _add_run_arguments(parser).add_argument
    for flag, metavar, meaning in (
        ("--objective", "WORDS", "such as 'biomass above 40%% in 9 years out of 10'"),
        ("--group", "NAME:MEASURE=W,…", "such as Fishers:profit=5,biomass_ratio=1"),
        ("--measure", "KEY", "one to show, or all, or openmse"),
    ):
        add(flag, metavar=metavar, action="append", default=[], help=meaning)
    add("--vary", **_VARY)
    add("--first-year", metavar="YEAR", type=int, help="of those that are measured")
    add("--last-year", metavar="YEAR", type=int)
    add("--link", metavar="LINK", help="from the Compare page: that comparison, as it was")
    return parser


def _add_quota_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("fishery", metavar="FISHERY", help=_FISHERY)
    add("--current", metavar="T", required=True, help="the quota, or nights, now in force")
    add("--region", metavar="NAME", default="", help="where each region is managed alone")
    add("--midterm", action="store_true", help="make the rule's midterm check")
    add("--reference", metavar="X", default="", help="the catch rate in that check's year")
    add("--standing", metavar="T", default="", help="if that is 0, the last that was not")
    repeated: dict[str, Any] = {"action": "append", "default": [], "metavar": "NAME=VALUE"}
    add("--indicator", help="one value, or one for each year, oldest first: 0.8;0.7", **repeated)
    add("--year", metavar="Y", default="", help="of the last values; default: last year")
    add("--scenario", metavar="NAME", help="whose rule to apply; default: the Quota page's")
    add("--rule", metavar="KIND", help="such as matrix, in place of a scenario's")
    add("--set", help="one of the rule's options", **repeated)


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
    _add_file_arguments(parser)


def _add_file_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("found from the file, unless it is ambiguous").add_argument
    add("--sheet", metavar="NAME")
    add("--encoding", metavar="E", help="such as utf-8 or cp1250")
    add("--separator", choices=["comma", "semicolon", "tab", "bar", "space", "aligned"])
    add("--header-row", metavar="N", type=int, help="0 if there are no headings")
    add("--decimal", choices=["point", "comma"], help="the decimal mark")
    add("--dates", choices=["dmy", "mdy", "ymd"], help="the order of day, month and year")


def _add_model_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a logbook: CSV, TSV, text or a workbook")
    add("--catch", metavar="COL", required=True)
    add("--time", metavar="COL", required=True, help="years, dates, or any whole numbers")
    families = (
        "lognormal (default), cube-root, two-part, two-part-gamma, quasi-poisson, gamma or tweedie"
    )
    add("--family", metavar="F", default="lognormal", help=families)
    add("--log-offset", metavar="COL", help="effort, to which catch is in proportion")
    add("--stepwise", action="store_true", help="remove collinear and non-significant terms")
    add("--species", metavar="COL=NAME", help="for a logbook with a row for each species")
    add("--first-month", metavar="M", default="Jan", help="of the fishing year, if time is a date")
    for role in ("date", "vessel", "area"):
        add(f"--{role}", metavar="COL", help="default: found by its heading")

    terms = parser.add_argument_group("terms, each of which can be repeated")
    for flag, metavar, meaning in (
        ("--factor", "COL", "each level has its own effect"),
        ("--covariate", "COL", "a straight line"),
        ("--log-covariate", "COL", "a straight line in its log"),
        ("--cube-root-covariate", "COL", "a straight line in its cube root"),
        ("--other-catch", "COL", "another species' catch, as log(x + 1)"),
        ("--spline", "COL", "a smooth curve"),
        ("--interaction", "A:B", "with time, it gives an index for each level"),
        ("--random", "COL", "a random effect; A:B crosses two columns"),
        ("--dispersion", "COL", "a factor by which the residual variance differs"),
        ("--power-term", "COL", "gear or skill, which counts as fishing power"),
        ("--hold", "COL=X", "predict at this value, and not at the mean"),
        ("--area-weight", "AREA=W", "default: each area's share of the records"),
    ):
        terms.add_argument(flag, metavar=metavar, action="append", default=[], help=meaning)
    derived = ["month", "moon", "season", "experience", "others"]
    terms.add_argument("--derived", choices=derived, action="append", default=[])

    add("--creep", metavar="PCT", type=float, default=0, help="assumed gain in power, %% a year")
    add("--power-file", metavar="FILE", help="known fishing power, in columns year and power")
    add("--least-records", metavar="N", type=int, default=20, help="in a cell; default: 20")
    add("--csv", metavar="FILE", help="write the index")
    add("--power-csv", metavar="FILE", help="write fishing power")
    add("--ss3", metavar="FILE", help="write the index as Stock Synthesis rows")
    add("--fleet", metavar="N", type=int, default=1, help="the fleet's number in those rows")
    add("--name-by-end", action="store_true", help="in those rows, 2004/05 is 2005 and not 2004")
    _add_file_arguments(parser)
