import shutil
from datetime import date

import pytest

from fishind_app import api
from fishind_app.errors import InputWarning
from fishind_app.fishery.files import locate
from fishind_app.months import MONTHS, first_day
from fishind_app.reports.assumptions import assumptions
from tests.support import altered, bare


def test_a_fishery_is_found_by_file_or_folder_and_defaults_to_its_status_quo(spencer, tmp_path):
    shutil.copy(locate("spencer-gulf"), tmp_path)
    assert api.load_fishery(tmp_path) == api.load_fishery(str(tmp_path / "fishery.toml")) == spencer
    assert [procedure.name for procedure in api.preset_procedures(tmp_path)] == ["Status quo"]


def test_an_unknown_name_lists_the_examples():
    with pytest.raises(api.InputError, match="The fisheries are spencer-gulf, gulf-st-vincent"):
        api.load_fishery("spenser-gulf")


def test_a_newer_format_is_refused(tmp_path):
    (tmp_path / "fishery.toml").write_text("format = 2")
    with pytest.raises(api.InputError, match="needs a newer fishind"):
        api.load_fishery(tmp_path)


def test_every_input_of_an_example_has_a_recorded_origin(example):
    rows = assumptions(api.load_fishery(example))
    assert {"General", "Fleet", "Status quo", "History"} < {row.section for row in rows}
    assert [row.label for row in rows if row.source.note in ("", "No origin is recorded.")] == []


def test_the_nearest_origin_applies(spencer):
    paths = ("stock.recruitment.r0", "stock.maturity.l50_mm", "history.harvest_t")
    assert [spencer.source_of(path).origin for path in paths] == ["tuned", "published", "assumed"]
    assert bare(spencer).source_of("stock").origin == "assumed"


@pytest.mark.parametrize(
    "changes, message",
    [
        (
            {"stock.recruitment.steepness": 0.2},
            "stock.recruitment.steepness: must be more than 0.2",
        ),
        ({"stock.lengths.count": 50}, "stock.female.growth.max_length_mm: must lie within"),
        ({"fleet.selectivity.l50_mm": 340}, "fleet.selectivity.l50_mm: must lie within"),
        ({"history.harvest_t": [5, -1]}, "history.harvest_t.2: must be at least 0"),
        ({"history.first_year": 1995}, "history.recruitment: covers 1991 to 2013"),
        ({"uncertainty.standard_errors": [1]}, "needs one for each of the 10 parameters"),
        ({"uncertainty.standard_errors": [0.06, 3.6e6] + [0.1] * 8}, "log_r0 is on a log scale"),
        ({"uncertainty.correlations": [[1], []]}, "needs 10 rows"),
        ({"survey": None, "uncertainty": {}}, "status_quo.catch_cap.steps: need a survey"),
        ({"survey.selectivity": None}, "include a survey selectivity that is not given"),
        ({"stock.r0": 5}, "stock.r0: belongs under another heading"),
        ({"grades_from_mm": [39, 35]}, "grades_from_mm: lengths must rise"),
        ({"origins": {"stock.r1": {"origin": "tuned"}}}, 'names "stock.r1"'),
    ],
)
def test_a_fault_is_named_with_its_place(spencer, changes, message):
    with pytest.raises(api.InputError) as error:
        altered(spencer, changes)
    assert message in str(error.value)


def test_impossible_correlations_are_refused(spencer):
    uncertainty = {
        "parameters": ["log_r0", "log_compensation", "recruitment_peak"],
        "standard_errors": [0.1] * 3,
        "correlations": [[1], [0.9, 1], [0.9, -0.9, 1]],
    }
    with pytest.raises(api.InputError, match="contradict each other"):
        altered(spencer, {"uncertainty": uncertainty})


def test_cost_levers_need_economics(spencer):
    with pytest.raises(api.InputError, match="price_trend_pct: needs economics"):
        api.make_procedure(bare(spencer), "Dearer", price_trend_pct=2)


@pytest.mark.parametrize(
    "encoding, name",
    [
        ("cp1251", "Минтай Охотского моря"),
        ("gbk", "东海带鱼"),
        ("cp1250", "Śledź bałtycki"),
        ("cp1252", "Torsk på Møre"),
    ],
)
def test_a_name_in_a_code_page_is_not_drowned_by_english_notes(tmp_path, encoding, name):
    text = locate("spanner-crab").read_text(encoding="utf-8").replace("Spanner crab", name, 1)
    (tmp_path / "fishery.toml").write_bytes(text.encode(encoding, "replace"))
    with pytest.warns(InputWarning, match="save it as UTF-8"):
        fishery = api.load_fishery(tmp_path)
    assert fishery.name == name
    assert fishery.caveats[1].startswith("The quota is Queensland’s.")


def test_a_caps_change_comes_before_its_extra_tonnes(spencer):
    cap = {"fixed_t": 200, "change_pct": -15, "extra_t": 7}
    assert api.make_procedure(spencer, "Less", catch_cap=cap).catch_cap.schedule() == [(0, 177)]


def test_a_month_starts_on_the_calendars_day():
    days = [(date(2023, month, 1) - date(2023, 1, 1)).days for month in range(1, 13)]
    assert list(map(first_day, MONTHS)) == days


def test_named_areas_add_to_the_rest_that_is_closed(spencer):
    fishery = altered(spencer, {"areas": [{"name": "North", "stock_pct": 15}]})
    closed = {"closed_areas": {"North": ["Mar"]}, "area_closed_pct": {"Mar": 30, "Apr": 5}}
    procedure = api.make_procedure(fishery, "Closed", **closed)
    assert [fishery.closed_pct(procedure, month) for month in ("Mar", "Apr")] == [45, 5]
