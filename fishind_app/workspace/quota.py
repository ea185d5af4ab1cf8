"""This year's decision, from a fishery's saved choices: a rule, its indicators and the quota."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from fishind_app.assessment.fitting.observations import WHOLE_YEAR, Index, by_year
from fishind_app.assessment.fitting.offers import Offer, offers_of
from fishind_app.assessment.fitting.setup import Use
from fishind_app.assessment.fitting.tabled import placed
from fishind_app.errors import InputError
from fishind_app.fishery.options import read_numbers
from fishind_app.mse.procedure import Procedure, in_the_rule, make_procedure
from fishind_app.mse.regions import without_quota
from fishind_app.mse.rules.applying import SHARES, Decision, Yearly, apply_rule, by_species
from fishind_app.mse.rules.fields import KIND, rule_content, typed_unit
from fishind_app.mse.rules.kinds import RULES, parse_rule
from fishind_app.mse.rules.observed import TAKEN, of_species
from fishind_app.mse.rules.rule import Rule
from fishind_app.units import NOT_A_NUMBER, quoted, read_number
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.indices import is_out_of_date
from fishind_app.workspace.materials import kept
from fishind_app.workspace.quota_regions import RegionPart, part_of
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.store import Store
from fishind_app.workspace.tables import tables_of

SETTINGS_ID = "quota"
# Names in the settings, beside a rule's fields. TABLE and TYPED come before an indicator's name.
SCENARIO, CURRENT, STANDING, YEAR = "scenario", "current", "standing", "year"
REGION, WHEN, REFERENCE, ILLUSTRATED = "region", "when", "reference", "illustrated"
# The region that the limit and indicators are of, and as JSON those of the other regions.
TYPED_FOR, ELSEWHERE = "typed_for", "elsewhere"
MIDTERM = "midterm"  # as `WHEN`
TABLE, TYPED = "table.", "typed."
SURVIVAL = "survival"  # both an indicator and a kind of table
FROM_TABLES = ("fishery", "nominal", "survey", SURVIVAL)
EFFORT_UNIT = "effort_unit"  # of a rule that is set here
EFFORT_UNITS = ("nights", "days", "hours", "shots", "traps", "hooks")
OWN_RULE = "own"  # in place of a scenario's id


def yearly_values(index: Index) -> dict[int, float]:
    """Oldest first. Years of zeros are put back, since a rule can take them though a fit cannot."""
    yearly = by_year(index)
    values = dict(zip(yearly.year.tolist(), yearly.value.tolist(), strict=True))
    return dict(sorted((values | dict.fromkeys(index.zero_years, 0.0)).items()))


def _as_a_share(value: float | str) -> float | str:
    """Other pages write these as percentages."""
    pct = read_number(value[:-1]) if isinstance(value, str) and value.endswith("%") else ""
    return value if isinstance(pct, str) else pct / 100


def _what_is_multiplied(decision: Decision) -> list[str]:
    """Otherwise a factor above 1 beside a falling limit would look like a fault."""
    rule, seen = decision.rule, decision.seen
    if TAKEN not in rule.needs:
        return []
    what = "catch" if rule.sets == "quota" else "effort"
    return [
        f"Any change starts from the last {what}, {rule.amount(seen.mean(TAKEN, 1))}, and not from "
        f"the present limit of {rule.amount(seen.limit)}."
    ]


@dataclass(frozen=True)
class QuotaCase:
    store: Store
    case: Case
    values: Mapping[str, str]  # as typed
    changed_from: str = ""  # a scenario whose rule was changed, and whose levers still hold

    @property
    def species(self) -> list[str]:
        """If the fishery has several."""
        stated = None if self.case.fit else self.case.draft.operating_model
        names = [one.name for one in getattr(stated, "species", ())]
        return names if len(names) > 1 else []

    @property
    def regions(self) -> list[str]:
        """If each has its own decision."""
        stated = None if self.case.fit else self.case.draft.operating_model
        return [r.name for r in stated.its_regions] if stated and stated.regions_act_alone else []

    @property
    def units(self) -> str:
        """Of the catch rates that the rule reads, where the fishery states them."""
        outlook, fit = self.case.draft.outlook, None if self._reads_another else self.case.fit
        means = (outlook and outlook.index_means) or (fit and fit.index_means)
        names = [name for name in ("fishery", "survey") if getattr(means, name, None)]
        if not (means and means.units and {*names} & {*self.needs}):
            return ""
        levels = " and ".join(f"{getattr(means, name):g}" for name in names)
        return (
            f"The {' and '.join(names)} catch rates are in {means.units}. From {means.first_year} "
            f"to {means.last_year} they averaged {levels}."
        )

    @property
    def fitted_index(self) -> str | None:
        """The title of the one that the fit in use took for the fleet's, if it is still there."""
        with suppress(InputError):
            return self.tables_for("fishery").get(self.case.chosen.index or "")
        return None

    @property
    def _reads_another(self) -> bool:
        """Than the fitted index."""
        key = "fishery" in self.needs and self.values.get(TABLE + "fishery")
        return bool(key and self.case.chosen.index and key != self.case.chosen.index)

    @cached_property
    def scenarios(self) -> dict[str, Procedure]:
        """Those with a rule that can be applied."""
        if self.case.problems:
            return {}
        sound, _ = Library(self.store, self.case).runnable()
        return {
            id_: procedure
            for id_, procedure in sound.items()
            if procedure.rule and {*procedure.rule.needs} - {"true_msy_effort"}
        }

    @property
    def scenario(self) -> str:
        chosen = self.values.get(SCENARIO)
        return chosen or (
            OWN_RULE if self.values.get(KIND) else next(iter(self.scenarios), OWN_RULE)
        )

    @cached_property
    def rule(self) -> Rule:
        """The one that decides: the whole rule or its midterm check, in the region's terms."""
        rule = self.whole_rule
        if self.is_midterm and rule.midterm:
            rule = rule.midterm
            if (reference := self._number(REFERENCE)) is not None:
                if not 0 < reference < math.inf:
                    raise InputError("The decision", {REFERENCE: "must be more than 0"})
                rule = rule.model_copy(update={"fishery_target": reference})
        return self.part.applied_to(rule) if self.part else rule

    @property
    def has_midterm(self) -> bool:
        with suppress(InputError):
            return self.whole_rule.midterm is not None
        return False

    @property
    def is_midterm(self) -> bool:
        return self.values.get(WHEN) == MIDTERM and self.has_midterm

    @cached_property
    def part(self) -> RegionPart | None:
        if not self.regions:
            return None
        if (name := self.values.get(REGION)) not in self.regions:
            cause = f"must be one of {', '.join(self.regions)}, since each is managed alone"
            raise InputError("The decision", {REGION: cause})
        fishery = self.case.fishery
        procedure = self.scenarios.get(self.changed_from or self.scenario)
        procedure = procedure or make_procedure(fishery, "Status quo")
        procedure = procedure.model_copy(update={"rule": self.whole_rule})
        return part_of(fishery, procedure, self.regions.index(name))

    @property
    def indicators(self) -> list[str]:
        """The names of all that could be given."""
        own = by_species(self.needs)
        return [*self.needs, *(of_species(name, one) for one in self.species for name in own)]

    @cached_property
    def whole_rule(self) -> Rule:
        if self.scenario == OWN_RULE:
            if (content := rule_content(self.values)) is None:
                raise InputError("The decision", {KIND: "must be chosen"})
            try:
                rule = parse_rule(content)
            except InputError as error:
                raise InputError("The rule", in_the_rule(error.problems)) from None
            return rule.counting_effort_in(self.effort_unit)
        if not ((procedure := self.scenarios.get(self.scenario)) and procedure.rule):
            raise InputError(
                "That scenario has been deleted, or has no sound rule. Choose another."
            )
        return procedure.rule

    @property
    def effort_unit(self) -> str:
        """A scenario's rule, and a region's share of one, are in the model's nights."""
        unit = self.values.get(EFFORT_UNIT)
        is_free = self.scenario == OWN_RULE and not self.regions
        return unit if unit and is_free and unit in EFFORT_UNITS else EFFORT_UNITS[0]

    @property
    def limit_unit(self) -> str:
        """A region with no quota is limited in nights, even by a rule that sets tonnes."""
        is_by_region = self.regions and not self.case.problems
        if is_by_region and self.values.get(REGION) in without_quota(self.case.fishery):
            return self.effort_unit
        return self.rule_unit

    @property
    def rule_unit(self) -> str:
        """Of the whole fishery's rule, even if it is unfinished."""
        if procedure := self.scenarios.get(self.scenario):
            return procedure.rule.unit if procedure.rule else "t"
        return typed_unit(self.values, self.effort_unit)

    @property
    def needs(self) -> tuple[str, ...]:
        """Even of a rule that is unfinished."""
        with suppress(InputError):
            return self.rule.needs
        content = rule_content(self.values) if self.scenario == OWN_RULE else None
        if not (content and content["kind"] in RULES):
            return ()
        return RULES[content["kind"]].model_construct(**content).needs

    @cached_property
    def indices(self) -> dict[str, Offer]:
        basis = self.case.draft.basis()
        return {
            offer.key: offer
            for record in tables_of(self.store, self.case.id).values()
            if record.kind in ("index", "catches")
            for offer in offers_of(kept(self.store, record), basis, [""], [])
        }

    def tables_for(self, name: str) -> dict[str, str]:
        """The titles, by key, of those that an indicator could come from."""
        if name != SURVIVAL:
            return {key: one.name for key, one in self.indices.items() if name in FROM_TABLES}
        tables = tables_of(self.store, self.case.id).items()
        return {id_: t.saved.title.removesuffix(".csv") for id_, t in tables if t.kind == SURVIVAL}

    def is_stale(self, key: str) -> bool:
        record = tables_of(self.store, self.case.id)[key.partition(":")[0]]
        return is_out_of_date(self.store, self.case, record.saved)

    def from_table(self, name: str, key: str, cautions: list[str]) -> Yearly:
        if not (title := self.tables_for(name).get(key)):
            raise InputError("The indicators", {name: "comes from a table that has been deleted"})
        if self.is_stale(key):
            cautions.append(f"{quoted(title, 80)} is out of date: its analysis has changed.")
        if name == SURVIVAL:
            table = kept(self.store, tables_of(self.store, self.case.id)[key])
            cautions += table.losses
            yearly = placed(table, self.case.draft.basis()).groupby("year")[SURVIVAL].mean()
            return {int(year): value for year, value in yearly.to_dict().items()}
        index, doubts = self.indices[key].make(Use())
        assert isinstance(index, Index)
        is_yearly = (index.month == WHOLE_YEAR).all()
        cautions += [doubt for doubt in doubts if not (is_yearly and "of zero" in doubt)]
        return yearly_values(index)

    def decision(self) -> Decision:
        cautions: list[str] = []
        rule = self.rule
        indicators = {name: self._indicator(name, cautions) for name in self.indicators}
        if (current := self._number(CURRENT)) is None:
            raise InputError("The decision", {CURRENT: "is needed"})
        try:
            decision = apply_rule(rule, indicators, current, self._number(STANDING))
        except InputError as error:
            if self.is_midterm and "baseline_from" in error.problems:
                cause = "is needed, since the catch rates given do not reach back to that year"
                raise InputError("The decision", {REFERENCE: cause}) from None
            own = type(rule).model_fields
            named = {(f"rule.{k}" if k in own else k): v for k, v in error.problems.items()}
            raise (InputError("The decision", named) if named else error) from None
        keys = [self.values.get(TABLE + name) for name in self.rule.needs if name in FROM_TABLES]
        if len(keys) == 2 and keys[0] and keys[0] == keys[1]:
            cautions.append("Both indices come from one table, so they can never disagree.")
        if self._reads_another and self.scenario != OWN_RULE:
            cautions.append(
                "This is not the index that was fitted, on which the rule was tested. Its target "
                "may be in another unit."
            )
        cautions += self._other_quota(current)
        if (
            self.rule.needs
            and decision.seen.last_year < date.today().year - 2 - self.rule.lag_years
        ):
            last = decision.seen.last_year
            cautions.append(
                f"The data end in {last}, so this is the decision that would have followed then, "
                "and not one for now."
            )
        steps = (
            *([self.part.step(self.whole_rule)] if self.part else ()),
            *_what_is_multiplied(decision),
            *decision.steps,
        )
        return replace(decision, steps=steps, warnings=(*cautions, *decision.warnings))

    def _other_quota(self, current: float) -> list[str]:
        """The present limit may have been filled in before the real one was known."""
        stated = read_number(str(self.case.draft.fields.get("quota_t") or ""))
        if self.case.example or self.regions or self.limit_unit != "t" or isinstance(stated, str):
            return []
        here, there = self.rule.amount(current), self.rule.amount(stated)
        said = f"The present limit is {here}, but the Fishery page gives a quota of {there}."
        return [f"{said} Change whichever is out of date."] * (here != there)

    def _number(self, name: str) -> float | None:
        if not (text := self.values.get(name, "").strip()):
            return None
        if isinstance(value := read_number(text), str):
            raise InputError("The decision", {name: NOT_A_NUMBER})
        return value

    def _indicator(self, name: str, cautions: list[str]) -> Yearly:
        if not (name in FROM_TABLES and (key := self.values.get(TABLE + name))):
            return self._typed(name)
        return self.from_table(name, key, cautions)

    def _typed(self, name: str) -> Yearly:
        last = self._number(YEAR) or date.today().year - 1
        if last % 1 or not 1700 <= last <= 2200:
            raise InputError("The decision", {YEAR: "must be a year, such as 2015"})
        text = self.values.get(TYPED + name, "").strip()
        if re.fullmatch(r"\d+,\d+(\.\d+)?", text) or re.search(r"\d,0\d", text):
            cause = (
                f"is {quoted(text)}, where a comma could be inside a number. Write decimals with a "
                "point, leave out thousands’ commas, and put semicolons between years"
            )
            raise InputError("The indicators", {name: cause})
        values = read_numbers(re.sub(r"\s+%", "%", text))
        values = list(map(_as_a_share, values)) if name in SHARES else values
        if words := [value for value in values if isinstance(value, str)]:
            raise InputError(
                "The indicators", {name: f"has {quoted(words[0])}, which is no number"}
            )
        return {int(last) + 1 - len(values) + i: float(value) for i, value in enumerate(values)}
