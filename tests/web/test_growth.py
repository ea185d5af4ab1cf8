import pytest

from fishind_app.assessment.growth.curves import Curve
from fishind_app.assessment.growth.simulation import UNITS, simulate_lengths, simulate_tags
from fishind_app.fishery.draft import Draft
from fishind_app.tables.writing import csv_bytes
from fishind_app.workspace.fisheries import add_fishery, open_case
from fishind_app.workspace.tables import add_table
from tests.support import table_from
from tests.web.actions import go_to, press
from tests.web.waiting import expect


def test_an_unfinished_fishery_takes_its_growth_and_recruits_from_its_tables(page, server, store):
    id_ = add_fishery(store, Draft.blank("Unfinished"))
    for kind, records, units in (
        ("tags", simulate_tags({"F": Curve(400, 0.5, 0.4, 45)}, 150, 1), UNITS),
        ("lengths", simulate_lengths([(0.4, 12, 1.2), (0.6, 23, 2.3)], 900), {"length": "cm"}),
    ):
        content = csv_bytes(records)
        add_table(store, id_, f"{kind}.csv", content, table_from(content, kind=kind, units=units))
    page.goto(f"{server.url}/{id_}/growth")
    expect(page.locator("h1")).to_contain_text("K of 0.50 a year, fastest in February")
    with page.expect_download() as started:
        press(page, "Download CSV")
    assert b'"female","Dec"' in started.value.path().read_bytes()
    press(page, "Use this growth")
    expect(page.locator("#tags-used")).to_contain_text("Saved")
    go_to(page, "Length of recruits")
    press(page, "Use as the recruits’ length")
    expect(page.locator("#lengths-used")).to_contain_text("Saved")
    draft = open_case(store, id_).draft
    found = [float(draft.fields[key]) for key in ("female.max_length_mm", "recruits.length_mm")]
    assert found == pytest.approx([400, 120], rel=0.02)
    assert "lengths.csv" in draft.origins["stock.recruitment.mean_length_mm"].note
