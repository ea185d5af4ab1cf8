"""The catch curve's findings, in words, tables and figures."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fishind_app.figures import status as figures
from fishind_app.indicators.status.biology import Biology
from fishind_app.indicators.status.curve import MOST_F, Window
from fishind_app.indicators.status.equilibrium import Points, lasting_yield, ratios
from fishind_app.reports.tables import Table
from fishind_app.tools.status.example import Truth
from fishind_app.tools.status.options import Options
from fishind_app.tools.status.samples import Interval, Sample
from fishind_app.tools.status.sensitivity import STATUSES, Case, status_of
from fishind_app.tools.tool import Part
from fishind_app.units import listed, number, share

_EGG_TARGET = 0.5  # which the source names beside its target for biomass


def answer(sample: Sample, when: str, points: Points) -> str:
    levels = {"target": float(points.target[0]), "limit": float(points.limit[0])}
    target, limit = (f"the {name} of {share(level)}" for name, level in levels.items())
    biomass, lower, upper = sample.biomass
    verdict = {
        "above_target": f"above {target}",
        "between": f"below {target} but above {limit}",
        "below_limit": f"below {limit}",
    }[status_of(biomass, **levels)]
    crossed = [f"the {name}" for name, level in levels.items() if lower < level < upper]
    doubt = f" The interval includes {listed(crossed)}." if crossed else ""
    return (
        f"With the assumed biology, the ages of {when} give a fishing mortality of "
        f"{_f(sample.f[0])} a year. Kept up, that leaves {share(biomass)} of the unfished biomass "
        f"(95% interval {share(lower)} to {share(upper)}), {verdict}.{doubt}"
    )


def _f(value: float) -> str:
    return number(value, 2) + " or more" * bool(value > MOST_F - 1e-6)


def _ranged(values: Interval, write: Callable[[float], str]) -> str:
    return "{} ({} to {})".format(*map(write, values))


def over_time(samples: list[Sample], when: str, points: Points, truth: Truth | None) -> list[Part]:
    times = [sample.year or when for sample in samples]

    def drawn(name: str, title: str, levels: dict[str, float]) -> dict[str, Any]:
        values = np.array([getattr(sample, name) for sample in samples])
        true = getattr(truth, name) if truth else None
        return figures.against_levels(times, values, title, levels, true, name != "f")

    return [
        Part(
            "Biomass",
            "The vulnerable biomass that each sample’s F would leave if it lasted, with 95% "
            "intervals. Ages answer slowly to a change in fishing.",
            figure=drawn(
                "biomass",
                "Biomass (% of unfished)",
                {"Target": points.target[0], "Limit": points.limit[0]},
            ),
        ),
        Part(
            "Fishing mortality, F",
            "On fully vulnerable fish. F at MSY gives the greatest lasting yield, and F at MEY "
            "holds the target.",
            figure=drawn("f", "F (a year)", {"At MEY": points.f_mey[0], "At MSY": points.f_msy[0]}),
        ),
        Part(
            "Eggs",
            "Half of the unfished eggs is a second target, and often a stricter one.",
            figure=drawn("eggs", "Eggs (% of unfished)", {"Half of unfished": _EGG_TARGET}),
        ),
    ]


def fitted_ages(samples: list[Sample], when: str, window: Window) -> list[Part]:
    observed, fitted = (np.array([getattr(s, n) for s in samples]) for n in ("observed", "fitted"))
    shown = np.flatnonzero((observed > 0).any(axis=0) | (fitted > 0.5).any(axis=0))[-1] + 1
    ages = [str(age) for age in range(window.first, window.first + observed.shape[1])]
    ages[-1] += "+" * window.plus
    ages, observed, fitted = ages[:shown], observed[:, :shown], fitted[:, :shown]
    latest = Part(
        f"Ages of {when}",
        "A misfit among the young fish points to a wrong vulnerability.",
        figure=figures.observed_and_fitted(ages, observed[-1], fitted[-1]),
    )
    if len(samples) == 1:
        return [latest]
    every = Part(
        "Ages of every year, against the curve",
        "Blue is more fish than fitted, and orange fewer. A diagonal stripe is a strong or weak "
        "year class, and a level one a fault in the assumptions.",
        figure=figures.misfits([sample.year or 0 for sample in samples], ages, observed, fitted),
        wide=True,
    )
    return [latest, every]


def reference_points(biology: Biology, options: Options, points: Points, latest: Sample) -> Part:
    true_catch, rows = options.yield_formula == "catch", []
    for name, f in (("MSY", points.f_msy), ("MEY (the target)", points.f_mey)):
        left, taken = ratios(biology, f), lasting_yield(biology, f, true_catch)
        rows.append(
            [name, _f(f[0]), share(left.biomass[0]), share(left.eggs[0]), f"{taken[0]:.1%}"]
        )
    grid = np.linspace(0, max(3 * points.f_msy[0], 1.1 * latest.f[0]), 120)
    marks = {"At MEY": points.f_mey[0], "At MSY": points.f_msy[0], "Latest": max(latest.f[0], 0)}
    return Part(
        "Reference points",
        f"MSY is the maximum sustainable yield. {options.target:g} times its biomass stands in for "
        "the maximum economic yield, MEY. Each percentage is of the unfished stock.",
        Table(["At", "F", "Biomass", "Eggs", "Yield a year"], rows),
        figures.yield_curve(grid, lasting_yield(biology, grid, true_catch), marks),
        height=220,
    )


def assumptions(changed: list[Case], by_m: dict[str, Any], when: str) -> list[Part]:
    rows = [
        [c.change, _f(c.f), _f(c.f_mey)]
        + [share(value) for value in (c.biomass_ratio, c.target, c.limit, c.egg_ratio)]
        + [STATUSES[c.status]]
        for c in changed
    ]
    head = ["Assumption", "F", "F at MEY", "Biomass", "Target", "Limit", "Eggs", "Verdict"]
    return [
        Part(
            "If M is wrong",
            "Ages show only total mortality. Whatever is not put down to nature is put down to "
            "fishing.",
            figure=figures.by_mortality(**by_m),
            height=340,
        ),
        Part(
            f"What the assumptions do to the answer for {when}",
            "The intervals leave these out. Each row changes one thing.",
            Table(head, rows),
            wide=True,
        ),
    ]


def by_sample(samples: list[Sample], when: str) -> Part:
    rows = [
        [str(s.year or when), f"{s.observed.sum():,.0f}", _ranged(s.f, _f)]
        + [_ranged(values, "{:.0%}".format) for values in (s.biomass, s.eggs)]
        + ["–" if np.isnan(v) else number(v, 2) for v in (s.effective_size, s.effective_per_day)]
        for s in samples
    ]
    return Part(
        "By year",
        "With 95% intervals. The effective size is the number of independent fish that would stray "
        "as far from the curve. It runs low in small samples.",
        Table(["Year", "Fish", "F", "Biomass", "Eggs", "Effective size", "A day"], rows),
        wide=True,
    )
