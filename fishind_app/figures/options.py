"""Figures that set every scenario beside the others. Each is a numbered point, or its own row."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.figures import theme
from fishind_app.figures.reference_points import on_kobe_plot
from fishind_app.figures.scales import MOST_FISHING, Scale
from fishind_app.figures.theme import Figure, Trace, axis, compact, figure, plain

# In pixels. Labels are placed to be clear at every width from a phone's plot to a projector's.
_PLOTS = np.array([[[width, 370]] for width in (280, 340, 420, 520, 640, 780)])
_LABEL = np.array([19, 14])
_TURNS = np.radians([45, 135, 315, 225, 90, 0, 180, 270, 22, 68, 112, 158, 202, 248, 292, 338])
_OFFSETS = np.array(
    [(r * np.cos(turn), r * np.sin(turn)) for r in range(19, 170, 12) for turn in _TURNS]
)


@dataclass(frozen=True)
class Option:
    number: int
    name: str
    colour: str

    @property
    def label(self) -> str:
        return plain(f"{self.number}. {self.name}")

    @property
    def tick(self) -> str:
        return plain(theme.shortened(self.name))


def label_offsets(shares: Array) -> list[Array]:
    """For (points, 2) as shares of the axes, the nearest offsets that cover nothing else."""
    taken, found = shares * _PLOTS, []  # (plots, things, 2)
    for i in range(len(shares)):
        places = taken[:, i, None] + _OFFSETS
        gaps = np.abs(places[:, :, None] - taken[:, None])
        covers = np.sum(np.all(gaps < _LABEL, axis=3), axis=(0, 2))
        is_outside = np.any((places < _LABEL / 2) | (places > _PLOTS - _LABEL / 2), axis=(0, 2))
        best = int(np.argmin(covers + len(shares) * is_outside))
        taken = np.concatenate([taken, places[:, best, None]], axis=1)
        found.append(_OFFSETS[best])
    return found


def _numbered(options: Sequence[Option], xy: Array, low: Array, high: Array) -> list[Trace]:
    """Annotations, each with a line to its point."""
    offsets = label_offsets((xy - low) / (high - low))
    return [
        {
            "text": f"<b>{option.number}</b>", "x": float(x), "y": float(y), "ax": round(dx),
            "ay": -round(dy), "arrowwidth": 1, "arrowcolor": theme.HISTORY, "standoff": 5,
            "borderpad": 0,
        }
        for option, (x, y), (dx, dy) in zip(options, xy, offsets, strict=True)
    ]  # fmt: skip


def _points(options: Sequence[Option], xy: Array, symbols: Sequence[str], hover: str) -> Trace:
    colours = [option.colour for option in options]
    return {
        "type": "scatter", "mode": "markers", "x": compact(xy[:, 0]), "y": compact(xy[:, 1]),
        "text": [option.label for option in options], "showlegend": False,
        "marker": {"color": colours, "symbol": symbols, "size": 11,
                   "line": {"color": colours, "width": 2}},
        "hovertemplate": f"%{{text}}<br>{hover}<extra></extra>",
    }  # fmt: skip


def trade_off(
    options: Sequence[Option], xy: Array, symbols: Sequence[str], scales: Sequence[Scale]
) -> Figure:
    """A line joins the filled circles, which are those that nothing beats on both measures."""
    xy = xy * [scale.factor for scale in scales]
    size = np.abs(xy).max(axis=0)
    margin = np.maximum(0.12 * np.ptp(xy, axis=0), np.where(size > 0, 0.01 * size, 1))
    low, high = xy.min(axis=0) - margin, xy.max(axis=0) + margin
    best = xy[[symbol == "circle" for symbol in symbols]]
    best = best[np.argsort(best[:, 0])]
    frontier = theme.line(compact(best[:, 0]), best[:, 1], "", theme.HISTORY, "dot")
    hover = "<br>".join(
        f"{plain(scale.title)}: %{{{name}:{scale.hoverformat}}}"
        for name, scale in zip("xy", scales, strict=True)
    )
    x, y = (axis(s.title, range=[low[i], high[i]], nticks=7) for i, s in enumerate(scales))
    return figure(
        [frontier | {"hoverinfo": "skip"}, _points(options, xy, symbols, hover)],
        x,
        y,
        annotations=_numbered(options, xy, low, high),
        hovermode="closest",
    )


def kobe(options: Sequence[Option], spread: Array) -> Figure:
    """`spread` is (options, 3, 2): the low end, median and high end of spawning and of fishing."""
    is_off = spread[:, 1, 1] > MOST_FISHING
    spread = np.where(is_off[:, None, None], np.minimum(spread, [np.inf, MOST_FISHING]), spread)
    middle = spread[:, 1]
    # One collapse must not squeeze all the others into a corner, so a line may leave the plot.
    high = 1.1 * np.maximum(np.minimum(spread[:, 2].max(axis=0), 2 * middle.max(axis=0)), 1.5)
    # There must be room for the names of the quadrants.
    high[1] = np.clip(high[1], 1.3 * middle[:, 1].max(), 1.3 * MOST_FISHING)
    lines: list[Trace] = [
        {
            "type": "scatter", "mode": "lines", "hoverinfo": "skip", "showlegend": False,
            "x": [*compact(own[::2, 0]), None, *compact(own[[1, 1], 0])],
            "y": [*compact(own[[1, 1], 1]), None, *compact(own[::2, 1])],
            "line": {"color": theme.translucent(option.colour, 0.4), "width": 1},
        }
        for option, own in zip(options, spread, strict=True)
    ]  # fmt: skip
    symbols = ["triangle-up" if off else "circle" for off in is_off]
    points = _points(options, middle, symbols, "%{x:.2f} and %{y:.2f}%{customdata}")
    points["cliponaxis"] = False  # a collapsed stock lies on the axis
    points["customdata"] = [" or more" * bool(off) for off in is_off]
    return on_kobe_plot(
        [*lines, points],
        "Spawning ÷ its level at MSY",
        float(high[0]),
        float(high[1]),
        annotations=_numbered(options, middle, np.zeros(2), high),
    )


def chances(options: Sequence[Option], shares: Array, texts: Sequence[str]) -> Figure:
    bars = {
        "type": "bar", "orientation": "h", "y": list(range(len(options))),
        "x": compact(100 * shares), "text": list(texts), "textposition": "auto", "textangle": 0,
        "textfont": {"color": theme.INK, "size": 11}, "constraintext": "none", "hoverinfo": "skip",
        "marker": {"color": [theme.translucent(option.colour, 0.35) for option in options]},
    }  # fmt: skip
    x = axis("% of years", range=[0, 100], tickangle=0, nticks=4)
    return figure([bars], x, theme.rows_axis([option.tick for option in options]))


def spider(colour: str, own: Array, usual: Array, letters: str) -> Figure:
    """Each is from 0 to 1. The worst is drawn off the centre, so that its shape can be seen."""

    def ring(values: Array, **style: object) -> Trace:
        return {
            "type": "scatterpolar", "mode": "lines", "hoverinfo": "skip",
            "r": compact([*values, values[0]]), "theta": [*letters, letters[0]], **style,
        }  # fmt: skip

    polar = {
        "bgcolor": "rgba(0,0,0,0)",
        "gridshape": "linear",
        "radialaxis": {"range": [-0.2, 1.02], "tickvals": [0, 0.5, 1], "showticklabels": False,
                       "showline": False, "ticks": "", "gridcolor": theme.GRID},
        "angularaxis": {"direction": "clockwise", "gridcolor": theme.GRID, "showline": False,
                        "ticks": "", "type": "category"},
    }  # fmt: skip
    traces = [
        ring(own, fill="toself", fillcolor=theme.translucent(colour, 0.3), line={"color": colour}),
        ring(usual, line={"color": theme.STATUS_QUO, "width": 1.2, "dash": "dot"}),
    ]
    margin = {"l": 20, "r": 20, "t": 22, "b": 20}
    return figure(traces, {}, {}, polar=polar, margin=margin, dragmode=False)


def places(options: Sequence[Option], groups: Sequence[str], scores: Array) -> Figure:
    """Each option's place for each group, from `scores` (groups, options)."""
    rows = np.argsort(np.argsort(-scores, axis=1, kind="stable"), axis=1)
    lines: list[Trace] = [
        {
            "type": "scatter", "mode": "lines+markers+text", "x": list(range(len(groups))),
            "y": own.tolist(), "text": str(option.number), "name": option.label,
            "line": {"color": option.colour, "width": 1.5}, "hoverinfo": "name",
            "marker": {"size": 19, "color": "white", "line": {"color": option.colour, "width": 2}},
            "textfont": {"size": 10},
        }
        for option, own in zip(options, rows.T, strict=True)
    ]  # fmt: skip
    x = axis(
        tickvals=list(range(len(groups))), ticktext=[plain(theme.shortened(g)) for g in groups],
        side="top", range=[-0.3, len(groups) - 0.7], zeroline=False,
    )  # fmt: skip
    y = theme.rows_axis(["Best", *[""] * (len(options) - 2), "Worst"][: len(options)])
    return figure(lines, x, y, hovermode="closest")
