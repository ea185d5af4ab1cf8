"""What a fit knows of its parameters."""

import textwrap
from itertools import cycle

import numpy as np

from fishind_app.assessment.fitting.profiles import PROFILE_LIMIT, Profile
from fishind_app.assessment.fitting.results import Fit
from fishind_app.assessment.fitting.space import Slot
from fishind_app.figures import theme
from fishind_app.figures.fit_data import DIVERGING, FITTED, TRUE
from fishind_app.figures.theme import Figure, axis, compact, figure, line, plain

_BINS = 25
_MOST_RISE = 10


def _parameter_axis(slot: Slot, title: str = "") -> dict[str, object]:
    kind = {"type": "log", "minorloglabels": "complete"} if slot.parameter.log else {}
    return axis(title, showgrid=False, exponentformat="B", hoverformat=",.4~r", nticks=6, **kind)


def prior_and_posterior(fit: Fit, slot: Slot, true_value: float | None) -> Figure:
    """Densities on the scale that was searched, so an even prior is a level line."""
    draws, prior = slot.searched(fit.values[slot.key][1:]), slot.parameter.prior
    low, high = slot.searched(np.array(slot.parameter.bounds, float))
    marks = [draws.min(), draws.max()]
    if prior:
        marks += [slot.searched(prior.centre) + z * prior.sd for z in (-2.5, 2.5)]
    if true_value is not None:
        marks.append(slot.searched(true_value))
    margin = 0.1 * np.ptp(marks) + 1e-9
    grid = np.linspace(max(min(marks) - margin, low), min(max(marks) + margin, high), 80)

    def density(x: np.ndarray) -> np.ndarray:
        return (
            np.exp(-0.5 * ((x - slot.searched(prior.centre)) / prior.sd) ** 2)
            if prior
            else 0 * x + 1
        )

    whole = np.linspace(low, high, 4001)
    heights, edges = np.histogram(draws, _BINS, density=True)
    steps = line(
        compact(slot.natural(np.repeat(edges, 2))),
        np.r_[0, np.repeat(heights, 2), 0],
        "Posterior" if fit.posterior else "From the Hessian",
        FITTED,
    )
    before = density(grid) / max(np.trapezoid(density(whole), whole), 1e-300)
    traces = [
        steps | {"fill": "tozeroy", "fillcolor": theme.translucent(FITTED, 0.25)},
        line(compact(slot.natural(grid)), before, "Prior", theme.INK, "dot"),
    ]
    if true_value is not None:
        traces.append(line([true_value] * 2, np.r_[0, heights.max()], "True", TRUE, "dash"))
    y = axis("Density", showticklabels=False, showgrid=False, rangemode="tozero")
    x = _parameter_axis(slot)
    if slot.parameter.log:  # whose own labels run together in so small a chart
        ticks = [float(f"{tick:.2g}") for tick in slot.natural(grid[[12, 40, 67]])]
        if len({*ticks}) == len(ticks):
            x |= {"tickvals": ticks, "ticktext": [f"{tick:,g}" for tick in ticks]}
    return figure(traces, x, y, hovermode=False)


def correlations(fit: Fit) -> Figure:
    labels = [
        f"{plain(textwrap.shorten(slot.label, 46, placeholder='…'))}  {n}"
        for n, slot in enumerate(fit.problem.space.free, start=1)
    ]
    cells = {
        "type": "heatmap", "z": np.round(fit.correlations, 2).tolist(), "y": labels,
        "x": [str(n + 1) for n in range(len(labels))], "zmin": -1.4, "zmax": 1.4,
        "colorscale": DIVERGING, "showscale": False, "texttemplate": "%{z:.2f}", "xgap": 1,
        "ygap": 1, "textfont": {"color": theme.INK}, "hoverinfo": "skip",
    }  # fmt: skip
    y = axis(autorange="reversed", showgrid=False, type="category")
    return figure([cells], axis(showgrid=False, type="category", side="top"), y)


def profile(found: Profile) -> Figure:
    x = compact(found.values)
    traces = [line(x, found.total, "Total", theme.INK) | {"mode": "lines+markers"}]
    styles = zip(
        cycle(theme.OWN_COLOURS), cycle(("dash", "dot", "dashdot", "longdash")), strict=False
    )
    traces += [
        line(x, part, name, *style)
        for (name, part), style in zip(found.parts.items(), styles, strict=False)
    ]
    limit = {
        "type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": PROFILE_LIMIT, "y1": PROFILE_LIMIT,
        "line": {"color": theme.MUTED, "width": 1},
        "label": {"text": "95% limit", "textposition": "middle", "font": {"color": theme.MUTED}},
    }  # fmt: skip
    span = [min(float(found.total.min()), 0) - 0.3, _MOST_RISE]
    y = axis("Rise in negative log-likelihood", range=span, hoverformat=".2f")
    x_axis = _parameter_axis(found.slot, found.slot.label)
    return figure(traces, x_axis, y, showlegend=True, shapes=[limit])
