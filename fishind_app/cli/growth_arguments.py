"""The arguments of `fishind growth` and `fishind mixture`."""

from argparse import ArgumentParser


def _add_reading(parser: ArgumentParser, table: str, column: str, unit: str) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help=f"{table}: CSV, TSV, text or a workbook")
    for flag, metavar, example in (("--column", "ROLE=COL", column), ("--unit", "ROLE=UNIT", unit)):
        add(flag, metavar=metavar, action="append", default=[], help=f"such as {example}")
    add("--drop-extremes", action="store_true", help="drop rows with an extreme length")


def add_growth_arguments(parser: ArgumentParser) -> ArgumentParser:
    _add_reading(parser, "tag recaptures", "release_length=L1", "liberty=years or length=cm")
    parser.set_defaults(kind="tags", across=None, wide=[])
    add = parser.add_argument
    add("--drop-duplicates", action="store_true", help="drop rows that repeat another exactly")
    add("--seasonal", action="store_true", help="let K follow the seasons; needs dates")
    add("--pool-sexes", action="store_true", help="fit one curve to all animals")
    add("--least-days", metavar="N", type=float, default=0, help="at liberty; default: any")
    add("--shrinkage", metavar="X", type=float, help="drop animals that shrank by X or more")
    add = parser.add_argument_group("size-transition matrices, in the file's unit").add_argument
    add("--matrices", metavar="FILE", help="write one for each sex and month, as CSV")
    add("--first-class", metavar="X", type=float, help="its middle; default: one class width")
    add("--class-width", metavar="X", type=float, help="default: about a hundredth of L∞")
    add("--classes", metavar="N", type=int, help="default: enough for L∞")
    add("--monthly-sd", metavar="X", type=float, help="assumed; default: the least possible")
    return parser


def add_mixture_arguments(parser: ArgumentParser) -> ArgumentParser:
    _add_reading(parser, "length samples", "count=Freq", "length=cm")
    parser.set_defaults(kind="lengths", drop_duplicates=False)
    add = parser.add_argument
    add("--across", metavar="ROLE", help="what the headings of a wide table are, or none")
    add("--wide", metavar="COL", action="append", default=[], help="one of its wide columns")
    add("--components", metavar="N", type=int, help="default: the number that BIC suggests")
    spreads = "one CV (default), one SD, or an SD for each component"
    add("--spread", choices=["cv", "equal", "free"], default="cv", help=spreads)
    add("--recruits", metavar="N", type=int, default=1, help="their component; default: the first")
    marks = "of their classes; default: middle, or upper if the last is Inf"
    add("--lengths-are", choices=["middle", "lower", "upper"], help=marks)
    add("--uneven", action="store_true", help="classes differ in width, and all are listed")
    add("--sex", metavar="S", help="use only these rows, such as F")
    add("--year", metavar="Y", help="likewise, such as 2007")
    add("--month", metavar="M", help="likewise, such as Feb")
    return parser
