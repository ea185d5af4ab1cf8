"""How long people wait, in Chromium, with a server of its own on loopback.

`stopwatch.js` times each wait inside the page, from the click or keystroke to the last frame that
changed. A page counts as drawn once no request or job is left, and every figure is there.
"""

import os
import shutil
import statistics
import tempfile
import time
import timeit
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from playwright.sync_api import Page, sync_playwright

from benchmarks.measuring import Row
from benchmarks.serving import serving
from fishind_app.assessment.precompiling import load_kernels
from fishind_app.workspace.comparisons import Comparison, compute
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.results import SavedResult
from fishind_app.workspace.store import Store

FISHERY, CHANGES, REPEATS = "spencer-gulf", 20, 3
_SETTLING_S = 8  # for what the server prepares after it has started
_FLAGS = (
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    # Each window would load its address bar's menus as web pages.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup",
)


def rows() -> Iterator[Row]:
    names = (os.environ.get("FISHIND_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    if not (chromium := next(filter(None, map(shutil.which, names)), None)):
        yield Row("Waits in a browser", "skipped, since Chromium is not on the path")
        return
    with tempfile.TemporaryDirectory() as folder, _tab(chromium, Path(folder, "browser")) as page:
        workspace, settings = Path(folder, "workspace"), {"NUMBA_CACHE_DIR": f"{folder}/kernels"}
        began = time.time()
        with serving(workspace, settings) as url:
            first_s = _answered(page, url) - began
            yield _row("Start to the Overview’s answer, on the first run", first_s, 30)
            time.sleep(_SETTLING_S)
            yield from _pages(page)
            yield _levers(page)
            yield _job(page, Store(Workspace(workspace)))

        starts = []
        for _ in range(REPEATS):
            page.goto("about:blank")
            began = time.time()
            with serving(workspace, settings, urlsplit(url).port or 0):
                starts.append(_answered(page, url) - began)
        yield _row("Start to the Overview’s answer, warm", statistics.median(starts), 3)


@contextmanager
def _tab(chromium: str, profile: Path) -> Iterator[Page]:
    """With a profile on disk, which caches scripts as a person's browser does."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch_persistent_context(
            profile, executable_path=chromium, args=_FLAGS, viewport={"width": 1366, "height": 768}
        )
        browser.add_init_script(path=Path(__file__).with_name("stopwatch.js"))
        yield browser.pages[0]
        browser.close()


def _row(work: str, wait_s: float, target_s: float, more: str = "") -> Row:
    return Row(work, f"{wait_s:.2f} s{more}", target=f"{target_s:g} s", met=wait_s <= target_s)


def _times(page: Page) -> Any:
    times = page.evaluate("whenDrawn()")
    if faults := page.locator(".notice.error:visible").all_inner_texts():
        raise SystemExit(f"{page.url} shows a fault: {faults[0]}")
    return times


def _waited_s(page: Page) -> float:
    times = _times(page)
    if times["painted"] < times["acted"]:
        raise SystemExit(f"Nothing changed on {page.url}.")
    return float(times["painted"] - times["acted"])


def _answered(page: Page, url: str) -> float:
    page.goto(url)
    if not (answered := _times(page)["answered"]):
        raise SystemExit("The Overview gave no answer.")
    return float(answered)


def _opening_s(page: Page, title: str) -> float:
    page.locator("#nav").get_by_text(title, exact=True).click()
    return _waited_s(page)


def _slowest(work: str, waits_s: dict[str, float]) -> Row:
    slowest, *others = sorted(waits_s, key=waits_s.__getitem__, reverse=True)
    over = [f"{title} ({waits_s[title]:.2f} s)" for title in others if waits_s[title] > 1]
    more = f" ({slowest}); median {statistics.median(waits_s.values()):.2f} s"
    return _row(work, waits_s[slowest], 1, more + f"; also over: {', '.join(over)}" * bool(over))


def _pages(page: Page) -> Iterator[Row]:
    overview, *titles = page.locator("#nav a").all_inner_texts()
    first = {title: _opening_s(page, title) for title in titles}
    yield _slowest("Slowest page on a first visit, with any fit or run that it starts", first)
    rounds = [{t: _opening_s(page, t) for t in (overview, *titles)} for _ in range(REPEATS)]
    later = {title: statistics.median(one[title] for one in rounds) for title in rounds[0]}
    yield _slowest("Slowest page on later visits", later)

    loads = []
    for _ in range(REPEATS):
        page.goto(page.url.rpartition("/")[0] + "/overview")
        loads.append(_waited_s(page))
    yield _row("Loading the Overview, scripts and all", statistics.median(loads), 1)


def _levers(page: Page) -> Row:
    """Each value is new, so no cache answers. The first makes a scenario of one's own."""
    _opening_s(page, "Scenarios")
    nights, answer = page.locator("input[id*=effort_nights]"), page.locator("#preview-answer")
    waits = []
    for change in range(CHANGES):
        before = answer.inner_text()
        nights.fill(str(1000 + 400 * (change % 3) + change))
        waits.append(_waited_s(page))
        if answer.inner_text() == before:
            raise SystemExit("The preview did not follow its lever.")
    slowest = f"; slowest of {CHANGES}, {max(waits):.2f} s"
    return _row("Lever change to redrawn preview", statistics.median(waits), 0.25, slowest)


def _job(page: Page, store: Store) -> Row:
    """Each run has a new seed. Beside it is the same computation, called in this process."""
    load_kernels()
    _opening_s(page, "Compare")
    page.locator("summary", has_text="What is compared").click()
    fishery, waits, computing = open_case(store, FISHERY).fishery, [], []
    for seed in range(2, 2 + REPEATS):
        page.locator("#run-seed").fill(str(seed))
        _times(page)
        page.locator("#run-start").click()
        waits.append(_waited_s(page))
        saved = SavedResult.model_validate_json(store.documents("result", FISHERY)[-1].content)
        assert saved.settings.seed == seed
        comparison = Comparison.read(saved.model_dump(), fishery)
        computing.append(
            timeit.timeit(partial(compute, store.workspace, comparison, afresh=True), number=1)
        )
    wait_s, computing_s = statistics.median(waits), statistics.median(computing)
    return Row(
        f"Compare: Run to drawn results, {len(saved.procedures)} scenarios",
        f"{wait_s:.2f} s",
        f"{computing_s:.2f} s to compute",
        f"{wait_s - computing_s:.2f} s more",
    )
