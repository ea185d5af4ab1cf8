import json

import pytest

from fishind_app import api
from fishind_app.errors import InputWarning

TOML = """
[[procedures]]
name = "Période réduite"
vessels = 30
open_months = ["december", "MAR", 4]
catch_cap.fixed_t = 250
effort_nights = "None"
"""


def read(fishery, folder, content, name="procedures.toml"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return api.read_procedures(fishery, path)


def test_all_published_procedures_are_presets():
    spencer, vincent = (api.preset_procedures(e) for e in ("spencer-gulf", "gulf-st-vincent"))
    assert [p.vessels for p in spencer] == [39, 33, 30, 20, 12] + [39] * 9
    assert [len(p.open_months) for p in spencer] == [6, 6, 6, 12, 12, 5, 6, 5, 5, 6, 5, 6, 12, 12]
    assert [p.quota_t for p in spencer[-2:] + vincent[-2:]] == [1950, 2200, 180, 250]
    assert [p.effort_nights for p in vincent] == [260] * 3 + [300, 350, 400, 260, 260, None, None]
    assert [spencer[i].catch_cap.schedule()[-1][1] for i in (0, 6, 8)] == [450, 270, 640]


def test_levers_left_out_are_as_in_the_status_quo(spencer, tmp_path):
    (procedure,) = read(spencer, tmp_path, TOML)
    assert (procedure.vessels, procedure.effort_nights, procedure.quota_taken_pct) == (30, None, 89)
    assert procedure.open_months == ("Mar", "Apr", "Dec")
    assert (procedure.catch_cap.months, procedure.catch_cap.schedule()) == (
        ("Nov", "Dec"),
        [(0, 250)],
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_however_it_was_saved(spencer, tmp_path, encoding, newline):
    saved = TOML.replace("\n", newline).encode(encoding)
    assert read(spencer, tmp_path, saved) == read(spencer, tmp_path, TOML)


def test_a_windows_code_page_is_read_with_a_warning(spencer, tmp_path):
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert read(spencer, tmp_path, TOML.encode("cp1252"))[0].name == "Période réduite"


def test_json_says_the_same(spencer, tmp_path):
    expected = read(spencer, tmp_path, TOML)
    entries = [procedure.model_dump() for procedure in expected]
    assert read(spencer, tmp_path, json.dumps({"procedures": entries}), "p.txt") == expected
    assert read(spencer, tmp_path, json.dumps(entries), "p.json") == expected


@pytest.mark.parametrize(
    "line, message",
    [
        ("effort_nights = -5", "procedure 1: effort_nights: must be at least 0"),
        ("effort_nights = nan", "effort_nights: must be a finite number"),
        ('effort_nights = "2,000"', "effort_nights: must be a plain number"),
        ("vessels = 2.5", "vessels: must be a whole number"),
        ("vessels = true", "vessels: must be a number"),
        ("vesels = 3", 'vesels: is not a known setting; did you mean "vessels"?'),
        ('open_months = ["Nov", "Ju"]', 'open_months.2: "Ju" is not a month'),
        ("area_closed_pct = { Mar = 100 }", "area_closed_pct.Mar: must be less than 100"),
        ("area_closed_pct = { Mar = 10, march = 20 }", "names one month twice"),
        ('catch_cap.survey_month = "Apr"', "too late to set a cap that starts in November"),
        ('catch_cap.survey_month = "Oct"', "must be a month with a survey"),
        ("catch_cap.steps = [{ survey_from = 5, cap_t = 1 }]", "must start from"),
        ("catch_cap.months = []", "catch_cap.months: needs at least one month"),
        ("vessels = ", "not valid TOML: Invalid value (at line 3"),
    ],
)
def test_a_fault_is_named_with_its_place(spencer, tmp_path, line, message):
    with pytest.raises(api.InputError) as error:
        read(spencer, tmp_path, f'[[procedures]]\nname = "A"\n{line}\n')
    assert message in str(error.value) and "procedures.toml" in str(error.value)


@pytest.mark.parametrize(
    "content, message",
    [
        ("", "holds no procedures"),
        ('vessels = 3\n[[procedures]]\nname = "A"', "vessels: stands outside any procedure"),
        ('{"procedures": [{"name": "A", "vessels": 1, "vessels": 2}]}', "given twice"),
        ('{"procedures": [3]}', "must be a table of levers"),
        ('{"procedures": [{"name": "A\\u001b[2J"}]}', "name: must be one line"),
        (bytes(range(256)), "not valid TOML"),
    ],
)
def test_a_file_of_the_wrong_shape_is_refused(spencer, tmp_path, content, message):
    with pytest.raises(api.InputError, match=message):
        read(spencer, tmp_path, content)
