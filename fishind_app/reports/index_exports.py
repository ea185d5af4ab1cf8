"""A standardised index as JSON, CSV and Stock Synthesis rows. Keys and columns are public."""

import json
from typing import Any

import pandas as pd

from fishind_app.indicators.catch_rates.standardise import Standardisation
from fishind_app.indicators.regression.design import term_name
from fishind_app.reports.catch_rates import model_in_words
from fishind_app.tables.writing import csv_bytes


def _records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """With null for a value that there is not."""
    return list(json.loads(frame.to_json(orient="records", double_precision=15)))


def _labelled(result: Standardisation, frame: pd.DataFrame) -> pd.DataFrame:
    labels = dict(zip(result.indices.by_time["time"], result.labels, strict=True))
    return frame.assign(label=frame["time"].map(labels))[["time", "label", *frame.columns[1:]]]


def finest_cells(result: Standardisation) -> pd.DataFrame | None:
    found = result.indices
    return (
        found.by_cell if found.by_cell is not None else next(iter(found.by_factor.values()), None)
    )


def standardisation_json(result: Standardisation) -> dict[str, Any]:
    main, cells = result.parts[-1], finest_cells(result)

    def components(variances: dict[str, float], residual: float | None) -> dict[str, float]:
        named = {name.replace(" × ", ":"): value for name, value in variances.items()}
        return named | ({} if residual is None else {"residual": residual})

    return {
        "family": result.model.family,
        "converged": result.converged,
        "unit": result.unit,
        "index": _records(_labelled(result, result.indices.by_time)),
        "cells": [] if cells is None else _records(_labelled(result, cells)),
        "fishing_power": [] if result.power is None else _records(_labelled(result, result.power)),
        "variance_components": components(main.variances, main.dispersion),
        "rows_used": result.rows_used,
        "rows_dropped": sum(result.dropped.values()),
        "dropped": result.dropped,
        "parts": [
            {
                "kind": part.kind,
                "records": part.records,
                "coefficients": _records(part.coefficients),
                "variance_components": components(part.variances, part.dispersion),
                "tweedie_power": part.power,
                "deviance_explained": part.explained,
                "log_likelihood": part.log_likelihood,
                "tests": [
                    {
                        "term": term_name(t.term),
                        "df": t.df,
                        "f" if t.is_f else "chi_squared": t.statistic,
                        "p": t.p,
                        "gvif": t.gvif,
                    }
                    for t in result.tests
                    if t.part == part.name
                ],
            }
            for part in result.parts
        ],
        "influence": {influence.term: influence.overall for influence in result.influences},
        "box_cox_lambda": round(result.box_cox.best, 2),
        "warnings": list(result.warnings),
    }


def table_csv(result: Standardisation, frame: pd.DataFrame) -> bytes:
    """The index, its cells or fishing power, under the names that the table reader looks for."""
    table = _labelled(result, frame).drop(columns="time")
    is_index = "rate" in table
    table = table.rename(columns={"label": "year", "estimate": "index" if is_index else "power"})
    origin = "estimated from simulated records" if result.origin == "simulated" else "estimated"
    model = model_in_words(result) if result.converged else "Did not settle: do not rely on it"
    return csv_bytes(
        table.assign(**({"rate_unit": result.unit} if is_index else {}), origin=origin, model=model)
    )


def stock_synthesis_rows(
    result: Standardisation, fleet: int = 1, named_by_end: bool = False
) -> str:
    """For the index section of a data file. Its errors are lognormal, so a zero cannot be given."""
    lines = [f"# Standardised from {result.origin} records by fishind. The SE is on the log scale."]
    lines.append("#_year month fleet obs se_log")
    for label, row in zip(result.labels, result.indices.by_time.itertuples(), strict=True):
        year = row.time + (named_by_end and "/" in label)
        values = f"{year} {result.mid_month} {fleet} {row.estimate:.6g} {row.log_se:.6g}"
        if row.filled > 1e-9:
            values += f" # {row.filled:.0%} filled in from other years"
        lines.append(values if row.estimate > 0 else f"# {year}: nothing was caught")
    lines += [f"# {' '.join(text.split())}" for text in (model_in_words(result), *result.warnings)]
    return "\n".join(lines) + "\n"
