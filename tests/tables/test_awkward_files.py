import datetime
import io
import zipfile

import pytest
import xlsxwriter
import xlwt

from fishind_app.errors import Ambiguous, InputError
from fishind_app.tables import limits
from fishind_app.tables.sheet import read_sheet
from tests.support import table_from, workbook


def catches(content, **settings):
    return table_from(content, **settings).records["catch"].tolist()


@pytest.mark.parametrize(
    "encoding, name",
    [
        ("cp1250", "Łódź Żeglarz"),
        ("cp1251", "Чайка Надежда"),
        ("cp1253", "Άγιος Νικόλαος"),
        ("cp1254", "Yıldız Şafak Doğan"),  # noqa: RUF001
        ("cp932", "第八福丸 さくら丸"),
        ("gbk", "浙岱渔 海洋一号"),
        ("cp949", "동원호 바다"),
    ],
)
def test_code_pages_are_found_and_reported(encoding, name):
    table = table_from(f"year,vessel,catch\n2004,{name},5\n".encode(encoding))
    assert table.records["vessel"][0] == name
    assert "Check that names look right" in table.report.notes[0]


def test_an_encoding_can_be_stated():
    content = "year,vessel,catch\n2004,Hélène,5\n".encode("cp850")
    assert table_from(content, file={"encoding": "cp850"}).records["vessel"][0] == "Hélène"


@pytest.mark.parametrize(
    "text",
    [
        '"year" "catch"\n"1" 2004 12.5\n"2" 2005 7\n',  # R's write.table
        '"","year","catch"\n"1",2004,12.5\n"2",2005,7\n',
        "year   vessel      catch\n2004   Sea Queen    12.5\n2005   Kite            7\n",
        "# year catch\n2004 12.5\n2005\t7\n",
        '"year" "catch"\n"3" 2004 12.5\n"5" 2005 7\n',
        "Year,Tonnes\n98,12.5\n04,\u0667\n",
        "date,catch\n15JAN2004:00:00:00,12.5\n15-JAN-04 12.00.00.000000 AM,7\n",
        "date,catch\n15012004,12.5\n3 März 2004,7\n",
        "Year,Bycatch (t),Catch limit (t),Commercial catch (t),Total catch (t)\n"
        "2004,1,2,3,12.5\n2005,1,2,3,7\n",
        "sep=;\nyear;catch\n2004;12,5\n2005;7\n",
        "year,catch\n,(t)\n2004,12.5\nyear,catch\n2005,7\nMean,9.75\n",
        ",Landings,Landings\nyear,catch,value\n2004,12.5 t,$5\n2005,7 t,$6\n",
        'year,catch,remark\n2004,12.5,"wind, rain\nand more"\n2005,7,12" mesh\n',
    ],
)
def test_other_ways_to_write_one_table(text):
    assert catches(text) == [12.5, 7]


def test_one_column_of_decimal_commas_is_not_two_columns():
    assert table_from("length\n12,5\n13,25\n14,0\n").records["length"].tolist() == [12.5, 13.25, 14]


@pytest.mark.parametrize(
    "text, role, counts",
    [
        ("Year,Age,,\n,1,2,3\n2004,10,20,30\n2005,1,1,1\n", "age", {1: 11, 2: 21, 3: 31}),
        (
            ",Females,,,Males,,\nYear,1,2,3,1,2,3\n2004,1,2,3,10,20,30\n",
            "age",
            {1: 11, 2: 22, 3: 33},
        ),
        ("Year,X1,X2,X3.\n2004,5,6,7\n", "age", {1: 5, 2: 6, 3: 7}),
        ("Year,20,22,24\n2004,5,6,7\n", "length", {20: 5, 22: 6, 24: 7}),
        ("Length (mm),Male,Female\n20,1,2\n22,3,4\n", "length", {20: 3, 22: 7}),
        ("Length (mm),No. of fish\n20,3\n22,7\n", "length", {20: 3, 22: 7}),
    ],
)
def test_counts_under_other_headings(text, role, counts):
    assert table_from(text).records.groupby(role)["count"].sum().to_dict() == counts


def test_a_male_is_not_a_metre_and_a_map_square_is_not_a_number():
    records = table_from("Sex,Length,Rectangle\nM,NA,\nF,120,37E5\nM,130,38E6\n")
    assert [f.reason for f in records.report.findings] == ["length is missing"]
    assert records.records["Rectangle"].tolist() == ["37E5", "38E6"]


def test_a_file_without_headings_keeps_its_first_row():
    sheet = read_sheet(b"2004,12.5\n2005,conf\n2006,8\n2007,9\n", "t.csv")
    assert (sheet.headings, len(sheet.data)) == (["Column 1", "Column 2"], 4)


@pytest.mark.parametrize(
    "text, option, choice, expected",
    [
        ("year;catch\n2004;1.234\n2005;987\n", "decimal", "comma", [1234, 987]),
        ("year\tcatch\n2004\t1,234\n2005\t2,500\n", "decimal", "comma", [1.234, 2.5]),
        (
            'year,catch\n2004,"1,234"\n2005,"2,500"\n2006,"1,23"\n',
            "decimal",
            "point",
            [1234, 2500, 1.23],
        ),
        ("date,catch\n03/04/2010,1\n05/04/2010,2\n", "dates", "dmy", [1, 2]),
        ("date,catch\n23/04/2010,1\n04/25/2010,2\n", "dates", "mdy", [2]),
    ],
)
def test_what_is_ambiguous_is_asked_about_by_row(text, option, choice, expected):
    with pytest.raises(Ambiguous, match="in row 2") as doubt:
        table_from(text)
    assert doubt.value.option == option and choice in doubt.value.choices
    assert catches(text, **{option: choice}) == expected


def test_another_column_can_settle_the_decimal_mark():
    assert catches("year;catch;cpue\n2004;1.234;0,5\n2005;987;2\n") == [1234, 987]
    assert catches("year;catch;cpue\n2004;1.234;0.5\n2005;987;2\n") == [1.234, 987]


def test_year_first_dates_with_two_digits_are_not_taken_for_day_first():
    with pytest.raises(Ambiguous) as doubt:
        table_from("date,catch\n18/01/15,1\n19/05/15,2\n23/12/15,3\n")
    assert "ymd" in doubt.value.choices


def test_a_stored_number_is_never_regrouped_because_of_text_beside_it():
    rows = [["year", "catch"], [2004, 1.234], [2005, "12,5"], [2006, "7,25"]]
    assert catches(workbook(Data=rows)) == [1.234, 12.5, 7.25]


def test_a_sheet_is_chosen_and_not_guessed():
    content = workbook(Notes=[["Read me"]], Landings=[["year", "catch"], [2004, 5]])
    with pytest.raises(Ambiguous) as doubt:
        table_from(content)
    assert list(doubt.value.choices) == ["Notes", "Landings"]
    assert catches(content, file={"sheet": " landings"}) == [5]
    with pytest.raises(InputError, match=r"no sheet “Catch”\. Its sheets are “Notes”, “Landings”"):
        table_from(content, file={"sheet": "Catch"})


def test_a_merged_catch_counts_once():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", ["Year", "Catch"])
        sheet.write_column("A2", [2004, 2004, 2004, 2005])
        sheet.merge_range("B2:B4", 2000, book.add_format())
        sheet.write("B5", 5)
    assert catches(content.getvalue()) == [2000, 5]


def test_merged_years_formulas_and_an_offset_table():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row("C4", ["Year", "Month", "Catch"])
        sheet.merge_range("C5:C6", 2004, book.add_format())
        sheet.write_column("D5", ["Jan", "February"])
        sheet.write("E5", 5)
        sheet.write_formula("E6", "=E5*3", value=15)
    records = table_from(content.getvalue()).records
    assert records.to_numpy().tolist() == [[5, 2004, 1, 5], [6, 2004, 2, 15]]


@pytest.mark.parametrize("system_1904", [False, True])
def test_old_excel_files_and_both_date_systems(system_1904):
    book, content = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = system_1904
    sheet = book.add_sheet("Logs")
    for column, heading in enumerate(["date", "catch"]):
        sheet.write(0, column, heading)
    sheet.write(1, 0, datetime.date(2010, 4, 3), xlwt.easyxf(num_format_str="dd/mm/yyyy"))
    sheet.write(1, 1, 12.5)
    book.save(content)
    assert str(table_from(content.getvalue()).records["date"][0].date()) == "2010-04-03"


@pytest.mark.parametrize(
    "content, cause",
    [
        (b"", "is empty"),
        (b"year,catch\n", "no rows of data"),
        (b"%PDF-1.7 ...", "not a table"),
        (b"<html><table>", "holds HTML"),
        (b'year,vessel,catch\n2004,"Kite,5\n2005,Tern,6\n2006,Tern,7\n', "row 2: a quotation mark"),
        (b"year,catch\n2004,12,5\n2005,7,25\n", "more cells than headings"),
        (b"year,catch\n2004,lots\n", "catch is unreadable, first in row 2"),
        (b'year,vessel,catch\n2005,",2\n2006,",3\n', "row 2: a quotation mark"),
        (
            b"year,catch (t)\n2004,1\n2005,2\n2006,3\nyear,catch (kg)\n2007,4\n",
            "second table from row 5",
        ),
        (b"date,catch\n200401,5\n", "date is unreadable, first in row 2"),
        (workbook(Data=[["year"], [2004]])[:900], "damaged or incomplete"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        table_from(content)


def test_the_limits_are_above_real_use_and_are_enforced(monkeypatch, tmp_path):
    limits.check_shape("A logbook", 2_000_000, 50)
    assert limits.MOST_BYTES >= 200_000_000
    with pytest.raises(InputError, match="5,000,002 rows, and the limit is 5,000,000"):
        read_sheet(b"age\n" + b"3\n" * 5_000_001, "t.csv")
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    with pytest.raises(InputError, match="limit of 500 MB"):
        limits.read_file(tmp_path / "huge.csv")


def test_a_workbook_with_one_far_flung_cell_is_refused_before_room_is_made_for_it():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "year")
        sheet.write("XFD1048576", 1)
    with pytest.raises(InputError, match="16,384 columns"):
        table_from(content.getvalue())


def test_a_workbook_that_expands_without_bound_is_not_opened():
    content = io.BytesIO(workbook(Data=[["year", "catch"], [2004, 5]]))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(60_000_000))
    with pytest.raises(InputError, match="would expand to 60 MB"):
        table_from(content.getvalue())
