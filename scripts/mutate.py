"""Break each core equation in turn, in a copy of the project, and check that a test fails.

`scripts/equations/*.toml` list them. Arguments choose those whose list, file or name has that text.
"""

import multiprocessing
import os
import re
import shutil
import sys
import tempfile
import tomllib
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
_LIBRARIES = ("numba", "pandas", "pydantic", "scipy.optimize", "scipy.sparse", "scipy.stats")


@dataclass(frozen=True)
class Mutation:
    topic: str
    name: str
    file: str  # in fishind_app
    right: str
    wrong: str
    tests: list[str]  # in tests

    def applied_to(self, source: str) -> str:
        if source.count(self.right) != 1:
            raise ValueError(f"{self.name}: {self.right!r} is not in {self.file} exactly once")
        return source.replace(self.right, self.wrong)


def mutations() -> list[Mutation]:
    return [
        Mutation(path.stem, name, **entry)
        for path in sorted((ROOT / "scripts" / "equations").glob("*.toml"))
        for name, entry in tomllib.loads(path.read_text(encoding="utf-8")).items()
    ]


def _run_tests(copy: Path, tests: list[str]) -> None:
    os.chdir(copy)
    sys.path.insert(0, str(copy))
    os.environ["PYTHONPATH"] = str(copy)
    os.dup2(os.open(copy / "log", os.O_WRONLY | os.O_CREAT | os.O_TRUNC), 1)
    sys.exit(pytest.main(["-xq", "--tb=no", "-rfE", *(f"tests/{test}" for test in tests)]))


def _failure(copy: Path, mutation: Mutation) -> str | None:
    """The test that fails. An error in collecting or setting up does not count."""
    path = copy / "fishind_app" / mutation.file
    source = path.read_text(encoding="utf-8")
    # Bytecode is matched by size and the second of writing, which a mutation may not change.
    shutil.rmtree(path.parent / "__pycache__", ignore_errors=True)
    path.write_text(mutation.applied_to(source), encoding="utf-8")
    child = multiprocessing.get_context("fork").Process(
        target=_run_tests, args=(copy, mutation.tests)
    )
    child.start()
    child.join()
    path.write_text(source, encoding="utf-8")
    shutil.rmtree(path.parent / "__pycache__", ignore_errors=True)
    found = re.search(r"^FAILED (.*)", (copy / "log").read_text(), re.MULTILINE)
    return found[1] if found else None


def main() -> None:
    words = sys.argv[1:] or [""]
    chosen = [m for m in mutations() if any(w in f"{m.topic} {m.file} {m.name}" for w in words)]
    for library in _LIBRARIES:  # once, for every child
        import_module(library)
    os.environ["COLUMNS"] = "200"
    survivors = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "project"
        os.environ["NUMBA_CACHE_DIR"] = folder  # each broken engine is compiled anew
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*"))
        (copy.parent / "shared").symlink_to(ROOT.parent / "shared")
        for mutation in chosen:
            failure = _failure(copy, mutation)
            survivors += failure is None
            verdict = failure or "NO TEST FAILED: " + (copy / "log").read_text()[-300:].strip()
            print(f"{mutation.name}: {verdict}", flush=True)
    print(f"{len(chosen) - survivors} of {len(chosen)} broken equations made a test fail.")
    sys.exit(survivors > 0)


if __name__ == "__main__":
    main()
