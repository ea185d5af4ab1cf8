"""Values as they go into a table or a document, where some may not exist."""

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
