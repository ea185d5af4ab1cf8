from tests.web.actions import field, go_to, pick, press
from tests.web.waiting import expect


def test_the_front_page_gives_the_status_and_keeps_a_target(page, server):
    page.goto(server.url)
    expect(page.locator("h1")).to_contain_text("its assumed target of 48%")
    assert page.locator("header").bounding_box()["height"] < 60  # one line
    pick(page, "Fishery", "Brown tiger prawn")
    expect(page.locator("h1")).to_contain_text("nothing says how sure")
    expect(page.locator("h1")).to_contain_text("Fishing was")

    field(page, "Target").fill("0.6")
    press(page, "Set")
    expect(page.get_by_text("Must be a percentage of unfished")).to_be_visible()
    press(page, "Queensland: 60% and 20%")
    expect(page.locator("h1")).to_contain_text("its target of 60%")
    page.reload()
    expect(field(page, "Target")).to_have_value("60%")
    go_to(page, "Try a scenario")
    expect(page.locator("h1")).to_contain_text("As things stand")
