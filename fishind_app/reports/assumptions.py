"""Every value in a fishery, with where it came from."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishind_app.assessment.models.kinds import STRUCTURES
from fishind_app.assessment.models.structure import Support
from fishind_app.fishery.fishery import Fishery, Source
from fishind_app.fishery.fitted import Fitted
from fishind_app.fishery.options import described
from fishind_app.fishery.spec import Spec
from fishind_app.mse.world import World
from fishind_app.reports.tables import Table

ORIGINS = {
    "published": "printed in the source",
    "assumed": "chosen by judgement, for want of a source",
    "estimated": "estimated from data",
    "uploaded": "taken from a table on the Data page",
    "simulated": "produced by a model",
    "tuned": "adjusted until the model matches a published result",
}


@dataclass(frozen=True)
class Assumption:
    section: str
    label: str
    value: str
    source: Source
    table: Table | None = None  # of a value that is too long for a line


def assumptions(fishery: Fishery) -> list[Assumption]:
    return (_of_the_fit(fishery.fit) if fishery.fit else []) + [
        Assumption(
            section=titles[0] if len(titles) > 1 else "General",
            label=": ".join(titles[1:] or titles),
            value=_in_a_line(fishery, path, value),
            source=fishery.source_of(path),
            table=_TABLES[path](value) if path in _TABLES else None,
        )
        for path, titles, value in _leaves(fishery, "", ())
    ]


def _in_a_line(fishery: Fishery, path: str, value: Any) -> str:
    if path == "operating_model.kind" and fishery.operating_model:
        return fishery.operating_model.title.capitalize()
    return written_value(value, is_year=path.endswith(("first_year", "last_year")))


def _side_by_side(parts: Sequence[Any]) -> Table:
    """A column for each named part. A value that any of them states is shown for all."""
    cells = [list(_cells(part, ())) for part in parts]
    stated = [(place, label) for own in cells for place, label, _, is_set in own if is_set]
    labels = dict.fromkeys(label for _, label in sorted(stated, key=lambda pair: pair[0]))
    texts = [{label: text for _, label, text, _ in own} for own in cells]
    rows = [[label, *(own.get(label) or "–" for own in texts)] for label in labels]
    return Table(["Input", *(part.name for part in parts)], rows)


def _cells(
    part: Spec, place: tuple[int, ...], above: str = ""
) -> Iterator[tuple[tuple[int, ...], str, str, bool]]:
    """Each value's place in the order of fields, its label, its text, and whether it was stated."""
    for i, (name, field) in enumerate(type(part).model_fields.items()):
        value, title, at = getattr(part, name), (field.title or name).rstrip(":"), (*place, i)
        label = f"{above}: {title}" if above else title[0].upper() + title[1:]
        if name == "name" or value is None:
            continue
        if hasattr(value, "se"):
            yield at, label, written_value(value), True
        elif isinstance(value, Spec):
            yield from _cells(value, at, label)
        elif isinstance(value, dict):
            yield from ((at, f"{label}: {key}", written_value(v), True) for key, v in value.items())
        else:
            yield at, label, written_value(value), name in part.model_fields_set


def _cases(cases: Sequence[Mapping[str, float]]) -> Table:
    labels = {one.name: one.shown.label for one in described(World)}
    rows = [
        [
            labels.get(name, name),
            *(written_value(c[name]) if name in c else "As believed" for c in cases),
        ]
        for name in dict.fromkeys(name for case in cases for name in case)
    ]
    return Table(["Factor", *(f"Case {n + 1}" for n in range(len(cases)))], rows)


_TABLES: dict[str, Callable[[Any], Table]] = {
    "operating_model.species": _side_by_side,
    "operating_model.regions": _side_by_side,
    "outlook.cases": _cases,
}


def _of_the_fit(fit: Fitted) -> list[Assumption]:
    labels = {p.key: p.label for p in STRUCTURES[fit.model].parameters(fit.basis, Support(1))}
    labels |= {
        "recruitment_sd": "Future variation in recruitment (log SD)",
        "catchability": "Catchability, a vessel-night",
        "survey_catchability": "Catchability, a survey shot",
    }
    draws, rows = dict(zip(fit.varying, fit.unpacked(), strict=True)), []
    held = Source(origin="assumed", note="Held fixed in the fit, so its doubt is in no interval.")
    for key in (key for key in labels if key in fit.estimates):
        source = held
        if key in draws and np.ptp(draws[key]):
            low, high = np.quantile(draws[key], (0.025, 0.975))
            note = f"Of the fit’s draws, 95% lie from {_short(low)} to {_short(high)}."
            source = Source(origin="simulated" if fit.simulated else "estimated", note=note)
        rows.append(Assumption("Fitted model", labels[key], _short(fit.estimates[key]), source))
    if fit.model == "length":
        rows += [
            Assumption("Fitted model", ": ".join(titles), written_value(value), held)
            for path, titles, value in _leaves(fit.basis.biology[0], "", ())
            if not path.startswith(("natural_mortality", "recruitment")) or "length" in path
        ]
    return rows


def _short(value: float) -> str:
    return written_value(float(f"{value:.4g}"))


def _leaves(
    spec: Spec, prefix: str, titles: tuple[str, ...]
) -> Iterator[tuple[str, tuple[str, ...], Any]]:
    """Titled values that the file sets. Names and notes have no title."""
    for name, field in type(spec).model_fields.items():
        value = getattr(spec, name)
        if field.title is None or name not in spec.model_fields_set or value is None:
            continue
        if prefix + name in _TABLES and not value:
            continue
        if isinstance(value, Spec) and not hasattr(value, "se"):
            yield from _leaves(value, f"{prefix}{name}.", (*titles, field.title))
        else:
            yield prefix + name, (*titles, field.title), value


def written_value(value: Any, is_year: bool = False) -> str:
    if hasattr(value, "se"):
        return written_value(value.value) + (f" (SE {written_value(value.se)})" if value.se else "")
    if isinstance(value, Spec):
        return ", ".join(
            f"{titles[0]} {written_value(v)}" for _, titles, v in _leaves(value, "", ())
        )
    if isinstance(value, dict):
        return " · ".join(f"{key} {written_value(entry)}" for key, entry in value.items())
    if isinstance(value, tuple):
        nested = any(isinstance(entry, Spec | tuple) for entry in value)
        return ("\n" if nested else " · ").join(map(written_value, value))
    if is_year or isinstance(value, str):
        return str(value)
    return f"{value:,.7g}" if abs(value) < 1e7 else f"{value:,.0f}"
