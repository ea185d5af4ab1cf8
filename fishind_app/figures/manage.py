"""Figures of a game: what the player knows, and then the truth."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.figures import theme
from fishind_app.figures.scales import scale_for
from fishind_app.figures.theme import Figure, Trace, axis, compact, figure, line
from fishind_app.mse.cautions import LOW_BIOMASS_RATIO
from fishind_app.mse.managing.game import YEARS, Sets
from fishind_app.mse.managing.playing import Known
from fishind_app.mse.managing.revealing import RULE, STATUS_QUO, YOU, Reveal
from fishind_app.mse.measures import MEASURES

YEARS_OF_HISTORY = 15
NAMES = {YOU: "You", RULE: "The rule", STATUS_QUO: "Status quo"}
_SEEN, _PLAYER = "#0072B2", "#000000"
_LIMIT_TITLES = {"quota": "t a year", "effort": "vessel-nights a year"}
_PERCENT = "% of unfished"


def indicator_unit(known: Known, name: str) -> str:
    if name == "biomass":
        return _PERCENT
    if getattr(known.fishery.outlook.index_means, name, None):
        return "index units"
    return "kg a shot" if name == "survey" else "kg a vessel-night"


def indicator(known: Known, name: str) -> Figure:
    years = _with_history(known)
    values = known.indicators[name][-len(years) :] * (100 if name == "biomass" else 1)
    trace = _dotted(line(years, values, "Observed", _SEEN))
    unit = indicator_unit(known, name)
    return _over(known, [trace], unit, years[0], _game_end(known), marks_limit=name == "biomass")


def record(known: Known, key: str) -> Figure:
    """The catch, nights or profit, with the limit where it is in the same unit."""
    fishery, years, values = known.fishery, known.years, known.records[key]
    if key == "harvest_t":
        years = _with_history(known)
        values = np.r_[fishery.history.harvest_t, values][-len(years) :]
    scale = scale_for(MEASURES[key], fishery, np.abs(values).max())
    colours = [_SEEN if year in known.years else theme.HISTORY for year in years]
    traces: list[Trace] = [
        {
            "type": "bar", "x": list(years), "y": compact(values * scale.factor), "width": 0.7,
            "name": MEASURES[key].label, "marker": {"color": colours},
        }
    ]  # fmt: skip
    if known.years and key == {"quota": "harvest_t", "effort": "effort"}[known.game.sets]:
        limits = np.array(known.game.decisions) * scale.factor
        dash = {
            "symbol": "line-ew",
            "size": 5 if key == "harvest_t" else 10,
            "line": {"width": 3, "color": _PLAYER},
        }
        limit = line(known.years, limits, "Your limit", _PLAYER)
        traces.append(limit | {"mode": "markers", "marker": dash})
    return _over(known, traces, scale.title, years[0], _game_end(known))


def truth(reveal: Reveal) -> Figure:
    """Catch rates are put on the stock's scale by their means over the history shown."""
    known, years = reveal.known, _with_history(reveal.known)
    true, past = 100 * reveal.true_biomass_ratio[-len(years) :], len(years) - len(known.years)
    estimates = 100 * known.indicators["biomass"][-len(years) :]
    traces = [_dotted(line(years, estimates, "Estimate", _SEEN), width=1)]
    others = (("fishery", "Catch rate", "#E69F00", "dash"), ("survey", "Survey", "#009E73", "dot"))
    for name, label, colour, dash in others:
        seen = known.indicators.get(name, np.zeros(len(years)))[-len(years) :]
        if (usual := seen[:past].mean()) > 0:
            traces.append(line(years, seen * true[:past].mean() / usual, label, colour, dash))
    traces.append(_dotted(line(years, true, "True stock", _PLAYER), width=3, size=0))
    return _over(known, traces, _PERCENT, years[0], years[-1], marks_limit=True, showlegend=True)


def styles(rule_colour: str) -> dict[str, tuple[str, str]]:
    """Each manager's colour and dash."""
    return {
        YOU: (_PLAYER if rule_colour == _SEEN else _SEEN, "solid"),
        RULE: (rule_colour, "dash"),
        STATUS_QUO: (theme.STATUS_QUO, "dot"),
    }


def compared(reveal: Reveal, key: str, rule_colour: str) -> Figure:
    series = {who: course.series[key][:, 0] for who, course in reveal.courses.items()}
    scale = scale_for(MEASURES[key], reveal.known.fishery, np.abs([*series.values()]).max())
    scaled = {who: values * scale.factor for who, values in series.items()}
    return _side_by_side(reveal, scaled, scale.title, rule_colour, key == "biomass_ratio")


def limits(reveal: Reveal, sets: Sets, rule_colour: str) -> Figure:
    series = {who: c.limits[sets] for who, c in reveal.courses.items() if sets in c.limits}
    return _side_by_side(reveal, series, _LIMIT_TITLES[sets], rule_colour)


def _side_by_side(
    reveal: Reveal, series: dict[str, Array], unit: str, colour: str, marks_limit: bool = False
) -> Figure:
    years, style = reveal.known.years, styles(colour)
    traces = [_dotted(line(years, v, NAMES[who], *style[who])) for who, v in series.items()]
    return _over(reveal.known, traces, unit, years[0], years[-1], marks_limit)


def _with_history(known: Known) -> range:
    return range(known.fishery.history.years[-YEARS_OF_HISTORY:][0], known.years.stop)


def _game_end(known: Known) -> int:
    return known.years.start + YEARS - 1


def _dotted(trace: Trace, width: float = 2, size: float = 5) -> Trace:
    """With markers, so that a single year shows."""
    mode = "lines+markers" if size else "lines"
    return trace | {
        "mode": mode,
        "cliponaxis": False,
        "marker": {"size": size},
        "line": trace["line"] | {"width": width},
    }


def _over(
    known: Known,
    traces: Sequence[Trace],
    unit: str,
    first: int,
    last: int,
    marks_limit: bool = False,
    **layout: Any,
) -> Figure:
    """From year `first` to `last`. If that includes history, the game's years are shaded."""
    shapes: list[dict[str, Any]] = []
    if first < known.years.start:
        shapes.append(
            {
                "type": "rect", "x0": known.years.start - 0.5, "x1": last + 0.5, "yref": "paper",
                "y0": 0, "y1": 1, "fillcolor": theme.translucent(_SEEN, 0.07),
                "line": {"width": 0}, "layer": "below",
            }
        )  # fmt: skip
    if marks_limit:
        level = 100 * LOW_BIOMASS_RATIO
        label = {"text": "A common limit", "textposition": "start", "yanchor": "top",
                 "font": {"size": 11, "color": theme.MUTED}}  # fmt: skip
        shapes.append(
            {
                "type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": level, "y1": level,
                "line": {"color": theme.MSY, "width": 1}, "label": label,
            }
        )  # fmt: skip
    step = 5 if last - first > 12 else 2 if last - first > 4 else 1
    x = axis(range=[first - 0.5, last + 0.5], dtick=step, tickformat="d", showgrid=False)
    y = axis(unit, rangemode="tozero", hoverformat=",.3~r")
    return figure(list(traces), x, y, shapes=shapes, **layout)
