from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.store import Edit
from fishind_app.workspace.tool_settings import ToolSettings, save_settings
from tests.web.actions import field, go_to, press
from tests.web.waiting import expect


def test_a_point_of_the_frontier_becomes_a_scenario(page, server, store):
    small = {
        "start": "status-quo",
        "vessels": "9 to 5",
        "search_replicates": "20",
        "replicates": "30",
    }
    save_settings(store, "gulf-st-vincent", "search", ToolSettings(values=small), Edit())
    page.goto(f"{server.url}/gulf-st-vincent/search")
    expect(page.get_by_text("“Vessels” must rise")).to_be_visible()
    field(page, "Vessels").fill("6 to 8")
    press(page, "Search")
    expect(page.locator("h1")).to_contain_text("The best is “6 vessels”")

    press(page, "Save 8 vessels")
    expect(page.get_by_text("Saved as the scenario “8 vessels”")).to_be_visible()
    page.locator(".scatterlayer .trace").last.locator(".point").click(force=True)  # the answer
    expect(page.get_by_text("Saved as the scenario “6 vessels”")).to_be_visible()
    press(page, "Save 6 vessels")
    expect(page.get_by_text("This is already the scenario “6 vessels”")).to_be_visible()
    saved, _ = Library(store, open_case(store, "gulf-st-vincent")).runnable()
    assert [p.vessels for id_, p in saved.items() if not id_.startswith("preset")] == [8, 6]
    go_to(page, "Open it")
    expect(field(page, "Vessels")).to_have_value("6")
