"""Every value in a fishery, with where it came from."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishind_app.assessment.models.kinds import STRUCTURES
from fishind_app.assessment.models.structure import Support
from fishind_app.fishery.fishery import Fishery, Source
from fishind_app.fishery.fitted import Fitted
from fishind_app.fishery.spec import Spec


@dataclass(frozen=True)
class Assumption:
    section: str
    label: str
    value: str
    source: Source


def assumptions(fishery: Fishery) -> list[Assumption]:
    return (_of_the_fit(fishery.fit) if fishery.fit else []) + [
        Assumption(
            section=titles[0] if len(titles) > 1 else "General",
            label=": ".join(titles[1:] or titles),
            value=_written(value, is_year=path.endswith("first_year")),
            source=fishery.source_of(path),
        )
        for path, titles, value in _leaves(fishery, "", ())
    ]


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
            Assumption("Fitted model", ": ".join(titles), _written(value), held)
            for path, titles, value in _leaves(fit.basis.biology[0], "", ())
            if not path.startswith(("natural_mortality", "recruitment")) or "length" in path
        ]
    return rows


def _short(value: float) -> str:
    return _written(float(f"{value:.4g}"))


def _leaves(
    spec: Spec, prefix: str, titles: tuple[str, ...]
) -> Iterator[tuple[str, tuple[str, ...], Any]]:
    """Titled values that the file sets. Names and notes have no title."""
    for name, field in type(spec).model_fields.items():
        value = getattr(spec, name)
        if field.title is None or name not in spec.model_fields_set or value is None:
            continue
        if isinstance(value, Spec):
            yield from _leaves(value, f"{prefix}{name}.", (*titles, field.title))
        else:
            yield prefix + name, (*titles, field.title), value


def _written(value: Any, is_year: bool = False) -> str:
    if isinstance(value, Spec):
        return ", ".join(f"{titles[0]} {_written(v)}" for _, titles, v in _leaves(value, "", ()))
    if isinstance(value, dict):
        return " · ".join(f"{key} {_written(entry)}" for key, entry in value.items())
    if isinstance(value, tuple):
        nested = any(isinstance(entry, Spec | tuple) for entry in value)
        return ("\n" if nested else " · ").join(map(_written, value))
    if is_year or isinstance(value, str):
        return str(value)
    return f"{value:,.7g}" if abs(value) < 1e7 else f"{value:,.0f}"
