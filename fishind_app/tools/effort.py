"""Effective effort and catch rates, under a chosen creep in fishing power."""

from typing import Any

import pandas as pd

from fishind_app.errors import InputError
from fishind_app.figures import theme
from fishind_app.figures.fit_data import year_axis
from fishind_app.fishery.options import option
from fishind_app.indicators.recruitment.effort import fishing_power
from fishind_app.paths import published_path
from fishind_app.reports.tables import Table
from fishind_app.tables.reading import Reading
from fishind_app.tools.grounds.fishing import (
    AllDays,
    Fishing,
    Selection,
    logged_by_year,
    menus_of,
    raised_effort,
    rate_units,
    read_fishing,
)
from fishind_app.tools.grounds.shared_effort import by_row
from fishind_app.tools.recruitment.creep import Creep, CreepPct, is_effective
from fishind_app.tools.tool import Example, Export, Findings, Given, Need, Part, Tool, table_of
from fishind_app.tools.written import cell
from fishind_app.units import number, spans

_AS_INDEX = Reading(
    kind="index",
    columns={"year": "year", "index": "effective_rate"},
    units={"year": "fishing year"},
)


class _Drawn(Creep):
    other_creeps: tuple[CreepPct, ...] = option(
        (2.0, 10.0), "Other creeps to draw (% a year)", max_length=4
    )


class Options(AllDays, Selection, _Drawn):
    pass


def _yearly(fishing: Fishing, cautions: list[str]) -> pd.DataFrame:
    """Effort with a blank catch was still spent, but says nothing of the catch rate."""
    rows = fishing.rows.assign(nominal_effort=raised_effort(fishing, cautions))
    yearly = rows.groupby("year")[["catch", "nominal_effort"]].sum(min_count=1)
    logged = logged_by_year(fishing).query("effort > 0")
    if logged.empty:
        raise InputError("No year has both catch and effort.")
    yearly["nominal_rate"] = rate_units(fishing)[1] * logged["catch"] / logged["effort"]
    is_fished = yearly["nominal_effort"] > 0
    if lacking := yearly.index[~is_fished].tolist():
        cautions.append(f"There is no effort for {spans(lacking)}, left out.")
    if unknown := yearly.index[is_fished & yearly["nominal_rate"].isna()].tolist():
        cautions.append(f"No row of {spans(unknown)} has both catch and effort, to give a rate.")
    return yearly[is_fished].reset_index()


def _run(given: Given, options: Options, _truth: Any) -> Findings:
    table = given.tables["catches"]
    cautions = options.once_only(table)
    fishing = read_fishing(by_row(table, given.basis, options.areas), given.basis, options, options)
    yearly = _yearly(fishing, cautions)
    years = yearly["year"].to_numpy()
    base, power = options.base_of(table, years), options.power(years)
    yearly.insert(3, "fishing_power", power)
    yearly.insert(4, "effective_effort", yearly["nominal_effort"] * power)
    yearly["effective_rate"] = yearly["nominal_rate"] / power
    unit, last = str(fishing.effort_unit), yearly.iloc[-1]

    def drawn(quantity: str, title: str, sign: int) -> theme.Figure:
        known = yearly.dropna(subset=f"nominal_{quantity}")  # a year between gaps would not show
        shown, nominal = known["year"].tolist(), known[f"nominal_{quantity}"].to_numpy()
        traces = [
            theme.line(shown, nominal, "As recorded", theme.HISTORY),
            theme.line(shown, known[f"effective_{quantity}"].to_numpy(), "Effective", theme.MEY),
        ]
        styles = zip(options.other_creeps, theme.OWN_COLOURS[1:], ("dash", "dot") * 2, strict=False)
        for pct, colour, dash in styles:
            values = nominal * fishing_power(shown, base or years[0], pct / 100) ** sign
            traces.append(theme.line(shown, values, f"At {pct:g}%", colour, dash))
        y = theme.axis(title, rangemode="tozero", hoverformat=",.3r")
        return theme.figure(traces, year_axis(years), y, showlegend=True)

    head = [
        "Year",
        f"Catch ({fishing.catch_unit})",
        "Recorded effort",
        "Fishing power",
        "Effective effort",
    ]
    rows = [[f"{year:.0f}", *map(cell, rest)] for year, *rest in yearly.to_numpy()]
    base_words = base or "the base year"
    rate = f"{rate_units(fishing)[0]} for each of {base_words}’s {unit}"
    written = yearly.rename(columns={"catch": f"catch_{fishing.catch_unit}"})
    if is_effective(table):  # these would invite a second creep
        written = written.drop(columns=["nominal_effort", "fishing_power", "nominal_rate"])
    return Findings(
        answer=f"With {options.in_words(table)}, the {number(last['nominal_effort'])} {unit} of "
        f"{years[-1]} did the work of {number(last['effective_effort'])} in {base_words}.",
        parts=[
            Part(
                "Effort", "The creep is assumed, and not measured.", figure=drawn("effort", unit, 1)
            ),
            Part("Catch rate", "Creep hides a decline.", figure=drawn("rate", rate, -1)),
            Part(
                "By year",
                f"Rates are in {rate}.",
                Table([*head, "Recorded rate", "Effective rate"], rows),
                wide=True,
            ),
        ],
        document={
            "base_year": base,
            "catch_unit": fishing.catch_unit,
            "effort_unit": unit,
            "years": yearly.to_dict("records"),
        },
        warnings=[*cautions, *fishing.cautions],
        exports=[Export("csv", "Effective catch rates", written, _AS_INDEX)],
    )


def _example() -> Example:
    frame = pd.read_csv(published_path("tiger_prawn_catch_effort.csv"))
    return Example(
        "published",
        "Tiger prawns in the Northern Prawn Fishery (Die et al. 2001, appendix 8).",
        {"catches": table_of(frame, "Tiger prawns", "catches", catch="t", effort="days")},
        {"series": "Brown", "creep": "5"},
    )


TOOL = Tool(
    Options,
    (
        Need(
            "catches",
            "Catch and effort",
            ("catches", "records"),
            ("effort",),
            flags=("year", "catch", "effort"),
        ),
    ),
    _run,
    _example,
    exports={"csv": "effort and catch rates by year"},
    menus=lambda given: menus_of(given, "catches"),
)
