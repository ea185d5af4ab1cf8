"""`fishind fit`: a stock model, for a fishery or for a file of catches and an index."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from fishind_app.assessment.fitting import profiles, sensitivity
from fishind_app.assessment.fitting.checks import checklist
from fishind_app.assessment.fitting.fit import fit_model
from fishind_app.assessment.fitting.gathering import Materials, from_tables, prepared
from fishind_app.assessment.fitting.results import Fit
from fishind_app.assessment.fitting.setup import Setup
from fishind_app.cli import Output
from fishind_app.cli.common import show_step, store_of, write_beside
from fishind_app.cli.fit_files import catch_table, columns_sentence
from fishind_app.cli.fit_setup import changed_setup
from fishind_app.errors import InputError
from fishind_app.fishery.basis import CALENDAR_YEAR
from fishind_app.paths import user_path
from fishind_app.reports import fit_exports
from fishind_app.reports import fits as words
from fishind_app.tables.writing import rows_csv
from fishind_app.units import quoted
from fishind_app.workspace.finding import find_case
from fishind_app.workspace.fisheries import Case, open_case
from fishind_app.workspace.fits import (
    SUGGESTED,
    FitCase,
    check_model,
    fits_of,
    open_fit,
    usual_name,
)
from fishind_app.workspace.store import Store
from fishind_app.workspace.tables import new_id

_FILE_OPTIONS = ("year", "month", "week", "catch", "index", "effort", "cv", "stock", "catch_unit")


def fit_command(args: Namespace) -> Output:
    store = store_of(args)
    try:
        case = find_case(store, args.file)
    except InputError:
        if not Path(args.file).suffix:
            raise
        case = None  # so that the error is about the file
    return _fit_fishery(args, store, case) if case else _fit_file(args, user_path(args.file))


def _fit_file(args: Namespace, path: Path) -> Output:
    if path.is_dir() or path.suffix.lower() in (".toml", ".json"):
        raise InputError(
            "A fishery file holds no observations. Import it, and add tables to it with "
            "`fishind table --add-to`."
        )
    if args.use or args.fit:
        raise InputError("--fit and --use are for a fishery, and not for a file.")
    if args.model is None:
        raise InputError("A file needs --model, such as --model schaefer.")
    table, cautions = catch_table(args, path)
    stocks = [*table.parts.unique()] if table.part_roles else []
    if unknown := [name for name in args.only if name not in stocks]:
        raise InputError(f"{path} has no stock {quoted(unknown[0])}. It has: {', '.join(stocks)}.")
    if len(stocks) > 1 and not (args.only or args.stock):
        raise InputError(
            f"{path} has several stocks: {', '.join(stocks[:30])}. Choose with --only NAME, or fit "
            "them together, sharing parameters, by naming their column with --stock."
        )
    content: dict[str, Any] = {
        "model": args.model,
        "catches": table.id,
        "stocks": args.only or stocks,
    }
    if args.model in ("schaefer", "fox"):
        content["parameters"] = {"start_ratio": {"estimate": True}}
    setup = Setup.parse(content, "The fit")
    materials = from_tables(CALENDAR_YEAR, [table], setup, None)
    problem = prepared(materials, changed_setup(setup, args, materials))
    fit = fit_model(problem, show_step)
    text, document = _reported(args, fit, [*cautions, *problem.cautions], materials, path)
    return f"{columns_sentence(table)}\n\n{text}", document | {"columns": table.reading.columns}


def _fit_fishery(args: Namespace, store: Store, case: Case) -> Output:
    if given := [name for name in _FILE_OPTIONS if getattr(args, name)]:
        raise InputError(f"--{given[0].replace('_', '-')} is for a file, and not for a fishery.")
    fitting = _named(store, case, args.fit)
    changes = ({"model": args.model} if args.model else {}) | (
        {"stocks": args.only} if args.only else {}
    )
    fitting = fitting.with_setup(Setup.parse(fitting.saved.setup | changes, "The fit"))
    check_model(case, fitting.setup.model)
    fitting = fitting.with_setup(changed_setup(fitting.setup, args, fitting.materials))
    fit, cautions = fitting.result(show_step), list(fitting.problem().cautions)
    if example := fitting.materials.example:
        cautions.append(f"The observations are {example.origin}. {example.about}")
    text, document = _reported(args, fit, cautions, fitting.materials, store.path)
    if args.use:
        if len(fit.stocks) > 1:
            raise InputError("--use takes one stock. Choose among several on the Model fit page.")
        if fitting.id == SUGGESTED or fitting.saved != open_fit(store, case, fitting.id).saved:
            named = fitting.saved.model_copy(update={"name": usual_name(fitting.setup)})
            fitting = replace(fitting, id=new_id(), saved=named, revision=0).save()
        fitting.choose()
        text += f"\n\nReference points and scenarios now use {quoted(fitting.saved.name, 80)}."
        document["warnings"] += open_case(store, case.id).warnings
    return text, {"fishery": case.name} | document


def _named(store: Store, case: Case, name: str | None) -> FitCase:
    """By default the one in use, or the latest, or else the one that the data suggest."""
    saved = fits_of(store, case)
    if name is None:
        id_ = case.chosen.fit if case.chosen.fit in saved else next(reversed(saved), SUGGESTED)
        return open_fit(store, case, id_)
    by_name = {fitting.saved.name.casefold(): id_ for id_, fitting in saved.items()}
    if (id_ := ({SUGGESTED: SUGGESTED} | by_name).get(name.casefold(), "")) == "":
        names = ", ".join([*(quoted(f.saved.name) for f in saved.values()), SUGGESTED])
        raise InputError(f"{case.name} has no fit called {quoted(name)}. There are: {names}.")
    return open_fit(store, case, id_)


def _reported(
    args: Namespace, fit: Fit, cautions: list[str], materials: Materials, source: Path
) -> Output:
    checks, (problem, x) = checklist(fit), (fit.problem, fit.best.x)
    simulated, truth = (
        materials.is_simulated,
        materials.example.truth if materials.example else None,
    )
    document = fit_exports.fit_json(fit, checks, simulated)
    parts = [
        f"{problem.structure.title} model. {words.fit_sentence(fit, checks)}",
        words.checks_text(checks),
        words.interval_note(fit),
        words.totals_table(fit, truth).as_text(),
        words.estimates_table(fit).as_text(),
        words.fixed_table(fit).as_text(),
        words.sources_table(fit).as_text(),
    ]
    for key in args.profile:
        profile = profiles.profile(problem, x, fit.curvature.covariance, key, lambda _: None)
        document.setdefault("profiles", {})[key] = fit_exports.profile_json(profile)
        parts.append(f"{profile.slot.label}. {words.profile_sentence(profile)}")
    if args.sensitivity:
        variants = sensitivity.sensitivities(problem, x, lambda _: None)
        document["sensitivity"] = fit_exports.sensitivity_json(variants)
        parts += [words.sensitivity_table(variants, s.name).as_text() for s in problem.stocks]
    show_step()
    write_beside(
        args, [source], [(args.csv, rows_csv(fit_exports.history_rows(fit, checks, simulated)))]
    )
    failed = [check.finding for check in checks if not check.passed]
    return "\n\n".join(parts), document | {"warnings": [*cautions, *failed]}
