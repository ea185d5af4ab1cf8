import re
import shutil

from benchmarks.tables import simulated_logbook
from fishind_app.fishery.entries import ENTRIES
from fishind_app.workspace.fisheries import add_fishery, open_case
from fishind_app.workspace.tables import tables_of
from tests.servers import WITHOUT_JOBS, serve_after, serving
from tests.support import BIOLOGY, FLEET, HARVESTS_T, SIZE, typed_fish, workbook
from tests.web.actions import (
    download,
    expect_preview,
    field,
    go_to,
    pick,
    press,
    toggle_month,
    unfold,
    upload,
    wait_until,
)
from tests.web.waiting import expect

ALL_FISHERIES = "All fisheries, or add yours"


def section(page, title):
    page.locator(".sections a", has_text=title).click()
    expect(page.locator(".sections .here")).to_contain_text(title)


def fill(page, fields):
    for key, typed in fields.items():
        field(page, ENTRIES[key].label).fill(typed)


def test_from_blank_to_a_scenario_and_it_is_all_there_for_a_new_server(page, server, tmp_path):
    rows = "".join(f"{year}/{year % 100 + 1:02};{t * 1000:,}\r\n" for year, t in HARVESTS_T.items())
    catches = f"Landings\r\n\r\nSeason;Catch\r\n{rows}Total;4,630,000\r\n".encode("utf-16")
    expected = typed_fish(areas="North, 35").check().fishery
    levers = {"effort_nights": 1200, "closed_areas": {"North": ["Mar"]}}

    page.goto(f"{server.url}/fisheries")
    field(page, "Name of a new fishery").fill("<b>Our</b> fish")
    press(page, "Start blank")
    expect(page.locator("h1")).to_contain_text("<b>Our</b> fish is not ready")
    go_to(page, "Scenarios")
    expect(page.get_by_text("Still needed: Harvests")).to_be_visible()

    go_to(page, "Data")
    upload(page, "landings.txt", catches)
    press(page, "A point: it is 90000")
    expect(page.locator("h1")).to_contain_text("12 rows, 2008/09 to 2019/20. 3 rows are dropped")
    expect(page.get_by_role("button", name="Confirm and save")).to_be_disabled()
    pick(page, "Unit of catch", "kg")
    press(page, "Confirm and save")
    press(page, "Use as the harvest history")
    fill(page, SIZE)
    section(page, "Biology")
    curve = page.locator("section", has_text="Natural mortality").locator(".scatterlayer .trace")
    expect(curve).to_have_count(0)
    fill(page, BIOLOGY)
    expect(curve).to_have_count(1)
    pick(page, "a and b are for length in", "cm")
    section(page, "Areas")
    page.get_by_role("textbox", name="Areas").fill("North, 35")
    section(page, "Fleet")
    fill(page, FLEET)
    expect(page.locator("h1")).to_contain_text("is ready to run")

    go_to(page, "Scenarios")
    expect_preview(page, expected)
    field(page, "Total nights").fill("1200")
    unfold(page, "Area closures")
    toggle_month(page, "Mar", "Months when North is closed (35% of the stock)")
    expect_preview(page, expected, **levers)
    expect(page.get_by_text("a stated biomass of 42% of unfished in 2019")).to_be_visible()
    go_to(page, "Compare")
    expect(page.locator(".scores tbody tr")).to_have_count(2)
    field(page, "Saved result").click()
    page.get_by_role("option", name="2 scenarios").click()
    answer = page.locator("#saved-result h3").inner_text()
    page.goto("about:blank")

    # No page is open, so nothing is being saved. What was only cached is left behind.
    shutil.copytree(
        server.workspace, tmp_path / "workspace", ignore=shutil.ignore_patterns("cache")
    )
    with serving(serve_after(WITHOUT_JOBS), tmp_path) as server:
        page.goto(f"{server.url}/spencer-gulf/scenarios")
        pick(page, "Fishery", "<b>Our</b> fish")
        expect_preview(page, expected, **levers)
        go_to(page, "Data")
        page.get_by_role("link", name="landings.txt").click()
        assert download(page, "Original file") == ("landings.txt", catches)
        go_to(page, "Fishery")
        expect(field(page, "Steepness")).to_have_value("0.72")
        field(page, "Steepness").fill("")
        expect(page.locator("h1")).to_contain_text("not ready")
        go_to(page, "Compare")
        field(page, "Saved result").click()
        page.get_by_role("option", name="2 scenarios").click()
        expect(page.locator("#saved-result h3")).to_have_text(answer)
        expect(page.get_by_text("out of date: the fishery has been changed")).to_be_visible()
        assert b"No model has been fitted" in download(page, "Download its CSV")[1]
        page.close()  # before its server stops


def test_a_workbook_is_asked_about_and_its_text_stays_text(page, server, store):
    rows = [
        ["Date", "<i>Vessel", "Area", "Catch (kg)"],
        ["03/04/2010", "=1+1", "<b>", 5],
        ["04/04/2010", "<img src=x>", "<b>", 7],
        ["05/04/2010", "=1+1", "<b>", "lots"],
    ]
    page.goto(f"{server.url}/spencer-gulf/data")
    upload(page, "notes.pdf", b"%PDF-1.7")
    expect(page.get_by_text("notes.pdf is not a table")).to_be_visible()
    assert store.documents() == []
    upload(page, "=<b>logs.xlsx", workbook(**{"Read me": [["x"]], "Trips <2011>": rows}))
    expect(field(page, "Fishery")).to_have_value("Spencer Gulf prawn (copy)")
    press(page, "Trips <2011>")
    press(page, "Month first: 4 March 2010")
    expect(page.locator("h1")).to_contain_text("from 2 vessels and 1 area. 1 row is dropped")
    name, dropped = download(page, "Download dropped rows")
    assert (
        name == "b-logs-dropped.csv" and b'"catch is unreadable","05/04/2010","\'=1+1"' in dropped
    )

    press(page, "Confirm and save")
    expect(page.locator("h2")).to_have_text("=<b>logs.xlsx: Trips <2011>")
    expect(page.locator(".ytick", has_text="<img src=x>")).to_be_visible()
    page.locator("#data-read").scroll_into_view_if_needed()
    expect(page.locator("#data-read [row-index='1'] .ag-cell")).to_have_text(
        ["3", "4 Apr 2010", "<img src=x>", "<b>", "7"]
    )
    expect(page.locator("main img")).to_have_count(0)

    go_to(page, "Change how it is read")
    expect(field(page, "Area")).to_have_value("Area")
    pick(page, "Unit of catch", "lb")
    press(page, "Confirm and save")
    expect(page.get_by_role("cell", name="lb", exact=True)).to_be_visible()
    press(page, "Delete =<b>logs.xlsx: Trips <2011>")
    expect(page.locator("h1")).to_contain_text("no data yet")
    press(page, "Restore =<b>logs.xlsx")
    expect(page.locator("h1")).to_contain_text("has 1 table")
    (record,) = tables_of(store, "my-spencer-gulf-prawn-copy").values()
    assert (record.saved.confirmed.reading.dates, record.saved.confirmed.reading.units) == (
        "mdy",
        {"catch": "lb"},
    )


def test_roles_and_layout_can_be_changed_from_what_is_suggested(page, server, store):
    id_ = add_fishery(store, typed_fish())
    page.goto(f"{server.url}/{id_}/data")
    assert download(page, "Wide template for age samples")[1].startswith(b"year,age 1")
    upload(page, "two.csv", b"Year,Catch (kg),Landings (t)\n2010,5000,120\n")
    expect(field(page, "Unit of catch")).to_have_value("kg")
    pick(page, "Catch", "Landings (t)")
    expect(field(page, "Unit of catch")).to_have_value("t")
    press(page, "Delete two.csv")
    expect(page.locator("h1")).to_contain_text("no data yet")
    upload(page, "sizes.csv", b"year,Small,Large\n2004,5,7\n2005,6,8\n")
    expect(field(page, "Kind of table")).to_have_value("Catch and effort series")
    pick(page, "Kind of table", "Grade samples")
    expect(page.get_by_text("Grade: needs a column")).to_be_visible()
    pick(page, "Layout", "Wide: a column for each grade")
    field(page, "Wide columns").click()
    for name in ("Small", "Large"):
        page.get_by_role("option", name=name).click()
    page.keyboard.press("Escape")
    pick(page, "Unit of catch", "t")
    press(page, "Confirm and save")
    expect(page.get_by_text("The table is saved")).to_be_visible()
    (record,) = tables_of(store, id_).values()
    records = store.files.read_frame(record.saved.confirmed.records)
    assert records.groupby("grade")["catch"].sum().to_dict() == {"Large": 15, "Small": 11}


def test_the_browser_is_sent_a_summary_of_a_large_logbook_and_not_its_rows(page, server, store):
    page.goto(f"{server.url}/{add_fishery(store, typed_fish())}/data")
    answers = []
    page.on("requestfinished", lambda request: request.method == "POST" and answers.append(request))
    upload(page, "logbook.csv", logbook := simulated_logbook(30_000))
    press(page, "Confirm and save")
    expect(page.get_by_text("The table is saved")).to_be_visible()
    expect(page.locator("h1")).to_contain_text("30,000 rows, 1995 to 2024, from 300 vessels")
    assert sum(len(request.response().body()) for request in answers) < 400_000 < len(logbook) / 2


def test_an_example_is_copied_to_be_edited_and_the_copy_can_be_moved_and_undeleted(
    page, server, store
):
    page.goto(f"{server.url}/gulf-st-vincent/fishery")
    expect(field(page, "Steepness")).not_to_be_editable()
    press(page, "Edit a copy of Gulf St Vincent prawn")
    expect(page).to_have_url(re.compile("my-gulf-st-vincent-prawn-copy"))
    expect(field(page, "Steepness")).to_be_editable()
    field(page, "Steepness").fill("1.2")
    expect(field(page, "Steepness")).to_have_accessible_description(
        re.compile("Must be more than 0.2")
    )
    section(page, "Economics")
    page.get_by_role("switch", name="Include prices and costs").click()
    expect(field(page, "Currency")).to_be_hidden()
    wait_until(
        page,
        lambda: "economics" not in open_case(store, "my-gulf-st-vincent-prawn-copy").draft.fields,
    )

    go_to(page, ALL_FISHERIES)
    name, exported = download(page, "Export Gulf St Vincent prawn (copy)")
    press(page, "Delete Gulf St Vincent prawn (copy)")
    expect(page.locator("h1")).to_contain_text("no fishery of your own")
    press(page, "Restore Gulf St Vincent prawn (copy)")
    expect(page.locator("h1")).to_contain_text("1 fishery")
    upload(page, name, exported[:-30])
    expect(page.get_by_text("damaged or incomplete")).to_be_visible()
    upload(page, name, exported)
    expect(field(page, "Fishery")).to_have_value("Gulf St Vincent prawn (copy) 2")
    expect(field(page, "Steepness")).to_have_value("1.2")


def test_an_upload_from_another_site_is_refused(page, server, store):
    assert (
        page.request.post(f"{server.url}/_files/spencer-gulf/tables", data=b"age\n3\n").status
        == 403
    )
    assert store.documents() == []


def test_a_copy_with_an_operating_model_asks_only_what_it_uses(page, server):
    page.goto(f"{server.url}/spanner-crab/fishery")
    expect(page.locator("#operating-model")).to_contain_text("fishind import FILE.toml")
    expect(page.get_by_placeholder("Needed")).to_have_count(0)
    page.get_by_text("Edit a copy", exact=True).click()
    expect(page.get_by_text("This is your own copy.")).to_be_visible()
    go_to(page, "History and size")
    field(page, "Biomass in that year (% of unfished)").fill("55")
    expect(page.locator("h1")).to_contain_text("55% of that in 2007")
    expect(field(page, "Its size comes from")).to_have_count(0)
