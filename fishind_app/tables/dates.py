"""Dates, years and months in their usual spellings."""

import datetime
import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise

import pandas as pd

from fishind_app.errors import Ambiguous
from fishind_app.months import MONTHS, as_month
from fishind_app.tables.values import Parsed, by_spelling, distinct, plain_width
from fishind_app.units import quoted

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
YEARS = range(1700, 2201)

_TIME = (
    r"(?i)(?:(?:T|:|,? +)\d{1,2}:\d\d(?::\d\d)?| \d\d\.\d\d\.\d\d)(?:[.,]\d+)?"
    r"(?: ?[ap]\.?m\.?)?(?: ?(?:[A-Z]{1,5}|[-+][\d:]+))?$"
)
# In German, Spanish, Portuguese, French, Italian and Dutch. Any start of three letters will do.
_OTHER_MONTHS = (
    "januar enero janeiro janvier gennaio januari",
    "februar febrero fevereiro février febbraio februari",
    "märz mrz marzo março mars maart mrt",
    "abril avril aprile",
    "mai mayo maio maggio mei",
    "juni junio junho juin giugno",
    "juli julio julho juillet luglio",
    "agosto août augustus",
    "septiembre setembro septembre settembre",
    "oktober octubre outubro octobre ottobre",
    "noviembre novembro novembre",
    "dezember diciembre dezembro décembre dicembre",
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b")
_SERIAL = re.compile(r"([1-7]\d{4})([.,]\d+)?")
_SERIAL_ZERO = datetime.date(1899, 12, 30)
# A spreadsheet turns 2004/05 into the first of May, so that is a split year too.
_SPLIT_YEAR = re.compile(r"(\d\d|\d{4}) ?[-/_] ?(\d{1,2}|\d{4})(?:-01)?")


def _full_year(digits: str) -> int:
    """Two digits mean the latest such year that is not in the future."""
    if len(digits) != 2:
        return int(digits)
    latest = datetime.date.today().year
    return latest - (latest - int(digits)) % 100


@lru_cache(maxsize=1024)
def _month(text: str) -> int | None:
    with suppress(ValueError):
        return MONTHS.index(as_month(text.removesuffix(".0"))) + 1
    word = text.lower().rstrip(".")
    found = [
        number
        for number, names in enumerate(_OTHER_MONTHS, start=1)
        if len(word) > 2 and any(name.startswith(word) for name in names.split())
    ]
    return found[0] if len(found) == 1 else None


def _dates(spelling: str, orders: Collection[str]) -> list[datetime.date | None]:
    """In each order. They differ only if it is all digits and does not start with a full year."""
    if serial := _SERIAL.fullmatch(spelling):
        return [_SERIAL_ZERO + datetime.timedelta(int(serial.group(1)))] * len(orders)
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.0)?", spelling):
        ends_in_year = int(compact.group(2)) > 12
        pieces = [spelling[:2], spelling[2:4], spelling[4:8]] if ends_in_year else compact.groups()
        spelling = "-".join(pieces)
    words = re.sub(r"(?<=\d)(st|nd|rd|th)\b| of ", " ", _WEEKDAY.sub("", spelling.lower()))
    parts = re.findall(r"[0-9]{1,9}|[^\W\d_]+", words)
    if len(parts) == 2 and (parts[0].isalpha() or 4 in map(len, parts)):  # a month and its year
        year_first = len(parts[0]) == 4 and parts[0].isdigit()
        return [_date([*(parts if year_first else parts[::-1]), "1"], "ymd")] * len(orders)
    return [_date(parts, order) for order in orders]


def _date(parts: list[str], order: str) -> datetime.date | None:
    if len(parts) != 3:
        return None
    if len(parts[0]) == 4 and parts[0].isdigit():
        order = "ymd"
    elif parts[0].isalpha() or parts[1].isalpha():
        order = "mdy" if parts[0].isalpha() else "ymd" if order == "ymd" else "dmy"
    day, month, year = (parts[order.index(letter)] for letter in "dmy")
    try:
        date = datetime.date(_full_year(year), _month(month) or 0, int(day))
    except ValueError:
        return None
    return date if date.year in YEARS else None


def _without_time(cells: pd.Series) -> pd.Series:
    """The day as it is written, in whatever time zone."""
    return plain_width(cells).str.replace(_TIME, "", regex=True)


def _days(cells: pd.Series) -> pd.Series:
    return distinct(_without_time(distinct(cells)))


def is_date(cells: pd.Series) -> pd.Series:
    return _without_time(cells).map(lambda text: any(_dates(text, ORDERS)))


def date_order(columns: Sequence[pd.Series]) -> str:
    """The one order that suits all the dates in a table, or else a question."""
    spellings = pd.concat([_days(cells) for cells in columns])
    readings = pd.DataFrame(
        [_dates(text, ORDERS) for text in spellings], columns=list(ORDERS)
    ).set_axis(pd.MultiIndex.from_arrays([spellings.index, spellings]))
    readings = readings.dropna(how="all")
    if readings.empty:
        return "dmy"
    fitting = [order for order in ORDERS if readings[order].notna().all()]
    if "ymd" in fitting and len(fitting) > 1:
        # Days run from 1 to 31, so read as years they spread far wider than the real years do.
        span = {order: readings[order].max() - readings[order].min() for order in fitting}
        has_names = spellings.str.contains("[A-Za-z]").all()  # 23-Nov-11 is how spreadsheets write
        if has_names or span.pop("ymd") > max(min(span.values()), datetime.timedelta(20 * 365)):
            fitting.remove("ymd")
    if fitting:
        differing = readings[readings[fitting].ne(readings[fitting[0]], axis=0).any(axis=1)]
        if differing.empty:
            return fitting[0]
        (row, text), dates = next(differing[fitting].iterrows())
        choices = {o: f"{ORDERS[o].capitalize()}: {d.day} {d:%B %Y}" for o, d in dates.items()}
        question = f"The date {quoted(text)} in row {row:,} can be read in more than one way, and "
        raise Ambiguous(question + "so can all the others. Which comes first?", "dates", choices)
    misfits = [readings[order].isna().idxmax() for order in ("mdy", "dmy")]
    examples = " and ".join(f"{quoted(text)} in row {row:,}" for row, text in misfits)
    raise Ambiguous(
        f"The dates are not all in one order: there are {examples}. It is best to correct the "
        "file. Or say which comes first, and dates that do not fit will count as unreadable.",
        "dates",
        {order: words.capitalize() for order, words in ORDERS.items()},
    )


def read_dates(cells: pd.Series, order: str) -> Parsed:
    def read(days: pd.Series) -> pd.Series:
        return pd.Series([_dates(day, [order])[0] for day in days], dtype="datetime64[s]")

    values = by_spelling(cells, lambda text: by_spelling(_without_time(text), read))
    spellings, heading = _days(cells[values.notna()]), quoted(str(cells.name))
    forms = {
        _SERIAL.pattern: "are spreadsheet serial numbers, counted from 1900",
        r"\d\d?\D+\d\d?\D+\d+": f"were read {ORDERS[order]}",
        r"\d\d?\D+(\d\d?\D+)?\d\d": "have two-digit years",
        r"\d{4}\D+\d\d?|(\d\d?\D+\d{4}|\D+\d+)": "have no day, and count as the first of the month",
    }
    notes = []
    for pattern, remark in forms.items():
        if len(found := spellings[spellings.str.fullmatch(pattern)]):
            date = values[found.index[0]]
            notes.append(
                f"Dates in {heading} {remark}: {quoted(found.iloc[0])} is {date.day} {date:%B %Y}."
            )
    return Parsed(values, tuple(notes))


def year_of(spelling: str) -> tuple[int | None, bool]:
    """The year, or the first of a split year such as 2004/05, and whether it was split."""
    text = re.sub(r"^(fy|x|year|yr)[ _]?|(?<=\d) ?(\*+|\(?[pe]\)?)$", "", spelling.lower())
    if split := _SPLIT_YEAR.fullmatch(text):
        first, second = _full_year(split.group(1)), int(split.group(2))
        follows = second in (first + 1, (first + 1) % 100)
        return (first if follows and first in YEARS else None), True
    year = 0.0
    with suppress(ValueError):
        year = float(re.sub(r"^(\d)[,. ](?=\d{3}$)|(?<=\d{4}),0+$", r"\1", text))
    return (int(year) if year in YEARS else None), False


def year_label(year: int, is_split: bool) -> str:
    return f"{year}/{(year + 1) % 100:02}" if is_split else str(year)


def read_years(cells: pd.Series, two_digits: bool = False) -> Parsed:
    """Only in a column that is known to hold years can 98, or 1, be taken for one."""
    if two_digits and _are_numbered(cells):
        numbered = pd.to_numeric(cells, errors="coerce").astype(float)
        note = f"{quoted(str(cells.name))} numbers its years from {numbered.min():.0f}."
        return Parsed(numbered, (note,))
    if two_digits and (short := distinct(cells).str.fullmatch(r"'?\d\d")).all() and len(short):
        years = by_spelling(
            cells.str.lstrip("'"),
            lambda text: pd.Series(
                [_full_year(t) if t.isdigit() else None for t in text], dtype=float
            ),
        )
        note = f"{quoted(str(cells.name))} has two-digit years: {cells[short.index[0]]} is "
        return Parsed(years, (f"{note}{years[short.index[0]]:.0f}.",))
    values = by_spelling(
        cells, lambda text: pd.Series([year_of(t)[0] for t in plain_width(text)], dtype=float)
    )
    if split := split_year_in(cells):
        note = f"{quoted(str(cells.name))} has split years: {split} is the year that starts in "
        return Parsed(values, (f"{note}{year_of(split)[0]}.",))
    return Parsed(values)


def _are_numbered(cells: pd.Series) -> bool:
    """Years 1, 2, 3 of a study, but not seasons, nor 98, 99, 0, 1 that have lost their zeros."""
    if not re.search(r"(?i)year|yr", str(cells.name)):
        return False
    spellings = distinct(cells)
    if not (len(spellings) and spellings.str.fullmatch(r"[0-9]|[1-9][0-9]").all()):
        return False
    years = sorted(map(int, spellings))
    return years[0] <= 1 and all(later - earlier < 10 for earlier, later in pairwise(years))


def split_year_in(cells: pd.Series) -> str | None:
    return next((text for text in plain_width(distinct(cells)) if all(year_of(text))), None)


def read_months(cells: pd.Series) -> Parsed:
    return Parsed(by_spelling(cells, lambda text: pd.Series(map(_month, text), dtype=float)))
