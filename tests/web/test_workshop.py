import re

from fishind_app import api
from tests.web.actions import expect_accessible, field, go_to, pick, press, unfold, view
from tests.web.waiting import expect

RISKY = "biomass above 30% of unfished throughout in 95% of futures"


def test_a_room_states_objectives_weighs_options_and_leaves_with_a_record(page, server, tmp_path):
    page.goto(f"{server.url}/gulf-st-vincent/compare")
    unfold(page, "Change the objectives")
    objectives = page.get_by_label("Objectives, one on each line")
    objectives.fill(f"{RISKY}\nharvest above 1 kg")
    expect(page.get_by_role("columnheader", name="Never once")).to_contain_text("95% of futures")
    expect(page.get_by_text("has “kg”, which is not understood")).to_be_visible()
    objectives.fill(RISKY)
    expect(page.get_by_text("not understood")).to_be_hidden()
    expect_accessible(page)

    view(page, "Ranking")
    unfold(page, "Change the groups")
    press(page, "Add a group")
    field(page, "Group 4").fill("<i>Buyers</i>")
    expect(page.locator(".xtick", has_text="<i>Buyers</i>")).to_be_visible()
    view(page, "Trade-off")
    pick(page, "Across", "Long-term yield")
    across = page.locator(".xtitle")
    expect(across).to_have_text("Long-term yield (% of MSY)")
    page.go_back()
    expect(field(page, "Across")).to_have_value("Biomass")
    page.go_back()
    expect(page.get_by_text("How the ranking moves")).to_be_visible()
    page.go_forward()
    page.go_forward()
    expect(across).to_have_text("Long-term yield (% of MSY)")
    page.mouse.wheel(0, 300)
    # A view that is still being drawn can cut the scroll short, or shift it.
    page.wait_for_function("history.state.scrolled === 300 || void scrollTo(0, 300)", polling=400)
    page.reload()
    expect(across).to_have_text("Long-term yield (% of MSY)")
    page.wait_for_function("scrollY === 300")

    press(page, "Make a link")
    link = field(page, "Link").input_value()
    view(page, "Scorecard")
    expect(field(page, "Link")).to_be_hidden()
    unfold(page, "Change the objectives")
    objectives.fill("harvest above 1 t")
    expect(page.get_by_role("columnheader", name="Harvest above 1 t")).to_be_visible()
    page.goto(link)
    expect(across).to_have_text("Long-term yield (% of MSY)")
    expect(objectives).to_have_value(RISKY)
    with page.expect_download() as started:
        press(page, "Download the report")

    press(page, "Present")
    expect(page.get_by_text("Take it with you")).to_be_hidden()
    page.keyboard.press("PageDown")
    expect(page).to_have_url(re.compile("view=ranking"))
    press(page, "Stop presenting")
    name = api.preset_procedures("gulf-st-vincent")[1].name
    pick(page, "Try your own change to a scenario", name)
    expect(field(page, "Its name")).to_have_value(f"{name} (mine)")
    go_to(page, "Compare")
    expect(objectives).to_have_value("harvest above 1 t")
    view(page, "Kobe")  # the first choice after coming from another page
    expect(page.get_by_text("Time in each quadrant")).to_be_visible()
    go_to(page, "Compare")
    expect(page.get_by_role("radio", name="Scorecard")).to_be_checked()

    started.value.save_as(report := tmp_path / "report.html")
    page.goto("about:blank")
    page.context.set_offline(True)
    page.goto(report.as_uri())
    expect(page.locator(".xtitle", has_text="Long-term yield")).to_be_visible()
    expect(page.get_by_role("columnheader", name="Never once")).to_be_visible()
