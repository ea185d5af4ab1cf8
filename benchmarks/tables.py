"""Seconds to read a large simulated logbook, and the memory that it takes."""

import resource
import time

import numpy as np
import pandas as pd

from fishind_app.tables.sheet import read_sheet
from fishind_app.tables.suggest import suggest
from fishind_app.tables.table import read_table
from fishind_app.tables.writing import csv_bytes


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


def main() -> None:
    print("| Rows | MB | Seconds to open | Seconds to check | Peak memory (GB) |")
    print("| --- | --- | --- | --- | --- |")
    for rows in (1_000_000, 2_000_000):
        content = simulated_logbook(rows)
        start = time.perf_counter()
        sheet = read_sheet(content, "logbook.csv")
        opened = time.perf_counter()
        table = read_table(sheet, suggest(sheet))
        checked = time.perf_counter()
        assert table.report.records == rows
        peak_gb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
        print(
            f"| {rows:,} | {len(content) / 1e6:.0f} | {opened - start:.1f} | "
            f"{checked - opened:.1f} | {peak_gb:.1f} |"
        )


if __name__ == "__main__":
    main()
