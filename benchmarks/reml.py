"""A mixed model of a simulated logbook by REML, beside lme4 and glmmTMB.

Each side goes from a data frame in memory to the estimates and their covariance.
"""

import re
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.cost import Cost, cost_of, median, tenfold
from benchmarks.measuring import Row, agree, in_fresh_process
from benchmarks.peers import missing, run_r
from fishind_app.indicators.catch_rates.fitting import fit_model, group_codes
from fishind_app.indicators.catch_rates.model import Model
from fishind_app.indicators.catch_rates.records import select_records
from fishind_app.indicators.catch_rates.standardise import standardise
from fishind_app.indicators.logbook import Logbook
from fishind_app.indicators.simulation import example_model, simulate_logbook

RECORDS, REPEATS = 85_000, 3
PEERS = ("lme4", "glmmTMB")
# By their names in r/reml.R.
_FACTORS = {
    "year": "Fishing year",
    "month": "Month",
    "area": "Area",
    "sonar": "Sonar",
    "nets": "Nets",
    "vessel": "Vessel",
}
_NUMBERS = {
    "catch": "Catch",
    "hours": "Hours",
    "moon": "Moon",
    "moon_ahead": "Moon a week on",
    "engine": "Engine (hp)",
}

Answer = dict[str, Any]


def _problem(records: int) -> tuple[Logbook, Model]:
    years = {year: 1 + 0.2 * np.sin(year) for year in range(1989, 2006)}
    logbook = simulate_logbook(years, records=records, fleet=165, areas=14).logbook
    crossed = ((logbook.time, "Month"), (logbook.time, "Area"))
    return logbook, example_model(logbook).model_copy(update={"interactions": crossed})


def _fit(logbook: Logbook, model: Model) -> tuple[Cost, Answer]:
    cost, fitted = cost_of(lambda: fit_model(select_records(logbook, model), model, logbook.time))
    fit = fitted.parts[0].fit
    return cost, {
        "coefficients": fit.coefficients,
        "errors": np.sqrt(np.diag(fit.covariance)),
        "variances": [fit.variances["Vessel"], fit.dispersion],
    }


def _whole(logbook: Logbook, model: Model) -> Cost:
    return cost_of(lambda: standardise(logbook, model))[0]


def _peer(name: str, logbook: Logbook, ours: Answer) -> tuple[str, Cost]:
    frame = logbook.frame
    levels = {column: group_codes(frame, [heading]) for column, heading in _FACTORS.items()}
    numbers = {column: frame[heading].to_numpy() for column, heading in _NUMBERS.items()}
    with tempfile.TemporaryDirectory() as folder:
        pd.DataFrame(levels | numbers).to_csv(Path(folder) / "records.csv", index=False)
        theirs = run_r("reml.R", Path(folder), name)

    names = list(theirs["coefficients"])
    order = sorted(range(len(names)), key=lambda i: _place(names[i]))
    coefficients = np.array(list(theirs["coefficients"].values()))[order]
    differences = {
        "coefficients": coefficients - ours["coefficients"],  # of logs, so these are relative too
        "standard errors": np.array(theirs["errors"])[order] / ours["errors"] - 1,
        "variances": np.array(theirs["variances"]) / ours["variances"] - 1,
    }
    for what, difference in differences.items():
        agree(f"Our {what} and those of {name}", np.abs(difference).max())
    cost = Cost(theirs["seconds"], theirs["loaded_gb"], theirs["peak_gb"])
    return f"{name} {theirs['version']}", cost


def _place(coefficient: str) -> list[int]:
    """In an interaction, R runs through the years first, and we through the other factor."""
    if ":" not in coefficient:
        return []
    return ["area" in coefficient, *map(int, re.findall(r"\d+", coefficient))]


def _beside_peers(logbook: Logbook, ours: Cost, answer: Answer) -> Iterator[Row]:
    work = (
        f"REML: {len(logbook.frame):,} records, {len(answer['coefficients'])} coefficients, "
        f"{logbook.frame['Vessel'].nunique()} vessels"
    )
    time = Row(work, f"{ours.seconds:.2f} s", target="30 times")
    peak = Row("Its peak memory, for the whole process", f"{ours.peak_gb:.2f} GB", target="a third")
    rise = Row("Its rise over the loaded libraries and data", f"{ours.rise_gb:.2f} GB")
    if skipped := missing(*PEERS):
        yield from (replace(row, beside=skipped) for row in (time, peak, rise))
        return

    peers = dict(_peer(name, logbook, answer) for name in PEERS)

    def beside(measure: str, form: str) -> tuple[str, float]:
        """Each peer's figure, and ours over the least of them."""
        figures = {name: getattr(cost, measure) for name, cost in peers.items()}
        words = "; ".join(f"{name} {form.format(figure)}" for name, figure in figures.items())
        return words, getattr(ours, measure) / min(figures.values())

    words, share = beside("seconds", "{:.0f} s")
    yield replace(time, beside=words, reached=f"{1 / share:.0f} times as fast", met=share <= 1 / 30)
    words, share = beside("peak_gb", "{:.2f} GB")
    yield replace(peak, beside=words, reached=f"{share:.2f} of the smaller", met=share <= 1 / 3)
    words, share = beside("rise_gb", "{:.2f} GB")
    yield replace(rise, beside=words, reached=f"{share:.2f} of the smaller")


def _median_fit(logbook: Logbook, model: Model) -> tuple[Cost, Answer]:
    runs = [in_fresh_process(_fit, logbook, model) for _ in range(REPEATS)]
    return median([cost for cost, _ in runs]), runs[0][1]


def rows() -> Iterator[Row]:
    logbook, model = _problem(RECORDS)
    usual, answer = _median_fit(logbook, model)
    yield from _beside_peers(logbook, usual, answer)
    whole = median([in_fresh_process(_whole, logbook, model) for _ in range(REPEATS)])
    yield Row(
        "The same with its index, fishing power and checks",
        f"{whole.seconds:.2f} s, {whole.peak_gb:.2f} GB",
    )
    large, _ = _median_fit(*_problem(10 * RECORDS))
    yield from tenfold(f"REML: {10 * RECORDS:,} records", usual, large)
