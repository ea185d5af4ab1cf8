"""Yearly recruits and spawners, from weekly catch and effort."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.figures import spawners_recruits as draw
from fishind_app.indicators.recruitment.cohorts import WEEKS, analyse
from fishind_app.months import full_name
from fishind_app.reports.tables import Table
from fishind_app.tools.grounds.fishing import menus_of
from fishind_app.tools.recruitment.cohorts_options import Options, from_fishery
from fishind_app.tools.recruitment.creep import BASE_YEAR, POWER, is_effective
from fishind_app.tools.recruitment.recruit_examples import weekly_example
from fishind_app.tools.recruitment.recruit_tables import CATCHABILITY, as_export, effort_unit_of
from fishind_app.tools.recruitment.weekly import NeedWithWeeks, weekly
from fishind_app.tools.series import catch_unit_of
from fishind_app.tools.tool import Findings, Given, Part, Tool
from fishind_app.tools.written import in_figures
from fishind_app.units import quoted, share, spans

_MILLION = 1e6
_COLUMNS = ("recruits", "spawners", "catch", "effective_effort", "fishing_mortality")


def _doubts(options: Options, yearly: pd.DataFrame, misplaced: float) -> Iterator[str]:
    if not options.recruiting:
        yield "Assumed: recruits arrive evenly through the year, as no monthly pattern is given."
    if not options.spawning:
        yield (
            "Assumed: every female spawns all year, as no monthly pattern is given. Spawners are "
            "then the mean number of females."
        )
    if none := yearly["year"][yearly["recruits"].isna()].tolist():
        yield (
            f"In {spans(none)}, earlier years’ survivors more than explain the catch, so recruits "
            "would be negative. They are left blank, and none are carried forward. Check the "
            "catchability, the mortality and the monthly pattern of recruits."
        )
    if (carried := yearly["carried_share"].median()) > 0.5:
        yield (
            f"Typically {share(carried)} of a year’s catch recruited in earlier years, so an error "
            "in one year’s recruits passes, reversed, to the next. The method suits short lives, "
            "and a fishing year that starts just before most recruits arrive."
        )
    if not 0.02 <= (typical := yearly["fishing_mortality"].median()) <= 10:
        yield (
            f"Fishing mortality is typically {in_figures(typical)} a year. Check that the "
            "catchability is for the table’s unit of effort."
        )
    if misplaced > 0.15:
        yield (
            f"The model puts {share(misplaced)} of the catch in the wrong part of the year. The "
            "monthly pattern of recruits may be wrong, or catchability may be seasonal."
        )


def _run(given: Given, options: Options, truth: Any) -> Findings:
    table, first_month = given.tables["catches"], given.basis.first_month
    of_creep, (unit, _) = options.once_only(table), catch_unit_of(table)
    if unit == "units":
        raise InputError(
            f"The catches in {quoted(table.title, 80)} must be weights or animals, with a known "
            "unit. On the command line, give one such as --unit catch=kg or --unit catch=animals."
        )
    weeks = weekly(table, given.basis, options, options)
    years, catch = weeks.years, weeks.catch
    per_million = 1 if unit == "t" else _MILLION  # a million animals of 1 g weigh a tonne
    power, base = options.power(years), options.base_of(table, years)
    effort = weeks.effort * power[:, None]
    fishing, biology = options.catchability * effort, options.biology(first_month, unit == "t")
    found = analyse(years, catch / per_million, fishing, biology)
    fitted = per_million * np.array([year.fitted_catch for year in found])
    yearly = pd.DataFrame({
        "year": years,
        "recruits": [year.recruits or np.nan for year in found],
        "spawners": [year.spawners for year in found],
        "catch": catch.sum(axis=1),
        "effective_effort": effort.sum(axis=1),
        "fishing_mortality": fishing.sum(axis=1),
        "carried_share": [year.carried_share for year in found],
    })  # fmt: skip
    misplaced = np.abs(_shares(catch) - _shares(fitted)).sum() / 2

    def index(name: str, meaning: str) -> Part:
        lines = {"Estimated": yearly[name].to_numpy()}
        drawn = draw.by_year(years, lines, "Millions", truth[name] if truth else None)
        return Part(name.capitalize(), meaning, figure=drawn)

    effort_unit, last = effort_unit_of(table), yearly.iloc[-1]
    head = ["Year", "Recruits (millions)", "Spawners (millions)", f"Catch ({unit})"]
    head += [
        f"Effective effort ({base or 'the base year'}’s {effort_unit})",
        "Fishing mortality (a year)",
    ]
    catches = {"Observed": catch.mean(axis=0), "Modelled": fitted.mean(axis=0)}
    patterns = {
        "Recruits arriving" + " (flat)" * (not options.recruiting): biology.arriving,
        "Females spawning" + " (flat)" * (len({*options.spawning}) < 2): biology.spawning,
    }
    recruited = "an unknown number of" if np.isnan(last["recruits"]) else ""
    applied = np.nan if is_effective(table) else power
    notes = {POWER: applied, BASE_YEAR: base or np.nan, CATCHABILITY: options.catchability}
    return Findings(
        answer=f"With {options.in_words(table)}, {years[-1]} had "
        f"{recruited or in_figures(last['recruits']) + ' million'} recruits and "
        f"{in_figures(last['spawners'])} million spawners. The means of all years are "
        f"{in_figures(yearly['recruits'].mean())} and "
        f"{in_figures(yearly['spawners'].mean())} million.",
        parts=[
            index(
                "recruits",
                "Animals that reach fishable size in the year. Their level rests on the assumed "
                "catchability and mortality, and their trend on the assumed creep.",
            ),
            index(
                "spawners",
                "The mean number of females spawning in a week. The first year is taken to follow "
                "others like it, so it is the least certain.",
            ),
            Part(
                "Catch through the year",
                "The mean of all years. Only yearly totals are fitted, so a poor match here "
                "casts doubt on the pattern of recruits.",
                figure=draw.through_the_year(catches, f"Catch ({unit} a week)"),
            ),
            Part(
                "Assumed seasons",
                f"Week 1 is the first of {full_name(first_month)}.",
                figure=draw.through_the_year(
                    {name: 100 * v / v.max() for name, v in patterns.items()}, "% of the peak week"
                ),
            ),
            Part(
                "By year",
                "A row’s spawners are survivors of that row’s recruits and earlier ones. They are "
                "the parents of the next row’s recruits: a lag of 1 year. Effort already includes "
                "the creep, so do not apply it again.",
                Table(head, [[str(y), *map(in_figures, v)] for y, *v in _cells(yearly)]),
                wide=True,
            ),
        ],
        document={
            "base_year": base,
            "catch_unit": unit,
            "effort_unit": effort_unit,
            "years": yearly.to_dict("records"),
        },
        warnings=[*of_creep, *weeks.cautions, *_doubts(options, yearly, misplaced)],
        exports=[
            as_export(yearly.assign(**notes), unit, table.reading.units.get("effort", "other"))
        ],
    )


def _cells(yearly: pd.DataFrame) -> Any:
    return yearly[["year", *_COLUMNS]].itertuples(index=False)


def _shares(catch: Array) -> Array:
    """By four weeks at a time, so that one week's luck does not count."""
    return catch.sum(axis=0).reshape(WEEKS // 4, 4).sum(axis=1) / catch.sum()


TOOL = Tool(
    Options,
    (
        NeedWithWeeks(
            "catches",
            "Catch and effort, by week or date",
            ("catches", "records"),
            ("effort",),
            flags=("year", "week", "date", "catch", "effort"),
        ),
    ),
    _run,
    weekly_example,
    exports={"csv": "spawners, recruits, catch and effective effort by year"},
    menus=lambda given: menus_of(given, "catches"),
    from_fishery=from_fishery,
)
