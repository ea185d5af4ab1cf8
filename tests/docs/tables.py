"""Simulated tables, under the names that the manual's commands give their files."""

from fishind_app.assessment.growth.curves import Curve
from fishind_app.assessment.growth.simulation import simulate_lengths, simulate_tags
from fishind_app.indicators.simulation import simulate_logbook
from fishind_app.tools.catalogue import TOOLS


def _of_example(tool, need, **headings):
    records = TOOLS[tool].load().example().tables[need].records
    return records.drop(columns="row").rename(columns=headings)


def _logbook():
    abundance = {year: 0.95 ** (year - 2016) for year in range(2016, 2024)}
    return simulate_logbook(abundance, records=1500, fleet=10, areas=3).records


def _lengths():
    lengths = simulate_lengths([(0.4, 22, 1.5), (0.35, 31, 2), (0.25, 40, 2.6)], 800)
    return lengths.assign(sex="M", date="2007-02-11").rename(columns={"length": "length (mm)"})


def _tags():
    curves = {"F": Curve(57, 0.8, 0.7, 70), "M": Curve(46, 0.9, 0.6, 70)}
    return simulate_tags(curves, 120, 0.5).rename(
        columns=lambda c: c.replace("length", "length (mm)")
    )


_USUAL = {
    "ages.csv": lambda: _of_example("catch-curve", "ages", trip="Haul"),
    "catches.csv": lambda: _of_example("proxies", "catches", catch="catch (t)", effort="days"),
    "index.csv": lambda: _of_example("survival", "index"),
    "lengths.csv": _lengths,
    "logbook.csv": _logbook,
    "shares.csv": lambda: _of_example("species-split", "grids"),
    "tags.csv": _tags,
    "weekly.csv": lambda: _in_animals(_of_example("cohorts", "catches")),
}
# Where a page's file needs other columns than the usual one of that name.
_BY_PAGE = {
    ("ages.md", "ages.csv"): lambda: _of_example("survival", "ages", length="length (cm)"),
    ("grounds.md", "logbook.csv"): lambda: _of_example(
        "concentration", "logbook", catch="catch (kg)", effort="days"
    ),
}


def _in_animals(weekly):
    """At an assumed 30 g each."""
    return weekly.assign(catch=(weekly["catch"] * 1e6 / 30).round())


def write_table(page, path):
    make = _BY_PAGE.get((page, path.name), _USUAL.get(path.name))
    assert make, f"{page} reads {path}. Simulate one in tests/docs/tables.py."
    make().to_csv(path, index=False)
