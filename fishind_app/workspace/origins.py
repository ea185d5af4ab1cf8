"""An example's table that was downloaded says so in a column, and stays an example's."""

import re

from fishind_app.fishery.fishery import Origin
from fishind_app.tables.kept import Kept

ORIGIN_COLUMN = "origin"
# As exports write it. A user's own column of that name may hold anything.
_LABEL = re.compile("(?:simulated|published|assumed) example|estimated from simulated records")


def example_labels(table: Kept) -> set[str]:
    names = [name for name in table.other_columns if name.casefold() == ORIGIN_COLUMN]
    cells = (str(cell).casefold() for name in names for cell in table.records[name].unique())
    return {label for cell in cells for label in _LABEL.findall(cell)}


def origin_of(table: Kept) -> Origin:
    said = " ".join(example_labels(table))
    if "simulated" in said:
        return "simulated"
    if "assumed" in said:
        return "assumed"
    return "estimated" if table.made_here else "uploaded"
