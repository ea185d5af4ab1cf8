"""Taking a scenario or a table to the Quota page, so that nothing is typed twice."""

from contextlib import suppress
from dataclasses import replace

from fishind_app.errors import InputError
from fishind_app.mse.limits import starting_limit
from fishind_app.mse.rules.fields import KIND, OPTIONS, PREFIX
from fishind_app.mse.search.starting import GENTLE
from fishind_app.units import quoted
from fishind_app.workspace import quota
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.quota import QuotaCase
from fishind_app.workspace.quota_example import illustration
from fishind_app.workspace.store import Edit, Store
from fishind_app.workspace.tables import tables_of
from fishind_app.workspace.tool_settings import ToolSettings, save_settings, settings_of

# For each indicator that a table can be taken there as, the rule to start with.
_FIRST_RULES = {"fishery": "index-target", "survival": "survival"}
_TARGETS = [name for name in OPTIONS if name.endswith(("_target", "baseline_from"))]


def opening_values(store: Store, case: Case) -> dict[str, str]:
    """Before anything is saved: an example's illustration, or the tables that plainly suit."""
    blank = QuotaCase(store, case, {})
    return illustration(blank) or _likely_tables(blank)


def _likely_tables(chosen: QuotaCase) -> dict[str, str]:
    found = {}
    for name in _FIRST_RULES:
        try:
            keys = [*chosen.tables_for(name)]
        except InputError:  # which a decision that needed them would show
            continue
        if keys := [key for key in keys if key == chosen.case.chosen.index or len(keys) == 1]:
            found[quota.TABLE + name] = keys[0]
    return found


def take_scenario(store: Store, case: Case, scenario_id: str) -> str:
    """Returns what was filled in, in words."""
    chosen, revision = _saved(store, case)
    if not ((procedure := chosen.scenarios.get(scenario_id)) and procedure.rule):
        raise InputError("That scenario has been deleted, or has no rule to apply.")
    values = _changed(chosen, {quota.SCENARIO: scenario_id})
    said = f"The rule is that of {quoted(procedure.name, 80)}."
    for key, table in _likely_tables(chosen).items():
        if not values.get(quota.TYPED + key.removeprefix(quota.TABLE)):
            values.setdefault(key, table)
    key, fitted = quota.TABLE + "fishery", case.chosen.index
    if values.get(key) and (title := chosen.fitted_index) and values[key] != fitted:
        values[key] = fitted or ""
        said += f" It reads {quoted(title, 80)}, on which it was tested."
    if not (values.get(quota.CURRENT) or chosen.regions):
        limit = starting_limit(case.fishery, procedure)
        values[quota.CURRENT] = f"{limit:.9g}"
        said += (
            f" The present limit is taken as {procedure.rule.amount(limit)}, from which it was "
            "tested. Change that if another is in force."
        )
    _save(chosen, values, revision)
    return said


def take_table(store: Store, case: Case, table_id: str) -> str:
    """The page's rule stays, if it reads such a table. Returns what is left to do, in words."""
    chosen, revision = _saved(store, case)
    offered = [
        (name, key, title)
        for name in _FIRST_RULES
        for key, title in chosen.tables_for(name).items()
        if key.partition(":")[0] == table_id
    ]
    if not offered:
        raise InputError("That table has no yearly index or survival for a rule to read.")
    name, key, title = offered[0]
    values, needs_a_target = dict(chosen.values), False
    said = f"The rule now reads {quoted(title, 80)}."
    said += " That is the first of several series in its table." * (len(offered) > 1)
    if name not in chosen.needs:
        values = _changed(chosen, {quota.SCENARIO: quota.OWN_RULE})
        if not values.get(KIND):
            values = {PREFIX + option: str(value) for option, value in GENTLE.items()} | values
        values[KIND] = _FIRST_RULES[name]
        values.pop(PREFIX + "index", None)
        aims = (PREFIX + "index_target", PREFIX + "baseline_from")
        needs_a_target = not any(map(values.get, aims))
        said += " Its settings are only a start: change them to suit."
    is_another = values.get(quota.TABLE + name, key) != key
    if name == "fishery" and (needs_a_target or (is_another and _aims_at_all_years(chosen))):
        values |= _all_years(chosen, key)
        said += " Its target is the mean of all that table’s years."
    elif is_another and (chosen.scenario != quota.OWN_RULE or any(map(values.get, _TARGETS))):
        said += " Its target was set for another table, so check its unit and its years."
    values[quota.TABLE + name] = key
    if unit := _effort_unit(store, case):
        values.setdefault(quota.EFFORT_UNIT, unit)
    _save(chosen, values, revision)
    return said


def _all_years(chosen: QuotaCase, key: str) -> dict[str, str]:
    """As a rule's baseline."""
    years = [*map(str, chosen.from_table("fishery", key, []))]
    return {PREFIX + "baseline_from": years[0], PREFIX + "baseline_to": years[-1]} if years else {}


def _aims_at_all_years(chosen: QuotaCase) -> bool:
    """Such a target was not chosen for its table, and so can follow the rule to another."""
    values = chosen.values
    is_simple = chosen.scenario == quota.OWN_RULE and values.get(KIND) == _FIRST_RULES["fishery"]
    if not is_simple or values.get(PREFIX + "index_target"):
        return False
    with suppress(InputError):  # that table has been deleted
        return _all_years(chosen, values[quota.TABLE + "fishery"]).items() <= values.items()
    return False


def _changed(chosen: QuotaCase, changes: dict[str, str]) -> dict[str, str]:
    """A limit in tonnes must not be taken for one in nights."""
    values = {**chosen.values, **changes}
    if replace(chosen, values=values).limit_unit == chosen.limit_unit:
        return values
    return {k: text for k, text in values.items() if k not in (quota.CURRENT, quota.STANDING)}


def _effort_unit(store: Store, case: Case) -> str | None:
    """That of the fishery's tables, if they agree."""
    saved = (record.saved.confirmed for record in tables_of(store, case.id).values())
    units = {one.reading.units.get("effort") for one in saved if one} & {*quota.EFFORT_UNITS}
    return units.pop() if len(units) == 1 else None


def _saved(store: Store, case: Case) -> tuple[QuotaCase, int]:
    saved, revision = settings_of(store, case.id, quota.SETTINGS_ID)
    return QuotaCase(store, case, saved.values or opening_values(store, case)), revision


def _save(chosen: QuotaCase, values: dict[str, str], revision: int) -> None:
    settings = ToolSettings(values=values)
    save_settings(chosen.store, chosen.case.id, quota.SETTINGS_ID, settings, Edit(revision))
