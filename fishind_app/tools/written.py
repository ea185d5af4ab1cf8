"""Values as they go into a table or a document, where some may not exist."""

import math
from typing import Any

import pandas as pd

from fishind_app.units import number


def cell(value: Any, form: str = "") -> str:
    if pd.isna(value):
        return "–"
    return (
        format(value, "z" * form.endswith("f") + form).replace("-", "−") if form else number(value)
    )


def entries(frame: pd.DataFrame) -> list[dict[Any, Any]]:
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def in_figures(value: float) -> str:
    """A parameter may be far smaller than `number` shows, or may have no value."""
    if not math.isfinite(value):
        return "–"
    is_plain = value == 0 or 1e-4 <= abs(value) < 1e13
    return number(value) if is_plain else f"{value:.2e}".replace("-", "−")


def limits(lower: float, upper: float) -> str:
    if math.isnan(lower) or math.isnan(upper) or math.isinf(lower):
        return "–"
    return (
        f"{in_figures(lower)} to {in_figures(upper)}"
        if upper < math.inf
        else f"{in_figures(lower)} or more"
    )


def as_interval(estimate: float, lower: float, upper: float) -> dict[str, float]:
    return {"estimate": estimate, "lower": lower, "upper": upper}
