from fishind_app.tools.catalogue import TOOLS
from fishind_app.workspace.fisheries import add_fishery
from tests.support import typed_fish
from tests.web.actions import field, go_to, pick, press, upload
from tests.web.waiting import expect


def test_every_tool_opens_on_a_labelled_example_that_fits_a_phone(page, server, store):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{server.url}/{add_fishery(store, typed_fish())}/indicators")
    group = None
    for listing in TOOLS.values():
        if listing.group != group:
            page.locator(".sections").get_by_role("link", name=(group := listing.group)).click()
            expect(page.locator(".sections .here")).to_have_text(group)
        if page.locator("nav.tools .here").inner_text() != listing.title:
            page.locator("nav.tools").get_by_role("link", name=listing.title, exact=True).click()
        expect(page.get_by_text(listing.purpose)).to_be_visible()
        expect(page.locator("#tool-results .card").first).to_be_visible()
        expect(page.get_by_text("An example, and not this fishery’s data")).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, listing.command


def test_settings_are_saved_and_a_kept_result_goes_out_of_date(page, server, store):
    page.goto(f"{server.url}/{add_fishery(store, typed_fish())}/tools/effort")
    go_to(page, "Data page")
    rows = "".join(
        f"{year},<b>{n},{40 + year % 7},200\n" for year in range(2010, 2013) for n in "AB"
    )
    upload(page, "c.csv", f"year,species,catch_t,days\n{rows}".encode())
    press(page, "Confirm and save")
    expect(page.get_by_role("button", name="Use as the harvest history")).to_be_visible()
    go_to(page, "Indicators")
    go_to(page, "Recruitment")
    expect(page.get_by_text("“Species or series” is needed")).to_be_visible()
    pick(page, "Species or series", "<b>A")
    field(page, "Creep (% a year)").fill("10")
    expect(page.locator("h1")).to_contain_text("200 days of 2012 did the work of 242")
    press(page, "Keep as a table: Effective catch rates")
    expect(page.locator("h1")).to_contain_text("Index of abundance: 3 rows")
    go_to(page, "Its analysis")
    expect(field(page, "Creep (% a year)")).to_have_value("10")
    field(page, "Creep (% a year)").fill("20")
    expect(page.locator("h1")).to_contain_text("did the work of 288")
    go_to(page, "Data")
    expect(page.get_by_text(", out of date")).to_be_visible()
