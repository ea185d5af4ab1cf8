"""A fishery as it is typed, which may be unfinished or wrong. Nothing typed is ever discarded."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Self, cast

from pydantic import Field, field_serializer, field_validator

from fishind_app.errors import InputError
from fishind_app.fishery import composing, parts, stand_in
from fishind_app.fishery.basis import Basis
from fishind_app.fishery.entries import ENTRIES, GROUP_OF, GROUPS
from fishind_app.fishery.entry import Entry, Typed
from fishind_app.fishery.fishery import Fishery, Origin, Source, has_path
from fishind_app.fishery.fitted import Fitted
from fishind_app.fishery.history import PastRecruitment
from fishind_app.fishery.operating.kinds import Operating
from fishind_app.fishery.outlook import Outlook
from fishind_app.fishery.spec import Spec
from fishind_app.fishery.uncertainty import Uncertainty
from fishind_app.fishery.writing_out import as_fields
from fishind_app.months import MONTHS
from fishind_app.tables.reading import Stored

_STARTING_CHOICES: dict[str, Typed] = {
    "first_month": "Jan",
    "year_named_by": "start",
    "size_from": "depletion",
    "catchability_from": "rate",
    "costs_by": "vessel",
}


class HistorySource(Stored):
    """The table that the harvests were taken from, and the state that it was then in."""

    table: str
    stamp: str


@dataclass(frozen=True)
class Checked:
    fishery: Fishery | None
    values: dict[str, Any]  # by entry, for those that could be read, with blanks filled in
    problems: dict[str, str]  # by entry


class Draft(Stored):
    fields: dict[str, Typed]  # by entry, as typed; one that is absent is blank
    # Values that came from an example, a file or a table, which `origins` describes. A field keeps
    # that origin only for as long as it is unchanged.
    received: dict[str, Typed] = Field(default_factory=dict)
    origins: dict[str, Source] = Field(default_factory=dict)
    history_source: HistorySource | None = None
    # Results of a fit, which can be kept or switched off but not typed.
    uncertainty: Uncertainty | None = None
    past_recruitment: PastRecruitment | None = None
    # These come only from a fishery file.
    operating_model: Operating | None = None
    outlook: Outlook | None = None

    @field_validator("fields", "received")
    @classmethod
    def _suit_their_entries(cls, fields: dict[str, Typed]) -> dict[str, Typed]:
        for key, typed in fields.items():
            if key not in ENTRIES or not isinstance(typed, ENTRIES[key].typed_as):
                raise ValueError(
                    f"{key} is not one of the editor's fields, or holds the wrong type"
                )
        return fields

    @field_serializer("operating_model", "outlook")
    def _as_stated(self, part: Spec | None) -> dict[str, Any] | None:
        """Without defaults, which would otherwise take the origin of the values that were given."""
        return part.model_dump(mode="json", exclude_unset=True) if part else None

    @classmethod
    def blank(cls, name: str) -> Self:
        return cls(fields=_STARTING_CHOICES | {"name": name})

    @classmethod
    def of(cls, fishery: Fishery) -> Self:
        fields = _STARTING_CHOICES | as_fields(fishery)
        return cls(
            fields=fields,
            received=fields,
            origins=fishery.origins,
            uncertainty=fishery.uncertainty if fishery.uncertainty.parameters else None,
            past_recruitment=fishery.history.recruitment,
            operating_model=fishery.operating_model,
            outlook=fishery.outlook if fishery.outlook.model_fields_set else None,
        )

    def not_asked(self, fit: Fitted | None = None) -> frozenset[str]:
        """The entries that a fit, or else an operating model, stands in for."""
        model = self.operating_model
        if fit:
            return parts.replaced_by(fit) | (parts.NEVER_WITH_A_MODEL if model else frozenset())
        return parts.replaced_by_model(model) if model else frozenset()

    @property
    def name(self) -> str:
        return " ".join(str(self.fields.get("name") or "").split()) or "Unnamed"

    @property
    def all_fields(self) -> dict[str, Typed]:
        return {key: self.fields.get(key) or entry.empty for key, entry in ENTRIES.items()}

    def with_fields(self, changes: Mapping[str, Typed]) -> Self:
        fields = {key: typed for key, typed in {**self.fields, **changes}.items() if typed}
        return type(self).model_validate(dict(self) | {"fields": fields})

    def with_harvests(self, text: str, note: str, source: HistorySource) -> Self:
        """A source's past recruitment belongs to its own history, so it is switched off."""
        origin = Source(origin="uploaded", note=note)
        return self.with_fields({"harvests": text, "keep_recruitment": False}).model_copy(
            update={
                "received": self.received | {"harvests": text},
                "origins": self.origins | dict.fromkeys(("history", "history.harvest_t"), origin),
                "history_source": source,
            }
        )

    def with_estimates(self, fields: Mapping[str, str], source: Source) -> Self:
        """Received values do not count as edits, yet a copy's tuning and cautions predate these."""
        changes = dict(fields)
        if (caveats := self.fields.get("caveats")) and self.is_as_received("caveats"):
            changes["caveats"] = "\n".join(_of_the_original(str(caveats).splitlines()))
        origins = self.origins | _untuned(self.origins) | {ENTRIES[k].path: source for k in fields}
        received = self.received | dict(fields)
        return self.with_fields(changes).model_copy(
            update={"received": received, "origins": origins}
        )

    def is_as_received(self, key: str) -> bool:
        return (self.fields.get(key) or None) == (self.received.get(key) or None)

    @property
    def _is_edited(self) -> bool:
        """Harvests from a table count as received, but the original knew nothing of them."""
        keys = (key for key, group in GROUP_OF.items() if group.key != "about")
        return bool(self.history_source) or not all(map(self.is_as_received, keys))

    def check(self, fit: Fitted | None = None) -> Checked:
        """With a fit, the entries that it stands in for need not be filled."""
        if fit and stand_in.stands_in(self.fields, fit):
            checked = self.with_fields(stand_in.stand_in_fields(self.fields, fit)).check(fit)
            fishery = checked.fishery and stand_in.labelled(checked.fishery, self.fields, fit)
            return replace(checked, fishery=fishery)
        checked = self._parsed(fit)
        if fishery := checked.fishery:
            caveats, origins = fishery.caveats, self._origins(fishery)
            if self.is_as_received("caveats") and (self._is_edited or fit):
                before = "it was edited" if self._is_edited else "a model was fitted"
                caveats = _of_the_original(caveats, before)
            if fit:
                gone = ("operating_model", *parts.paths_replaced_by(fit))
                origins = {path: s for path, s in origins.items() if not path.startswith(gone)}
                origins["history"] = Source(origin=fit.catch_origin, note="As it was fitted.")
                if fit.index_means and fishery.outlook.index_means == fit.index_means:
                    note = "The mean of the index that was fitted."
                    origins["outlook.index_means"] = Source(origin="estimated", note=note)
                if fishery.outlook.years != (self.outlook or Outlook()).years:
                    note = "Long enough for a slow stock to show that it is being run down."
                    origins["outlook.years"] = Source(origin="assumed", note=note)
            labelled = fishery.model_copy(update={"origins": origins, "caveats": caveats})
            return Checked(labelled, checked.values, {})
        return checked

    def fields_for_fits(self) -> dict[str, Typed]:
        return {k: typed for k, typed in self.fields.items() if k in parts.CALENDAR | parts.BIOLOGY}

    def basis(self) -> Basis:
        """Without the biology, if that is unfinished."""
        values, problems = self._read(parts.CALENDAR | parts.BIOLOGY)
        if not problems and not self.operating_model:
            with suppress(InputError):
                return _basis(composing.plain_values(values), composing.biology(values))
        values, problems = self._read(parts.CALENDAR)
        problems.pop("survey.months", None)
        if problems:
            causes = {ENTRIES[key].label: cause for key, cause in problems.items()}
            raise InputError("Correct this on the Fishery page first", causes)
        return _basis(composing.plain_values(values))

    def harvests(self) -> list[tuple[int, float]]:
        """Empty if none are typed."""
        if not self.fields.get("harvests"):
            return []
        values, problems = self._read({"harvests", "year_named_by"})
        if cause := problems.get("harvests"):
            raise InputError(f"The harvests on the Fishery page {cause}.")
        return composing.harvests_by_year(values)

    @property
    def harvests_origin(self) -> Origin:
        if self.is_as_received("harvests") and (source := self.origins.get("history.harvest_t")):
            return source.origin
        return cast(Origin, self.fields.get("origin.history") or "assumed")

    def _read(self, keys: Collection[str]) -> tuple[dict[str, Any], dict[str, str]]:
        values, problems = {}, {}
        for key, entry in ENTRIES.items():
            if key in keys and entry.applies(self.fields):
                try:
                    values[key] = entry.read(self.fields.get(key))
                except ValueError as error:
                    problems[key] = str(error)
        problems = composing.problems_between(values) | problems
        filled = composing.with_blanks_filled({k: values[k] for k in values.keys() - problems})
        return filled, problems

    def _parsed(self, fit: Fitted | None = None) -> Checked:
        v, problems = self._read(ENTRIES.keys() - self.not_asked(fit))
        if problems:
            return Checked(None, v, problems)
        if fit:
            stock = composing.from_fit(fit)
        else:
            stock = {"operating_model": self.operating_model}
            stock |= {} if self.operating_model else composing.biology(v)
            stock |= composing.history(v, self.uncertainty, self.past_recruitment)
        outlook = fit.outlook_from(self.outlook) if fit else self.outlook
        content = composing.compose(
            composing.plain_values(v), composing.management(v), stock, {"outlook": outlook}
        )
        try:
            return Checked(Fishery.parse(content, self.name), v, {})
        except InputError as error:
            return Checked(None, v, self.by_entry(error.problems, fit))

    def by_entry(self, problems: Mapping[str, str], fit: Fitted | None = None) -> dict[str, str]:
        """Problems that name paths in a fishery file, each moved to the entry nearest its path."""
        moved: dict[str, str] = {}
        hidden = self.not_asked() & self.not_asked(fit)
        asked = [
            ENTRIES[k] for k in GROUP_OF if k not in hidden and ENTRIES[k].applies(self.fields)
        ]
        for path, cause in problems.items():
            path = path.replace("status_quo.closed_areas", "areas")
            if self.operating_model and path.startswith(("stock", "fleet.selectivity")):
                path = "history.harvest_t" if "depletion_pct" in hidden else "scale.depletion"
            entry = max(asked, key=lambda e: _nearness(e, path))
            with suppress(ValueError):
                line, _, column = path.removeprefix(f"{entry.path}.").partition(".")
                cause = f"has a fault in row {int(line)}: {column.replace('_', ' ')} {cause}"
            moved.setdefault(entry.key, cause)
        return moved

    def _origins(self, fishery: Fishery) -> dict[str, Source]:
        entries = [e for key, group in GROUPS.items() if key != "about" for e in group.entries]
        entries = [entry for entry in entries if entry.applies(self.fields)]
        origins = dict(self.origins)
        if is_copy := "first_month" in self.received:
            entries = [entry for entry in entries if not self.is_as_received(entry.key)]
            origins |= self._no_longer_received(fishery)
        for entry in entries:
            group, typed = GROUP_OF[entry.key].key, self.fields.get(entry.key)
            if entry.blank and not typed:
                note = f"Left blank, which means: {entry.blank[0].lower()}{entry.blank[1:]}."
                origins[entry.path] = Source(origin="assumed", note=note)
            elif not is_copy and typed and typed == _STARTING_CHOICES.get(entry.key):
                origins[entry.path] = Source(origin="assumed", note="The editor starts with this.")
            elif entry.takes != "switch" and not self.is_as_received(entry.key):
                origin = self.fields.get(f"origin.{group}") or "assumed"
                note = str(self.fields.get(f"note.{group}") or "Entered in the editor.")
                if entry.takes == "number" and entry.factor != 1 and entry.label not in MONTHS:
                    note += f" {entry.label}: {typed}."
                origins[entry.path] = Source.model_validate({"origin": origin, "note": note})
        if "areas" in origins and not (is_copy and self.is_as_received("areas")):
            origins.setdefault("status_quo.closed_areas", origins["areas"])
        return {path: source for path, source in origins.items() if has_path(fishery, path)}

    def _no_longer_received(self, fishery: Fishery) -> dict[str, Source]:
        """Values that follow from a changed one, and values that were tuned to suit it."""
        before = self.model_copy(update={"fields": self.received})._parsed(fishery.fit).fishery
        follows = Source(origin="assumed", note="Follows from a value that was changed.")
        origins = dict.fromkeys(_differing(before, fishery) if before else (), follows)
        return origins | (_untuned(self.origins) if self._is_edited else {})


def _of_the_original(caveats: Iterable[str], before: str = "it was edited") -> tuple[str, ...]:
    return tuple(f"Of the original, before {before}: {caveat}" for caveat in caveats)


def _untuned(origins: Mapping[str, Source]) -> dict[str, Source]:
    return {
        path: Source(origin="assumed", note=f"Tuned before this copy was edited: {source.note}")
        for path, source in origins.items()
        if source.origin == "tuned"
    }


def _basis(*by_path: Mapping[str, Any]) -> Basis:
    content = composing.compose(*by_path)
    fleet, survey = content["fleet"], content.get("survey", {})
    kept = {key: content[key] for key in Basis.model_fields if key in content}
    gathered = {
        "effort_pattern": fleet["effort_pattern"],
        "selectivity": fleet.get("selectivity"),
        "season": fleet.get("catchability", {}),
        "survey_months": survey.get("months", ()),
        "survey_selectivity": survey.get("selectivity"),
    }
    return Basis.parse(kept | gathered, "The Fishery page")


def _differing(before: Spec, now: Spec, prefix: str = "") -> Iterator[str]:
    for name in type(now).model_fields:
        old, new = getattr(before, name), getattr(now, name)
        if isinstance(old, Spec) and isinstance(new, Spec):
            yield from _differing(old, new, f"{prefix}{name}.")
        elif old != new:
            yield prefix + name


def _nearness(entry: Entry, path: str) -> tuple[int, bool]:
    parts = list(zip(entry.path.split("."), path.split("."), strict=False))
    shared = next((i for i, (ours, theirs) in enumerate(parts) if ours != theirs), len(parts))
    return shared, entry.takes not in ("switch", "choice") or entry.path == path
