"""A fleet for a fit that knows only catches and an index, so that nobody need invent one.

Under a quota the catch does not depend on the unit of effort, so long as effort never runs out.
"""

from collections.abc import Mapping

from fishind_app.fishery.entries import ENTRIES
from fishind_app.fishery.entry import Typed
from fishind_app.fishery.fishery import Fishery, Source
from fishind_app.fishery.fitted import Fitted
from fishind_app.units import number

NIGHTS = 100  # so that effort reads as a percentage of the last year's
_VESSELS = 100  # which could fish 365 times as much
# Any of these describes a real fleet. Costs are by the night, so economics needs one too.
OF_A_FLEET = ("vessels", "nights", "most_nights", "sizes", "catch_rate", "catchability")
STAND_INS = "Vessels, nights and kg a night are stand-ins."
_STANDS_IN = Source(origin="assumed", note="A stand-in, since no fleet is described.")
_LAST_CATCH = Source(origin="assumed", note="The last catch, since no quota is given.")


def stands_in(fields: Mapping[str, Typed], fit: Fitted | None) -> bool:
    """A fit to catch rates by the night has real nights, which a stand-in would misstate."""
    if not fit or "catchability" in fit.estimates or not any(map(any, fit.catch_t)):
        return False
    return not any(str(fields.get(key) or "").strip() for key in (*OF_A_FLEET, "economics"))


def has_stand_in(fishery: Fishery) -> bool:
    return fishery.origins.get(ENTRIES["vessels"].path) == _STANDS_IN


def stand_in_fields(fields: Mapping[str, Typed], fit: Fitted) -> dict[str, Typed]:
    return {
        "vessels": str(_VESSELS),
        "catchability_from": "rate",
        "catch_rate": f"{1000 * _last_catch_t(fit) / NIGHTS:.9g}",
        "quota_t": fields["quota_t"] if _has_quota(fields) else f"{_last_catch_t(fit):.9g}",
    }


def labelled(fishery: Fishery, fields: Mapping[str, Typed], fit: Fitted) -> Fishery:
    origins = {ENTRIES[key].path: _STANDS_IN for key in ("vessels", "catch_rate")}
    origins |= {} if _has_quota(fields) else {ENTRIES["quota_t"].path: _LAST_CATCH}
    caveats = (stand_in_note(fields, fit), *fishery.caveats)
    return fishery.model_copy(update={"origins": fishery.origins | origins, "caveats": caveats})


def stand_in_note(fields: Mapping[str, Typed], fit: Fitted) -> str:
    year, last_t = fit.years[-1], sum(fit.catch_t[-1])
    above = "" if last_t else " above zero"
    quota = (
        ""
        if _has_quota(fields)
        else f" Today’s quota is taken as the last catch{above}, {number(_last_catch_t(fit))} t."
    )
    effort = f"the effort of {year}" if last_t else f"what takes {number(_last_catch_t(fit))} t now"
    return (
        f"No fleet is described, so only a quota limits the catch. {STAND_INS} {NIGHTS} nights "
        f"means {effort}.{quota}"
    )


def _has_quota(fields: Mapping[str, Typed]) -> bool:
    return bool(str(fields.get("quota_t") or "").strip())


def _last_catch_t(fit: Fitted) -> float:
    return next(sum(months) for months in reversed(fit.catch_t) if any(months))
