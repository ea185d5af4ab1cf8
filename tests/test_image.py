"""The Dockerfile's own commands, run in a clean environment. Needs the package index.

There is no Docker engine here, so this cannot check the base image, the user or the volume.
"""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from string import Template
from urllib.request import urlopen

import pytest

from tests.servers import free_port, serving
from tests.web.waiting import expect

ROOT = Path(__file__).parents[1]
# What pip needs to reach its index from here.
PASSED_ON = re.compile(r"HOME|PIP_.*|XDG_.*|SSL_.*|REQUESTS_CA_BUNDLE|.*_PROXY", re.IGNORECASE)


def instructions():
    text = (ROOT / "Dockerfile").read_text().replace("\\\n", " ")
    return [line.split(None, 1) for line in text.splitlines() if line[:1].isalpha()]


def only(wanted):
    (found,) = [rest for word, rest in instructions() if word == wanted]
    return found


def shell(command, **options):
    done = subprocess.run(command, shell=True, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def built(root):
    """As `docker build` would, with `root` for /. Gives the environment and the last folder."""
    (root / "bin").mkdir()
    (root / "bin" / "python").symlink_to(Path(sys.executable).resolve())
    env = {name: value for name, value in os.environ.items() if PASSED_ON.fullmatch(name)}
    env |= {"PATH": f"{root / 'bin'}:{os.defpath}", "OPENBLAS_NUM_THREADS": "1"}
    # To save time. pip takes that 0 for "don't", and with no optimising numba would not cache.
    env |= {"PIP_NO_COMPILE": "0", "NUMBA_OPT": "1"}
    sent = re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    for word, rest in instructions():
        if word == "ENV":
            name, value = rest.split("=", 1)
            env[name] = f"{root}{value}" if value[0] == "/" else Template(value).substitute(env)
        elif word == "WORKDIR":
            (folder := root / rest.lstrip("/")).mkdir(parents=True)
        elif word == "COPY":
            *sources, target = rest.split()
            for source in sources:
                assert source in sent
                if (ROOT / source).is_dir():
                    ignore = shutil.ignore_patterns("__pycache__")
                    shutil.copytree(ROOT / source, folder / target, ignore=ignore)
                else:
                    shutil.copy(ROOT / source, folder / target)
        elif word == "RUN" and not rest.startswith("useradd"):
            shell(rest, env=env, cwd=folder)
    return {"env": env, "cwd": folder}


@pytest.mark.skipif(not os.environ.get("CI"), reason="it installs every dependency again; set CI=1")
@pytest.mark.skipif(os.name != "posix", reason="the Dockerfile's commands are for sh")
def test_the_image_would_run_the_examples_and_serve_the_styled_dashboard(page, tmp_path):
    inside = built(tmp_path)
    inside["env"] |= {"HOST": "127.0.0.1", "PORT": str(port := free_port())}
    kernels = set(Path(inside["env"]["NUMBA_CACHE_DIR"]).rglob("*.nbc"))
    assert len(kernels) == 2
    where = "import celery, redis, fishind_app; print(fishind_app.__file__)"
    assert "site-packages" in shell(f'python -c "{where}"', **inside)
    document = json.loads(shell("fishind mse gulf-st-vincent --replicates 20 --json", **inside))
    assert len(document["procedures"]) == 10

    check = only("HEALTHCHECK").partition(" CMD ")[2]
    assert subprocess.run(check, shell=True, capture_output=True, **inside).returncode == 1
    # `serving` adds options, which sh takes for its own arguments and does not pass on.
    with serving(["sh", "-c", only("CMD"), "sh"], tmp_path, **inside) as server:
        assert server.url.endswith(f":{port}")
        shell(check, **inside)
        assert urlopen(f"{server.url}/healthz").read() == b"ok"  # any other path gives a page
        page.goto(f"{server.url}/spencer-gulf/compare")
        expect(page.get_by_text("gives the most profit").first).to_be_visible()
        expect(page.locator("header")).to_have_css("background-color", "rgb(5, 57, 83)")
        page.close()  # before its server stops
        server.process.send_signal(signal.Signals[only("STOPSIGNAL")])
        server.process.wait(30)
    assert set(Path(inside["env"]["NUMBA_CACHE_DIR"]).rglob("*.nbc")) == kernels
    assert (Path(inside["env"]["FISHIND_WORKSPACE"]) / "workspace.sqlite").is_file()


def test_the_image_is_not_run_as_root():
    assert only("USER") not in ("root", "0")
    assert [rest for word, rest in instructions() if word == "RUN" and f" {only('USER')} " in rest]
