"""Thirty participants each change a lever every ten seconds, while full runs go on.

It starts its own server on loopback, and lasts a minute.
"""

import random
import secrets
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import requests

from benchmarks.measuring import Row
from benchmarks.serving import serving
from benchmarks.visitor import CALLBACKS, Visitor
from fishind_app.web.access.settings import ANALYST, PARTICIPANT

PEOPLE, EVERY_S, LASTS_S = 30, 10, 60
_PASSWORDS = {ANALYST: secrets.token_hex(8), PARTICIPANT: secrets.token_hex(8)}


class _Person(Visitor):
    def __init__(self, url: str, password: str, name: str = "") -> None:
        self.url, self.session, self.errors, self._tab = url, requests.Session(), 0, name or "a"
        self.session.trust_env, self._sent = False, 0
        self.session.post(f"{url}/sign-in", {"password": password, "name": name, "pin": "1234"})
        parts = (self.session.get(f"{url}/_dash-{p}").json() for p in ("layout", "dependencies"))
        layout, callbacks = parts
        super().__init__(layout, callbacks, self.post)

    def post(self, body: dict[str, Any], query: dict[str, str] | None = None) -> dict[str, Any]:
        self._sent += 1
        tab = {"X-Fishind-Tab": f"{self._tab} {self._sent}"}
        answer = self.session.post(self.url + CALLBACKS, json=body, params=query, headers=tab)
        self.errors += not answer.ok or "notice error" in answer.text
        return dict(answer.json()) if answer.status_code == 200 else {}


def _changing_levers(person: _Person, number: int, start: float) -> list[float]:
    """From the keystroke to the new preview, which includes saving the scenario."""
    rng, waits = random.Random(number), []
    for turn in range(LASTS_S // EVERY_S):
        time.sleep(max(0, start + EVERY_S * (turn + rng.random()) - time.perf_counter()))
        before, began = person.props["preview-answer"]["children"], time.perf_counter()
        person.change({"lever": "effort_nights"}, "value", str(1200 + 200 * turn + number))
        waits.append(time.perf_counter() - began)
        person.errors += person.props["preview-answer"]["children"] == before
    return waits


def _running(analyst: _Person, until: float) -> int:
    """All 14 procedures × 10,000 replicates, again and again. Gives how many runs ended."""
    (job,) = (c for c in analyst.callbacks if c["inputs"][0]["id"] == "run-job-request")
    analyst.change("run-replicates", "value", "10,000")
    for seed in range(2, 100):
        analyst.change("run-seed", "value", str(seed))
        analyst.props["run-job-request"]["data"] = analyst.props["run-wanted"]["data"]["request"]
        body = analyst.body(job)
        assert body
        ticket = {k: v for k, v in analyst.post(body).items() if k in ("cacheKey", "job")}
        while "run-job-ending" not in (answer := analyst.post(body, ticket)).get("sideUpdate", {}):
            if time.perf_counter() > until:
                return seed - 2
            time.sleep(0.15)
        analyst.errors += answer["sideUpdate"]["run-job-ending"]["data"] != {"how": "done"}
    raise AssertionError("the runs took no time")


def rows() -> Iterator[Row]:
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder), _PASSWORDS) as url,
        ThreadPoolExecutor(PEOPLE + 1) as pool,
    ):
        analyst = _Person(url, _PASSWORDS[ANALYST])
        analyst.open("/spencer-gulf/compare")
        people = [_Person(url, _PASSWORDS[PARTICIPANT], f"P{n}") for n in range(PEOPLE)]
        for person in people:
            person.open("/spencer-gulf/scenarios")
        start = time.perf_counter() + 2
        runs = pool.submit(_running, analyst, start + LASTS_S)
        waits = np.ravel(list(pool.map(_changing_levers, people, range(PEOPLE), [start] * PEOPLE)))
        median, high = np.quantile(waits, (0.5, 0.95))
        yield Row(
            f"A workshop: {len(waits)} previews for {PEOPLE} people in {LASTS_S} s, not drawn",
            f"median {median:.2f} s; 95th percentile {high:.2f} s; slowest {waits.max():.2f} s",
            reached=f"{runs.result()} full runs meanwhile; "
            f"{sum(p.errors for p in (analyst, *people))} errors",
        )
