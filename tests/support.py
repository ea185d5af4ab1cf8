"""Helpers that several test files use."""

import io

import xlsxwriter

from fishind_app import api
from fishind_app.fishery.draft import Draft
from fishind_app.fishery.fishery import Fishery
from fishind_app.tables.reading import FileOptions
from fishind_app.tables.sheet import read_sheet
from fishind_app.tables.suggest import suggest
from fishind_app.tables.table import read_table


def altered(fishery, changes):
    """A checked copy of a fishery, with values replaced by dotted path."""
    content = fishery.model_dump() | {"origins": {}}
    for path, value in changes.items():
        *tables, key = path.split(".")
        table = content
        for name in tables:
            table = table[name]
        table[key] = value
    return Fishery.parse(content, "The fishery")


def bare(fishery):
    """Without any of the optional parts."""
    optional = ("economics", "survey", "status_quo.catch_cap", "history.recruitment")
    emptied = {"uncertainty": {}, "grades_from_mm": (), "fleet.sizes": ()}
    return altered(fishery, dict.fromkeys(optional) | emptied)


# An invented fish, as it would be typed into the editor.
BIOLOGY = {
    "female.max_length_mm": "820",
    "female.k_per_year": "0.27",
    "recruits.length_mm": "210",
    "female.weight_a": "0.0115",
    "female.weight_b": "3.04",
    "maturity.l50_mm": "430",
    "maturity.l95_mm": "520",
    "m_per_year": "0.36",
    "steepness": "0.72",
    "recruits.log_sd": "0.4",
}
FLEET = {
    "vessels": "14",
    "nights": "1,900",
    "selectivity.l50_mm": "380",
    "selectivity.l95_mm": "450",
}
SIZE = {"depletion_pct": "42", "catch_rate": "170"}
ECONOMICS = {
    "economics": True, "currency": "€", "prices": "0, 4.5\n500, 7\n500, 9.25, Nov Dec",
    "byproduct": "0", "byproduct_cv": "0", "repairs": "80", "fuel": "310", "vessel_cost": "21,000",
    "incidentals": "25", "packaging": "0.2", "crew_pct": "35", "investment": "180,000",
    "interest_pct": "4", "depreciation_pct": "3", "variable_cv": "0.1", "fixed_cv": "0",
}  # fmt: skip
HARVESTS_T = dict(enumerate([90, 180, 260, 410, 520, 610, 580, 490, 430, 380, 350, 330], 2008))


def typed_fish(**changes):
    """Keywords stand for the editor's keys, with __ for a dot."""
    harvests = "\n".join(f"{year} {tonnes}" for year, tonnes in HARVESTS_T.items())
    fields = BIOLOGY | FLEET | SIZE | {"weight.length_in": "cm", "harvests": harvests}
    changes = {key.replace("__", "."): typed for key, typed in changes.items()}
    return Draft.blank("Invented fish").with_fields(fields | changes)


def table_from(content, name="t.csv", file=None, kind=None, **settings):
    """Read with the suggested roles, and any other settings."""
    content = content.encode() if isinstance(content, str) else content
    options = FileOptions(**(file or {}))
    sheet = read_sheet(content, name, options)
    return read_table(sheet, suggest(sheet, kind).model_copy(update={"file": options, **settings}))


def workbook(**sheets):
    content = io.BytesIO()
    options = {"strings_to_formulas": False, "default_date_format": "dd/mm/yyyy", "in_memory": True}
    with xlsxwriter.Workbook(content, options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


def outcome_of(fishery, replicates=40, years=10, **levers):
    procedure = api.make_procedure(fishery, "Trial", **levers)
    return api.run_mse(fishery, [procedure], replicates=replicates, years=years).outcomes[0]


def everything_in(store):
    return store.documents(), store.deleted(), sorted(store.files.folder.glob("*"))
