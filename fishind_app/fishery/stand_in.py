"""A fleet for a fit that knows only catches and an index, so that nobody need invent one.

Under a quota the catch does not depend on the unit of effort, so long as effort never runs out.
Its vessels and nights mean nothing, so results give effort and catch rate as shares of today's.
"""

from collections.abc import Mapping

from fishind_app.fishery.entries import ENTRIES
from fishind_app.fishery.entry import Typed
from fishind_app.fishery.fishery import Fishery, Source
from fishind_app.fishery.fitted import Fitted
from fishind_app.fishery.outlook import IndexMeans
from fishind_app.units import number

TODAYS_NIGHTS = 100  # so that nights read as a percentage
# Of today's. A quota that finds too few fish takes all the stand-in's nights, which mean nothing.
MOST_EFFORT = 10
_VESSELS = 100  # which could fish 365 times as much
# Any of these describes a real fleet. Costs are by the night, so economics needs one too.
OF_A_FLEET = ("vessels", "nights", "most_nights", "sizes", "catch_rate", "catchability")
FLEET_LEVERS = ("vessels", "effort_nights", "max_nights_per_vessel", "fishing_power", "close_below")
NO_FLEET = "no fleet is described"
_STANDS_IN = Source(origin="assumed", note=f"A stand-in, since {NO_FLEET}.")
_LAST_CATCH = Source(origin="assumed", note="The last catch, since no quota is given.")


def stands_in(fields: Mapping[str, Typed], fit: Fitted | None) -> bool:
    """A fit to catch rates by the night has real nights, which a stand-in would misstate."""
    if not fit or "catchability" in fit.estimates or not any(map(any, fit.catch_t)):
        return False
    return not any(str(fields.get(key) or "").strip() for key in (*OF_A_FLEET, "economics"))


def has_stand_in(fishery: Fishery) -> bool:
    return fishery.origins.get(ENTRIES["vessels"].path) == _STANDS_IN


def has_stand_in_index(fishery: Fishery) -> bool:
    """No index of the fleet's was fitted, so the simulated one is in no real unit."""
    return fishery.origins.get("outlook.index_means") == _STANDS_IN


def stand_in_fields(fields: Mapping[str, Typed], fit: Fitted) -> dict[str, Typed]:
    last_t = _last_catch_t(fit)
    quota_t = f"{last_t:.0f}" if last_t >= 1000 else f"{last_t:.4g}"
    return {
        "vessels": str(_VESSELS),
        "catchability_from": "rate",
        "catch_rate": f"{1000 * last_t / TODAYS_NIGHTS:.9g}",
        "quota_t": fields["quota_t"] if _has_quota(fields) else quota_t,
    }


def labelled(fishery: Fishery, fields: Mapping[str, Typed], fit: Fitted) -> Fishery:
    origins = {ENTRIES[key].path: _STANDS_IN for key in ("vessels", "catch_rate")}
    origins |= {} if _has_quota(fields) else {ENTRIES["quota_t"].path: _LAST_CATCH}
    outlook, year = fishery.outlook, fit.years[-1]
    if not (outlook.index_means and outlook.index_means.fishery):
        means = IndexMeans(first_year=year, last_year=year, fishery=1)
        outlook = outlook.model_copy(update={"index_means": means})
        origins["outlook.index_means"] = _STANDS_IN
    caveats = (stand_in_note(fields, fit), *fishery.caveats)
    return fishery.model_copy(
        update={"origins": fishery.origins | origins, "outlook": outlook, "caveats": caveats}
    )


def stand_in_note(fields: Mapping[str, Typed], fit: Fitted) -> str:
    last_t = number(_last_catch_t(fit))
    is_fished = any(fit.catch_t[-1])
    today = f"those of {fit.years[-1]}" if is_fished else f"those of taking {last_t} t now"
    quota = (
        f" Today’s quota is taken as the last catch{' above zero' * (not is_fished)}, {last_t} t."
    )
    return (
        f"Only a quota limits the catch, since {NO_FLEET}. Effort and catch rate are shares of "
        f"today’s, which are {today}.{quota * (not _has_quota(fields))}"
    )


def _has_quota(fields: Mapping[str, Typed]) -> bool:
    return bool(str(fields.get("quota_t") or "").strip())


def _last_catch_t(fit: Fitted) -> float:
    return next(sum(months) for months in reversed(fit.catch_t) if any(months))
