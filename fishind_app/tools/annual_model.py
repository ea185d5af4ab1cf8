"""MSY and status from the three-equation annual model, fitted or typed."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from fishind_app.figures import spawners_recruits as draw
from fishind_app.indicators.recruitment import annual, annual_fit
from fishind_app.indicators.recruitment.annual import Parameters
from fishind_app.reports.tables import Table
from fishind_app.tools.recruitment import annual_model_checks as checks
from fishind_app.tools.recruitment.annual_model_inputs import Options, Stock, stock_of
from fishind_app.tools.recruitment.recruit_examples import annual_example
from fishind_app.tools.recruitment.recruit_tables import stock_menus
from fishind_app.tools.tool import Export, Findings, Given, Need, Part, Tool
from fishind_app.tools.written import as_interval, in_figures, limits

Points = Mapping[str, Mapping[str, float]]

_DRAWS = 4000
# Each key, with its field of `References` and its name.
_POINTS = {
    "msy": ("msy", "Maximum sustainable yield, MSY"),
    "effort_msy": ("fishing_msy", "Effort at MSY"),
    "effort_90": ("fishing_90", "Effort for 90% of MSY, f0.9: a target"),
    "effort_rep": ("", "Replacement effort, f_rep: a limit"),
    "effort_collapse": ("fishing_collapse", "Effort that collapses the stock"),
    "spawners_msy": ("spawners_msy", "Spawners at MSY"),
    "spawners_virgin": ("spawners_virgin", "Spawners with no fishing"),
}
_RATIOS = {
    "spawners_over_msy": ("spawners_msy", "Spawners ÷ those at MSY"),
    "spawners_over_virgin": ("spawners_virgin", "Spawners ÷ those with no fishing"),
    "effort_over_msy": ("effort_msy", "Effort ÷ that at MSY"),
    "effort_over_90": ("effort_90", "Effort ÷ f0.9"),
    "effort_over_rep": ("effort_rep", "Effort ÷ f_rep"),
}


def _points(stock: Stock, p: Parameters, lines: checks.Lines) -> Points:
    best, ends = annual.reference_points(p), np.full((6, 2), np.nan)
    if lines and 0 < best.msy < np.inf:
        draws = annual_fit.draw_parameters(lines, _DRAWS, np.random.default_rng(0))
        ends = np.quantile(annual.reference_points(draws), [0.025, 0.975], 1, method="nearest").T
    found = {
        field: np.array([checks.estimable(value), *its])
        for field, value, its in zip(best._fields, best, ends, strict=True)
    }
    ratios = np.exp(stock.series.points()["recruits"][2])
    replacing = annual.replacement_fishing(p, ratios) if len(ratios) else np.nan
    found[""] = np.array([replacing, np.nan, np.nan])
    return {
        key: as_interval(*found[field] / (stock.catchability if "effort" in key else 1))
        for key, (field, _) in _POINTS.items()
    }


def _status(stock: Stock, points: Points, count: int) -> dict[str, Any]:
    years = stock.series.years
    now = {
        "spawners": annual_fit.recent_mean(years, stock.series.spawners, count),
        "effort": annual_fit.recent_mean(years, stock.effort, count),
    }
    ratios = {
        key: now[key.partition("_")[0]] / checks.estimable(points[point]["estimate"])
        for key, (point, _) in _RATIOS.items()
    }
    span = years[years > years[-1] - count][[0, -1]].tolist()
    return {"from": span[0] or None, "to": span[1] or None} | now | ratios


def _when(status: Mapping[str, Any]) -> str:
    first, last = status["from"], status["to"]
    return f"{first} to {last}" if first != last else str(last or "Now")


def _answer(stock: Stock, p: Parameters, points: Points, status: Mapping[str, Any]) -> str:
    if p.a1 * p.a2 <= 1:
        return "There is no MSY: a1 × a2 is under 1, so the stock would dwindle even unfished."
    if p.b1 <= 0:
        return "MSY cannot be estimated: recruitment does not level off as spawners rise."
    if p.b2 <= 0:
        return "MSY cannot be estimated: more effort does not leave fewer spawners in these years."
    msy, lower, upper = points["msy"].values()
    spread = "" if np.isnan(lower) else f" (95% interval {limits(lower, upper)})"
    answer = (
        f"MSY is {in_figures(msy)} {stock.catch_unit} a year{spread}, at "
        f"{in_figures(points['effort_msy']['estimate'])} {stock.effort_words}."
    )
    answer = f"With {stock.creep_words}, {answer}" if stock.creep_words else answer
    states = []
    if np.isfinite(ratio := status["spawners_over_msy"]):
        states.append(f"spawners were {ratio:.0%} of those at MSY{' (overfished)' * (ratio < 1)}")
    if np.isfinite(ratio := status["effort_over_msy"]):
        states.append(f"effort was {ratio:.0%} of that at MSY{' (overfishing)' * (ratio > 1)}")
    when = f"In {_when(status)}," if status["to"] else "As typed,"
    return f"{answer} {when} {', and '.join(states)}." if states else answer


def _doubts(stock: Stock, p: Parameters, points: Points, lines: checks.Lines) -> Iterator[str]:
    msy, best = points["msy"], points["effort_msy"]["estimate"]
    if msy["upper"] == np.inf:
        yield "These years put no upper limit on MSY, so its estimate is weak."
    if msy["lower"] == 0:
        yield "These years cannot rule out an MSY of zero, so its estimate is weak."
    if lines and (count := len(lines["recruits"].years)) < 15:
        yield f"{count} pairs of spawners and recruits are few, and the intervals are too narrow."
    if lines and (best < np.nanmin(stock.effort) or best > np.nanmax(stock.effort)):
        yield "The effort at MSY is outside the range in the table, so it is an extrapolation."
    if lines:
        series, first = stock.series, lines["recruits"]
        recruits = series.recruits[np.isin(series.years, first.years)]
        if np.var(first.residuals) >= np.var(np.log(recruits)):
            yield "Spawners do not predict recruits here, so MSY rests on the curve’s shape alone."
        if max(lines["spawners"].sd, lines["catch"].sd) > 0.15:
            yield (
                "Spawners or catch follow the same year’s recruits only loosely. The model suits "
                "animals that recruit, spawn and are caught within one fishing year."
            )
    if (stock.series.fishing * p.b3 > 1).any():
        turning = float(1 / p.b3) / stock.catchability
        yield (
            f"Beyond {in_figures(turning)} {stock.effort_words}, the catch equation has catch "
            "falling as effort rises, and effort has been higher than that."
        )
    if points["effort_rep"]["estimate"] == 0:
        yield "f_rep is 0: in most years, recruits would not have replaced their parents unfished."


def _tables(stock: Stock, points: Points, statuses: list[dict[str, Any]]) -> Iterator[Part]:
    units = {"msy": stock.catch_unit, "effort": stock.effort_words, "spawners": stock.spawner_unit}
    rows = [
        [f"{name} ({units[key.partition('_')[0]]})", in_figures(value), limits(lower, upper)]
        for key, (_, name) in _POINTS.items()
        for value, lower, upper in [points[key].values()]
        if key != "effort_rep" or stock.has_table
    ]
    width = 2 if all(row[2] == "–" for row in rows) else 3
    yield Part(
        "Reference points",
        "At f_rep the stock would have replaced itself in half of the years. "
        * stock.has_table
        + "Intervals allow only for scatter about the equations, and not for a wrong creep or "
        "errors in the indices. Short or noisy series tend to overstate MSY and its effort."
        * (width == 3),
        Table(["Quantity", "Estimate", "95% interval"][:width], [row[:width] for row in rows]),
    )
    columns = {_when(status): status for status in statuses}
    rows = [
        [name, *(in_figures(status[key]) for status in columns.values())]
        for key, (_, name) in _RATIOS.items()
        if any(np.isfinite(status[key]) for status in statuses)
    ]
    if rows:
        meaning = (
            "Spawners under those at MSY are overfished. Effort over that at MSY is overfishing."
        )
        yield Part("Status", meaning, Table(["Ratio", *columns], rows))


def _curves(
    stock: Stock, p: Parameters, points: Points, truth: Any
) -> tuple[list[Part], list[Export]]:
    series, q, best = stock.series, stock.catchability, points["effort_msy"]["estimate"]
    parts, exports = [], []
    if np.isfinite(best):
        effort = np.linspace(0, min(points["effort_collapse"]["estimate"], 5 * best), 101)
        steady = annual.equilibrium(p, q * effort)
        drawn = draw.curves(
            (stock.effort, series.catch, series.years.tolist()) if stock.has_table else None,
            effort,
            {"Sustainable": steady.catch},
            (f"Effective effort ({stock.effort_words})", f"Catch ({stock.catch_unit} a year)"),
            truth=annual.equilibrium(truth[0], truth[1] * effort).catch if truth else None,
        )
        marks = {"MSY": "effort_msy", "f0.9": "effort_90", "f_rep": "effort_rep"}
        drawn = draw.marked(drawn, {name: points[key]["estimate"] for name, key in marks.items()})
        meaning = (
            "The catch that each effort would settle to. A falling stock gives more for a time."
        )
        parts.append(Part("Yield curve", meaning, figure=drawn))
        frame = pd.DataFrame({"effective_effort": effort, **steady._asdict()})
        exports.append(Export("csv", "Yield curve", frame))
    if np.isfinite(series.parents + series.recruits).any():
        x = np.linspace(0, 1.1 * np.nanmax(series.parents), 80)
        drawn = draw.curves(
            (series.parents, series.recruits, series.years.tolist()),
            x,
            {"Ricker": annual.recruits_from(p, x)},
            (f"Spawners ({stock.spawner_unit})", f"Recruits ({stock.recruit_unit})"),
            truth=annual.recruits_from(truth[0], x) if truth else None,
        )
        meaning = "Each year’s recruits against the spawners of the year before."
        parts.append(Part("Stock and recruits", meaning, figure=drawn))
    return parts, exports


def _run(given: Given, options: Options, truth: Any) -> Findings:
    stock = stock_of(given, options)
    lines = {} if options.typed else annual_fit.fit_annual(stock.series)
    p = options.typed or annual_fit.parameters_of(lines)
    points = _points(stock, p, lines)
    recent, last = (_status(stock, points, count) for count in (options.recent_years, 1))
    parts, exports = _curves(stock, p, points, truth)
    parts += _tables(stock, points, [recent, last])
    document: dict[str, Any] = {
        "catch_unit": stock.catch_unit,
        "effort_unit": stock.effort_unit,
        "base_year": stock.base_year,
        "catchability": stock.catchability,
        **points,
        "status": {"recent": recent, "last": last},
        "creeps": [],
        "jackknife": [],
        "errors": {},
    }
    if stock.has_table or (options.base_year and options.current_year and last["effort"] > 0):
        part, document["creeps"] = checks.creeps(stock, p, options)
        parts.append(part)
    part, document["parameters"] = checks.parameters(p, lines)
    parts.append(part)
    if lines:
        if np.isfinite(points["msy"]["estimate"]):
            part, document["jackknife"] = checks.jackknife(stock, lines)
            parts.append(part)
        more, document["errors"] = checks.errors(lines)
        parts += more
    typed = ["The parameters are as typed, and were not fitted."] * (not lines)
    over = [f"Effort is {recent['effort_over_rep']:.0%} of the limit f_rep."]
    over *= bool(recent["effort_over_rep"] > 1)
    warnings = [*typed, *stock.cautions, *over, *_doubts(stock, p, points, lines)]
    return Findings(_answer(stock, p, points, recent), parts, document, warnings, exports)


TOOL = Tool(
    Options,
    (
        Need(
            "recruits",
            "Spawners, recruits, catch and effort",
            ("recruits",),
            ("year", "catch", "effort"),
            optional=True,
            flags=("year", "spawners", "recruits", "catch", "effort"),
        ),
    ),
    _run,
    annual_example,
    exports={"csv": "the sustainable catch, spawners and recruits at each effort"},
    menus=stock_menus,
)
