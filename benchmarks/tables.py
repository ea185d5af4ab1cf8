"""Reading and checking a large simulated logbook."""

import time
from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.cost import Cost, cost_of, median, tenfold
from benchmarks.measuring import Row, in_fresh_process
from fishind_app.tables.sheet import read_sheet
from fishind_app.tables.suggest import suggest
from fishind_app.tables.table import read_table
from fishind_app.tables.writing import csv_bytes

RECORDS, REPEATS = 100_000, 3


def simulated_logbook(rows: int) -> bytes:
    random = np.random.default_rng(1)
    days = pd.date_range("1995-01-01", "2024-12-31").strftime("%d/%m/%Y")

    def among(names: list[str]) -> pd.Categorical:
        return pd.Categorical.from_codes(random.integers(len(names), size=rows), names)

    frame = pd.DataFrame(
        {
            "Date": among(list(days)),
            "Vessel": among([f"Simulated vessel {n:03}" for n in range(300)]),
            "Area": among([f"Block {n}" for n in range(40)]),
            "Gear": among(["Twin otter trawl", "Triple otter trawl", "Quad otter trawl"]),
            "Catch (kg)": random.lognormal(5, 1, rows).round(1),
            "Hours": random.uniform(2, 12, rows).round(2),
            "Latitude": random.uniform(-36, -32, rows).round(4),
            "Longitude": random.uniform(135, 139, rows).round(4),
            "Depth": random.integers(10, 60, rows),
            "Other catch (kg)": random.lognormal(2, 1, rows).round(1),
        }
    )
    return csv_bytes(frame)


def _read(content: bytes, records: int) -> tuple[Cost, float]:
    """With the seconds of it that went on checking."""

    def work() -> float:
        sheet = read_sheet(content, "logbook.csv")
        opened = time.process_time()
        assert read_table(sheet, suggest(sheet)).report.records == records
        return time.process_time() - opened

    return cost_of(work)


def rows() -> Iterator[Row]:
    costs = []
    for records in (RECORDS, 10 * RECORDS):
        content = simulated_logbook(records)
        runs = [in_fresh_process(_read, content, records) for _ in range(REPEATS)]
        costs.append(median([cost for cost, _ in runs]))
    work = f"Opening and checking a logbook: {records:,} rows, {len(content) / 1e6:.0f} MB"
    yield from tenfold(work, *costs)
    checking = np.median([seconds for _, seconds in runs])
    yield Row("Its checking alone, as after changing a role", f"{checking:.2f} s")
