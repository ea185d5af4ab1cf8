"""Effective effort and catch rates, under a chosen creep in fishing power."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from fishind_app.errors import InputError
from fishind_app.figures import theme
from fishind_app.figures.fit_data import year_axis
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number
from fishind_app.paths import bundled
from fishind_app.reports.tables import Table
from fishind_app.tables.reading import Reading
from fishind_app.tools.recruitment.creep import Creep
from fishind_app.tools.recruitment.series import (
    in_years,
    one_series,
    only,
    tonnes_per_unit,
    values_of,
)
from fishind_app.tools.tool import Example, Export, Findings, Given, Need, Part, Tool, table_of
from fishind_app.units import number, spans

_AS_INDEX = Reading(
    kind="index",
    columns={"year": "year", "index": "effective_rate"},
    units={"year": "fishing year"},
)


class Options(Creep):
    other_creeps: tuple[Number, ...] = option(
        (2.0, 10.0), "Other creeps to draw (% a year)", max_length=4
    )
    series: str | None = option(None, "Species or series", blank="The only one")
    areas: tuple[str, ...] = option((), "Areas", blank="All")


def _yearly(given: Given, options: Options) -> tuple[pd.DataFrame, list[str]]:
    """Catch with no effort beside it is taken to have been caught at the year's rate."""
    table = given.tables["catches"]
    rows, cautions = in_years(table, given.basis)
    rows = only(one_series(rows, options.series), "area", options.areas, "areas")
    catch_t, effort = (
        rows["catch"] * rows["share"] * tonnes_per_unit(table),
        rows["effort"] * rows["share"],
    )
    both = catch_t.notna() & effort.notna()  # none at all is a record too: that of a by-catch
    parts = {"catch_t": catch_t, "logged_t": catch_t[both], "logged": effort[both]}
    sums = pd.DataFrame(parts).groupby(rows["year"]).sum()
    if lacking := sums.index[sums["logged"] == 0].tolist():
        cautions.append(f"There is no catch with its effort for {spans(lacking)}, left out.")
    if (sums := sums[sums["logged"] > 0]).empty:
        raise InputError("No year has both catch and effort.")
    raised = (sums["catch_t"] / sums["logged_t"]).where(sums["logged_t"] > 0, 1)
    if partial := sums.index[raised > 1.001].tolist():
        cautions.append(
            f"Some catch has no effort in {spans(partial)}, so effort is raised to suit."
        )
    yearly = sums[["catch_t"]].assign(nominal_effort=sums["logged"] * raised)
    return yearly.reset_index(), cautions


def _run(given: Given, options: Options, _truth: Any) -> Findings:
    yearly, cautions = _yearly(given, options)
    years, base = yearly["year"].to_numpy(), options.base(yearly["year"].to_numpy())
    yearly["fishing_power"] = options.power(years)
    yearly["effective_effort"] = yearly["nominal_effort"] * yearly["fishing_power"]
    for kind in ("nominal", "effective"):
        yearly[f"{kind}_rate"] = 1000 * yearly["catch_t"] / yearly[f"{kind}_effort"]
    unit, last = given.tables["catches"].reading.units.get("effort", "other"), yearly.iloc[-1]
    unit = "units" if unit == "other" else unit

    def drawn(quantity: str, title: str, sign: int) -> theme.Figure:
        nominal = yearly[f"nominal_{quantity}"].to_numpy()
        traces = [
            theme.line(years.tolist(), nominal, "As recorded", theme.HISTORY),
            theme.line(
                years.tolist(), yearly[f"effective_{quantity}"].to_numpy(), "Effective", theme.MEY
            ),
        ]
        styles = zip(options.other_creeps, theme.OWN_COLOURS[1:], ("dash", "dot") * 2, strict=False)
        for pct, colour, dash in styles:
            values = nominal * (1 + pct / 100) ** (sign * (years - base))
            traces.append(theme.line(years.tolist(), values, f"At {pct:g}%", colour, dash))
        y = theme.axis(title, rangemode="tozero", hoverformat=",.3r")
        return theme.figure(traces, year_axis(years), y, showlegend=True)

    head = ["Year", "Catch (t)", "Recorded effort", "Fishing power", "Effective effort"]
    rows = [[f"{year:.0f}", *map(number, rest)] for year, *rest in yearly.to_numpy()]
    rate = f"kg for each of {base}’s {unit}"
    return Findings(
        answer=f"With {options.in_words()}, the {number(last['nominal_effort'])} {unit} of "
        f"{years[-1]} did the work of {number(last['effective_effort'])} in {base}.",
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
        document={"base_year": base, "effort_unit": unit, "years": yearly.to_dict("records")},
        warnings=cautions,
        exports=[Export("csv", "Effective catch rates", yearly, _AS_INDEX)],
    )


def _menus(given: Given) -> Mapping[str, Sequence[str]]:
    table = given.tables["catches"]
    return {"series": values_of(table, "series"), "areas": values_of(table, "area")}


def _example() -> Example:
    frame = pd.read_csv(bundled("data") / "published" / "tiger_prawn_catch_effort.csv")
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
    menus=_menus,
)
