"""Running a peer's R script, where R and the peer are installed."""

import json
import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

SCRIPTS = Path(__file__).parent / "r"


def missing(*packages: str) -> str:
    """Why the peer is skipped, or nothing if it can run."""
    wanted = (*packages, "jsonlite")
    absent = [name for name in wanted if not _has(name)]
    names = ", ".join(f"r-cran-{name.lower()}" for name in absent)
    return f"skipped: needs {names}" if absent else ""


def _has(package: str) -> bool:
    check = f"quit(status = !nzchar(system.file(package = '{package}')))"
    return bool(shutil.which("Rscript")) and not subprocess.run(["Rscript", "-e", check]).returncode


def run_r(script: str, folder: Path, *args: str) -> dict[str, Any]:
    """Run `script` on one core in `folder`, which holds its input. It writes `answer.json`."""
    one_core = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    done = subprocess.run(
        ["Rscript", str(SCRIPTS / script), *args],
        cwd=folder,
        env=os.environ | one_core,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise SystemExit(f"{script} failed:\n{done.stderr[-2000:]}")
    return json.loads((folder / "answer.json").read_text())
