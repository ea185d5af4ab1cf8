"""A manager asks whether Spencer Gulf should have 30 vessels or close November."""

import csv
import re

import pytest

from tests.web.actions import expect_preview, field, go_to, press, toggle_month, unfold, view
from tests.web.tutorial import TUTORIAL, Reader
from tests.web.waiting import expect

BUY_OUT = "leaves out the cost of buying out the vessels"
NOT_REPRODUCED = "more profit from closing November"


def expect_caution(page, words, scenario=""):
    caution = page.locator(".warning, .caution li").filter(has_text=words)
    expect(caution).to_contain_text(scenario)
    expect(caution).to_be_in_viewport(ratio=1)


def test_the_tutorial_is_short_and_has_no_label_outside_its_steps():
    assert len(TUTORIAL.split()) < 500
    steps = [step for who in ("A manager", "A fisher") for step in Reader(None, who).steps]
    assert len(steps) == 5 + 4  # each of which a journey follows
    assert "".join(steps).count("**") == TUTORIAL.count("**")


def test_a_manager_weighs_two_options_and_exports_the_report(page, server, spencer, tmp_path):
    reader, answer = Reader(page, "A manager"), page.locator("h1")
    page.goto(server.url)
    expect(answer).to_contain_text("the stock was at")
    reader.look()
    go_to(page, "Try a scenario")
    expect(answer).to_contain_text("As things stand")
    expect(page.locator(".warning:visible")).to_have_count(0)
    reader.has_done(1)

    field(page, "Vessels").fill("30")
    field(page, "Its name").fill("30 vessels")
    fewer = expect_preview(page, spencer, vessels=30)
    expect_caution(page, BUY_OUT)
    expect(field(page, "Scenario")).to_have_value("30 vessels")
    reader.has_done(2)

    press(page, "Add")
    expect(field(page, "Vessels")).to_have_value("39")
    field(page, "Its name").fill("Close November")
    toggle_month(page, "Nov")
    expect_preview(page, spencer, open_months=["Dec", "Mar", "Apr", "May", "Jun"])
    expect_caution(page, NOT_REPRODUCED)
    reader.has_done(3)

    go_to(page, "Compare")
    rows = page.locator(".scores tbody tr")
    expect(answer).to_contain_text("“P4: 20 vessels, all year” gives the most profit")
    expect(rows).to_have_count(16)
    expect_caution(page, NOT_REPRODUCED)
    reader.look()
    press(page, "Only mine")
    expect(answer).to_contain_text("“30 vessels” gives the most profit")
    expect(rows).to_contain_text(["same", "⚠ +A$1.88M", "⚠ −A$91.8k"])
    expect_caution(page, BUY_OUT, "“30 vessels”")
    expect_caution(page, NOT_REPRODUCED, "“Close November”")
    reader.has_done(4)

    said = answer.inner_text()
    go_to(page, "Report and link ↓")
    with page.expect_download() as report:
        press(page, "Download the report")
    press(page, "Make a link")
    expect(field(page, "Link")).to_have_value(re.compile(r"/spencer-gulf/compare/\w+$"))
    reader.has_done(5)

    unfold(page, "What is compared")
    page.get_by_role("checkbox", name="P8: Close March").check()
    expect(page.get_by_text("they are for other choices")).to_be_visible()
    press(page, "Only mine")
    expect(page.get_by_text("they are for other choices")).to_be_hidden()
    view(page, "Box plots")
    expect(page.locator(".trace.boxes")).to_have_count(6 * 3)
    with page.expect_download() as table:
        press(page, "Download CSV")
    with table.value.path().open(encoding="utf-8-sig") as file:
        npv = {r["procedure"]: r["estimate"] for r in csv.DictReader(file) if r["measure"] == "npv"}
    assert list(npv) == ["P1: Status quo", "30 vessels", "Close November"]
    assert float(npv["30 vessels"]) == pytest.approx(fewer.measures["npv"].estimate)

    report.value.save_as(saved := tmp_path / "report.html")
    page.goto(saved.as_uri())
    expect(page.locator(".lead")).to_have_text(said)
    expect_caution(page, BUY_OUT, "“30 vessels”")
    expect_caution(page, NOT_REPRODUCED, "“Close November”")
    expect(page.get_by_text("Vessels: 30 (status quo: 39)")).to_be_visible()
