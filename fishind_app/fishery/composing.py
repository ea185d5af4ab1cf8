"""From the editor's values to the content of a fishery file. `writing_out` is the way back."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from fishind_app.fishery.entries import ENTRIES
from fishind_app.fishery.entry import REQUIRED
from fishind_app.fishery.fitted import Fitted
from fishind_app.fishery.history import PastRecruitment
from fishind_app.fishery.uncertainty import Uncertainty
from fishind_app.months import MONTHS

Values = Mapping[str, Any]

OGIVES = {
    "maturity": "stock.maturity",
    "selectivity": "fleet.selectivity",
    "survey": "survey.selectivity",
}
_CLASSES_TO_MAX_LENGTH = 100
# Each of a pair means nothing without the other.
_PAIRS = (
    ("male.weight_a", "male.weight_b"),
    ("eggs.a", "eggs.b"),
    ("survey.l50_mm", "survey.l95_mm"),
    ("lowest_pct", "highest_pct"),
)
_NEEDS_ITS_TIME = {
    "recruits.concentration": "recruits.peak_month",
    "catchability.amplitude": "catchability.peak_month",
    "female.swing_per_year": "female.peak_day",
}


def slope_of(l50_mm: float, l95_mm: float) -> float:
    return math.log(19) / (l95_mm - l50_mm)


def harvests_by_year(v: Values) -> list[tuple[int, float]]:
    by_end = v.get("year_named_by") == "end"
    return sorted((first + (split and by_end), tonnes) for (first, split), tonnes in v["harvests"])


def problems_between(v: Values) -> dict[str, str]:
    """Faults that lie in how entries go together. An entry that could not be read is absent."""
    problems = {}

    def lacks(key: str) -> bool:
        return key in v and v[key] is None

    for pair in _PAIRS:
        for one, other in (pair, pair[::-1]):
            if v.get(one) is not None and lacks(other):
                problems[other] = f"is required with “{ENTRIES[one].label}”"
    for size, time in _NEEDS_ITS_TIME.items():
        if v.get(size) and lacks(time):
            problems[time] = f"is required with “{ENTRIES[size].label}”"
    if v.get("male.swing_per_year") and lacks("male.peak_day") and lacks("female.peak_day"):
        problems["male.peak_day"] = "is required with a swing in K"
    if v.get("recruits.peak_month") and lacks("recruits.concentration"):
        problems["recruits.concentration"] = "is required with a peak"
    largest = max(v.get("female.max_length_mm") or 0, v.get("male.max_length_mm") or 0)
    for key in OGIVES:
        l50, l95 = v.get(f"{key}.l50_mm"), v.get(f"{key}.l95_mm")
        if l50 and l95 and l95 <= l50:
            problems[f"{key}.l95_mm"] = "must be more than the length at 50%"
    for key in ("recruits.length_mm", *(f"{key}.l50_mm" for key in OGIVES)):
        if 0 < largest <= (v.get(key) or 0):
            problems[key] = f"must be less than L∞, {largest:g} mm"
    for key in ("female.max_length_mm", "male.max_length_mm"):
        if 0 < (v.get(key) or 0) <= (v.get("recruits.length_mm") or 0) < largest:
            problems[key] = "must be more than the length of recruits"
    if all(map(lacks, ("nights", "most_nights", "quota_t"))):
        problems["nights"] = REQUIRED
    if (shares := [v.get(f"effort.{m}") for m in MONTHS]).count(0) and not any(shares):
        problems[f"effort.{MONTHS[shares.index(0)]}"] = "leaves no month with any effort"
    if cause := v.get("harvests") and _fault_in_years([year for year, _ in harvests_by_year(v)]):
        problems["harvests"] = cause
    if cause := v.get("prices") and _fault_in_prices(v["prices"]):
        problems["prices"] = cause
    if (closed := v.get("closed_pct")) and len(dict(closed)) < len(closed):
        problems["closed_pct"] = "names one month twice"
    return problems


def _fault_in_years(years: list[int]) -> str | None:
    for earlier, later in pairwise(years):
        if later == earlier:
            return f"have {earlier} twice"
        if later > earlier + 1:
            gap = f"{earlier + 1} to {later - 1}" if later > earlier + 2 else earlier + 1
            return f"have no line for {gap}; give 0 for a year in which nothing was caught"
    return None


def _fault_in_prices(rows: list[list[Any]]) -> str | None:
    for length in {row[0] for row in rows}:
        lists = [months for from_mm, _, months in rows if from_mm == length]
        named = [month for months in lists for month in months]
        if lists.count([]) != 1 or len(set(named)) < len(named):
            return f"need one line without months from {length:g} mm, and no month twice"
    return None


def with_blanks_filled(values: Values) -> dict[str, Any]:
    """What each blank stands for, as far as the values at hand can say."""
    v = dict(values)

    def fill(key: str, value: Any) -> None:
        if key in v and v[key] is None:
            v[key] = value

    for key in [key for key in v if key.startswith("male.")]:
        fill(key, v.get(f"fe{key}"))
    fill("eggs.a", v.get("female.weight_a"))
    fill("eggs.b", v.get("female.weight_b"))
    fill("recruits.concentration", 0)
    fill("recruits.peak_month", 1)
    fill("most_nights", 365)
    if not any(v.get(f"effort.{month}") for month in MONTHS):
        for month in v.get("open_months") or MONTHS:
            fill(f"effort.{month}", 1)
    fill("open_months", [month for month in MONTHS if v.get(f"effort.{month}")])
    if v.get("recruits.length_mm"):
        fill("recruits.sd_mm", v["recruits.length_mm"] / 10)
    if largest := max(v.get("female.max_length_mm") or 0, v.get("male.max_length_mm") or 0):
        steps = (v.get("classes.count") or _CLASSES_TO_MAX_LENGTH + 2) - 2
        fill("classes.width_mm", float(f"{largest / max(steps, 1):.4g}"))
        fill("classes.first_mm", v.get("classes.width_mm"))
        if v.get("classes.first_mm") and v.get("classes.width_mm"):
            fill(
                "classes.count",
                math.ceil((largest - v["classes.first_mm"]) / v["classes.width_mm"]) + 2,
            )
    return v


def compose(*parts: Mapping[str, Any]) -> dict[str, Any]:
    """Values by dotted path, from the functions below, as nested tables."""
    content: dict[str, Any] = {}
    for path, value in {path: value for part in parts for path, value in part.items()}.items():
        if value is not None:
            *tables, name = path.split(".")
            table = content
            for part in tables:
                table = table.setdefault(part, {})
            table[name] = value
    return content


def plain_values(v: Values) -> dict[str, Any]:
    """Each value must have been read, and its blanks filled, here and below."""
    by_path: dict[str, Any] = {
        "format": 1,
        "grades_from_mm": sorted(length for (length,) in v["grades"] or ()) or None,
        "fleet.effort_pattern": {m: v[f"effort.{m}"] for m in MONTHS if v[f"effort.{m}"]},
    }
    for key, value in v.items():
        entry = ENTRIES[key]
        if value is not None and entry.factor is not None:
            # Rounding keeps 0.024 a year inside a limit of 0.002 a month.
            scaled = entry.factor != 1
            by_path[entry.path] = float(f"{value * entry.factor:.12g}") if scaled else value
    return by_path


def biology(v: Values) -> dict[str, Any]:
    peak = (v["recruits.peak_month"] - 1 - MONTHS.index(v["first_month"])) % 12 + 1
    by_path = {"stock.model": "monthly-length", "stock.recruitment.peak": peak}
    for key, path in OGIVES.items():
        if v.get(f"{key}.l95_mm"):
            by_path[f"{path}.slope_per_mm"] = slope_of(v[f"{key}.l50_mm"], v[f"{key}.l95_mm"])
    for path in ("stock.male.weight_g", "stock.fecundity"):
        by_path[f"{path}.length_in"] = v["weight.length_in"]
    return by_path


def history(
    v: Values, uncertainty: Uncertainty | None, past: PastRecruitment | None
) -> dict[str, Any]:
    harvests = harvests_by_year(v)
    return {
        "history.first_year": harvests[0][0],
        "history.harvest_t": [tonnes for _, tonnes in harvests],
        "history.recruitment": past if v["keep_recruitment"] else None,
        "uncertainty": uncertainty if v.get("keep_uncertainty") else None,
    }


def from_fit(fit: Fitted) -> dict[str, Any]:
    """In place of the two above."""
    return {
        "fit": fit,
        "first_month": fit.basis.first_month,
        "year_named_by": fit.basis.year_named_by,
        "history.first_year": fit.first_year,
        "history.harvest_t": [float(f"{sum(months):.9g}") for months in fit.catch_t],
    }


def management(v: Values) -> dict[str, Any]:
    def rows(key: str, *names: str) -> list[dict[str, Any]] | None:
        return [dict(zip(names, row, strict=True)) for row in sorted(v.get(key) or ())] or None

    by_path = {
        "fleet.sizes": rows("sizes", "vessels", "fishing_power"),
        "areas": [{"name": name, "stock_pct": pct} for name, pct, _ in v["areas"] or ()] or None,
        "status_quo.closed_areas": {name: shut for name, _, shut in v["areas"] or () if shut}
        or None,
        "status_quo.area_closed_pct": dict(v["closed_pct"] or ()) or None,
        "status_quo.catch_cap.steps": rows("cap.steps", "survey_from", "cap_t"),
    }
    if v["economics"]:
        if v["costs_by"] == "vessel":
            v = {**v, "fleet_costs": [[max(v["vessels"], 1), v["fuel"], v["vessel_cost"]]]}
        costs = rows("fleet_costs", "vessels", "fuel_per_night", "vessel_cost_per_year")
        by_path |= {"economics.by_fleet_size": costs, "economics.prices": prices_of(v["prices"])}
    return by_path


def prices_of(rows: list[list[Any]]) -> list[dict[str, Any]]:
    prices = {
        length: {"from_mm": length, "per_kg": price}
        for length, price, months in sorted(rows)
        if not months
    }
    for length, price, months in rows:
        for month in months:
            prices[length].setdefault("in_month", {})[month] = price
    return list(prices.values())
