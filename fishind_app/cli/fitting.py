"""`fishind fit`: a stock model, for a fishery or for a file of catches and an index."""

import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from fishind_app.assessment.fitting import profiles, sensitivity
from fishind_app.assessment.fitting.checks import checklist
from fishind_app.assessment.fitting.fit import fit_model
from fishind_app.assessment.fitting.gathering import Materials, from_tables, prepared, stocks_so_far
from fishind_app.assessment.fitting.problem import usual_slots
from fishind_app.assessment.fitting.results import Fit
from fishind_app.assessment.fitting.setup import Setup
from fishind_app.assessment.fitting.space import with_settings
from fishind_app.cli.fit_files import catch_table, columns_sentence
from fishind_app.cli.tables import write_beside
from fishind_app.errors import InputError
from fishind_app.fishery.basis import Basis
from fishind_app.months import MONTHS
from fishind_app.paths import user_path
from fishind_app.reports import fit_exports
from fishind_app.reports import fits as words
from fishind_app.tables.writing import rows_csv
from fishind_app.units import quoted, read_number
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
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.store import Store
from fishind_app.workspace.tables import new_id

Output = tuple[str, dict[str, Any]]
_FILE_OPTIONS = ("year", "month", "week", "catch", "index", "effort", "cv", "stock", "catch_unit")


def fit_command(args: Namespace) -> Output:
    store = Store(Workspace.at(args.workspace))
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
    basis = Basis(first_month="Jan", effort_pattern=dict.fromkeys(MONTHS, 1))
    materials = from_tables(basis, [table], setup, None)
    problem = prepared(materials, _changed(setup, args, materials))
    fit = fit_model(problem, _show_progress)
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
    fitting = fitting.with_setup(_changed(fitting.setup, args, fitting.materials))
    fit, cautions = fitting.result(_show_progress), list(fitting.problem().cautions)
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


def _changed(setup: Setup, args: Namespace, materials: Materials) -> Setup:
    content = setup.model_dump(exclude_defaults=True)
    content |= {
        name: getattr(args, name) for name in ("starts", "seed") if getattr(args, name) is not None
    }
    content |= {"mcmc": True} if args.mcmc else {}
    offers = {offer.name.casefold(): offer.key for offer in materials.offered_to(setup.model)}
    for flag in ("off", "weight"):
        for given in getattr(args, flag):
            name, _, value = given.rpartition("=") if flag == "weight" else (given, "", "")
            if name.casefold() not in offers:
                raise InputError(f"--{flag} takes a source's name: {', '.join(offers)}.")
            use = content.setdefault("sources", {}).setdefault(offers[name.casefold()], {})
            use |= {"on": False} if flag == "off" else {"weight": read_number(value)}

    settings = content.setdefault("parameters", {})
    changes: list[tuple[str, dict[str, Any]]] = [
        (name, {"shared": False}) for name in args.separate
    ]
    changes += [(name, {"estimate": True}) for name in args.estimate]
    changes += [
        _setting(flag, g) for flag in ("fix", "bounds", "prior") for g in getattr(args, flag)
    ]
    if args.unfished_start:
        key, value = ("start_ratio", 1) if setup.model in ("schaefer", "fox") else ("initial_f", 0)
        changes.append((key, {"estimate": False, "value": value}))
    fixed = {name for name, change in changes if change.get("estimate") is False}
    if both := sorted(fixed & {name for name, change in changes if change.get("estimate")}):
        raise InputError(f"{both[0]} is both fixed and estimated by these options. Choose one.")
    for name in fixed:  # a saved prior or bound goes with the estimate
        settings[name] = {k: v for k, v in settings.get(name, {}).items() if k == "shared"}
    for name, change in changes:
        settings[name] = settings.get(name, {}) | change
    changed = Setup.parse(content, "The fit")
    _check_parameters(changed, materials, [name for name, _ in changes])
    return changed


def _check_parameters(setup: Setup, materials: Materials, named: list[str]) -> None:
    """Faults are given by the names that the flags take, and not by the page's labels."""
    slots = usual_slots(setup, materials.basis, stocks_so_far(materials, setup))
    known = dict.fromkeys(key for slot in slots for key in (slot.parameter.key, slot.key))
    if unknown := [name for name in named if name not in known]:
        raise InputError(f"This model has no {quoted(unknown[0])}. It has: {', '.join(known)}.")
    try:
        with_settings(slots, setup.parameters)
    except InputError as error:
        problems = {
            slot.key: f"{error.problems[slot.label]} ({slot.label})"
            for slot in slots
            if slot.label in error.problems
        }
        raise InputError("Set these with --fix, --bounds or --prior", problems) from None


def _setting(flag: str, given: str) -> tuple[str, dict[str, Any]]:
    keys, example = {
        "fix": (("value",), "r=0.3"),
        "bounds": (("lower", "upper"), "r=0.1,0.8"),
        "prior": (("prior", "prior_centre", "prior_sd"), "r=lognormal,0.3,0.5"),
    }[flag]
    name, _, text = given.rpartition("=")
    parts = text.split(",") if len(keys) > 1 else [text]
    if flag == "prior" and text == "none":
        return name, {"prior": "none"}
    if not name or len(parts) != len(keys):
        raise InputError(f"--{flag} is written like {example}, and not {quoted(given)}.")
    values = dict(zip(keys, (read_number(part.strip()) for part in parts), strict=True))
    return name, values | {"estimate": flag != "fix"}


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
        words.checks_table(checks),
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
    _show_progress("", 0)
    write_beside(
        args, [source], [(args.csv, rows_csv(fit_exports.history_rows(fit, checks, simulated)))]
    )
    failed = [check.finding for check in checks if not check.passed]
    return "\n\n".join(parts), document | {"warnings": [*cautions, *failed]}


def _show_progress(step: str, share: float) -> None:
    if sys.stderr.isatty():
        line = f"{step}: {share:.0%}" if step else ""
        print(f"\r{line:50}\r", end="", file=sys.stderr, flush=True)
