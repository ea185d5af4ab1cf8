"""A folder with one file is all that a new example needs."""

import shutil

import pytest
import tomlkit

from fishind_app import api
from fishind_app.fishery import files
from fishind_app.paths import bundled
from fishind_app.workspace import growth_samples
from fishind_app.workspace.fisheries import examples
from fishind_app.workspace.logbooks import example_logbook
from fishind_app.workspace.quota import QuotaCase
from fishind_app.workspace.quota_example import illustration
from tests.support import HARVESTS_T, typed_fish

NEW = "a-new-fish"  # before every other by name


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    """The examples as they were, once there is a new one with no survey, prices or procedures."""
    before = api.example_ids()
    folder = shutil.copytree(bundled("data") / "fisheries", tmp_path / "data" / "fisheries") / NEW
    folder.mkdir()
    content = typed_fish().check().fishery.model_dump(exclude_unset=True, mode="json")
    (folder / "fishery.toml").write_text(tomlkit.dumps(_without_blanks(content)), encoding="utf-8")
    monkeypatch.setattr(files, "bundled", lambda name: tmp_path / name)
    examples.cache_clear()
    yield before
    examples.cache_clear()


def _without_blanks(content):
    if not isinstance(content, dict):
        return content
    return {key: _without_blanks(value) for key, value in content.items() if value is not None}


def test_a_folder_alone_gives_an_example_with_all_that_the_others_have(shipped, document, store):
    listed = [one["id"] for one in document("fisheries")["fisheries"]]
    assert listed[0] == shipped[0]  # on which the dashboard still opens
    assert sorted(listed) == sorted([NEW, *shipped])

    overview = document("overview", NEW)
    assert overview["status"]["biomass_ratio"]["estimate"] == pytest.approx(0.42, abs=0.005)
    harvest, *indices = overview["indicators"]
    assert {row["year"]: row["value"] for row in harvest["values"]} == HARVESTS_T
    assert {index["origin"] for index in indices} == {"simulated"}

    run = document("compare", NEW, "--replicates", 4, "--years", 3)
    assert [one["name"] for one in run["procedures"]] == ["Status quo"]
    assert run["procedures"][0]["measures"]["effort"]["estimate"] == pytest.approx(1900)

    case = examples()[NEW]
    assert QuotaCase(store, case, illustration(QuotaCase(store, case, {}))).decision().limit > 0
    assert len(example_logbook(NEW).logbook.frame) > 1000
    tags, _, _ = growth_samples.samples_of(store, case, "tags")["simulated"].read()
    assert len(tags) == 800
