import csv
import io

import pandas as pd
import pytest

from fishind_app.errors import InputError
from fishind_app.paths import bundled
from fishind_app.tables.harvests import yearly_harvests
from fishind_app.tables.kinds import KINDS
from fishind_app.tables.table import for_spreadsheet
from fishind_app.tables.writing import csv_bytes
from tests.support import table_from

LOGBOOK = """Trawl logbook
year,vessel,area,catch_kg,hours
2004,Kite,North,120,8
2004,KITE ,North,135,7
2004,Tern,South,,
2004,Tern,South,-999,6
2004,=1+1,South,lots,6
2006,Tern,South,98,-1
2006,Tern,South,110,9
2006,Tern,South,110,9
2006,Kite, the second,North,104,8
2006,Kite,North,125000,8
2006,Kite,North,0,5
2006,Kite,North,140,8
2006,Tern,North,90,7
2006,Kite,North,101,7
2006,Tern,Total,125548,
"""


def findings(table):
    return {f.reason: (f.count, f.action, f.first_rows[0]) for f in table.report.findings}


def test_every_fault_is_counted_with_its_row_and_what_was_done():
    table = table_from(LOGBOOK)
    assert findings(table) == {
        "above the headings": (1, "dropped", 1),
        "catch is missing": (1, "dropped", 5),
        "catch is negative": (1, "dropped", 6),
        "catch is unreadable": (1, "dropped", 7),
        "effort is negative": (1, "left blank", 8),
        "duplicate row": (1, "kept", 10),
        "more cells than headings": (1, "dropped", 11),
        "catch is extreme": (1, "kept", 12),
        "catch ÷ effort is extreme": (1, "kept", 12),
        "total or average": (1, "dropped", 17),
    }
    report = table.report
    assert (report.rows_read, report.rows_dropped, report.records) == (16, 6, 10)
    assert sorted([*table.records["row"], *table.dropped["row"]]) == [1, *range(3, 18)]
    assert table.doubtful["row"].tolist() == [8, 10, 12, 12]


def test_a_logbooks_effort_outlives_a_blank_catch_and_the_harvest_says_what_it_lacks():
    table = table_from("year,vessel,catch_t,days\n2004,A,10,4\n2004,B,,3\n2004,C,,", kind="records")
    assert table.records["effort"].tolist() == [4, 3]
    harvests = yearly_harvests(table.records, table.reading, table.report, "Jan", None)
    assert harvests.tonnes == {"2004": 10}
    assert harvests.cautions == (
        "It leaves out 2 rows that could not be used.",
        "Its records are taken for the whole catch. A sample would understate it.",
    )


def test_duplicates_and_extremes_go_only_when_asked():
    table = table_from(LOGBOOK, drop_duplicates=True, drop_extremes=True)
    assert table.dropped["row"].tolist() == [1, 5, 6, 7, 10, 11, 12, 17]


def test_coverage_shows_the_year_without_records():
    report = table_from(LOGBOOK).report
    assert dict(zip(report.years, report.rows_by_year, strict=True)) == {2004: 2, 2005: 0, 2006: 8}
    vessels = report.coverage["vessel"]
    assert dict(zip(vessels.names, vessels.rows, strict=True)) == {
        "Kite": (2, 0, 4),
        "Tern": (0, 0, 4),
    }
    assert report.coverage["area"].names == ("North", "South")
    assert "There are no rows for 2005." in report.notes


def test_dropped_rows_download_as_they_were_but_cannot_run_as_formulas():
    rows = list(csv.reader(io.StringIO(csv_bytes(table_from(LOGBOOK).dropped).decode("utf-8-sig"))))
    assert rows[3][:7] == ["6", "catch is negative", "2004", "Tern", "South", "-999", "6"]
    assert rows[4][:4] == ["7", "catch is unreadable", "2004", "'=1+1"]


def test_text_like_a_formula_survives_export_and_reading_again():
    table = table_from("year,vessel,catch,@note\n2004,=1+1,5,-x\n2004,<b>,6,+y\n")
    exported = csv_bytes(table.records)
    assert b'"\'@note"' in exported and b'"\'-x"' in exported
    assert table_from(exported).records["vessel"].tolist() == ["=1+1", "<b>"]


def test_like_fish_are_not_duplicates_but_a_year_twice_is():
    assert findings(table_from("length,age\n30,3\n30,3\n")) == {}
    twice = table_from("year,catch\n2003,4\n2004,5\n2004,6\n2005,7\n")
    assert findings(twice) == {"duplicate year": (1, "kept", 4)}


def test_a_count_that_is_missing_does_not_become_one_fish():
    table = table_from("length,count\n20-22,4\n22-24,\n24+,2\n")
    assert table.records[["length", "count"]].to_numpy().tolist() == [[21, 4], [24, 2]]


@pytest.mark.parametrize("name", [*KINDS, "ages-wide"])
def test_each_kind_has_a_template_that_is_recognised(name):
    table = table_from((bundled("data") / "templates" / f"{name}.csv").read_bytes())
    assert (table.reading.kind, table.report.rows_dropped) == (name.removesuffix("-wide"), 0)


@pytest.mark.parametrize("heading", ["catch", "catch ('000 kg)", "catch_kg_t", "Catch (x100 t)"])
def test_a_unit_that_the_file_does_not_plainly_state_is_not_suggested(heading):
    assert table_from(f"year,{heading}\n2004,5\n").reading.lacking_units == ["catch"]


def harvests(text, first_month, series=None, **settings):
    table = table_from(text, **settings)
    return yearly_harvests(table.records, table.reading, table.report, first_month, series)


def test_harvests_are_summed_by_fishing_year_in_tonnes():
    text = "date,catch_kg,days\n2004-06-30,500,1\n2004-07-01,1500,2\n"
    text += "2005-06-30,250,3\n2005-01-01,?,1\n"
    found = harvests(text, "Jul")
    assert found.tonnes == {"2003/04": 0.5, "2004/05": 1.75}
    assert found.cautions[0] == "It leaves out 1 row that could not be used."
    assert "5 days of effort, at 350 kg each" in found.catch_rate
    assert harvests(text, "Jan").tonnes == {"2004": 2, "2005": 0.25}


def test_months_of_calendar_years_and_of_fishing_years():
    text = "year,month,catch_t\n2004,3,1\n2004,11,2\n2005,3,4\n"
    assert harvests(text, "Oct").tonnes == {"2003/04": 1, "2004/05": 6}
    as_fishing = {"year": "fishing year", "catch": "lb"}
    assert harvests(text, "Oct", units=as_fishing).tonnes == pytest.approx(
        {"2004": 3 * 4.5359237e-4, "2005": 4 * 4.5359237e-4}
    )
    assert "2005 may be incomplete" in harvests(text, "Jan").cautions[0]


@pytest.mark.parametrize(
    "text",
    [
        "Year,Gear,Catch (t)\n2004,Trawl,1\n2004,Line,2\n2004,Total,3\n2005,Trawl,5\n2005,Total,5",
        "Year,Area,Catch (t)\n2004,N,1\n2004,N,2\n2004,N Total,3\n2005,S,5\n2005,S Total,5",
        "Year,Area,Catch (t)\n2004,All areas,3\n2004,N,1\n2004,S,2\n2005,All areas,5\n2005,N,5",
        "Year,Month,Catch (t)\n2004,Jan,1\n2004,Feb,2\n2004,Annual,3\n2005,Jan,5",
        "Year,Area,Catch (t)\n2004,Total,3\n2005,N,1\n2005,S,4\n2005,Mean,2.5",
        "Year,Vessel,Catch (t)\n2004,Kite,2\n2004,Total Eclipse,1\n2005,Total Eclipse,5",
        "Month,Catch (t)\n2004-01,1\n2004-05,2\n2005-03,5",
        "Area,2004,2005p\nNorth,1,1\nSouth,2,4\nTotal catch,3,5",
        "Jahr;Jan.;Mär;Mai;Okt;Dez\n2004;1;1;1;0;0\n2005;1;1;1;1;1",
        "Year,Trawl (t),Line (t),Total (t)\n2004,1,2,3\n2005,1,4,5",
        "Year,Trawl (t),Line (t),TAC (t),Value ($)\n2004,1,2,9,9\n2005,1,4,9,9",
        ",Catch (t),,Effort (days),\nYear,North,South,North,South\n2004,1,2,9,9\n2005,1,4,9,9",
        "Date,Catch (t)\n17/01/2004,3\n17/01/2005,5\n17/01/2104,9",
    ],
)
def test_nothing_is_counted_twice_or_left_out_of_a_harvest(text):
    table = table_from(text)
    reading = table.reading.model_copy(update={"units": table.reading.units | {"catch": "t"}})
    found = yearly_harvests(table.records, reading, table.report, "Jan", None)
    assert found.tonnes == {"2004": 3, "2005": 5}


@pytest.mark.parametrize(
    "text, caution",
    [
        ("Year,North (t),South (t)\n2004,10,200\n2005,12,NA", "1 blank cell"),
        (
            "Year,A (t),B (t),C (kg)\n2004,10,20,900\n2005,12,9,800",
            "not among the wide columns: “C",
        ),
        ("Year,Month,Catch (t)\n2004,1,1\n2004,7,1\n2005,1,1", "2003/04 may be incomplete"),
        (
            "Year,Catch (t)\n"
            + "".join(f"{y},{y % 9 + 99}\n" for y in range(1990, 2004))
            + "2004,112000",
            "1 extreme",
        ),
    ],
)
def test_a_doubtful_harvest_comes_with_a_caution(text, caution):
    assert caution in " ".join(harvests(text, "Jul").cautions)


def test_wide_columns_in_different_units_are_not_added():
    with pytest.raises(InputError, match="different units: kg and t"):
        table_from(
            "Year,A (t),B (kg)\n2004,1,2\n",
            kind="catches",
            columns={"year": "Year"},
            across="series",
            wide_columns=("A (t)", "B (kg)"),
        )


def test_kept_rows_read_back_with_their_units_and_split_years():
    table = table_from("Season,Landings (lb),Days\n2004/05,5,2\n2005/06,6,3\n")
    again = table_from(csv_bytes(for_spreadsheet(table.records, table.reading, table.report)))
    assert (again.reading.units, again.report.split_years) == (table.reading.units, True)


def test_one_series_of_several_and_a_year_with_no_catch_recorded():
    text = "year,species,catch_t,days\n2004,A,1,9\n2004,B,2,9\n2005,B,,9\n2006,B,8,9\n"
    assert harvests(text, "Jan", "B").tonnes == {"2004": 2, "2006": 8}


REAL = {
    "abalone_catch_cpue": ("catches", 0, []),
    "abalone_tag_recapture": ("tags", 0, ["duplicate row"]),
    "exmouth_tiger_prawn_stock_recruit": ("recruits", 0, ["not in order of year"]),
    "garfish_age_catch_effort": ("ages", 0, ["2004/05 is the year", "not whole numbers"]),
    "kenya_trap_trips": (
        "records",
        6,
        ["709 effort is missing", "6 date is missing", "zero in 2 rows", "“SoakTime_Days” has text",
         "“GapSize_cm” has text", "row 1,706, is 154 times", "longitude is out of range"],
    ),
    "lingcod_length_age": ("ages", 70, ["2 length is missing", "age is missing and there is no"]),
    "lingcod_survey_hauls": ("records", 0, ["“total_catch_numbers” is missing in 8 rows"]),
    "moreton_tiger_prawn_weekly": ("catches", 0, []),
    "northern_prawn_annual": ("catches", 0, ["zero in 4 rows"]),
    "pcod_survey_tows": ("records", 0, ["no rows for 2006, 2008"]),
    "pike_length_frequency": ("ages", 0, ["no upper edge, “Inf”"]),
    "pink_ling_catch_cpue": ("catches", 0, []),
    "polacheck_three_stocks": ("catches", 0, []),
    "rockbass_ages": ("ages", 0, []),
    "snapper_length_age": ("ages", 0, ["5916 age is missing"]),
    "sps_trawl_shots_simulated": ("records", 0, ["duplicate row"]),
}  # fmt: skip


@pytest.mark.parametrize("name", REAL)
def test_real_tables_load_with_their_quirks_reported(realdata, name):
    assert {path.stem for path in realdata.glob("*.csv")} == set(REAL)
    kind, dropped, quirks = REAL[name]
    table = table_from((realdata / f"{name}.csv").read_bytes())
    assert (table.reading.kind, table.report.rows_dropped) == (kind, dropped)
    said = " ".join(
        [*table.report.notes, *(f"{f.count} {f.reason}" for f in table.report.findings)]
    )
    assert [quirk for quirk in quirks if quirk not in said] == []

    plain = pd.read_csv(realdata / f"{name}.csv")
    assert table.report.rows_read == len(plain)
    plain = plain.iloc[table.records["row"] - 2]
    roles = {heading: role for role, heading in table.reading.columns.items()}
    for heading in plain.select_dtypes("number").columns.difference(table.reading.wide_columns):
        ours = table.records[
            roles.get(heading, heading if heading in table.records else f"{heading} (other)")
        ]
        expected = (
            plain[heading].mask(plain[heading] > 360) if heading == "Longitude" else plain[heading]
        )
        assert ours.astype(float).tolist() == pytest.approx(
            expected.tolist(), rel=1e-15, abs=0, nan_ok=True
        )
