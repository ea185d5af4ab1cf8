"""Whether a year's catch follows the catch or catch rate of the last spawning season."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from fishind_app.figures.grounds import recruits_on_spawners, yearly_lines
from fishind_app.indicators.recruitment.proxies import (
    SHUFFLES,
    permutation_p,
    rank_statistics,
)
from fishind_app.reports.tables import Table
from fishind_app.tables.reading import Reading
from fishind_app.tools.grounds.examples import one_source_of_recruits
from fishind_app.tools.grounds.fishing import menus_of, rate_units, read_fishing
from fishind_app.tools.grounds.pairs import GROUNDS, POOLED, Paired, has_runs, of_pairs, pair_up
from fishind_app.tools.grounds.spawners import PROXIES, Options
from fishind_app.tools.tool import Example, Export, Findings, Given, Need, Part, Tool
from fishind_app.tools.written import cell, entries
from fishind_app.units import listed, share

_SIGNIFICANT = 0.05
_AS_RECRUITS = Reading(
    kind="recruits",
    columns={"year": "year", "spawners": "spawners", "recruits": "recruits"},
    units={"year": "fishing year"},
    decimal="point",
)


def _run(given: Given, options: Options, truth: pd.Series | None) -> Findings:
    table = given.tables["catches"]
    cautions = options.once_only(table)
    fishing = read_fishing(table, given.basis, options, options)
    cautions += fishing.cautions
    paired = pair_up(given, fishing, options, cautions)
    months = listed(month for month in given.basis.months if month in options.months)
    cautions += of_pairs(paired, months)
    tests = [
        {"grounds": grounds, "proxy": proxy, "months": season}
        | asdict(rank_statistics(values, paired.recruits))
        | {"p_value": permutation_p(values, paired.recruits, options.seed)}
        for (grounds, proxy, season), values in paired.spawners.items()
    ]
    unit, pooled = fishing.catch_unit, paired.pooled
    if paired.proxy != "catch":
        unit = f"{rate_units(fishing)[0]} per {str(fishing.effort_unit).removesuffix('s')}"
    years = pd.DataFrame({"recruits": paired.recruits, "spawning_year": paired.recruits.index - 1})
    for grounds, key in (("all", "spawners"), ("effective", "effective_spawners")):
        years[key] = paired.spawners.get((grounds, paired.proxy, POOLED), np.nan)
    years = years.dropna(subset="spawners").reset_index()
    *_, (grounds, pairs) = pooled.items()
    kept = paired.for_fitting
    return Findings(
        answer=_answer(tests, paired.proxy, has_runs(pairs)),
        parts=[
            *_scatters(paired, options.in_words(table), months, unit, fishing.catch_unit),
            _tests_part(tests),
            *_by_year(paired, years, unit, fishing.catch_unit, truth),
        ],
        document={
            "proxy": paired.proxy,
            "spawner_unit": unit,
            "catch_unit": fishing.catch_unit,
            "effective_share": paired.effective_share,
            "tests": tests,
            "years": entries(years),
        },
        warnings=cautions,
        exports=[Export("csv", f"Paired proxies, {GROUNDS[grounds].lower()}", kept, _AS_RECRUITS)],
    )


def _p(value: float) -> str:
    return "under 0.001" if value < 0.001 else cell(value, ".3f")


def _answer(tests: Sequence[Mapping[str, Any]], chosen: str, runs: bool) -> str:
    *others, test = (t for t in tests if (t["proxy"], t["months"]) == (chosen, POOLED))
    proxy, ratio = PROXIES[test["proxy"]].lower(), test["recruitment_ratio"]
    where = " on the effective grounds" * bool(others)
    if np.isnan(ratio):
        return f"There is no recruitment ratio{where}: spawners barely vary, or recruits are zero."
    chance = "which a shared trend may explain" if runs else "which is unlikely to be chance"
    if test["p_value"] > _SIGNIFICANT:
        chance = "which chance could explain"
    beside = "".join(
        f" On all grounds it was {cell(t['recruitment_ratio'], '.2f')}." for t in others
    )
    return (
        f"After a high {proxy}{where}, the next year’s catch was {ratio:.2f} times that after a "
        f"low one, {chance}.{beside}"
    )


def _scatters(
    paired: Paired, creep_words: str, months: str, unit: str, catch_unit: str
) -> Iterator[Part]:
    proxy = PROXIES[paired.proxy]
    creep = f", with {creep_words}" * (paired.proxy == "effective-rate")
    meanings = {
        "all": f"Spawners are the {proxy.lower()} in {months}{creep}. Recruits are the next "
        "fishing year’s whole catch, which also depends on its effort.",
        "effective": "The same recruits, with spawners measured only on the grounds that are "
        f"assumed to supply them. Those gave {share(paired.effective_share)} of the catch in the "
        "spawning months.",
    }
    for grounds, pairs in paired.pooled.items():
        yield Part(
            GROUNDS[grounds],
            meanings[grounds],
            figure=recruits_on_spawners(
                pairs, f"{proxy} ({unit})", f"The next year’s catch ({catch_unit})"
            ),
        )


def _tests_part(tests: Sequence[Mapping[str, Any]]) -> Part:
    head = ["Spawners", "Pairs", "Rank at most recruits", "Rank at fewest", "Recruitment ratio"]
    rows = [
        [
            ", ".join([GROUNDS[t["grounds"]], PROXIES[t["proxy"]].lower(), t["months"]]),
            str(t["pairs"]),
            *(cell(t[key], ".2f") for key in ("r_max", "r_min", "recruitment_ratio")),
            cell(t["spawning_ratio"], ",.1f"),
            _p(t["p_value"]),
        ]
        for t in tests
    ]
    meaning = (
        "Spawners are ranked from 0 to 1. If they matter, their rank is near 1 before the most "
        "recruits and near 0 before the fewest, and the recruitment ratio (mean recruits above the "
        "median spawners ÷ below) is over 1. The spawning ratio is most spawners ÷ fewest: near 1, "
        "there is little to find. The p-value is our addition to the published method: the share "
        f"of {SHUFFLES:,} shuffles of the years with so high a recruitment ratio. Among many "
        "rows, one may be small by chance, and a trend in effort or the stock also makes it small."
    )
    table = Table([*head, "Spawning ratio", "p (our addition)"], rows)
    return Part("Rank statistics", meaning, table, wide=True)


def _by_year(
    paired: Paired, years: pd.DataFrame, unit: str, catch_unit: str, truth: pd.Series | None
) -> Iterator[Part]:
    def relative(values: pd.Series) -> pd.Series:
        return values / (values.mean() or 1)

    lines = {"Recruits": relative(paired.recruits)}
    for grounds, pairs in paired.pooled.items():
        lines[f"Spawners, {GROUNDS[grounds].lower()}"] = relative(pairs["spawners"])
    truths = {}
    if truth is not None:
        truths["Effective spawners (simulated truth)"] = relative(truth.shift(1).dropna())
    pairing = "Each year’s recruits are beside the spawners of the year before"
    yield Part(
        "Over time", f"{pairing}.", figure=yearly_lines(lines, "Times its mean", truths), wide=True
    )
    columns = {"recruits": f"Recruits ({catch_unit})", "spawners": f"Spawners ({unit})"}
    if "effective" in paired.pooled:
        columns["effective_spawners"] = "On effective grounds"
    rows = [
        [str(row["year"]), str(row["spawning_year"]), *(cell(row[key]) for key in columns)]
        for row in entries(years)
    ]
    yield Part(
        "The pairs",
        f"{pairing}, here and in the table that you can keep. That table also has the latest "
        "spawners, for a forecast.",
        Table(["Year of recruits", "Year of spawners", *columns.values()], rows),
        wide=True,
    )


def _menus(given: Given) -> Mapping[str, Sequence[str]]:
    menus = menus_of(given, "catches")
    return menus | {"spawning_areas": menus["areas"]}


def _example() -> Example:
    table, spawners = one_source_of_recruits()
    note = "Only the Bay’s spawners give recruits, and fishing power rises by 3% a year."
    values = {"spawning_areas": "Bay", "creep": "3"}
    return Example("simulated", note, {"catches": table}, values, spawners)


TOOL = Tool(
    Options,
    (
        Need(
            "catches",
            "Monthly catches, or a logbook",
            ("catches", "records"),
            flags=("year", "month", "catch", "effort", "area"),
        ),
        Need("grids", "Effective spawning grids", ("grids",), ("spawning_ground",), optional=True),
    ),
    _run,
    _example,
    exports={"csv": "each year's recruits, beside the spawners of the year before"},
    menus=_menus,
)
