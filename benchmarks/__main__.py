"""Print the table of docs/performance.md. Name parts to run only those."""

import argparse
import os
import platform

from benchmarks.measuring import in_fresh_process, rows_of

# Each is a module with `rows()`.
PARTS = (
    "projection",
    "reml",
    "length_fit",
    "browser",
    "scaling",
    "examples",
    "search",
    "workshop",
    "tables",
)
_VERDICTS = {True: "met", False: "**missed**", None: ""}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part called {', '.join(sorted(unknown))}")

    print(f"{platform.machine()}, {os.cpu_count()} processors, Python {platform.python_version()}")
    print("\n| Work | Ours | Beside | Reached | Target | |\n" + "| --- " * 6 + "|", flush=True)
    for part in parts:
        for row in in_fresh_process(rows_of, part):
            cells = row.work, row.ours, row.beside, row.reached, row.target, _VERDICTS[row.met]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
