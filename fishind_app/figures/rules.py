"""How a rule responds to what is observed."""

import numpy as np

from fishind_app.figures import theme
from fishind_app.figures.theme import Figure, axis, compact, figure, line
from fishind_app.mse.rules.drawing import Response


def response_curve(response: Response, unit: str, point: str) -> Figure:
    x, colour = compact(response.x), theme.OWN_COLOURS[0]
    traces = [line(x, response.decided, "The rule", colour)]
    if not np.allclose(response.advised, response.decided):
        traces.append(line(x, response.advised, "Without brakes", colour, "dash"))
        traces[-1]["line"]["width"] = 1
    traces.append(
        line([x[0], x[-1]], np.full(2, response.present), "Present", theme.STATUS_QUO, "dot")
    )
    here = line([response.here[0]], np.array([response.here[1]]), point, theme.MSY)
    traces.append(here | {"mode": "markers", "marker": {"size": 10, "color": theme.MSY}})
    y = axis(f"New limit ({unit})", rangemode="tozero", hoverformat=",.4r")
    return figure(traces, axis(response.axis, hoverformat=".3r"), y, showlegend=True)
