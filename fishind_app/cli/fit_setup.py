"""A fit’s set-up, as the arguments of `fishind fit` change it."""

from argparse import Namespace
from typing import Any

from fishind_app.assessment.fitting.gathering import Materials, stocks_so_far
from fishind_app.assessment.fitting.problem import usual_slots
from fishind_app.assessment.fitting.setup import Setup
from fishind_app.assessment.fitting.space import with_settings
from fishind_app.errors import InputError
from fishind_app.units import quoted, read_number


def changed_setup(setup: Setup, args: Namespace, materials: Materials) -> Setup:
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
