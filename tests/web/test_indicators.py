import io

import pandas as pd
import pytest

from benchmarks.accuracy.catch_rates import DECLINE
from fishind_app.indicators.catch_rates.standardise import standardise
from fishind_app.indicators.simulation import example_model, simulate_logbook
from fishind_app.reports.catch_rates import index_sentence
from fishind_app.tables.writing import csv_bytes
from fishind_app.workspace.fisheries import add_fishery
from fishind_app.workspace.logbooks import example_logbook
from tests.support import typed_fish
from tests.web.actions import download, field, go_to, pick, press, unfold, upload
from tests.web.waiting import expect


def view(page, name):
    page.get_by_role("tab", name=name).click()


def add(page, label, *options):
    field(page, label).click()
    for option in options:
        page.get_by_role("option", name=option, exact=True).click()
    page.keyboard.press("Escape")


@pytest.mark.parametrize(
    ("example", "last_year"), [("spencer-gulf", b"2013 "), ("brown-tiger-prawn", b"1999 ")]
)
def test_an_example_opens_on_a_finished_analysis_of_a_simulated_logbook(
    page, server, example, last_year
):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{server.url}/{example}/indicators")
    logbook = example_logbook(example).logbook
    expect(page.locator("h1")).to_have_text(
        index_sentence(standardise(logbook, example_model(logbook)))
    )
    expect(page.locator(".badge.simulated")).to_be_visible()
    expect(page.locator(".legendtext", has_text="Truth (simulated)")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert b"from simulated records" in download(page, "Download CSV")[1]
    rows = download(page, "Stock Synthesis rows")[1].splitlines()
    assert any(row.startswith(last_year) for row in rows)


def test_from_a_logbook_to_an_index_that_is_kept_for_the_stock_model(page, server, store):
    truth = simulate_logbook(DECLINE, records=4000, fleet=20, zeros=0.2)
    page.goto(f"{server.url}/{add_fishery(store, typed_fish())}/indicators")
    expect(page.locator("h1")).to_contain_text("no logbook yet")
    go_to(page, "Data page")
    upload(page, "logbook.csv", csv_bytes(truth.records.rename(columns={"Nets": "<b>Nets"})))
    press(page, "Confirm and save")
    go_to(page, "Make an index →")
    expect(field(page, "Family")).to_have_value("Two-part: logit and lognormal")
    expect(page.locator("h1")).to_contain_text("In 2014 the standardised catch rate")

    add(page, "Factors", "Sonar", "<b>Nets")
    expect(page.get_by_text("The model has been changed")).to_be_visible()
    add(page, "Covariates, logged", "Engine (hp)")
    expect(page.get_by_role("button", name="Keep for the stock model")).to_be_hidden()
    unfold(page, "Fishing power")
    add(page, "Gear and skill", "Sonar", "<b>Nets", "Engine (hp)")
    press(page, "Run")
    expect(field(page, "Analysis")).to_have_value("My model")
    index = pd.read_csv(io.BytesIO(download(page, "Download CSV")[1]))
    assert index["index"].tolist() == pytest.approx(list(truth.index.values()), rel=0.15)
    assert index["raw"].iloc[-1] > 1.2 * index["index"].iloc[-1]

    view(page, "Why it differs")
    expect(page.locator(".steps .js-plotly-plot")).to_have_count(8)
    expect(page.locator(".legendtext", has_text="<b>Nets")).to_be_visible()
    field(page, "Term (overall influence)").click()
    page.get_by_role("option", name="Area").click()
    expect(page.locator("#influence-detail .xtick", has_text="Area 5")).to_be_visible()
    view(page, "Fishing power")
    expect(page.get_by_text("Gear accounts for")).to_be_visible()
    view(page, "Checks")
    expect(page.get_by_text("which suits a log")).to_be_visible()

    pick(page, "Family", "Lognormal")
    add(page, "Interactions", "Fishing year × Area")
    field(page, "Its name").fill("By area")
    press(page, "Run as a copy")
    expect(page.get_by_text("Try the two-part model")).to_be_visible()
    press(page, "Select terms stepwise")
    expect(page.get_by_text("Removed “Fishing year × Area”")).to_be_visible()
    view(page, "Side by side")
    expect(page.locator(".legendtext")).to_have_text(["By area, stepwise", "By area", "My model"])

    view(page, "Index")
    pick(page, "Analysis", "My model")
    expect(field(page, "Its name")).to_have_value("My model")
    press(page, "Keep for the stock model")
    expect(page.locator("h1")).to_contain_text("Index of abundance: 10 rows, 2005 to 2014")
    expect(page.locator(".badge.estimated")).to_be_visible()
    kept = page.url
    page.go_back()
    field(page, "Divide out a creep (% a year)").fill("1,5")
    press(page, "Run")
    expect(page.get_by_text("Creep: must be a plain number")).to_be_visible()
    field(page, "Divide out a creep (% a year)").fill("1.5")
    press(page, "Run")
    expect(page.get_by_text("assumed to change by 1.5% a year")).to_be_visible()
    page.goto(kept)
    expect(page.get_by_text("This table is out of date")).to_be_visible()
