"""The arguments of `fishind fit`. Their names are public: add to them, but never rename one."""

from argparse import ArgumentParser


def add_fit_arguments(parser: ArgumentParser) -> ArgumentParser:
    add = parser.add_argument
    add("file", metavar="FISHERY|FILE", help="a fishery, or a table of catches and an index")
    models = ["length", "age", "delay-difference", "schaefer", "fox"]
    add("--model", choices=models, help="default for a fishery: that of its fit")
    add("--unfished-start", action="store_true", help="the stock was unfished in the first year")
    add("--mcmc", action="store_true", help="sample the posterior")
    add("--sensitivity", action="store_true", help="refit with other values of M and steepness")
    add("--starts", metavar="N", type=int, help="starting points; default: 10, or 4 if large")
    add("--seed", metavar="N", type=int, help="default: 1")
    add("--csv", metavar="FILE", help="write the stock's history")

    add = parser.add_argument_group("for a fishery").add_argument
    add("--fit", metavar="NAME", help="a saved set-up; default: the one in use, or the latest")
    add("--use", action="store_true", help="base reference points and scenarios on the result")

    add = parser.add_argument_group("for a file; by default, found by their headings").add_argument
    for role in ("year", "month", "week", "catch", "index", "effort", "cv"):
        add(f"--{role}", metavar="COL")
    add("--stock", metavar="COL", help="fit its stocks together, sharing parameters")
    add("--catch-unit", metavar="UNIT", help="t, kg or lb; default: from the heading, or else t")

    add = parser.add_argument_group("each of these can be repeated").add_argument
    for flag, metavar, meaning in (
        ("--only", "STOCK", "leave out the table's other stocks"),
        ("--fix", "NAME=X", "hold a parameter at a value"),
        ("--estimate", "NAME", "estimate one that is usually fixed"),
        ("--bounds", "NAME=LOW,HIGH", "estimate it within these"),
        ("--prior", "NAME=SHAPE,CENTRE,SD", "normal or lognormal; or NAME=none"),
        ("--separate", "NAME", "give each stock its own"),
        ("--profile", "NAME", "profile its likelihood"),
        ("--off", "SOURCE", "leave a source of data out"),
        ("--weight", "SOURCE=W", "multiply its log-likelihood"),
    ):
        add(flag, metavar=metavar, action="append", default=[], help=meaning)
    return parser
