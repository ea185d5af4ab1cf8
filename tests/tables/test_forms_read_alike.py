"""One logbook, saved in every way that people save them, always reads as the same records."""

import csv
import datetime
import io

import pandas as pd
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fishind_app.errors import Ambiguous
from fishind_app.tables.dates import ORDERS
from tests.support import table_from, workbook

HEADINGS = ["Date", "Vessel", "Block", "Catch (kg)", "Hours"]
VESSELS = ["Señora del Mar", "Sea Queen", "O’Neill, J", "Côte d’Azur", "=1+1", "<b>", 'The "Boss"']
# These settle the order of dates and the decimal mark, and give each name its usual spelling.
FIXED = [
    (datetime.date(2011, 11, 23 + n), vessel, "007", 1234.5 + n, 7.25)
    for n in range(2)
    for vessel in VESSELS
]

ROWS = st.lists(
    st.tuples(
        st.dates(datetime.date(1995, 1, 1), datetime.date(2020, 12, 31)),
        st.sampled_from(VESSELS),
        st.sampled_from(["007", "012", "0450", "12"]),
        st.integers(0, 10**9).map(lambda grams: grams / 1000),
        st.none() | st.integers(1, 96).map(lambda quarters: quarters / 4),
    ),
    max_size=6,
    unique_by=lambda row: row[1],
).map(lambda rows: rows + FIXED)

DATES = {
    "iso": lambda d: d.isoformat(),
    "with time": lambda d: f"{d}T21:30:00+10:00",
    "day first": lambda d: f"{d:%d/%m/%Y}",
    "month first": lambda d: f"{d.month}/{d.day}/{d.year} 9:05 PM",
    "dots": lambda d: f"{d:%d.%m.%Y}",
    "short": lambda d: f"{d.day}-{d:%b-%y}",
    "words": lambda d: f"{d:%A, %B} {d.day}, {d.year}",
    "compact": lambda d: f"{d:%Y%m%d}",
    "serial": lambda d: str((d - datetime.date(1899, 12, 30)).days),
}
STYLES = st.fixed_dictionaries(
    {
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
        "separator": st.sampled_from(",;\t|"),
        "line_end": st.sampled_from(["\n", "\r\n", "\r"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "marks": st.sampled_from(
            [("", "."), (",", "."), ("'", "."), ("", ","), (".", ","), ("\u00a0", ",")]
        ),
        "date": st.sampled_from(list(DATES)),
        "missing": st.sampled_from(["", "NA", "n/a", "-", "–", " "]),
        "case": st.sampled_from([str, str.upper, str.lower]),
        "padding": st.sampled_from(["", " ", "\u00a0"]),
        "above": st.sampled_from(
            [[], [["Logbook, 2011"], []], [["Exported:", "2020-01-31"], ["Fishery", "Prawn"]]]
        ),
        "below": st.sampled_from(
            [[], [["TOTAL", "", "", "99999", ""]], [[], ["Source: the office"]]]
        ),
        "blank_row": st.booleans(),
    }
)


def laid_out(rows, style, date, number):
    def padded(text):
        return f"{style['padding']}{text}{style['padding']}"

    body = [
        [
            date(day),
            padded(style["case"](vessel) if i < len(rows) - len(FIXED) else vessel),
            block,
            number(catch),
            style["missing"] if hours is None else number(hours),
        ]
        for i, (day, vessel, block, catch, hours) in enumerate(rows)
    ]
    body[2:2] = [[]] * style["blank_row"]
    return [*style["above"], [padded(style["case"](h)) for h in HEADINGS], *body, *style["below"]]


def assert_holds(table, rows):
    found = table.records[["date", "vessel", "area", "catch", "effort"]].astype(object)
    found["date"] = table.records["date"].dt.date
    assert [tuple(None if pd.isna(v) else v for v in row) for row in found.to_numpy()] == rows
    assert table.reading.units == {"catch": "kg", "effort": "hours"}
    assert table.report.rows_read == len(rows) + len(table.dropped)


@given(ROWS, STYLES)
def test_text_files(rows, style):
    def number(value):
        return f"{value:,}".removesuffix(".0").translate(
            dict(zip(b",.", style["marks"], strict=True))
        )

    text = io.StringIO()
    csv.writer(
        text,
        delimiter=style["separator"],
        lineterminator=style["line_end"],
        quoting=style["quoting"],
    ).writerows(laid_out(rows, style, DATES[style["date"]], number))
    assert_holds(table_from(text.getvalue().encode(style["encoding"])), rows)


@settings(max_examples=25)
@given(ROWS, STYLES, st.booleans())
def test_workbooks(rows, style, dates_are_text):
    date = DATES[style["date"]] if dates_are_text else lambda day: day
    assert_holds(table_from(workbook(Logs=laid_out(rows, style, date, float), Empty=[])), rows)


@given(
    st.lists(
        st.dates(datetime.date(1990, 1, 1), datetime.date(2020, 1, 1)), min_size=1, max_size=5
    ),
    st.sampled_from(list(ORDERS)),
)
@settings(max_examples=30)
@example([datetime.date(2010, 4, 3)], "dmy")
def test_a_date_is_right_or_is_asked_about(days, order):
    pattern = "/".join({"d": "%d", "m": "%m", "y": "%Y"}[letter] for letter in order)
    text = "date,catch\n" + "".join(f"{day:{pattern}},5\n" for day in days)
    try:
        table = table_from(text)
    except Ambiguous:
        assert all(day.day <= 12 for day in days)
        table = table_from(text, dates=order)
    assert list(table.records["date"].dt.date) == days


@settings(max_examples=15)
@given(
    st.lists(st.lists(st.integers(0, 3000), min_size=4, max_size=4), min_size=3, max_size=6),
    st.sampled_from(["{}", "age {}", "Age_{}", "a{}"]),
    st.sampled_from(["{0}", "{0}/{1:02}", "{0}-20{1:02}"]),
)
def test_long_wide_and_transposed_layouts(counts, age_form, year_form):
    years = [year_form.format(2004 + i, 5 + i) for i in range(len(counts))]
    cells = [(i, age, n) for i, row in enumerate(counts) for age, n in enumerate(row, start=2)]
    layouts = [
        [["year", "age", "count"], *([years[i], age, n] for i, age, n in cells)],
        [["Year", *map(age_form.format, range(2, 6)), "Total"]]
        + [[year, *row, sum(row)] for year, row in zip(years, counts, strict=True)],
        [
            ["Age", *years],
            *([age, *column] for age, column in enumerate(zip(*counts, strict=True), 2)),
        ],
    ]
    for layout in layouts:
        records = table_from("\n".join(",".join(map(str, row)) for row in layout)).records
        found = sorted(map(tuple, records[["year", "age", "count"]].to_numpy()))
        assert found == [(2004 + i, age, n) for i, age, n in cells]
