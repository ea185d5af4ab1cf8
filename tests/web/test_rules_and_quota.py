from fishind_app.workspace.fisheries import add_fishery
from tests.support import typed_fish
from tests.web.actions import expect_preview, field, go_to, pick, press, unfold
from tests.web.waiting import expect


def test_a_rule_is_built_tested_and_applied(page, server, store):
    id_ = add_fishery(store, fish := typed_fish())
    page.goto(f"{server.url}/{id_}/scenarios")
    expect(page.locator("h1")).to_contain_text("As things stand")
    unfold(page, "Feedback rule")
    pick(page, "Rule", "Two-index matrix")
    field(page, "Base (t)").fill("300")
    expect(page.get_by_text("Rule needs “Survey catch rate”")).to_be_visible()
    pick(page, "Indices", "Fishery only")
    field(page, "Largest fall (%)").fill("15")
    rule = {"kind": "matrix", "uses": "fishery", "base": 300, "most_fall_pct": 15}
    expect_preview(
        page, fish.check().fishery, rule=rule | {"baseline_from": 2015, "baseline_to": 2019}
    )
    expect(page.locator("#rule-picture .legendtext", has_text="Without brakes")).to_be_visible()

    go_to(page, "Compare")
    go_to(page, "What if we are wrong? →")
    expect(page.locator("h1")).to_contain_text("8 cases")
    field(page, "Biomass now (% of unfished)").fill("believed, 130")
    expect(page.get_by_text("The settings have been changed")).to_be_visible()
    press(page, "Run")
    expect(page.get_by_text("“Biomass now (% of unfished)” must be at most 99")).to_be_visible()

    go_to(page, "Quota")
    field(page, "Present limit").fill("290")
    field(page, "Last year of typed values").fill("2021")
    field(page, "Standardised fishery catch rate").fill("8; 12; 10; 10; 10; 9; 7")
    expect(page.locator("h1")).to_have_text("The quota falls from 290 t to 246 t.")
    expect(page.locator(".matrix .active")).to_contain_text("θ, or 0 if θ ≤ 0.5")
    expect(page.locator("#quota-steps")).to_contain_text("may not fall by more than 15%")


def test_a_regions_decision_by_species_and_its_midterm_check(page, server):
    page.goto(f"{server.url}/red-snapper/quota")
    expect(page.locator("h1")).to_contain_text("The quota for Queensland Gulf")
    expect(page.get_by_text("This is an illustration")).to_be_visible()
    field(page, "Red emperor: Catch").fill("")
    expect(page.get_by_text("“Red emperor: Catch” needs a value.")).to_be_visible()
    pick(page, "Region", "Kimberley")
    expect(field(page, "Present limit")).to_have_value("1090")
    expect(field(page, "Present limit").locator("..")).to_have_text("nights")
    pick(page, "Decision", "Its midterm check")
    field(page, "Present limit").fill("1000")
    field(page, "Last catch or effort above zero (nights)").fill("900")
    field(page, "Standardised fishery catch rate").fill("40")
    field(page, "Catch rate in the year of reference").fill("100")
    falls = "The limit on effort for Kimberley falls from 1,000 nights to 630 nights."
    expect(page.locator("h1")).to_have_text(falls)
    expect(page.get_by_text("This is an illustration")).to_be_hidden()
