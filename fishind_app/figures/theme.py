"""One look for every figure."""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np

from fishind_app.engine.arrays import Array

Figure = dict[str, Any]
Trace = dict[str, Any]

_LONGEST_LABEL = 32
INK, MUTED, GRID = "#1c2b33", "#56666f", "#e6ebee"
STATUS_QUO, HISTORY = "#4d5a62", "#8a979e"
MSY, MEY = "#D55E00", "#0072B2"
# Okabe and Ito's colours for people's own scenarios, and Paul Tol's for presets. Both sets are
# safe for colour-blind readers, and no figure tells scenarios apart by colour alone.
OWN_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
BLUE, RED, GREEN = OWN_COLOURS[:3]
DASHES = ("solid", "dash", "dashdot", "longdash")
PRESET_COLOURS = (
    "#332288", "#44AA99", "#CC6677", "#117733", "#AA4499", "#999933", "#882255",
    "#77AADD", "#EE8866", "#225555", "#997700", "#6699CC", "#663333",
)  # fmt: skip


def scenario_colour(kind: str, number: int) -> str:
    colours = {"own": OWN_COLOURS, "published": PRESET_COLOURS}.get(kind, (STATUS_QUO,))
    return colours[(number - 1) % len(colours)]


def plain(text: str) -> str:
    """Plotly reads tags in text, so people's own words are escaped."""
    return html.escape(text, quote=False)


def shortened(name: str) -> str:
    """The end is kept, because that is where a copy's name differs."""
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 12]}…{name[-11:]}"


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def compact(values: Array | Sequence[float]) -> list[float]:
    """Five figures are more than a screen shows, and a third of the bytes."""
    return [float(f"{value:.5g}") for value in np.asarray(values).tolist()]


def axis(title: str = "", **settings: Any) -> dict[str, Any]:
    named = {"text": plain(title), "standoff": 6, "font": {"size": 12, "color": MUTED}}
    return {
        **({"title": named} if title else {}),  # Plotly would keep room for an empty one
        "gridcolor": GRID,
        "zerolinecolor": "#b7c2c8",
        "automargin": True,
        "ticklabelstandoff": 4,
        "fixedrange": True,  # so that a finger on a figure still scrolls the page
        "separatethousands": True,
        "exponentformat": "none",
        **settings,
    }


def rows_axis(labels: Sequence[str]) -> dict[str, Any]:
    """One row for each label, from the top down."""
    return axis(
        tickvals=list(range(len(labels))), ticktext=labels, tickfont={"size": 11},
        range=[len(labels) - 0.4, -0.6], showgrid=False, zeroline=False,
    )  # fmt: skip


def _margin(x: dict[str, Any], y: dict[str, Any], has_legend: bool) -> dict[str, int]:
    """Room for the usual labels. Where they need more, Plotly makes it by drawing a second time."""
    below = 46 if "title" in x else 26
    return {
        "l": 66 if "title" in y else 8,
        "r": 18,
        "t": 41 if has_legend else 14,
        "b": 8 if x.get("side") == "top" else below,
    }


def figure(traces: list[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    return {
        "data": traces,
        "layout": {
            "font": {"family": "system-ui, 'Segoe UI', sans-serif", "size": 12, "color": INK},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "margin": _margin(x, y, bool(layout.get("showlegend"))),
            "showlegend": False,
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "itemclick": False,
                       "itemdoubleclick": False},
            "hovermode": "x unified",
            "hoverlabel": {"bgcolor": "white", "font": {"color": INK}, "namelength": -1},
            "xaxis": x,
            "yaxis": y,
            **layout,
        },
    }  # fmt: skip


def band(x: Sequence[Any], lower: Array, upper: Array, colour: str, opacity: float) -> Trace:
    return {
        "type": "scatter",
        "x": [*x, *x[::-1]],
        "y": compact(np.concatenate([lower, upper[::-1]])),
        "mode": "lines",
        "line": {"width": 0},
        "fill": "toself",
        "fillcolor": translucent(colour, opacity),
        "hoverinfo": "skip",
        "showlegend": False,
    }


def line(x: Sequence[Any], y: Array, name: str, colour: str, dash: str = "solid") -> Trace:
    return {
        "type": "scatter",
        "x": list(x),
        "y": compact(y),
        "name": plain(name),
        "mode": "lines",
        "line": {"color": colour, "width": 2, "dash": dash},
    }
