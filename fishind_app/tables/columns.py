"""From a sheet's text to typed columns, in the long layout."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.tables import dates
from fishind_app.tables.ages import AGE_TO, with_plus_signs
from fishind_app.tables.headings import stated_units
from fishind_app.tables.kinds import KINDS, ROLES, Role
from fishind_app.tables.limits import check_shape
from fishind_app.tables.names import read_names
from fishind_app.tables.numbers import NUMBER, Convention, read_numbers
from fishind_app.tables.reading import Reading
from fishind_app.tables.sheet import Sheet
from fishind_app.tables.totals import is_total_heading
from fishind_app.tables.values import Parsed, by_spelling, distinct, is_missing, plain_width
from fishind_app.units import counted, quoted

# Leading zeros, more digits than a number can hold exactly, or a map square such as 37E5.
_IDENTIFIER = r"0\d+|\d{16,}|\d\dE\d"


@dataclass(frozen=True)
class Columns:
    """Indexed by row number, which a wide layout repeats for each of a row's cells."""

    text: pd.DataFrame  # by role
    values: pd.DataFrame  # by role, then the other columns by heading
    split_years: bool
    notes: tuple[str, ...]
    cautions: tuple[str, ...] = ()  # notes on what a sum of the values would leave out


def read_columns(sheet: Sheet, reading: Reading) -> Columns:
    data, convention = _amounts_once(sheet, reading), sheet.convention(reading.decimal)
    text = {role: data[reading.columns[role]] for role in reading.roles if role in reading.columns}
    dated = [cells for role, cells in text.items() if ROLES[role].holds == "date"]
    order = reading.dates or (dates.date_order(dated) if dated else "")
    parsed = {role: _read(cells, ROLES[role], convention, order) for role, cells in text.items()}
    if "age" in parsed and (upper := parsed["age"].upper) is not None:
        parsed[AGE_TO] = Parsed(upper)
    for heading in sheet.headings:
        if heading not in (*reading.columns.values(), *reading.wide_columns):
            name = heading
            while name in ROLES or name in parsed or name in ("row", AGE_TO):
                name += " (other)"
            parsed[name] = _read_other(data[heading], convention)

    values = pd.DataFrame({name: column.values for name, column in parsed.items()}, data.index)
    columns = Columns(
        pd.DataFrame(text, data.index),
        values,
        "year" in text and bool(dates.split_year_in(text["year"])),
        tuple(note for column in parsed.values() for note in column.notes),
    )
    return _stacked(sheet, data, reading, reading.across, columns) if reading.across else columns


def _amounts_once(sheet: Sheet, reading: Reading) -> pd.DataFrame:
    """A year merged down twelve rows belongs to each, but a catch merged down three does not."""
    amounts = [reading.columns.get(role) for role in ("catch", "effort", "count")]
    data = sheet.data.copy(deep=False)
    for heading in {*amounts, *reading.wide_columns} & set(sheet.merged):
        data[heading] = data[heading].mask(data.index.isin(sheet.merged[str(heading)]), "")
    return data


def _read(cells: pd.Series, role: Role, convention: Convention, order: str) -> Parsed:
    match role.holds:
        case "date":
            return dates.read_dates(cells, order)
        case "year":
            return dates.read_years(cells, two_digits=True)
        case "month":
            return dates.read_months(cells)
        case "name":
            return read_names(cells)
    if role.key == "age":
        cells = by_spelling(cells, with_plus_signs).rename(cells.name)
    return read_numbers(cells, convention, role.classes)


def _read_other(cells: pd.Series, convention: Convention) -> Parsed:
    """Numbers only if nothing is lost by it."""
    spellings = plain_width(distinct(cells))
    numeric = spellings.str.fullmatch(NUMBER)
    if spellings.str.fullmatch(_IDENTIFIER).any() or not numeric.any():
        return read_names(cells)
    if numeric.all():
        numbers = read_numbers(cells, convention)
        gaps = int(numbers.values.isna().sum())
        note = f"{quoted(str(cells.name))} is missing in {counted(gaps, 'row')}."
        return Parsed(numbers.values, (*numbers.notes, *[note] * bool(gaps)))
    names, row = read_names(cells), (~numeric).idxmax()
    note = (
        f"{quoted(str(cells.name))} has text among its numbers, such as {quoted(cells[row])} in "
        f"row {row:,}, so it is kept as text."
    )
    return Parsed(names.values, (*names.notes, note))


def _stacked(
    sheet: Sheet, data: pd.DataFrame, reading: Reading, across: str, columns: Columns
) -> Columns:
    """One row for each filled cell of the wide columns."""
    wide, role = data[list(reading.wide_columns)], KINDS[reading.kind].cells
    check_shape(f"{sheet.name}, laid out long,", wide.size, columns.values.shape[1] + 2)
    if len(units := set().union(*(stated_units(h, ROLES[role]) for h in wide))) > 1:
        cause = f"the wide columns are in different units: {' and '.join(sorted(units))}"
        raise InputError(KINDS[reading.kind].label, {"across": cause})
    convention = sheet.convention(reading.decimal)
    labels = pd.Series(reading.wide_columns, dtype="str", name="the headings")
    labels.index = np.zeros(len(labels), dtype=int) + sheet.header_row
    if ROLES[across].classes:
        labels = with_plus_signs(labels) if across == "age" else labels
        labels = labels.map(lambda heading: re.sub(r"^[^\d]+|[^\d+]+$", "", heading))
    heads = _read(labels, ROLES[across], convention, "")
    for heading, value in zip(reading.wide_columns, heads.values, strict=True):
        if pd.isna(value):
            cause = f"the heading {quoted(heading)} does not give one {across}"
            raise InputError(KINDS[reading.kind].label, {"across": cause})

    row, column = np.divmod(np.arange(wide.size), wide.shape[1])
    cells = pd.Series(wide.to_numpy().ravel(), wide.index[row], "str", "the wide columns")
    # A row with no cell filled keeps its first, so that it is counted as missing.
    blank = is_missing(cells).to_numpy()
    keep = ~blank | ((column == 0) & blank.reshape(wide.shape).all(axis=1)[row])
    row, column, cells = row[keep], column[keep], cells[keep]
    amounts = read_numbers(cells, convention)
    text = columns.text.iloc[row].assign(**{across: labels.array[column], role: cells.array})
    values = columns.values.iloc[row].assign(
        **{across: heads.values.array[column], role: amounts.values.array}
    )
    if across == "age" and heads.upper is not None:
        values[AGE_TO] = heads.upper.array[column]
    notes = [*columns.notes, *heads.notes, *amounts.notes]
    cautions = [f"The wide columns have {counted(int(blank.sum()), 'blank cell')}, left out."]
    cautions = cautions * bool(blank.any()) + _passed_over(sheet, reading, columns)
    order = [*reading.roles, *(name for name in values if name not in reading.roles)]
    split = columns.split_years or (across == "year" and bool(dates.split_year_in(labels)))
    return Columns(text, values[order], split, tuple(notes), tuple(cautions))


def _passed_over(sheet: Sheet, reading: Reading, columns: Columns) -> list[str]:
    """Columns of numbers among the wide ones, or next to them, that may belong with them."""
    places = [sheet.headings.index(heading) for heading in reading.wide_columns]
    found = [
        quoted(heading)
        for heading in sheet.headings[max(min(places) - 1, 0) : max(places) + 2]
        if heading not in (*reading.columns.values(), *reading.wide_columns)
        and not is_total_heading(heading)
        and heading in columns.values
        and pd.api.types.is_numeric_dtype(columns.values[heading])
    ]
    caution = f"These hold numbers but are not among the wide columns: {', '.join(found)}."
    return [caution] if found else []
