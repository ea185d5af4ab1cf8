"""What a reader should be told about a procedure's results."""

from collections.abc import Iterator, Mapping

import numpy as np

from fishind_app.assessment import fleet
from fishind_app.assessment.fitted_stock import has_seasons
from fishind_app.assessment.profit import charges_by_the_night
from fishind_app.engine.arrays import Array
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.stand_in import MOST_EFFORT, has_stand_in
from fishind_app.mse.limits import starting_limit
from fishind_app.mse.plan import planned_nights
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.regions import without_quota
from fishind_app.units import listed, number, share

# A common limit reference point, used here only to decide when to warn.
LOW_BIOMASS_RATIO = 0.2
_RUNAWAY = 2


def procedure_warnings(
    fishery: Fishery, procedure: Procedure, series: Mapping[str, Array]
) -> tuple[str, ...]:
    found = fleet.fleet_size_warnings(fishery, procedure)
    most = fleet.most_nights(fishery, procedure)
    rule = procedure.rule if "limit" in series else None
    if rule and "biomass" in rule.watches:
        found.append(
            "The rule is given the true biomass with a random error. A real assessment can also be "
            "biased, so the rule would do less well."
        )
    if rule and rule.needs and (closed := np.mean(series["limit"] == 0)) >= 0.01:
        found.append(f"The rule closes the fishery in {share(closed)} of years.")
    if rule and rule.sets == "effort" and (over := float(np.mean(series["limit"] > most))) >= 0.01:
        found.append(f"In {share(over)} of years the rule allows more nights than the fleet has.")
    if rule and rule.sets == "quota" and rule.cap is None:
        quota_t, caught_t = (np.median(series[key][-1]) for key in ("limit", "harvest_t"))
        if quota_t > _RUNAWAY * caught_t > 0:
            size = f"about {number(quota_t)} t" if quota_t < 1e9 else "over a billion tonnes"
            guard = "nothing protects" if has_stand_in(fishery) else "the nights are what protect"
            found.append(
                f"The rule’s quota ends at {size}, far above the catch, so {guard} the stock. "
                "Check its targets and their units, or cap it."
            )
    if rule and rule.sets == "effort" and (procedure.quota_t is not None or procedure.catch_cap):
        allowed, fished = (float(np.median(series[key])) for key in ("limit", "effort"))
        if min(allowed, most) > _RUNAWAY * fished > 0:
            found.append(
                f"The rule allows far more than the {number(fished)} nights or so that are fished, "
                "so other limits are what protect the stock."
            )
    if not series["effort"].any():
        found.append(
            f"Nothing is fished, because {_why_nothing_is_fished(procedure)}. Catch rate and size "
            "are those that the least bit of fishing would get."
        )
    elif procedure.effort_nights is not None and procedure.effort_nights > most:
        found.append(
            f"The fleet can fish at most {most:,.0f} of the {procedure.effort_nights:,.0f} nights, "
            f"given its open months and {procedure.max_nights_per_vessel:g} nights a vessel."
        )
    if not has_seasons(fishery) and {*procedure.open_months} != {*fishery.status_quo.open_months}:
        found.append(
            "The model is yearly, so it cannot show what the choice of months does for "
            "growth, spawning or catch rates. A monthly model can."
        )
    allowed = planned_nights(fishery, procedure).sum()
    if (
        procedure.quota_t is None
        and not rule
        and procedure.catch_cap
        and not procedure.close_below
        and 0 < (fished := series["effort"].mean()) < 0.9 * allowed
    ):
        found.append(
            f"The catch cap holds the fleet to about {number(fished)} of the {allowed:,.0f} nights "
            "that it could otherwise fish."
        )
    if "quota_shortfall" in series and series["effort"].any():
        missed = series["quota_shortfall"] > 0.01
        if missed.mean() >= 0.01:
            shortfall = share(series["quota_shortfall"][missed].mean())
            found.append(
                f"The fleet cannot take its share of the quota in {share(missed.mean())} of years, "
                f"when it falls short by {shortfall} on average. It runs out of "
                + ("fish" if has_stand_in(fishery) else "nights")
                + (", or the catch cap stops it" if procedure.catch_cap else "")
                + (", or a closure stops it." if _may_close(fishery, procedure) else ".")
            )
    if (low := np.mean(series["biomass_ratio"][-1] < LOW_BIOMASS_RATIO)) >= 0.01:
        found.append(
            f"The stock ends below {LOW_BIOMASS_RATIO:.0%} of its unfished biomass, a common "
            f"limit, in {share(low)} of futures."
        )
    if (capped := float(np.mean(series.get("relative_effort", 0) >= MOST_EFFORT))) >= 0.01:
        found.append(
            f"In {share(capped)} of years effort is over {MOST_EFFORT} times today’s, and is "
            "counted as no more than that."
        )
    if (beyond := float(np.mean(series.get("beyond_the_model", 0)))) >= 0.01:
        found.append(
            f"In {share(beyond)} of years, effort is so high that more would lower the model’s "
            "catch. The model cannot be relied on there."
        )
    return (*found, *_sharing(fishery, procedure), *_regional_warnings(fishery, procedure, series))


def _may_close(fishery: Fishery, procedure: Procedure) -> bool:
    """In a way that leaves some of the quota uncaught."""
    shut = any({*procedure.open_months} <= {*months} for months in procedure.closed_areas.values())
    return bool(procedure.close_below or (fishery.regions and shut))


def _sharing(fishery: Fishery, procedure: Procedure) -> Iterator[str]:
    """Where the limits fall on regions in a way that their user may not expect."""
    rule, stated = procedure.rule, fishery.operating_model
    sets_quota = bool(rule and rule.sets == "quota" and not rule.is_yardstick)
    if (exempt := without_quota(fishery)) and (procedure.quota_t is not None or sets_quota):
        yield f"The quota does not cover {listed(exempt)}, where only nights are limited."
        base, start = getattr(rule, "base", None), starting_limit(fishery, procedure)
        if sets_quota and stated and stated.regions_act_alone and base not in (None, start):
            yield (
                f"Nights there follow the quota from its first {start:,.0f} t, so at the rule’s "
                f"base they are multiplied by {base / start:.3g}."
            )
    if not procedure.nights_by_area:
        return
    own, total = sum(procedure.nights_by_area.values()), planned_nights(fishery, procedure).sum()
    has_others = len(procedure.nights_by_area) < len(fishery.regions)
    if own > total + 0.5:
        yield (
            f"The nights by region add to {own:,.0f}, but there are {total:,.0f} in all, so each "
            f"is cut in proportion{', and the other regions get none' if has_others else ''}."
        )
    elif not has_others and procedure.effort_nights is not None and own < total - 0.5:
        yield f"Every region has its own nights, so {total - own:,.0f} of the total are not fished."


def _regional_warnings(
    fishery: Fishery, procedure: Procedure, series: Mapping[str, Array]
) -> Iterator[str]:
    for p, region in enumerate(fishery.regions):
        if "region_closed" in series and (closed := series["region_closed"][p].mean()) >= 0.01:
            yield f"The rule closes {region.name} in {share(closed)} of years."
        if (low := np.mean(series["region_biomass_ratio"][p] < LOW_BIOMASS_RATIO)) >= 0.01:
            yield (
                f"{region.name} ends below {LOW_BIOMASS_RATIO:.0%} of its unfished biomass in "
                f"{share(low)} of futures."
            )
    if procedure.vessels != fishery.status_quo.vessels and charges_by_the_night(fishery):
        yield "Fixed costs are charged by the night here, so vessels only limit the nights."


def _why_nothing_is_fished(procedure: Procedure) -> str:
    if not procedure.vessels:
        return "there are no vessels"
    if not procedure.open_months:
        return "every month is closed"
    if procedure.effort_nights == 0 or procedure.max_nights_per_vessel == 0:
        return "no nights are allowed"
    return "no catch is allowed"
