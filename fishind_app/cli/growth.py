"""`fishind growth` and `fishind mixture`: from a file of tags or lengths to estimates."""

from argparse import Namespace
from typing import Any

from fishind_app.assessment.growth.frequencies import Selection, as_frequencies, selected
from fishind_app.assessment.growth.matrices import Layout, monthly_matrices
from fishind_app.assessment.growth.recruits import estimate_recruits
from fishind_app.assessment.growth.study import estimate_growth
from fishind_app.assessment.growth.tags import as_tags, screened
from fishind_app.cli import Output
from fishind_app.cli.common import month_of, pairs, warn, write_beside
from fishind_app.cli.reading import read_as_asked
from fishind_app.errors import InputError
from fishind_app.paths import user_path
from fishind_app.reports import growth as words
from fishind_app.reports import growth_exports
from fishind_app.tables.dates import year_of
from fishind_app.tables.kinds import ROLES
from fishind_app.tables.limits import read_file
from fishind_app.tables.table import Table
from fishind_app.units import counted, quoted

_LENGTHS = ("release_length", "recapture_length")
# A median time at liberty below the first is surely in years, and above the second in days.
_YEARS_UNDER, _DAYS_OVER = 3, 60


def growth_command(args: Namespace) -> Output:
    units = pairs(args.unit, "--unit")
    if both := units.pop("length", None):
        args.unit = [
            f"{role}={unit}" for role, unit in (dict.fromkeys(_LENGTHS, both) | units).items()
        ]
    table = _table(args)
    units = _tag_units(table)
    tags = as_tags(table.records, units, units.get(_LENGTHS[0]), dropped=table.report.dropped)
    study = estimate_growth(
        screened(tags, args.least_days, args.shrinkage),
        "seasonal" if args.seasonal else "fabens",
        by_sex=not args.pool_sexes,
    )
    document, comparison = growth_exports.growth_json(study), words.comparison_table(study)
    rows = words.rows_sentence(len(study.tags.frame), study.tags.dropped)
    parts = [
        words.growth_sentence(study),
        f"{rows} Estimates have 95% intervals.",
        words.parameter_table(study).as_text(),
        words.RESIDUAL_SD,
        *([comparison.as_text()] if comparison else []),
    ]
    layout = Layout(args.first_class, args.class_width, args.classes, args.monthly_sd)
    if args.matrices:
        matrices = monthly_matrices(study, layout)
        content = growth_exports.matrices_csv(study, matrices)
        write_beside(args, [user_path(args.file)], [(args.matrices, content)])
        document["warnings"] += matrices.warnings
        spread = words.spread_sentence(matrices, tags.unit)
        parts.append(f"Wrote the matrices to {args.matrices}. {spread}")
    elif layout != Layout():
        warn("The classes and the monthly SD have no effect without --matrices.")
    return _with_columns(table, parts, document)


def mixture_command(args: Namespace) -> Output:
    year = args.year and year_of(args.year)[0]
    if args.year and year is None:
        raise InputError(f"--year: {quoted(args.year)} is not a year.")
    month = month_of(args.month, "--month") if args.month else None
    table = _table(args)
    unit, dropped = table.reading.units.get("length"), table.report.dropped
    selection = Selection(args.sex or None, year or None, month, args.lengths_are, args.uneven)
    sample = as_frequencies(table.records, unit, selection, unit)
    result = estimate_recruits(sample, args.components, args.spread, args.recruits)
    used = len(selected(table.records, selection))
    parts = [
        words.recruits_sentence(result),
        f"{words.mixture_in_words(result)}. {words.rows_sentence(used, dropped)} "
        "Estimates have 95% intervals.",
        words.component_table(result).as_text(),
        words.bic_table(result).as_text(),
    ]
    return _with_columns(
        table, parts, growth_exports.recruits_json(result) | growth_exports.rows_json(used, dropped)
    )


def _with_columns(table: Table, parts: list[str], document: dict[str, Any]) -> Output:
    """Columns are found by their headings, so the user is shown which."""
    columns = table.reading.columns
    read = [
        f"{ROLES[role].noun} from {quoted(heading)}" for role, heading in sorted(columns.items())
    ]
    read += [f"{table.reading.across} from the headings"] * bool(table.reading.across)
    return "\n\n".join([*parts, f"Read: {'; '.join(read)}."]), document | {"columns": columns}


def _table(args: Namespace) -> Table:
    path = user_path(args.file)
    table = read_as_asked(args, path, read_file(path))
    for note in table.report.notes:
        if not note.startswith("There are no rows for"):  # these are not series in time
            warn(note)
    for finding in table.report.findings:
        if finding.check != "not data":
            warn(
                f"In {counted(finding.count, 'row')}, such as row {finding.first_rows[0]:,}: "
                f"{finding.reason} ({finding.action})."
            )
    return table


def _tag_units(table: Table) -> dict[str, str]:
    """Those that are stated, and with a warning those that the values leave in little doubt."""
    units, records, columns = dict(table.reading.units), table.records, table.reading.columns
    for role, other in (_LENGTHS, _LENGTHS[::-1]):
        if role not in units and other in units:
            units[role] = units[other]
            warn(f"{quoted(columns[role])} is taken to be in {units[role]} too.")
    dates = records.reindex(columns=["release_date", "recapture_date"])
    if "liberty" in records and "liberty" not in units and dates.isna().any(axis=None):
        typical, heading = records["liberty"].median(), quoted(columns["liberty"])
        advice = "--unit liberty=days, weeks, months or years"
        if _YEARS_UNDER <= typical <= _DAYS_OVER:
            raise InputError(f"The unit of {heading} is not stated. Add {advice}.")
        units["liberty"] = "years" if typical < _YEARS_UNDER else "days"
        warn(f"{heading} is taken to be in {units['liberty']}. If it is not, add {advice}.")
    return units
