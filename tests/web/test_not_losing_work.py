import re

from fishind_app.workspace.fisheries import add_fishery, open_case
from tests.servers import wait_for
from tests.support import typed_fish
from tests.web.actions import expect_preview, field, go_to, open_scenarios, pick, press, wait_until
from tests.web.waiting import expect

CALLBACKS = "**/_dash-update-component*"


def test_on_a_slow_link_an_edit_never_lands_in_the_scenario_being_left(page, server, spencer):
    open_scenarios(page, server)
    waiting = []
    page.route(CALLBACKS, lambda route: waiting.append(route))
    press(page, "Copy")
    wait_until(page, lambda: waiting)
    expect(page.locator("#levers")).to_have_class(re.compile("held"))
    field(page, "Quota (t)").focus()
    page.keyboard.type("900")
    expect(field(page, "Quota (t)")).to_have_value("")
    for route in waiting:
        route.continue_()
    page.unroute(CALLBACKS)

    expect(field(page, "Its name")).to_have_value("My scenario (copy)")
    field(page, "Quota (t)").fill("900")
    expect_preview(page, spencer, quota_t=900)
    pick(page, "Scenario", "My scenario")
    expect_preview(page, spencer)


def test_a_slow_preview_never_replaces_a_later_one(page, server, spencer):
    open_scenarios(page, server)
    waiting = []

    def hold_the_first(route):
        is_ours = (
            "preview-answer" in route.request.post_data
            and '"quota_t":"9"' in route.request.post_data
        )
        waiting.append(route) if is_ours and not waiting else route.continue_()

    page.route(CALLBACKS, hold_the_first)
    field(page, "Quota (t)").fill("9")
    wait_until(page, lambda: waiting)
    field(page, "Quota (t)").fill("900")
    expect_preview(page, spencer, quota_t=900)
    latest = page.locator("h1").inner_text()
    with page.expect_request_finished(lambda request: request == waiting[0].request):
        waiting[0].continue_()
    page.wait_for_timeout(500)  # for a change that must not come
    assert page.locator("h1").inner_text() == latest


def test_each_change_is_previewed_once_and_need_not_wait_for_its_save(page, server, spencer):
    asked, waiting = [], []
    page.on("request", lambda request: asked.append(request.post_data or ""))
    open_scenarios(page, server)
    page.route(
        CALLBACKS,
        lambda route: (
            waiting.append(route) if "form-update" in route.request.post_data else route.continue_()
        ),
    )
    field(page, "Quota (t)").fill("900")
    expect_preview(page, spencer, quota_t=900)
    for route in waiting:
        route.continue_()
    page.unroute(CALLBACKS)
    field(page, "Quota (t)").fill("800")
    expect_preview(page, spencer, quota_t=800)
    expect(page.locator(".awaiting")).to_have_count(0)
    assert sum("preview-answer" in body for body in asked) == 3


def test_an_edit_made_just_before_leaving_the_page_is_kept(page, server, store):
    open_scenarios(page, server)
    waiting = []
    page.route(CALLBACKS, lambda route: route.continue_() if waiting else waiting.append(route))
    field(page, "Its name").fill("Last word")
    wait_until(page, lambda: waiting)
    go_to(page, "Assumptions")
    expect(page.locator("h1")).to_contain_text("rests on")
    waiting[0].continue_()
    wait_until(page, lambda: store.documents("scenario"))
    go_to(page, "Scenarios")
    expect(field(page, "Its name")).to_have_value("Last word")


def test_two_tabs_on_one_scenario_keep_both_versions(page, server, spencer):
    open_scenarios(page, server)
    other = page.context.new_page()
    open_scenarios(other, server)
    field(page, "Vessels").fill("25")
    expect_preview(page, spencer, vessels=25)
    field(other, "Total nights").fill("1,900")
    expect(other.get_by_text("“My scenario” was changed in another tab")).to_be_visible()
    expect(field(other, "Its name")).to_have_value("My scenario (this tab)")
    expect_preview(other, spencer, effort_nights=1900)
    pick(other, "Scenario", "My scenario")
    expect_preview(other, spencer, vessels=25)

    requests = []
    page.context.on("request", lambda request: requests.append(request))

    def falls_quiet():
        requests.clear()
        page.wait_for_timeout(1000)
        return not requests

    wait_for(falls_quiet)  # no callback sets off another for ever, within a tab or between them

    go_to(other, "Compare")
    expect(other.locator(".scores")).to_be_visible()
    field(page, "Vessels").fill("12")
    expect(other.get_by_text("they are for other choices")).to_be_visible()


def test_two_tabs_on_one_fishery_get_a_conflict_and_choose(page, server, store):
    id_ = add_fishery(store, typed_fish())
    tabs = page, page.context.new_page(), page.context.new_page()
    for tab, path in zip(tabs, ("fishery", "fishery", "reference-points"), strict=True):
        tab.goto(f"{server.url}/{id_}/{path}")
        expect(tab.locator("h1")).to_contain_text(re.compile("is ready|can yield"))
    first, second, results = tabs
    field(first, "Steepness").fill("0.6")
    expect(results.get_by_text("has been changed since the page was drawn")).to_be_visible()
    field(second, "M (a year)").fill("0.4")
    expect(second.locator("#conflict")).to_contain_text("Steepness is now “0.6”")
    assert open_case(store, id_).draft.fields["m_per_year"] == "0.36"
    second.once("dialog", lambda dialog: dialog.dismiss())
    go_to(second, "Fleet")  # it asks first, and the answer is to stay
    press(second, "Keep my changes")
    expect(field(second, "Steepness")).to_have_value("0.6")
    assert open_case(store, id_).draft == typed_fish(steepness="0.6", m_per_year="0.4")

    field(first, "M (a year)").fill("0.5")
    press(first, "Discard mine and show the other")
    expect(field(first, "M (a year)")).to_have_value("0.4")
    go_to(first, "Fleet")
    field(first, "Vessels").fill("9")
    wait_until(page, lambda: open_case(store, id_).draft.fields["vessels"] == "9")
    field(second, "Steepness").fill("0.65")  # another section is no conflict
    expected = typed_fish(steepness="0.65", m_per_year="0.4", vessels="9")
    wait_until(page, lambda: open_case(store, id_).draft == expected)


def test_a_double_click_deletes_one_fishery(page, server, store):
    for name in "ABC":
        add_fishery(store, typed_fish(name=name))
    page.goto(f"{server.url}/fisheries")
    press(page, "Delete B")
    expect(page.get_by_text("The fishery “B” was deleted")).to_be_visible()
    page.mouse.down(click_count=2)
    page.mouse.up(click_count=2)
    press(page, "Restore B")
    expect(page.locator("h1")).to_contain_text("3 fisheries")


def test_a_save_that_fails_is_reported_and_what_was_typed_is_saved_later(page, server, store):
    id_ = add_fishery(store, typed_fish())
    page.goto(f"{server.url}/{id_}/fishery")
    expect(page.locator("h1")).to_contain_text("is ready")
    blocker = store.path.with_name("workspace.sqlite-journal")
    blocker.symlink_to(blocker.parent / "nowhere" / "journal")
    field(page, "Steepness").fill("0.6")
    expect(page.get_by_text("Nothing was saved or changed")).to_be_visible()
    blocker.unlink()
    field(page, "M (a year)").fill("0.4")
    expect(page.get_by_text("Nothing was saved or changed")).to_be_hidden()
    assert open_case(store, id_).draft == typed_fish(steepness="0.6", m_per_year="0.4")


def test_when_the_server_stops_answering_the_page_says_so_and_then_catches_up(
    browser, server, spencer
):
    page = browser.new_page()  # failed requests are console errors, which `page` would not allow
    page.set_default_timeout(60_000)
    open_scenarios(page, server)
    page.route(CALLBACKS, lambda route: route.abort())
    field(page, "Vessels").fill("25")
    expect(page.get_by_text("fishind is not answering")).to_be_visible()
    expect(page.locator("#preview-numbers")).not_to_have_css("opacity", "1")
    page.unroute(CALLBACKS)
    expect_preview(page, spencer, vessels=25)
    expect(page.get_by_text("fishind is not answering")).to_be_hidden()
    page.close()


def test_a_decimal_comma_is_questioned_and_the_arrows_step(page, server, spencer):
    open_scenarios(page, server)
    nights = field(page, "Total nights")
    nights.fill("19,5")
    expect(nights).to_have_accessible_description(re.compile("plain number"))
    nights.fill("1,990")
    nights.press("ArrowUp")
    expect(nights).to_have_value("2,000")
    page.locator(".stepper .down").first.click()
    expect_preview(page, spencer, vessels=38)
