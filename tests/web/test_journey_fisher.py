"""A fisher opens the manager's link on a phone, closes March, and reads what that means."""

import os

from fishind_app import api
from fishind_app.mse.outcome import Settings
from fishind_app.mse.world import AS_BELIEVED
from fishind_app.reports.comparison.record import keep
from fishind_app.units import money
from fishind_app.web.access.settings import ANALYST, PARTICIPANT
from fishind_app.workspace.aims import Aims
from fishind_app.workspace.cache import Run
from fishind_app.workspace.comparisons import Comparison, compute, if_ready
from fishind_app.workspace.fisheries import add_fishery
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.links import make_link
from fishind_app.workspace.store import Store
from tests.servers import WITHOUT_JOBS, serve_after, serving
from tests.support import typed_fish
from tests.web.actions import expect_accessible, field, pick, press
from tests.web.tutorial import Reader
from tests.web.waiting import expect

PASSWORDS = {ANALYST: "for the analysts", PARTICIPANT: "for all the room"}
WIDTH, HEIGHT = 390, 664  # what a phone's browser leaves for the page
TRY = "Try your own change to a scenario"


def managers_link(store, spencer):
    """As the manager's journey leaves it."""
    changes = {
        "P1: Status quo": {},
        "30 vessels": {"vessels": 30},
        "Close November": {"open_months": ["Dec", "Mar", "Apr", "May", "Jun"]},
    }
    procedures = [api.make_procedure(spencer, name, **own) for name, own in changes.items()]
    marks = (("status quo", 0), ("own", 1), ("own", 2))
    comparison = Comparison(Run(spencer, procedures, Settings.of(spencer)), marks, (AS_BELIEVED,))
    compute(store.workspace, comparison, lambda done, total: None)
    result = keep(store, "spencer-gulf", comparison, if_ready(store.workspace, comparison))
    return f"/spencer-gulf/compare/{make_link(store, result, Aims())}"


def as_a_phone(page):
    """Its tap, which does not scroll: it lands on whatever is on the screen at that place."""
    page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
    session = page.context.new_cdp_session(page)
    session.send("Emulation.setTouchEmulationEnabled", {"enabled": True})

    def tap(target):
        expect(target).to_be_in_viewport(ratio=1)
        box = target.bounding_box()
        point = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
        session.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [point]})
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    return tap


def close_march(page, tap, reader):
    answer = page.locator("h1")
    expect(answer).to_contain_text("“30 vessels” gives the most profit")
    assert page.locator("header").bounding_box()["height"] < 60
    reader.look()
    tap(field(page, TRY))
    option = page.get_by_role("option", name="P1: Status quo")
    expect(option).to_be_visible()
    reader.look()
    tap(option)
    expect(answer).to_contain_text("As things stand")
    expect(field(page, "Its name")).to_have_value("My change")
    reader.has_done(2)

    march = page.get_by_role("group", name="Months open").locator("label", has_text="Mar")
    place = march.bounding_box()
    assert min(place["width"], place["height"]) >= 40
    tap(march)
    expect(answer).to_contain_text("In this scenario")
    caution = page.locator(".warning", has_text="closing or opening months")
    for part in (answer, page.get_by_text("An average vessel"), caution):
        expect(part).to_be_in_viewport(ratio=1)
    assert march.bounding_box() == place  # so that a second tap undoes the first
    assert page.evaluate("document.documentElement.scrollWidth") <= WIDTH
    reader.seen.clear()
    reader.has_done(3)


def test_a_fisher_closes_march_on_an_open_server(page, server, store, spencer):
    tap, link = as_a_phone(page), managers_link(store, spencer)
    page.goto(server.url + link)
    close_march(page, tap, Reader(page, "A fisher"))
    without = api.make_procedure(spencer, "x", open_months=["Nov", "Dec", "Apr", "May", "Jun"])
    run = api.run_mse(spencer, [without])
    loss = -run.difference(run.outcomes[0], "profit").estimate / 39
    expect(page.get_by_text("An average vessel")).to_contain_text(f"{money(loss, 'A$')} worse off")

    # Wherever the comparison was scrolled to, the levers open in sight.
    page.go_back()
    gain = page.get_by_role("cell", name="−A$91.8k")
    expect(gain).to_be_visible()
    assert (box := gain.bounding_box())["x"] + box["width"] < WIDTH
    page.evaluate("scrollTo(0, 400)")
    pick(page, TRY, "Close November")
    expect(field(page, "Its name")).to_have_value("Close November (mine)")
    expect(field(page, "Its name")).to_be_in_viewport()


def sign_in(page, **typed):
    for name, text in typed.items():
        page.locator(f"#{name}").fill(text)
    press(page, "Sign in")


def test_a_participant_closes_march_and_offers_it_to_the_room(page, spencer, tmp_path):
    store = Store(Workspace(tmp_path / "workspace"))
    add_fishery(store, typed_fish())
    link = managers_link(store, spencer)
    with serving(serve_after(WITHOUT_JOBS), tmp_path, env=os.environ | PASSWORDS) as server:
        page.goto(f"{server.url}/room")
        expect_accessible(page)
        sign_in(page, password=PASSWORDS[ANALYST])
        press(page, "Open it: Invented fish")
        expect(page.get_by_text("Open to participants.")).to_be_visible()
        press(page, "Sign out")

        tap, reader = as_a_phone(page), Reader(page, "A fisher")
        page.goto(server.url + link)
        reader.has_done(1)
        sign_in(page, password=PASSWORDS[PARTICIPANT], name="<b>Ann", pin="2468")
        close_march(page, tap, reader)
        press(page, "Offer it to the room")
        offered = page.get_by_text("as “My change (from <b>Ann)”")
        expect(offered).to_be_in_viewport(ratio=1)
        reader.has_done(4)

        page.evaluate("scrollTo(0, 0)")
        tap(page.get_by_role("button", name="Menu"))
        expect(page.get_by_role("link", name="All fisheries", exact=True)).to_be_visible()
        expect(page.locator("nav a", has_text="Data")).to_have_count(0)
        pick(page, "Fishery", "Invented fish")
        expect(page.locator("nav")).to_be_hidden()
        expect(page.locator("h1")).to_contain_text("As things stand")
        page.close()  # before its server stops
