import os
import sys

from fishind_app.web.access.settings import ANALYST, PARTICIPANT
from fishind_app.workspace.fisheries import add_fishery
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.store import Store
from tests.servers import serving
from tests.support import typed_fish
from tests.web.actions import expect_accessible, field, go_to, press
from tests.web.waiting import expect

PASSWORDS = {ANALYST: "for the analysts", PARTICIPANT: "for all the room"}


def sign_in(page, **typed):
    for name, text in typed.items():
        page.locator(f"#{name}").fill(text)
    press(page, "Sign in")


def test_an_analyst_opens_a_fishery_and_a_participant_offers_a_scenario(page, tmp_path):
    id_ = add_fishery(Store(Workspace(tmp_path / "workspace")), typed_fish())
    command = [sys.executable, "-m", "fishind_app", "serve"]
    with serving(command, tmp_path, env=os.environ | PASSWORDS) as server:
        page.goto(f"{server.url}/room")
        expect_accessible(page)
        sign_in(page, password=PASSWORDS[ANALYST])
        press(page, "Open it: Invented fish")
        expect(page.get_by_text("Open to participants.")).to_be_visible()
        press(page, "Sign out")

        page.goto(f"{server.url}/{id_}/scenarios")
        sign_in(page, password=PASSWORDS[PARTICIPANT], name="<b>Ann", pin="2468")
        expect(page.locator("h1")).to_contain_text("As things stand")
        expect(page.locator("nav a", has_text="Data")).to_have_count(0)
        expect(page.locator("header .all")).to_have_text("All fisheries")
        field(page, "Total nights").fill("1500")
        expect(page.locator("h1")).to_contain_text("In this scenario")
        press(page, "Offer it to the room")
        expect(page.get_by_text("as “My scenario (from <b>Ann)”")).to_be_visible()
        go_to(page, "Compare")
        expect(page.locator(".scores tbody tr")).to_have_count(3)
        page.close()  # before its server stops
