"""`fishind standardise`: from a logbook file to an index."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from fishind_app.cli import Output
from fishind_app.cli.common import month_of, pairs, warn, write_beside
from fishind_app.cli.reading import asking, file_options
from fishind_app.errors import InputError
from fishind_app.indicators.catch_rates.model import Model
from fishind_app.indicators.catch_rates.selection import select_terms
from fishind_app.indicators.catch_rates.standardise import standardise
from fishind_app.indicators.logbook import Logbook, as_logbook
from fishind_app.paths import user_path
from fishind_app.reports import catch_rates, index_exports
from fishind_app.tables import dates
from fishind_app.tables.headings import matching
from fishind_app.tables.limits import read_file
from fishind_app.tables.reading import Reading
from fishind_app.tables.sheet import Sheet, read_sheet
from fishind_app.tables.suggest import suggest, suggest_units
from fishind_app.tables.table import read_table
from fishind_app.tables.values import distinct
from fishind_app.units import quoted, read_number

_FORMS = {
    "factor": "factor",
    "covariate": "number",
    "log_covariate": "log",
    "other_catch": "log1p",
    "cube_root_covariate": "cube-root",
    "spline": "spline",
}
_DERIVED = {
    "month": {"month": "factor"},
    "moon": {"moon": "number", "moon_ahead": "number"},
    "season": {"season": "season"},
    "experience": {"experience": "number"},
    "others": {"others": "log1p"},
}


def standardise_command(args: Namespace) -> Output:
    path = user_path(args.file)
    with asking():
        logbook = _logbook(args, read_sheet(read_file(path), str(path), file_options(args)))
    model, removed = _model(args, logbook), {}
    if args.stepwise:
        selection = select_terms(logbook, model)
        model, removed = selection.model, selection.removed
        warn(catch_rates.selection_sentence(selection))
    result = standardise(logbook, model)
    files = [
        (args.csv, index_exports.table_csv(result, result.indices.by_time)),
        (
            args.ss3,
            index_exports.stock_synthesis_rows(result, args.fleet, args.name_by_end).encode(),
        ),
    ]
    if args.power_csv:
        if result.power is None:
            raise InputError("--power-csv needs a vessel effect or a --power-term.")
        files.append((args.power_csv, index_exports.table_csv(result, result.power)))
    write_beside(args, [path], files)

    parts = [
        f"{catch_rates.model_in_words(result)}. {result.rows_used:,} records; 95% intervals.",
        catch_rates.index_sentence(result),
        catch_rates.index_table(result).as_text(),
        *([] if result.power is None else [catch_rates.power_table(result).as_text()]),
        catch_rates.tests_table(result).as_text(),
        catch_rates.variance_table(result).as_text(),
    ]
    document = index_exports.standardisation_json(result) | {"removed": removed}
    as_typed = {":".join(_crossed(args, logbook, given)): given for given in args.random}
    for holder in (document, *document["parts"]):
        variances = holder["variance_components"]
        holder["variance_components"] = {
            as_typed.get(name, name): v for name, v in variances.items()
        }
    return "\n\n".join(parts), document


def _column(sheet: Sheet, name: str) -> str:
    if (heading := matching(name, sheet.headings)) not in sheet.headings:
        known = ", ".join(map(quoted, sheet.headings[:40]))
        raise InputError(f"{sheet.name} has no column {quoted(name)}. It has {known}.")
    return heading


def _logbook(args: Namespace, sheet: Sheet) -> Logbook:
    time, named = _column(sheet, args.time), {"catch": _column(sheet, args.catch)}
    sample = distinct(sheet.data[time].head(5000))
    if dates.read_years(sample).values.notna().mean() > 0.9:
        named["year"] = time
    elif len(sample) and dates.is_date(sample).mean() > 0.5:
        named["date"] = time
    for role, name in (
        ("date", args.date),
        ("vessel", args.vessel),
        ("area", args.area),
        ("effort", args.log_offset),
    ):
        if name and ":" not in name and named.get(role) != time:
            named[role] = _column(sheet, name)
    species = None
    if args.species:
        column, _, species = args.species.partition("=")
        named["series"] = _column(sheet, column)

    # Only what is needed takes a role, so that a fault in another column cannot stop the run.
    wanted = {"vessel", "area", "effort", "longitude", "month"} | (
        {"date"} if args.derived or species else set()
    )
    found = suggest(sheet, "records", named).columns
    if (
        "month" in found
        and dates.read_months(distinct(sheet.data[found["month"]])).values.isna().any()
    ):
        wanted.remove("month")
    if not species and "series" in found and len(distinct(sheet.data[found["series"]])) > 1:
        warn(
            f"{quoted(found['series'])} has several values. If they are species, choose one with "
            "--species."
        )
    columns = {
        role: heading for role, heading in found.items() if role in wanted and heading != time
    }
    reading = Reading(
        kind="records", columns=columns | named, decimal=args.decimal, dates=args.dates
    )
    reading = reading.model_copy(update={"units": suggest_units(sheet, reading)})
    table = read_table(sheet, reading, partial=True)
    used = [quoted(name).casefold() for name in (*named.values(), *_named_columns(args))]
    for note in table.report.notes:
        if note in sheet.notes or any(name in note.casefold() for name in used):
            warn(note)
    first_month = month_of(args.first_month, "--first-month")
    if first_month != "Jan" and named.get("date") != time:
        warn(f"{quoted(time)} is taken to hold fishing years. --first-month regroups dates only.")
    return as_logbook(
        table.records,
        reading,
        table.report,
        first_month=first_month,
        species=species,
        time=None if named.get("date") == time else time,
    )


def _named_columns(args: Namespace) -> Iterator[str]:
    for option in (*_FORMS, "random", "interaction", "power_term", "dispersion"):
        for given in getattr(args, option):
            yield from (given, *given.split(":"))


def _crossed(args: Namespace, logbook: Logbook, given: str) -> list[str]:
    """The columns in A:B. The time's column stands for the time, even if it holds dates."""
    headings = list(logbook.frame)
    names = [given] if matching(given, headings) in headings else given.split(":")
    time = matching(args.time, headings)
    found = [matching(name, headings) for name in names]
    return [logbook.time if name == time and len(found) > 1 else name for name in found]


def _model(args: Namespace, logbook: Logbook) -> Model:
    frame, roles = logbook.frame, logbook.roles

    def column(name: str) -> str:
        return matching(name, list(frame))

    def natural_form(name: str) -> str:
        is_number = (
            name in frame
            and pd.api.types.is_numeric_dtype(frame[name])
            and name != roles.get("month")
        )
        return "number" if is_number else "factor"

    terms: dict[str, str] = {}
    for option, form in _FORMS.items():
        for name in map(column, getattr(args, option)):
            if terms.setdefault(name, form) != form:
                raise InputError(f"{quoted(name)} is given in two forms. Choose one.")
    for wanted in args.derived:
        if not set(_DERIVED[wanted]) <= set(roles):
            needs = {"experience": "--date and --vessel", "others": "--species"}.get(
                wanted, "--date"
            )
            raise InputError(f"--derived {wanted} needs {needs}.")
        terms |= {roles[role]: form for role, form in _DERIVED[wanted].items()}
    random, interactions = (
        [_crossed(args, logbook, given) for given in option]
        for option in (args.random, args.interaction)
    )
    if any(len(pair) != 2 for pair in interactions):
        raise InputError("--interaction takes two columns, such as Year:Zone.")

    power = list(map(column, args.power_term))
    lone = [names[0] for names in random if len(names) == 1]
    vessel = (
        column(args.vessel)
        if args.vessel
        else next((n for n in lone if n in power), roles.get("vessel"))
    )
    if vessel not in (*lone, *terms, *power) and power and len(lone) == 1 and not args.vessel:
        vessel = lone[0]
        warn(f"{quoted(vessel)} is taken to be the vessel. If not, use --vessel.")
    power = [name for name in power if name not in lone]
    for name in (*power, *(n for pair in interactions for n in pair if n != logbook.time)):
        if name not in terms:
            terms[name] = natural_form(name)
            warn(
                f"{quoted(name)} is added to the model as a "
                f"{terms[name].replace('number', 'covariate')}."
            )
    content = {
        "family": args.family,
        "catch": column(args.catch),
        "terms": terms,
        "interactions": interactions,
        "random": random,
        "log_offset": args.log_offset and column(args.log_offset),
        "dispersion": [
            logbook.time if column(n) == column(args.time) else column(n) for n in args.dispersion
        ],
        "vessel": vessel,
        "power_terms": power,
        "creep_pct": args.creep,
        "known_power": _known_power(user_path(args.power_file)) if args.power_file else {},
        "held_at": {column(n): read_number(v) for n, v in pairs(args.hold, "--hold").items()},
        "area": roles.get("area"),
        "area_weights": {
            n: read_number(v) for n, v in pairs(args.area_weight, "--area-weight").items()
        },
        "least_records": args.least_records,
    }
    return Model.parse(content, "The model")


def _known_power(path: Path) -> dict[int, float]:
    sheet = read_sheet(read_file(path), str(path))
    reading = Reading(
        kind="index",
        columns={role: _column(sheet, h) for role, h in (("year", "year"), ("index", "power"))},
    )
    records = read_table(sheet, reading).records
    if records["year"].duplicated().any():
        raise InputError(f"{path} gives one year twice.")
    if not records["index"].all():
        raise InputError(
            f"{path}, row {records['row'][records['index'].idxmin()]}: power must be above 0."
        )
    return dict(zip(records["year"].astype(int), records["index"], strict=True))
