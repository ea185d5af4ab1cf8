"""How firm the annual model's answer is: its fit, each year's influence, and the creep."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import scipy

from fishind_app.errors import InputError
from fishind_app.figures import spawners_recruits as draw
from fishind_app.indicators.recruitment import annual_fit
from fishind_app.indicators.recruitment.annual import Parameters, reference_points
from fishind_app.indicators.recruitment.autoregression import Line
from fishind_app.indicators.recruitment.effort import fishing_power
from fishind_app.reports.tables import Table
from fishind_app.tools.recruitment.annual_model_inputs import Options, Stock
from fishind_app.tools.tool import Part
from fishind_app.tools.written import as_interval, in_figures, limits

Lines = dict[str, Line]
EQUATIONS = (
    "Recruits R = a1 × S × exp(−b1 × S), from last year’s spawners S. Spawners = a2 × R × "
    "exp(−b2 × F). Catch = a3 × R × F × exp(−b3 × F). F is q × effective effort."
)


def estimable(value: Any) -> float:
    """A reference point of zero or infinity means that the model has none."""
    return float(value) if 0 < value < np.inf else np.nan


def parameters(p: Parameters, lines: Lines) -> tuple[Part, dict[str, Any]]:
    ends = np.full((6, 2), np.nan)
    for i, line in enumerate(lines.values()):
        reach = scipy.stats.t.ppf(0.975, line.freedom) * np.sqrt(np.diag(line.covariance))
        level, slope = line.coefficients[:, None] + np.outer(reach, [-1, 1])
        ends[2 * i], ends[2 * i + 1] = np.exp(level), -slope[::-1]
    found = {name: as_interval(float(v), *e) for name, v, e in zip(p._fields, p, ends, strict=True)}
    rows = [
        [n, in_figures(v["estimate"]), limits(v["lower"], v["upper"])] for n, v in found.items()
    ]
    table = Table(["Parameter", "Estimate", "95% interval"], rows)
    if not lines:
        table = Table(["Parameter", "As typed"], [row[:2] for row in rows])
    return Part("Parameters", EQUATIONS, table), found


def errors(lines: Lines) -> tuple[list[Part], dict[str, Any]]:
    found = {
        name: {"years": len(line.years), "sd": line.sd, "correlation": line.correlation}
        for name, line in lines.items()
    }
    rows = [
        [name.capitalize(), str(len(line.years)), in_figures(line.sd), in_figures(line.correlation)]
        for name, line in lines.items()
    ]
    by_name = {name.capitalize(): (line.years, line.residuals) for name, line in lines.items()}
    years = np.concatenate([line.years for line in lines.values()])
    return [
        Part(
            "Errors",
            "Each equation’s error may carry over from year to year. Indices that were made from "
            "catch and effort fit the last two closely, which is no evidence for them.",
            Table(["Equation", "Years", "SD (log scale)", "Correlation between years"], rows),
        ),
        Part(
            "Residuals",
            "Observed less fitted. Look for a trend, or a year that stands out.",
            figure=draw.residuals(years, by_name, "Residual (log scale)"),
        ),
    ], found


def jackknife(stock: Stock, lines: Lines) -> tuple[Part, list[dict[str, Any]]]:
    whole = reference_points(annual_fit.parameters_of(lines))
    points, years = (
        reference_points(annual_fit.jackknife(stock.series, lines)),
        lines["recruits"].years,
    )
    msy = np.array([estimable(value) for value in points.msy])
    effort = np.array([estimable(value) for value in points.fishing_msy]) / stock.catchability
    meaning = "The first equation refitted without each year’s recruits in turn (the jackknife). "
    meaning += "This shows influence, and is not an interval."
    if np.isnan(msy).any():
        meaning += f" Without {years[np.isnan(msy)][0]} there is no MSY."
    else:
        most = np.abs(msy - whole.msy).argmax()
        meaning += f" MSY moves most without {years[most]}, to {in_figures(msy[most])}."
    drawn = draw.influence(
        (effort, msy, [f"Without {year}" for year in years]),
        np.array([whole.fishing_msy / stock.catchability, whole.msy]),
        (f"Effort at MSY ({stock.effort_words})", f"MSY ({stock.catch_unit})"),
    )
    found = [
        {"year": year, "msy": one, "effort_msy": its}
        for year, one, its in zip(years, msy, effort, strict=True)
    ]
    return Part("Each year’s influence", meaning, figure=drawn), found


def _at_creeps(stock: Stock, p: Parameters, options: Options) -> Iterator[dict[str, float]]:
    series, years = stock.series, stock.series.years
    for pct in sorted({*options.other_creeps}):
        power = fishing_power(years, stock.base_year or int(years[0]), pct / 100)
        other, refit = replace(series, fishing=series.fishing / stock.power * power), p
        if not options.typed:
            if options.indices == "catches":
                with np.errstate(over="ignore", invalid="ignore"):
                    other = annual_fit.with_other_fishing(series, other.fishing)
            try:
                refit = annual_fit.parameters_of(annual_fit.fit_annual(other))
            except InputError:  # as when effort varies only by its creep
                refit = Parameters(*[np.nan] * 6)
        points = reference_points(refit)
        spawners, fishing = (
            annual_fit.recent_mean(years, values, options.recent_years)
            for values in (other.spawners, other.fishing)
        )
        yield {
            "creep": pct,
            "msy": estimable(points.msy),
            "effort_msy": estimable(points.fishing_msy) / stock.catchability,
            "spawners_over_msy": spawners / estimable(points.spawners_msy),
            "effort_over_msy": fishing / estimable(points.fishing_msy),
        }


def creeps(stock: Stock, p: Parameters, options: Options) -> tuple[Part, list[dict[str, float]]]:
    found = list(_at_creeps(stock, p, options))
    if options.typed:
        how = "Typed parameters cannot be refitted, so only effective effort moves here."
    elif options.indices == "surveys":
        how = "The model is refitted at each creep, with spawners and recruits as they are."
    else:
        how = (
            "At each creep, spawners and recruits are rescaled to explain the same catches, and "
            "the model is refitted. That comes close to repeating the cohort analysis."
        )
    label = "Creep" if stock.is_creep_known else "Further creep"
    head = [f"{label} (% a year)", f"MSY ({stock.catch_unit})"]
    head += [f"Effort at MSY ({stock.effort_words})", "Spawners ÷ MSY’s", "Effort ÷ MSY’s"]
    rows = [[f"{pct:g}", *map(in_figures, rest)] for pct, *rest in (one.values() for one in found)]
    meaning = f"The creep is assumed, and not measured. {how} A dash means no estimate."
    return Part("If the creep were different", meaning, Table(head, rows), wide=True), found
