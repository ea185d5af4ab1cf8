import re

from fishind_app.units import money
from tests.web.actions import (
    expect_preview,
    field,
    go_to,
    move_to,
    open_scenarios,
    pick,
    press,
    toggle_month,
    unfold,
    wait_until,
)
from tests.web.waiting import expect

WITHOUT_NOVEMBER = ["Dec", "Mar", "Apr", "May", "Jun"]


def test_every_folded_lever_reaches_the_model(page, server, spencer):
    open_scenarios(page, server)
    for title in ("Catch cap", "Area closures", "Vessel power", "Quota uptake", "Trends"):
        unfold(page, title)
    typed = {
        "Total nights": ("effort_nights", 2600),
        "Quota (t)": ("quota_t", 2100),
        "Fishing power": ("fishing_power", 1.3),
        "Most nights a vessel": ("max_nights_per_vessel", 55),
        "Fuel a night (A$)": ("fuel_per_night", 2500),
        "Vessel a year (A$)": ("vessel_cost_per_year", 50_000),
        "Share taken (%)": ("quota_taken_pct", 97),
        "Variation (CV, %)": ("quota_cv_pct", 30),
        "Creep": ("creep_pct", 2),
        "Costs": ("cost_trend_pct", 1.5),
        "Prices": ("price_trend_pct", -1),
    }
    for label, (_, value) in typed.items():
        field(page, label).fill(f"{value:,}")
    page.locator("details", has_text="Area closures").get_by_label("Apr").fill("70")
    field(page, "Step 7: survey catch rate").fill("62")
    field(page, "Step 7: cap").fill("120")
    field(page, "Change it by (%)").fill("-30")
    field(page, "Then add (t)").fill("15")
    toggle_month(page, "Mar", "Months under the cap")
    steps = [*spencer.status_quo.catch_cap.steps, {"survey_from": 62, "cap_t": 120}]
    cap = {"months": ["Nov", "Dec", "Mar"], "change_pct": -30, "extra_t": 15}
    levers = dict(typed.values()) | {"area_closed_pct": {"Apr": 70}}
    outcome = expect_preview(page, spencer, catch_cap=cap | {"steps": steps}, **levers)
    expect(page.locator("#now-profit")).to_have_text(
        money(outcome.measures["profit"].estimate, "A$")
    )

    expect(page.get_by_text("aim for 97% of the quota")).to_be_visible()

    field(page, "Its name").fill("<b>Fewer</b> boats")
    expect(page.locator("#preview-legend")).to_contain_text("<b>Fewer</b> boats")
    page.get_by_text("Fixed", exact=True).click()
    field(page, "Fixed cap (t)").fill("600")
    expect_preview(page, spencer, catch_cap=cap | {"fixed_t": 600}, **levers)
    page.get_by_text("No cap", exact=True).click()
    expect_preview(page, spencer, catch_cap=None, **levers)


def test_presets_stay_as_published_and_ones_own_scenarios_last(page, server, spencer, vincent):
    open_scenarios(page, server)
    name = field(page, "Its name")
    pick(page, "Scenario", "P6: Close November")
    expect_preview(page, spencer, open_months=WITHOUT_NOVEMBER)
    expect(page.get_by_role("button", name="Delete", exact=True)).to_be_disabled()
    field(page, "Vessels").fill("25")
    expect(name).to_have_value("P6: Close November (edited)")
    press(page, "Copy")
    expect(name).to_have_value("P6: Close November (edited) (copy)")
    press(page, "Delete")
    expect(name).to_have_value("P6: Close November (edited)")
    press(page, "Undo delete")
    expect(name).to_have_value("P6: Close November (edited) (copy)")

    pick(page, "Fishery", "Gulf St Vincent prawn")
    expect(page).to_have_url(re.compile("/gulf-st-vincent/scenarios$"))
    expect_preview(page, vincent)
    page.go_back()
    expect(name).to_have_value("P6: Close November (edited) (copy)")
    page.reload()
    expect_preview(page, spencer, open_months=WITHOUT_NOVEMBER, vessels=25)
    pick(page, "Scenario", "P6: Close November")
    expect(field(page, "Vessels")).to_have_value("39")


def test_an_impossible_scenario_gets_a_result_or_a_message_beside_its_field(page, server):
    open_scenarios(page, server)
    answer, nights = page.locator("h1"), field(page, "Total nights")
    nights.fill("-50")
    expect(nights).to_have_accessible_description(re.compile("Must be at least 0"))
    expect(answer).to_contain_text("cannot be run")
    expect(page.locator("#now-harvest_t")).to_have_count(0)

    go_to(page, "Compare")
    expect(page.get_by_text("“My scenario” is left out")).to_be_visible()
    expect(page.locator(".scores tbody tr")).to_have_count(14)
    go_to(page, "Scenarios")
    expect(nights).to_have_value("-50")

    nights.fill("")
    field(page, "Quota (t)").fill("90000")
    expect(page.get_by_text("cannot take its share of the quota in 100% of years")).to_be_visible()
    for month in ["Nov", *WITHOUT_NOVEMBER]:
        toggle_month(page, month)
    expect(page.get_by_text("because every month is closed")).to_be_visible()
    expect(answer).to_contain_text(re.compile(r"lands 0 t a year .* loses A\$(6\.9|7\.0)"))
    field(page, "Vessels").fill("0")
    expect(page.get_by_text("because there are no vessels")).to_be_visible()
    expect(page.locator("#now-profit")).to_have_text("A$0")
    assert "NaN" not in page.locator("main").inner_text()

    field(page, "Its name").fill("P2: 33 vessels")
    expect(field(page, "Its name")).to_have_accessible_description(re.compile("already used"))


def test_reference_points_follow_the_fleet_size(page, server):
    page.goto(f"{server.url}/spencer-gulf/reference-points")
    expect(page.locator("h1")).to_contain_text("A fleet of 39 does best")
    expect(page.locator(".js-plotly-plot")).to_have_count(5)
    expect(page.get_by_text("R₀ is set so that MSY equals")).to_be_visible()
    vessels = field(page, "Vessels in the fleet")
    vessels.fill("12")
    expect(page.get_by_text("cannot reach the effort at MEY")).to_be_visible()
    page.reload()
    expect(vessels).to_have_value("12")
    page.go_back()
    expect(page.locator("h1")).to_contain_text("A fleet of 39 does best")
    page.go_forward()
    expect(page.get_by_text("cannot reach the effort at MEY")).to_be_visible()

    # Where an output has a wildcard, Dash would show a slow answer over a later one.
    held = []
    page.route("**/_dash-update-component*", lambda r: r.continue_() if held else held.append(r))
    vessels.fill("39")
    wait_until(page, lambda: held)
    vessels.fill("0")
    expect(vessels).to_have_accessible_description(re.compile("from 1 to"))
    with page.expect_request_finished(lambda request: request == held[0].request):
        held[0].continue_()
    page.wait_for_timeout(500)  # for a change that must not come
    expect(page.locator("h1")).to_contain_text("Enter the number of vessels")
    expect(page.locator(".js-plotly-plot")).to_have_count(0)


def test_every_page_fits_a_phone(page, server):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{server.url}/no/such/fishery")
    for path, ready in {
        "no/such/fishery": "#new-blank",
        "gulf-st-vincent/scenarios": "#preview-charts .js-plotly-plot",
        "gulf-st-vincent/compare": ".scores",
        "gulf-st-vincent/reference-points": "#reference-results .js-plotly-plot",
        "gulf-st-vincent/assumptions": ".assumptions .badge.tuned",
        "gulf-st-vincent/fishery/seasons": ".editor .js-plotly-plot",
        "gulf-st-vincent/data": ".data-page .items",
        "gulf-st-vincent/no-such-page": "#overview-status .js-plotly-plot",
    }.items():
        move_to(page, f"/{path}")
        expect(page.locator(ready).first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, path
