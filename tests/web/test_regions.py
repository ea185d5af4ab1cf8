from tests.web.actions import field, pick, press, unfold
from tests.web.waiting import expect


def test_a_region_gets_its_own_nights_and_results(page, server):
    page.goto(f"{server.url}/eastern-king-prawn/scenarios")
    expect(page.locator("h1")).to_contain_text("As things stand")
    expect(page.locator("summary", has_text="Catch cap")).to_be_hidden()
    unfold(page, "Nights by region")
    field(page, "Qld Inshore").fill("780")  # less the 5% that fall in October, when it is closed
    expect(page.get_by_role("row", name="Qld Inshore")).to_contain_text("741")
    unfold(page, "In-season closure")
    pick(page, "Close when catch rates fall below those at", "MEY before fixed costs")
    expect(page.locator("#preview-regions .ytick")).to_have_count(6)


def test_what_if_waits_on_own_cases_and_names_a_refusal(page, server):
    page.goto(f"{server.url}/spanner-crab/what-if")
    expect(page.get_by_text("Press Run to test 8 scenarios in 6 cases")).to_be_visible()
    expect(page.get_by_text("These are the fishery’s own cases")).to_be_visible()
    expect(field(page, "Years")).to_have_value("50")

    page.goto(f"{server.url}/brown-tiger-prawn/what-if")
    field(page, "Biomass now (% of unfished)").fill("30")
    expect(page.get_by_text("The settings have been changed")).to_be_visible()
    press(page, "Run")
    expect(page.get_by_text("Vary its recruitment instead")).to_be_visible()
