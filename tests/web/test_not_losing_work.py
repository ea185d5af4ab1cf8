import re

from playwright.sync_api import expect

from tests.servers import wait_for
from tests.web.actions import expect_preview, field, go_to, open_scenarios, pick, press

CALLBACKS = "**/_dash-update-component*"


def test_on_a_slow_link_an_edit_never_lands_in_the_scenario_being_left(page, server, spencer):
    open_scenarios(page, server)
    waiting = []
    page.route(CALLBACKS, lambda route: waiting.append(route))
    press(page, "Copy")
    wait_for(lambda: page.wait_for_timeout(20) or waiting)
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


def test_an_edit_made_just_before_leaving_the_page_is_kept(page, server):
    open_scenarios(page, server)
    waiting = []
    page.route(CALLBACKS, lambda route: route.continue_() if waiting else waiting.append(route))
    field(page, "Its name").fill("Last word")
    wait_for(lambda: page.wait_for_timeout(20) or waiting)
    go_to(page, "Assumptions")
    expect(page.locator("h1")).to_contain_text("rests on")
    waiting[0].continue_()
    page.wait_for_function("localStorage.library.includes('Last word')")
    go_to(page, "Scenarios")
    expect(field(page, "Its name")).to_have_value("Last word")


def test_tabs_follow_each_other(page, server, spencer):
    open_scenarios(page, server)
    other = page.context.new_page()
    open_scenarios(other, server)
    field(page, "Vessels").fill("25")
    expect(field(other, "Vessels")).to_have_value("25")
    field(other, "Total nights").fill("1,900")
    for tab in (page, other):
        expect_preview(tab, spencer, vessels=25, effort_nights=1900)

    requests = []
    page.context.on("request", lambda request: requests.append(request))

    def falls_quiet():
        requests.clear()
        page.wait_for_timeout(1000)
        return not requests

    wait_for(falls_quiet)  # no callback sets off another for ever, within a tab or between them

    go_to(other, "Compare")
    expect(other.locator("#compare-table")).to_be_visible()
    field(page, "Vessels").fill("12")
    expect(other.get_by_text("they are for other choices")).to_be_visible()


def test_when_the_server_stops_answering_the_page_says_so_and_then_catches_up(
    browser, server, spencer
):
    page = browser.new_page()  # failed requests are console errors, which `page` would not allow
    open_scenarios(page, server)
    page.route(CALLBACKS, lambda route: route.abort())
    field(page, "Vessels").fill("25")
    expect(page.get_by_text("fishind is not answering")).to_be_visible()
    expect(page.locator(".preview")).not_to_have_css("opacity", "1")
    page.unroute(CALLBACKS)
    field(page, "Total nights").fill("1900")
    expect_preview(page, spencer, vessels=25, effort_nights=1900)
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
