"""Installed outside the checkout. Needs the package index."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.servers import serving
from tests.web.waiting import expect

ROOT = Path(__file__).parents[1]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_last_commit_installs_from_git(page, tmp_path, monkeypatch):
    """It borrows the tests' dependencies: test_image.py shows that those declared suffice."""
    if not (ROOT / ".git").exists():
        pytest.skip("this copy is not a git repository")
    target = tmp_path / "site-packages"
    options = ("--no-compile", "--no-deps", "--target", target)
    run(sys.executable, "-m", "pip", "install", *options, f"git+{ROOT.as_uri()}", cwd=tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(target))
    check_the_main_job(sys.executable, target / "bin" / "fishind", page, tmp_path)


def check_the_main_job(python, fishind, page, tmp_path):
    """It runs the examples and serves the styled dashboard."""
    where = run(python, "-c", "import fishind_app; print(fishind_app.__file__)", cwd=tmp_path)
    assert "site-packages" in where and Path(where.strip()).is_relative_to(tmp_path)
    for example, presets in (("spencer-gulf", 14), ("gulf-st-vincent", 10)):
        document = json.loads(
            run(fishind, "mse", example, "--replicates=20", "--json", cwd=tmp_path)
        )
        assert len(document["procedures"]) == presets

    with serving([fishind, "serve"], tmp_path, cwd=tmp_path) as server:
        page.goto(f"{server.url}/spencer-gulf/compare?view=years")
        expect(page.locator("h1")).to_contain_text("gives the most profit")
        expect(page.locator("#compare-view .js-plotly-plot")).to_have_count(8)
        expect(page.locator("header")).to_have_css("background-color", "rgb(5, 57, 83)")
        page.close()  # before its server stops
