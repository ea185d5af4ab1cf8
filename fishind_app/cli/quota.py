"""`fishind quota`: apply a rule to the latest indicators."""

import re
from argparse import Namespace
from dataclasses import replace

from fishind_app.cli import Output
from fishind_app.cli.common import pairs, store_of
from fishind_app.errors import InputError
from fishind_app.fishery.options import described
from fishind_app.mse.rules.applying import by_species
from fishind_app.mse.rules.fields import KIND, PREFIX, rule_fields
from fishind_app.mse.rules.kinds import RULES
from fishind_app.mse.rules.observed import INDICATORS
from fishind_app.reports.quota import decision_json, decision_sentence
from fishind_app.units import quoted
from fishind_app.workspace import quota
from fishind_app.workspace.finding import case_named
from fishind_app.workspace.quota import QuotaCase
from fishind_app.workspace.quota_moving import moved
from fishind_app.workspace.tool_settings import settings_of


def quota_command(args: Namespace) -> Output:
    store = store_of(args)
    case = case_named(store, args.fishery)
    saved = settings_of(store, case.id, quota.SETTINGS_ID)[0].values
    if asked := args.region.strip().casefold():  # each region has its own tables
        on_page = QuotaCase(store, case, saved)
        for name in (name for name in on_page.regions if name.casefold() == asked):
            saved = dict(moved(replace(on_page, values=saved | {quota.REGION: name})).values)
    # What was typed on the page was for that day's decision, and must not be taken for this one's.
    kept = {k: v for k, v in saved.items() if k.startswith((KIND, quota.SCENARIO, quota.TABLE))}
    try:
        chosen = _with_rule(QuotaCase(store, case, kept), args)
        chosen = replace(chosen, values={**chosen.values, **_occasion(chosen, args)})
        chosen = replace(chosen, values={**chosen.values, **_typed(chosen, args)})
        decision = chosen.decision()
    except InputError as error:
        named = {_flag(name): cause for name, cause in error.problems.items()}
        raise (InputError("The decision", named) if named else error) from None
    steps = "\n".join(f"{n}. {step}" for n, step in enumerate(decision.steps, start=1))
    region = chosen.values[quota.REGION]
    parts = [
        f"{decision.rule.title} rule. {decision_sentence(decision, region)}",
        steps,
        chosen.units,
    ]
    where = {"fishery": case.name} | ({"region": region} if region else {})
    return "\n\n".join(filter(None, parts)), where | decision_json(decision)


def _with_rule(chosen: QuotaCase, args: Namespace) -> QuotaCase:
    values = dict(chosen.values)
    if args.rule:
        if args.scenario or args.rule not in RULES:
            raise InputError(f"--rule takes one of {', '.join(RULES)}, in place of --scenario.")
        values = {k: v for k, v in values.items() if k.startswith(quota.TABLE)} | {KIND: args.rule}
    elif args.scenario:
        ids = {p.name.casefold(): id_ for id_, p in chosen.scenarios.items()}
        if args.scenario.casefold() not in ids:
            known = ", ".join(quoted(p.name, 80) for p in chosen.scenarios.values()) or "none"
            raise InputError(f"--scenario takes one that has a rule: {known}.")
        values[quota.SCENARIO] = ids[args.scenario.casefold()]
    if not (changes := pairs(args.set, "--set")):
        return replace(chosen, values=values)
    if (chosen := replace(chosen, values=values)).scenario != quota.OWN_RULE or not values.get(
        KIND
    ):
        values |= {k: v or "" for k, v in rule_fields(chosen.whole_rule, {}).items()}
    names = [one.name for one in described(RULES[values[KIND]])]
    if unknown := [name for name in changes if name not in names]:
        raise InputError(f"This rule has no {quoted(unknown[0])}. It has: {', '.join(names)}.")
    values |= {PREFIX + name: text for name, text in changes.items()}
    return replace(
        chosen, values=values | {quota.SCENARIO: quota.OWN_RULE}, changed_from=chosen.scenario
    )


def _occasion(chosen: QuotaCase, args: Namespace) -> dict[str, str]:
    if args.region and not chosen.regions:
        raise InputError("--region is for a fishery whose regions are managed alone.")
    if args.midterm and not chosen.whole_rule.midterm:
        raise InputError("--midterm needs a rule that has a midterm check.")
    if args.reference and not args.midterm:
        raise InputError("--reference is for --midterm.")
    regions = {name.casefold(): name for name in chosen.regions}
    return {
        quota.REGION: regions.get(args.region.strip().casefold(), args.region),
        quota.WHEN: quota.MIDTERM * args.midterm,
        quota.REFERENCE: args.reference,
    }


def _typed(chosen: QuotaCase, args: Namespace) -> dict[str, str]:
    values = {quota.CURRENT: args.current, quota.STANDING: args.standing, quota.YEAR: args.year}
    needs, known = chosen.rule.needs, {name.casefold(): name for name in chosen.indicators}
    for given, text in pairs(args.indicator, "--indicator").items():
        if not (name := known.get(re.sub(r"\s*:\s*", ":", given).casefold())):
            listed = ", ".join(needs) or "none"
            if chosen.species and (own := by_species(needs)):
                listed += (
                    f". By species, they are {', '.join(f'{n}:SPECIES' for n in own)}, for any of "
                    f"{', '.join(chosen.species)}"
                )
            raise InputError(
                f"This rule does not read {quoted(given, 80)}. Its indicators are: {listed}."
            )
        values |= {quota.TYPED + name: text, quota.TABLE + name: ""}
    return values


def _flag(name: str) -> str:
    if name.startswith(PREFIX):
        return f"--set {name.removeprefix(PREFIX)}"
    return f"--indicator {name}" if name in INDICATORS or ":" in name else f"--{name}"
