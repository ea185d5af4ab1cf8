"""The arguments of `fishind manage`."""

from argparse import ArgumentParser


def add_manage_arguments(parser: ArgumentParser, fishery_help: str) -> None:
    add = parser.add_argument
    add("fishery", metavar="FISHERY", help=fishery_help)
    add("--game", metavar="N", default="1", help="which simulated future; default: 1")
    add("--sets", choices=["quota", "effort"], help="default: the limit that the fishery has")
    decisions = "tonnes or nights for each year so far, such as 2000 1800 1800"
    add("--decisions", metavar="X", nargs="+", action="extend", default=[], help=decisions)
    add("--reveal", action="store_true", help="end the game, and show the truth")
    add("--scenario", metavar="NAME", help="whose rule to play against; default: the first")
