"""A fishery as the editor's fields. `composing` is the way back."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from fishind_app.fishery.composing import OGIVES
from fishind_app.fishery.economics import Economics
from fishind_app.fishery.entries import ENTRIES
from fishind_app.fishery.entry import Typed
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.stock import Stock
from fishind_app.months import MONTHS


def _number(value: float, thousands: str = ",") -> str:
    return f"{value:{thousands}{'.9g' if abs(value) < 1e9 else '.0f'}}"


def written_rows(rows: Iterable[Sequence[Any]]) -> str:
    lines = [[c if isinstance(c, str) else _number(c, "") for c in row if c != ""] for row in rows]
    separator = "; " if any("," in cell for line in lines for cell in line) else ", "
    return "\n".join(map(separator.join, lines))


def _at(part: Any, path: str) -> Any:
    for name in path.split("."):
        part = getattr(part, name, None)
    return part


def as_fields(fishery: Fishery) -> dict[str, Typed]:
    fields: dict[str, Any] = {}
    for key, entry in ENTRIES.items():
        value = _at(fishery, entry.path) if entry.path else None
        if entry.takes == "switch":
            fields[key] = bool(value)
        elif value is None or entry.factor is None:
            continue
        elif entry.takes in ("number", "whole"):
            is_default = value == 0 and entry.blank == "None" and key != "quota_t"
            fields[key] = "" if is_default else _number(value / entry.factor)
        else:
            fields[key] = "\n".join(value) if entry.takes == "lines" else entry.typed_as(value)

    levers, history = fishery.status_quo, fishery.history
    if fishery.stock:
        fields |= _biology(fishery, fishery.stock)
    if not fishery.fleet.catchability.amplitude:
        fields["catchability.peak_month"] = None
    if set(levers.open_months) == set(fishery.fleet.effort_pattern):
        fields["open_months"] = []
    elif not levers.open_months:
        fields["nights"] = "0"  # with no month marked, all that have effort would be open
    cap = levers.catch_cap
    fields |= {f"effort.{m}": _number(share) for m, share in fishery.fleet.effort_pattern.items()}
    fields |= {
        "grades": written_rows([length] for length in fishery.grades_from_mm),
        "sizes": written_rows((s.vessels, s.fishing_power) for s in fishery.fleet.sizes),
        "areas": written_rows(
            (a.name, a.stock_pct, " ".join(levers.closed_areas.get(a.name, ())))
            for a in fishery.areas
        ),
        "closed_pct": written_rows(levers.area_closed_pct.items()),
        "cap.steps": written_rows((s.survey_from, s.cap_t) for s in (cap.steps if cap else ())),
        "harvests": written_rows(zip(history.years, history.harvest_t, strict=True)),
        "size_from": "depletion" if fishery.scale.depletion else "r0",
        "catchability_from": "rate" if fishery.scale.catch_rate else "value",
        "keep_uncertainty": bool(fishery.uncertainty.parameters),
    }
    if fishery.economics:
        fields |= _economics(fishery.economics)
    return {key: typed for key, typed in fields.items() if typed}


def _biology(fishery: Fishery, stock: Stock) -> dict[str, str]:
    peak_month = (stock.recruitment.peak - 1 + MONTHS.index(fishery.first_month)) % 12 + 1
    fields = {"recruits.peak_month": _number(peak_month)}
    growths = {"female": stock.female.growth, "male": stock.male.growth}
    is_seasonal = any(growth.amplitude_per_day for growth in growths.values())
    for sex, growth in growths.items():
        fields[f"{sex}.peak_day"] = _number(growth.peak_day) if is_seasonal else ""
    for key, curve in (("male.weight_a", stock.male.weight_g), ("eggs.a", stock.fecundity)):
        fields[key] = _number(curve.at(10 if stock.female.weight_g.length_in == "cm" else 1))
    for key, path in OGIVES.items():
        if ogive := _at(fishery, path):
            fields[f"{key}.l95_mm"] = f"{ogive.l50_mm + math.log(19) / ogive.slope_per_mm:.7g}"
    return fields


def _economics(economics: Economics) -> dict[str, str]:
    prices: list[tuple[float, float, str]] = []
    for price in economics.prices:
        prices.append((price.from_mm, price.per_kg, ""))
        for other in dict.fromkeys(price.in_month.values()):
            months = (month for month, value in price.in_month.items() if value == other)
            prices.append((price.from_mm, other, " ".join(months)))
    sizes = economics.by_fleet_size
    return {
        "prices": written_rows(prices),
        "costs_by": "fleet",
        "fleet_costs": written_rows(
            (s.vessels, s.fuel_per_night, s.vessel_cost_per_year) for s in sizes
        ),
    }
