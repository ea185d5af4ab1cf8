"""What results must say of where a stock's size came from."""

from fishind_app.assessment.fitted_stock import fit_statement, fit_warnings, trust_warning
from fishind_app.assessment.fleet import most_nights
from fishind_app.assessment.scale import NEAR_ENOUGH, solved_scale
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.scale import Scale
from fishind_app.units import number


def _pct(share: float | None) -> str:
    return f"{100 * (share or 0):.6g}%"


def scale_statement(fishery: Fishery) -> str | None:
    """Where the stock's size came from, which every result must be able to say."""
    if fishery.fit:
        return " ".join(filter(None, [fit_statement(fishery.fit), trust_warning(fishery.fit)]))
    if (stated := fishery.operating_model) and not stated.needs_scale:
        return f"No model has been fitted. Results follow from a stated one, {stated.title}."
    scale, year = fishery.scale, fishery.history.years[-1]
    r0 = fishery.stock.recruitment.r0 if fishery.stock else None
    if scale == Scale() and fishery.source_of("stock.recruitment.r0").origin == "tuned":
        return None  # an example, whose own cautions say so
    if r0:
        basis = f"a stated R₀ of {number(r0)}" + (f" (CV {scale.r0_cv:g})" if scale.r0_cv else "")
    else:
        basis = f"a stated biomass of {_pct(scale.depletion)} of unfished in {year}"
        basis += f" ({_pct(scale.lowest)} to {_pct(scale.highest)})" if scale.lowest else ""
    if scale.catch_rate:
        basis += f" and a catch rate of {number(scale.catch_rate)} kg a vessel-night"
    doubted = scale.lowest or scale.r0_cv or (r0 and "log_r0" in fishery.uncertainty.parameters)
    left_out = [] if doubted else ["the stock's size"]
    left_out += [] if fishery.uncertainty.parameters else ["its biology" if left_out else "biology"]
    return f"No model has been fitted. The stock's size comes from {basis}, and results follow " + (
        f"from that. Intervals leave out any doubt about {' and '.join(left_out)}."
        if left_out
        else "from that."
    )


def scale_warnings(fishery: Fishery) -> list[str]:
    scale, levers = fishery.scale, fishery.status_quo
    found = (
        fit_warnings(fishery, fishery.fit)
        if fishery.fit
        else list(filter(None, [scale_statement(fishery)]))
    )
    if scale.lowest and (least := solved_scale(fishery).depletion[0]) > scale.lowest + NEAR_ENOUGH:
        found.append(
            f"No stock that could supply these harvests ends below {least:.0%} of unfished, so "
            f"futures start from no lower than that, and not from {_pct(scale.lowest)}."
        )
    if scale.depletion and (end := solved_scale(fishery).at_year_end) < 0.7 * scale.depletion:
        found.append(
            f"The stated {_pct(scale.depletion)} is the last year's mean. For that, the stock must "
            f"have fallen to {end:.0%} by the year's end, and futures start from there."
        )
    if scale.catch_rate and (last_t := fishery.history.harvest_t[-1]):
        needed, allowed = 1000 * last_t / scale.catch_rate, most_nights(fishery, levers)
        by_effort = levers.effort_nights is not None and levers.quota_t is None
        allowed = min(allowed, levers.effort_nights or allowed)
        if needed > 2 * allowed or (by_effort and needed < allowed / 2):
            found.append(
                f"At the stated catch rate, the last harvest of {number(last_t)} t took "
                f"{number(needed)} nights, but the fleet has {allowed:,.0f}. Check the units of "
                "all three."
            )
    return found
