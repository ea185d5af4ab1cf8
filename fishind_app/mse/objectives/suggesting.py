"""Objectives to start from. They are common choices, and nobody's policy."""

from fishind_app.assessment.fitted_stock import is_surplus
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.cautions import LOW_BIOMASS_RATIO
from fishind_app.units import number

_BREAKING_EVEN = "profit per vessel above 0 in 9 years out of 10"


def _judged(fishery: Fishery) -> str:
    skipped = fishery.outlook.judged_from_year - 1
    return f" from {fishery.history.years.stop + skipped}" if skipped else ""


def limit_objective(fishery: Fishery) -> str:
    """A risk of 10% in the worst year, as on the What if page."""
    limit = f"biomass above {LOW_BIOMASS_RATIO:.0%} of unfished"
    return f"{limit} in each year with a 90% chance{_judged(fishery)}"


def usual_objectives(fishery: Fishery) -> tuple[str, ...]:
    """None is on stability, which would favour never responding to the stock."""
    return (
        limit_objective(fishery),
        f"biomass above 40% of unfished in 9 years out of 10{_judged(fishery)}",
        *([_BREAKING_EVEN] if fishery.economics else []),
    )


def suggested_objectives(fishery: Fishery) -> list[str]:
    """Between them they show every way of counting."""
    recent = fishery.history.harvest_t[-5:]
    harvest = number(sum(recent) / len(recent), 2)
    money = fishery.economics and f"profit per vessel above {fishery.economics.currency}100,000"
    stock = "biomass" if is_surplus(fishery) else "spawning"
    others = (
        f"{stock} above its MSY level at the end in 75% of futures",
        "fishing under its MSY level in 9 years out of 10",
        f"{stock} above 20% of unfished throughout in 90% of futures",
        f"harvest above {harvest} t on average",
        "harvest changes under 30% in 8 years out of 10",
        "quota changes under 15%",
        "effort above 0 in 19 years out of 20",
        *([money] if money else []),
    )
    return [*dict.fromkeys((*usual_objectives(fishery), *others))]
