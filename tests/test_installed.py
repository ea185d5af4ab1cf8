"""Installed outside the checkout, with only its declared dependencies. Needs the package index."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.servers import serving

ROOT = Path(__file__).parents[1]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    run(sys.executable, "-m", "venv", folder)
    return folder / ("Scripts" if os.name == "nt" else "bin")


@pytest.fixture(params=["wheel", "git"])
def fishind(request, scripts, tmp_path):
    if request.param == "wheel":
        run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
        (source,) = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists():
        source = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this copy is not a git repository")
    pins = ROOT / "requirements" / "run.txt"
    run(scripts / "pip", "install", "--no-compile", "--constraint", pins, source, cwd=tmp_path)
    yield scripts / "fishind"
    run(scripts / "pip", "uninstall", "--yes", "fishind")


def test_it_runs_the_examples_and_serves_the_styled_dashboard(fishind, page, tmp_path):
    where = "import fishind_app; print(fishind_app.__file__)"
    assert "site-packages" in run(fishind.with_name("python"), "-c", where, cwd=tmp_path)
    for example, presets in (("spencer-gulf", 14), ("gulf-st-vincent", 10)):
        document = json.loads(run(fishind, "mse", example, "--json", cwd=tmp_path))
        assert len(document["procedures"]) == presets

    with serving([fishind, "serve"], tmp_path, cwd=tmp_path) as server:
        page.goto(f"{server.url}/spencer-gulf/compare")
        expect(page.locator("h1")).to_contain_text("gives the most profit")
        expect(page.locator("#compare-trajectories .js-plotly-plot")).to_have_count(6)
        expect(page.locator("header")).to_have_css("background-color", "rgb(5, 57, 83)")
        page.close()  # before its server stops
