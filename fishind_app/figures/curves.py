"""The curves that the editor draws as their values are typed. Each needs only its own values."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from fishind_app.engine import gear, growth, recruitment
from fishind_app.engine.arrays import Array
from fishind_app.figures import theme
from fishind_app.figures.theme import (
    BLUE,
    GREEN,
    RED,
    Figure,
    Trace,
    axis,
    band,
    compact,
    figure,
    line,
    plain,
)
from fishind_app.fishery.composing import harvests_by_year, prices_of, slope_of
from fishind_app.fishery.stock import PowerCurve
from fishind_app.months import MONTHS, year_from

_SEXES = {"female": ("Females", BLUE, "solid"), "male": ("Males", RED, "dash")}
_LENGTH = "Length (mm)"


class _Lacking(Exception):
    """A value that the curve needs is blank or wrong."""


class _Values(dict[str, Any]):
    def __missing__(self, key: str) -> Any:
        raise _Lacking


def _lines(x: Array, x_title: str, y_title: str, *curves: tuple[Array, str, str, str]) -> Figure:
    traces = [line(compact(x), *curve) for curve in curves]
    y = axis(y_title, rangemode="tozero", hoverformat=",.3r")
    return figure(traces, axis(x_title, hoverformat=",.3r"), y, showlegend=len(traces) > 1)


def _bars(x: list[Any], y: list[float], x_title: str, y_title: str, **x_axis: Any) -> Figure:
    bars = {"type": "bar", "x": x, "y": y, "name": y_title, "marker": {"color": BLUE}}
    return figure(
        [bars], axis(x_title, showgrid=False, **x_axis), axis(y_title, hoverformat=",.4r")
    )


def _lengths(v: _Values, otherwise: float = 0) -> Array:
    largest = max(v.get(f"{sex}.max_length_mm", otherwise) for sex in _SEXES)
    return np.linspace(0, largest or v["female.max_length_mm"], 120)


def _growth(v: _Values) -> Figure:
    years = np.linspace(0, min(3.5 / v["female.k_per_year"], 200), 200)
    start_mm, born = (
        v.get("recruits.length_mm", 0),
        (v.get("recruits.peak_month", 1) - 1) * 365 / 12,
    )
    curves = []
    for sex, style in _SEXES.items():
        rates = v[f"{sex}.k_per_year"] / 365, v.get(f"{sex}.swing_per_year", 0) / 365
        days = born + 365 * years
        steps = growth.integrated_rate(*rates, v.get(f"{sex}.peak_day", 0), days[:-1], days[1:])
        left = max(v[f"{sex}.max_length_mm"] - start_mm, 0)
        curves.append((start_mm - left * np.expm1(-np.r_[0, np.cumsum(steps)]), *style))
    return _lines(years, "Years since recruitment", _LENGTH, *curves)


def _weight(v: _Values) -> Figure:
    length_mm = _lengths(v)
    grams = {
        sex: PowerCurve(
            a=v[f"{sex}.weight_a"], b=v[f"{sex}.weight_b"], length_in=v["weight.length_in"]
        ).at(length_mm)
        for sex in _SEXES
    }
    unit, size = ("kg", 1000) if grams["female"][-1] > 1000 else ("g", 1)
    curves = [(grams[sex] / size, *style) for sex, style in _SEXES.items()]
    return _lines(length_mm, _LENGTH, f"Weight ({unit})", *curves)


def _ogives(v: _Values, y_title: str, names: Mapping[str, str]) -> Figure:
    """The first is needed, and the others are drawn beside it if they are known."""
    length_mm = _lengths(v, otherwise=1.3 * v[f"{next(iter(names))}.l95_mm"])
    curves = []
    for i, (key, name) in enumerate(names.items()):
        if i == 0 or {f"{key}.l50_mm", f"{key}.l95_mm"} <= set(v):
            l50_mm = v[f"{key}.l50_mm"]
            share = gear.logistic(length_mm, l50_mm, slope_of(l50_mm, v[f"{key}.l95_mm"]))
            curves.append((100 * share, name, (BLUE, GREEN)[i], ("solid", "dash")[i]))
    return _lines(length_mm, _LENGTH, y_title, *curves)


def _mortality(v: _Values) -> Figure:
    years = np.linspace(0, 4.6 / v["m_per_year"], 80)
    alive = (100 * np.exp(-v["m_per_year"] * years), "Alive", BLUE, "solid")
    return _lines(years, "Years since recruitment", "% alive, without fishing", alive)


def _recruitment(v: _Values) -> Figure:
    eggs = np.linspace(0, 1, 101)
    recruits = 100 * recruitment.beverton_holt(eggs, v["steepness"])
    drawn = _lines(
        100 * eggs,
        "Eggs (% of unfished)",
        "Recruits (% of R₀)",
        (recruits, "Median", BLUE, "solid"),
    )
    spread = np.exp(1.96 * v.get("recruits.log_sd", 0))
    years = band(compact(100 * eggs), recruits / spread, recruits * spread, BLUE, 0.12)
    drawn["data"].append(years | {"name": "95% of years", "showlegend": True})
    drawn["layout"]["showlegend"] = True
    return drawn


def _effort(v: _Values) -> Figure:
    months = year_from(v["first_month"])
    effort = np.array([v.get(f"effort.{month}", 0) for month in months], dtype=float)
    if not effort.any():
        raise _Lacking
    return _bars(list(months), compact(100 * effort / effort.sum()), "Month", "% of effort")


def _cycles(v: _Values) -> Figure:
    months = year_from(v["first_month"])
    order = [MONTHS.index(month) for month in months]
    peak, concentration = (np.array([v[f"recruits.{k}"]]) for k in ("peak_month", "concentration"))
    angle = (
        2 * np.pi * (np.arange(12.0) - MONTHS.index(v.get("catchability.peak_month", "Jan"))) / 12
    )
    amplitude, skew = (np.array([v.get(f"catchability.{k}", 0)]) for k in ("amplitude", "skew"))
    traces = [
        line(
            months, 12 * recruitment.season(12, peak, concentration)[order, 0], "Recruitment", BLUE
        ),
        line(
            months,
            gear.seasonal_catchability(1, amplitude, skew, angle)[order, 0],
            "Catchability",
            RED,
            "dash",
        ),
    ]
    y = axis("Times the usual level", rangemode="tozero", hoverformat=".2f")
    return figure(traces, axis("Month", showgrid=False), y, showlegend=True)


def _power(v: _Values) -> Figure:
    vessels, power = np.array(sorted(v["sizes"])).T
    drawn = _lines(vessels, "Vessels", "Fishing power", (power, "Power", BLUE, "solid"))
    drawn["data"][0]["mode"] = "lines+markers"
    return drawn


def _areas(v: _Values) -> Figure:
    names, shares = [plain(row[0]) for row in v["areas"]], [row[1] for row in v["areas"]]
    if (rest := 100 - sum(shares)) > 0.01:
        names, shares = [*names, "Elsewhere"], [*shares, rest]
    return _bars(names, shares, "Area", "% of the stock", type="category")


def _prices(v: _Values) -> Figure:
    prices = prices_of(v["prices"])
    edges = [0, *(price["from_mm"] for price in prices)]
    edges.append(max(v.get("female.max_length_mm", 0), 1.1 * edges[-1], 1))
    usual = [price["per_kg"] for price in prices]
    best = [max([price["per_kg"], *price.get("in_month", {}).values()]) for price in prices]
    curves = [(np.array([0, *usual, usual[-1]]), "Usual", BLUE, "solid")]
    if best != usual:
        curves.append((np.array([0, *best, best[-1]]), "Best month", RED, "dash"))
    drawn = _lines(np.array(edges), _LENGTH, f"{v.get('currency', 'Price')} a kg", *curves)
    for trace in drawn["data"]:
        trace["line"]["shape"] = "hv"
    return drawn


def _history(v: _Values) -> Figure:
    if "harvests" not in v:
        raise _Lacking
    years, tonnes = zip(*harvests_by_year(v), strict=True)
    return _bars(list(years), list(tonnes), "Fishing year", "Harvest (t)", tickformat="d")


CURVES: dict[str, Callable[[_Values], Figure]] = {
    "growth": _growth,
    "weight": _weight,
    "maturity": lambda v: _ogives(v, "% mature", {"maturity": "Mature"}),
    "mortality": _mortality,
    "recruitment": _recruitment,
    "effort": _effort,
    "cycles": _cycles,
    "selectivity": lambda v: _ogives(v, "%", {"selectivity": "Kept", "maturity": "Mature"}),
    "survey": lambda v: _ogives(v, "% kept", {"survey": "Survey", "selectivity": "Fleet"}),
    "power": _power,
    "areas": _areas,
    "prices": _prices,
    "history": _history,
}


def awaiting(message: str) -> Figure:
    words = {
        "text": message,
        "showarrow": False,
        "xref": "paper",
        "yref": "paper",
        "x": 0.5,
        "y": 0.5,
    }
    note = words | {"font": {"color": theme.MUTED}}
    return figure([], {"visible": False}, {"visible": False}, annotations=[note])


def curve(group: str, values: Mapping[str, Any]) -> Figure:
    try:
        with np.errstate(all="ignore"):
            return CURVES[group](_Values({k: v for k, v in values.items() if v is not None}))
    except _Lacking:
        return awaiting("This is drawn once its values are in.")


def implied_biomass(years: range, ratio: Array) -> Figure:
    """`ratio` is (years, R)."""
    low, median, high = 100 * np.quantile(ratio, (0.025, 0.5, 0.975), axis=1)
    traces: list[Trace] = [
        band(list(years), low, high, BLUE, 0.15),
        line(years, median, "Biomass", BLUE),
    ]
    x = axis("Fishing year", tickformat="d", showgrid=False)
    return figure(
        traces, x, axis("Implied biomass (% of unfished)", rangemode="tozero", hoverformat=".0f")
    )
