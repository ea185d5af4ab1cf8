import re

import pytest

from fishind_app.fishery.draft import Draft
from fishind_app.fishery.entries import ENTRIES
from fishind_app.workspace.fisheries import add_fishery
from fishind_app.workspace.tables import add_table
from tests.assessment.fitting.stocks import as_csv, schaefer_stock
from tests.support import table_from
from tests.web.actions import field, go_to, pick, press, unfold
from tests.web.waiting import expect


def tab(page, name):
    page.get_by_role("tab", name=name, exact=True).click()


def tonnes(page, before):
    expect(page.locator("h1")).to_contain_text(before)
    return float(re.search(rf"{before} (\d+) t", page.locator("h1").inner_text())[1])


def test_from_a_fit_and_a_fleet_to_a_comparison_of_scenarios(page, server, store):
    id_, text = add_fishery(store, Draft.blank("Ours")), as_csv(schaefer_stock(sd=0.05))
    add_table(store, id_, "cpue.csv", text.encode(), table_from(text))
    page.goto(f"{server.url}/{id_}/fit")
    msy_t = tonnes(page, "MSY at")
    assert msy_t == pytest.approx(400, rel=0.08)
    tab(page, "Profiles")
    expect(page.get_by_text("By its profile, the 95% interval is")).to_be_visible()
    press(page, "Use this fit")
    expect(page.get_by_text("now use this fit")).to_be_visible()
    go_to(page, "Fishery")
    go_to(page, "Fleet")
    for key, typed in {"vessels": "10", "nights": "1000"}.items():
        field(page, ENTRIES[key].label).fill(typed)
    go_to(page, "History and size")
    field(page, ENTRIES["catch_rate"].label).fill("300")
    expect(page.locator("h1")).to_contain_text("is ready to run. Its fit implies")

    go_to(page, "Reference points")
    assert tonnes(page, "year after year is") == pytest.approx(msy_t, abs=2)
    go_to(page, "Scenarios")
    expect(page.locator("h1")).to_contain_text("As things stand")
    field(page, "Total nights").fill("1400")
    expect(page.locator("h1")).to_contain_text("In this scenario")
    go_to(page, "Compare")
    expect(page.locator("h1")).to_contain_text("objective")
    expect(page.locator(".caveat")).to_contain_text("From the fit “Schaefer fit”")

    go_to(page, "Model fit")
    unfold(page, "Set-up")
    field(page, "Rate of increase, r (a year): Upper bound").fill("0,2")
    press(page, "Fit as a copy")
    expect(page.locator("#fit-problems")).to_contain_text("“Upper bound” of")
    field(page, "Rate of increase, r (a year): Upper bound").fill("0.2")
    for model, label in (
        ("Age-structured", "Steepness"),
        ("Schaefer", "Rate of increase, r (a year)"),
    ):
        pick(page, "Model", model)
        expect(field(page, f"{label}: Upper bound")).to_be_visible()
    field(page, "Name").fill("<b>Slow")
    press(page, "Fit as a copy")
    expect(page.locator("h1")).to_contain_text("cannot be trusted")
    tab(page, "Side by side")
    expect(page.locator(".legendtext").first).to_have_text("<b>Slow")
    press(page, "Use this fit")
    expect(page.get_by_text("now use this fit")).to_be_visible()
    for name in ("Reference points", "Scenarios", "Compare", "Assumptions"):
        go_to(page, name)
        expect(page.locator("nav .here")).to_have_text(name)
        expect(page.get_by_text("The fit “<b>Slow” cannot be trusted").first).to_be_visible()


def test_an_example_opens_on_a_fit_with_the_truth_drawn_in(page, server):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{server.url}/gulf-st-vincent/fit")
    expect(page.locator(".badge.simulated")).to_be_visible()
    expect(page.locator(".legendtext", has_text="True curve")).to_be_visible()
    expect(page.get_by_text("use the published parameters")).to_be_visible()
    for name, shown in {
        "Fit to data": "Survey lengths",
        "Estimates": "Priors against posteriors",
        "Retrospective": "Mohn’s rho is",
        "Sensitivity": "If M or steepness were different",
    }.items():
        tab(page, name)
        expect(page.locator("#fit-results").get_by_role("heading", name=shown)).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 390

    press(page, "Sample by MCMC")
    expect(field(page, "Fit")).to_have_value("Length-based by MCMC")
    press(page, "Cancel")
    expect(page.get_by_text("It was cancelled.")).to_be_visible()
    unfold(page, "Set-up")
    pick(page, "Model", "Fox")
    expect(field(page, "Rate of increase, r (a year): Value, or start")).to_be_visible()
    press(page, "Fit")
    expect(page.get_by_text("with 95% credible intervals from MCMC")).to_be_visible()
