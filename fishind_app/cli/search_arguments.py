"""The arguments of `fishind search` and `fishind tune`."""

import argparse


def add_search_arguments(parser: argparse.ArgumentParser) -> None:
    _add_shared(parser, "one that must hold; repeat it for more, or give none")
    parser.add_argument("--candidates", metavar="N", help="default: 500, or fewer if it is slow")
    add = parser.add_argument_group(
        "levers", "A range is LOW:HIGH or LOW:HIGH:STEP. If any is given, only those vary."
    ).add_argument
    add("--vessels", metavar="RANGE")
    add("--nights", metavar="RANGE", dest="effort_nights", help="total vessel-nights")
    add("--quota", metavar="RANGE", dest="quota_t", help="in tonnes")
    add("--months", metavar="M,M", help="that may be opened or closed, or all")
    parser.add_argument("--most-months", metavar="N", help="that are changed; default: 2")


def add_tune_arguments(parser: argparse.ArgumentParser) -> None:
    _add_shared(parser, "that is to be just met")
    add = parser.add_argument
    add("--option", metavar="NAME", help="one of the rule's numbers, quota_t or effort_nights")
    add("--range", metavar="LOW:HIGH", help="default: about a quarter to twice its value")


def _add_shared(parser: argparse.ArgumentParser, objective: str) -> None:
    add = parser.add_argument
    add("--scenario", metavar="NAME", help="to start from")
    add("--procedures", metavar="FILE", help="TOML or JSON that holds it, or starts with it")
    add("--goal", metavar="MEASURE", help="to make best; default: profit, or else harvest_t")
    default = "default: a risk of 10%% to the limit"
    add("--objective", metavar="WORDS", action="append", default=[], help=f"{objective}; {default}")
    add("--saved-objectives", action="store_true", help="add the fishery's own")
    add("--search-replicates", metavar="N", help="for each candidate; --replicates rechecks")
    add(
        "--years", metavar="N", help="default: the fishery's own: usually 10, or 30 on a yearly fit"
    )
    add("--threads", metavar="N", type=int, help="default: one for each processor")
    add("--no-cache", action="store_true", help="neither read nor keep a stored result")
