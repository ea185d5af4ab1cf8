"""A fitted stock's history, and how it moves when the fit is changed."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np

from fishind_app.assessment.fitting.quantities import Implied
from fishind_app.assessment.fitting.results import Fit, StockFit
from fishind_app.assessment.models.surplus import FORMS
from fishind_app.engine.arrays import Array
from fishind_app.engine.recruitment import beverton_holt
from fishind_app.figures import theme
from fishind_app.figures.fit_data import FITTED, TRUE, points, year_axis
from fishind_app.figures.theme import Figure, Trace, axis, band, compact, figure, line

# The factor and the axis's title.
HISTORIES = {
    "biomass_ratio": (100, "% of unfished"),
    "biomass_t": (1, "t"),
    "harvest_rate": (100, "% a year"),
    "recruits": (1e-6, "Million recruits"),
}
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


def _ribbon(fit: Fit, x: Sequence[float], values: Array, name: str = "Fitted") -> list[Trace]:
    middle, lower, upper = fit.bands(values)
    return [band(x, lower, upper, FITTED, 0.18), line(x, middle, name, FITTED)]


def history(fit: Fit, stock: StockFit, key: str, truth: Implied | None) -> Figure:
    (factor, title), years = HISTORIES[key], stock.data.years
    traces = _ribbon(fit, years, factor * stock.implied.series[key])
    if truth:
        traces.append(line(years, factor * truth.series[key][:, 0], "True", TRUE, "dash"))
    if key.startswith("biomass"):
        totals = stock.implied.totals
        level = totals["biomass_msy_t"] / (totals["unfished_biomass_t"] if factor > 1 else 1)
        at_msy = np.full(len(years), factor * fit.interval(level).estimate)
        traces.append(line(years, at_msy, "At MSY", theme.STATUS_QUO, "dot"))
    y = axis(title, rangemode="tozero", hoverformat=",.3r")
    return figure(traces, year_axis(years), y, showlegend=True)


def catches(stock: StockFit) -> Figure:
    years, catch_t = stock.data.years, stock.data.catch_kg.sum(axis=1) / 1000
    bars = {"type": "bar", "x": list(years), "y": compact(catch_t), "name": "Catch"}
    y = axis("t", hoverformat=",.3r")
    return figure([bars | {"marker": {"color": theme.HISTORY}}], year_axis(years), y)


def stock_and_recruits(fit: Fit, stock: StockFit, truth: Mapping[str, float] | None) -> Figure:
    series, values = stock.implied.series, stock.values
    parents, recruits = (fit.bands(series[key])[0] for key in ("parent_egg_ratio", "recruits"))
    eggs = np.linspace(0, max(1, parents.max()), 60)
    x = compact(100 * eggs)
    curve = values["r0"] * beverton_holt(eggs[:, None], values["steepness"]) / 1e6
    traces = _ribbon(fit, x, curve, "Fitted curve")
    if truth:
        true_curve = truth["r0"] * beverton_holt(eggs, np.array(truth["steepness"])) / 1e6
        traces.append(line(x, true_curve, "True curve", TRUE, "dash"))
    years = np.array(stock.data.years)
    estimated = np.isin(years, fit.problem.space.deviation_years)
    if estimated.any():
        traces.append(
            points(100 * parents[estimated], recruits[estimated] / 1e6, "Estimated years")
            | {"text": years[estimated].tolist(), "hovertemplate": "%{text}<extra></extra>"}
        )
    y = axis("Million recruits", rangemode="tozero", hoverformat=",.3r")
    return figure(traces, axis("Eggs (% of unfished)"), y, showlegend=True, hovermode="closest")


def production(fit: Fit, stock: StockFit) -> Figure:
    share, values = np.linspace(0.001, 1, 60)[:, None], stock.values
    gain_t = values["r"] * values["k_t"] * share * FORMS[fit.problem.setup.model].per_biomass(share)
    ratio = fit.bands(stock.implied.series["biomass_ratio"])[0]
    caught = points(100 * ratio, stock.data.catch_kg.sum(axis=1) / 1000, "Each year’s catch")
    caught |= {"text": list(stock.data.years), "hovertemplate": "%{text}<extra></extra>"}
    traces = [*_ribbon(fit, compact(100 * share[:, 0]), gain_t, "Production"), caught]
    y = axis("t a year", rangemode="tozero")
    return figure(traces, axis("Biomass (% of unfished)"), y, showlegend=True, hovermode="closest")


def overlaid(histories: Mapping[str, tuple[int, Array]], key: str) -> Figure:
    """Each is its first year and its values. The first is the fit that the others vary."""
    factor, title = HISTORIES[key]
    styles = zip(cycle((theme.INK, *theme.OWN_COLOURS)), cycle(_DASHES), strict=False)
    traces = [
        line(range(first, first + len(values)), factor * values, name, *style)
        for (name, (first, values)), style in zip(histories.items(), styles, strict=False)
    ]
    y = axis(title, rangemode="tozero", hoverformat=",.3r")
    return figure(traces, year_axis(traces[0]["x"]), y, showlegend=True)
