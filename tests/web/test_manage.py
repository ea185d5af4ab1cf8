import json
from dataclasses import replace

import pytest
from plotly.io.json import to_json_plotly

from fishind_app.mse.managing import playing
from fishind_app.mse.managing.game import Game
from fishind_app.mse.managing.revealing import reveal
from fishind_app.web.manage.callbacks import after, shown
from fishind_app.workspace.fisheries import Case, open_case
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.store import Store
from tests.support import ECONOMICS, typed_fish
from tests.web.actions import field, press
from tests.web.waiting import expect


@pytest.fixture
def store():
    return Store(Workspace.at())


def sent(store, case, search):
    return json.loads(to_json_plotly(shown(store, case, search)))


def numbers_in(content):
    if isinstance(content, dict | list):
        parts = content.values() if isinstance(content, dict) else content
        return {found for part in parts for found in numbers_in(part)}
    return {content} if isinstance(content, float) else set()


def plays_through(store, case, sets):
    search = f"?game=2&sets={sets}"
    for control in ("more", "less"):
        search = after(case, search, control, "", "", "").search
    assert "year 3 of 10" in sent(store, case, search)["progress"]["children"]
    search = after(case, search, "reveal", "", "", "").search
    assert sent(store, case, search)["answer"]["children"].startswith("In game 2, ")


def test_every_example_can_be_played_and_revealed(store, example):
    plays_through(store, open_case(store, example), "quota")


@pytest.mark.parametrize("changes", [ECONOMICS, {"harvests": "2020 300", "depletion_pct": "80"}])
def test_so_can_ones_own_fishery(store, changes):
    plays_through(store, Case("own", typed_fish(**changes)), "effort")


def test_nothing_true_is_sent_before_the_reveal(store, spencer, monkeypatch):
    case, search = open_case(store, "spencer-gulf"), "?game=5&decisions=2600,900,3100"
    true = reveal(playing.play(spencer, Game(5, "effort", (2600, 900, 3100))), None)
    drawn = {float(f"{100 * ratio:.5g}") for ratio in true.true_biomass_ratio[-18:]}
    before = sent(store, case, search)
    assert drawn <= numbers_in(sent(store, case, f"{search}&revealed=1"))
    assert not drawn & numbers_in(before)

    # Nor in any other form: the page is the same when the truth is taken away.
    project, future_of = playing.project, playing.future_of
    public = ("harvest_t", "effort", "profit")

    def without_the_past(*given):
        future = future_of(*given)
        return replace(future, past=replace(future.past, series={}))

    monkeypatch.setattr(playing, "future_of", without_the_past)
    monkeypatch.setattr(
        playing, "project", lambda *given: {k: v for k, v in project(*given).items() if k in public}
    )
    assert sent(store, case, search) == before


def test_a_spoilt_address_says_so(store):
    case = open_case(store, "spencer-gulf")
    page = sent(store, case, "?game=3&decisions=2000,lots&revealed=1")
    assert "nights for 2015 must be a plain number" in str(page["notes"])
    assert page["progress"]["children"] == "Game 1, year 1 of 10"
    assert "is not here" in str(sent(store, case, "?decisions=1&revealed=1&rule=gone")["notes"])


def test_the_last_year_ends_the_game(store):
    case, search = open_case(store, "spencer-gulf"), "?decisions=" + ",".join(["1500"] * 10)
    assert sent(store, case, search)["deciding"]["hidden"]
    assert len(after(case, search, "same", "", "", "").game.decisions) == 10


def test_a_game_lives_in_the_address(page, server):
    page.goto(f"{server.url}/spencer-gulf/manage?game=7")
    field(page, "Total nights for 2014").fill("1,5")
    page.keyboard.press("Enter")
    expect(page.get_by_text("must be a plain number")).to_be_visible()
    field(page, "Total nights for 2014").fill("5,000")
    page.keyboard.press("Enter")
    expect(page.get_by_text("It can fish at most 3,900")).to_be_visible()
    expect(field(page, "Total nights for 2015")).to_be_focused()
    page.get_by_role("button", name="−10%").click()
    expect(field(page, "Total nights for 2016")).to_have_value("4,500")
    assert page.url.endswith("?game=7&sets=effort&decisions=5000,4500")
    page.go_back()
    expect(field(page, "Total nights for 2015")).to_have_value("5,000")
    press(page, "End and reveal")
    expect(page.locator("h1")).to_contain_text("In game 7, you caught the most")
    page.reload()
    expect(page.get_by_text("this one is assumed")).to_be_visible()
