"""A stock's status in plain words, with all that limits how far it can be trusted."""

from datetime import date

from fishind_app.assessment.intervals import Interval, interval
from fishind_app.assessment.levels import Level
from fishind_app.assessment.standing import ROUNDING, SAMPLING, Position, Standing
from fishind_app.reports.sentences import readiness_sentence
from fishind_app.reports.tables import Table
from fishind_app.reports.values import has_width
from fishind_app.units import counted, number, share
from fishind_app.workspace.status import StockStatus

ZONES = {
    "below limit": "Below the limit",
    "between": "Between limit and target",
    "above target": "At or above the target",
}
_KINDS = {"region": "Region", "species": "Species", "stock": "Lowest of all"}
_WORTH_SAYING = 0.05  # a chance of being below the limit
_OLD_YEARS = 3


def chance(fraction: float) -> str:
    """A thousand draws cannot show that anything is certain."""
    return share(min(max(fraction, 0.001), 0.999))


def answer(status: StockStatus) -> list[str]:
    """The verdict, and then the sentences that must never be parted from it."""
    case, standing = status.case, status.standing
    if case.problems:
        return [
            "The stock’s status is not known yet.",
            readiness_sentence(case.name, case.problems),
        ]
    if status.fault:
        return ["The stock’s status cannot be given.", str(status.fault)]
    if standing is None:
        return ["The stock’s status is not known: the fit in use cannot be trusted."]
    sentences = [
        _verdict(status, standing),
        _lowest(standing),
        fishing_sentence(status),
        _below_msy(standing),
    ]
    return list(filter(None, [*sentences, *_doubts(status, standing)]))


def _opening(status: StockStatus) -> str:
    fit = status.case.fishery.fit
    if fit is None:
        return "In this example" if status.is_example else "On stated values, with no model fitted"
    which = "an out-of-date fit" if status.stale else "the fit in use"
    if fit.simulated:
        return f"By {'an out-of-date' if status.stale else 'a'} fit to simulated data"
    return f"In this example, by {which}" if status.is_example else f"By {which}"


def _verdict(status: StockStatus, standing: Standing) -> str:
    whole, levels = standing.whole, status.levels

    def against(side: str, name: str, level: Level, at: Interval, likelihood: float) -> str:
        if abs(whole.biomass.estimate - at.estimate) <= ROUNDING and not standing.has_errors:
            side = "at"
        elif f"{whole.biomass.estimate:.0%}" == f"{at.estimate:.0%}":
            side = f"just {side}"
        value = str(level) if level.of == "unfished" else f"{at.estimate:.0%}"
        sure = f" ({chance(likelihood)} chance)" * standing.has_errors
        return f"{side} its {'assumed ' * level.is_assumed}{name} of {value}{sure}"

    target, limit = (
        ("target", levels.target, standing.target),
        ("limit", levels.limit, standing.limit),
    )
    if whole.zone == "below limit":
        place = against("below", *limit, whole.chance_below_limit)
    elif whole.zone == "between":
        place = against("below", *target, whole.chance_below_target)
        place += f", but {against('above', *limit, 1 - whole.chance_below_limit)}"
    else:
        place = against("above", *target, 1 - whole.chance_below_target)
        if standing.has_errors and whole.chance_below_limit >= _WORTH_SAYING:
            place += f", though it may be {against('below', *limit, whole.chance_below_limit)}"
    stock = "the stock as a whole" if standing.parts else "the stock"
    return (
        f"{_opening(status)}, {stock} was at {share(whole.biomass.estimate)} of its unfished level "
        f"in {standing.years[-1]}: {place}."
    )


def _lowest(standing: Standing) -> str:
    if not standing.parts:
        return ""
    part = standing.parts[0]
    kind = "" if part.kind == "stock" else f" {part.kind}"
    return (
        f"The lowest{kind} was {part.name}, at {share(part.biomass.estimate)}: "
        f"{ZONES[part.zone].lower()}."
    )


def fishing_sentence(status: StockStatus) -> str:
    if status.no_msy:
        return "No MSY can be found, so fishing cannot be judged."
    if not ((standing := status.standing) and standing.optima):
        return ""
    of_msy = standing.optima.status
    if not status.case.fishery.history.harvest_t[-1]:
        return "Nothing was caught that year."
    above = of_msy.chance_overfishing
    side, likelihood = ("above", above) if above > 0.5 else ("below", 1 - above)
    sure = f" ({chance(likelihood)} chance)" * standing.has_errors
    overall = " overall" * bool(standing.parts)
    return f"Fishing{overall} was {side} the level for the most long-run catch, MSY{sure}."


def _below_msy(standing: Standing) -> str:
    """The Kobe plot calls such a stock overfished, which a low target must not hide."""
    if not standing.optima or standing.whole.zone == "below limit":
        return ""
    if (times := interval(standing.optima.status.biomass_over_msy[-1]).estimate) >= 0.995:
        return ""
    too_low = standing.target.estimate < interval(standing.optima.biomass["MSY"]).estimate - 0.005
    why = ", so this target may be too low for it" * too_low
    return f"The stock was only {number(times, 2)} times its own MSY level{why}."


def _doubts(status: StockStatus, standing: Standing) -> list[str]:
    fishery, found = status.case.fishery, []
    if fishery.fit and fishery.fit.trust != "sound":
        found.append(
            f"Use this with care: the fit fails {counted(len(fishery.fit.doubts), 'check')}."
        )
    if not fishery.fit and fishery.scale.depletion:
        found.append("The stock’s size was stated, not estimated.")
    elif not fishery.fit and standing.has_errors:
        found.append("The chances allow only for the errors that were stated.")
    if not standing.has_errors:
        size = "it" if fishery.scale.depletion and not fishery.fit else "the stock’s size"
        found.append(f"No error is known for {size}, so nothing says how sure this is.")
    if standing.falls_short:
        found.append("The model often cannot supply the recorded harvests, so it is unreliable.")
    if status.stale and not fishery.fit:
        found.append("The harvest history is out of date.")
    if status.is_example:
        found.append("This is not a stock assessment.")
    elif (age := date.today().year - standing.years[-1]) > _OLD_YEARS:
        found.append(f"That was {age} years ago, and the stock may have changed since.")
    return found


def cautions(status: StockStatus) -> list[str]:
    case, found = status.case, [*status.stale, *filter(None, [status.no_msy])]
    if not case.problems:
        fit = case.fishery.fit
        found += status.standing.warnings if status.standing else fit.doubts if fit else ()
        found += case.fishery.caveats
    return list(dict.fromkeys(found))


def _share(values: Interval, spread: bool) -> str:
    ends = f" ({share(values.lower)} to {share(values.upper)})"
    return share(values.estimate) + ends * spread


def biomass_meaning(standing: Standing) -> str:
    spread = f" Ranges hold 95% of {SAMPLING.replicates:,} draws." * standing.has_errors
    eggs = standing.eggs and f" Egg production was at {_share(standing.eggs, standing.has_errors)}."
    return f"The weight that can be caught, against that with no fishing.{eggs or ''}{spread}"


def biomass_now(standing: Standing) -> str:
    return _share(standing.whole.biomass, standing.has_errors)


def fishing_now(standing: Standing) -> str:
    assert standing.optima
    now = interval(standing.optima.status.fishing_over_msy[-1])
    ends = f" ({number(now.lower, 2)} to {number(now.upper, 2)})"
    return number(now.estimate, 2) + ends * (standing.has_errors and has_width(now))


def fishing_meaning(standing: Standing) -> str:
    assert standing.optima
    biomass = interval(standing.optima.status.biomass_over_msy[-1]).estimate
    return (
        "MSY, maximum sustainable yield, is the most that the stock can give year after year: "
        f"{number(standing.optima.msy_t.estimate)} t. Biomass was {number(biomass, 2)} times its "
        "level at MSY."
    )


def parts_table(standing: Standing) -> Table:
    def row(part: Position) -> list[str]:
        name = f"{part.name} ({_KINDS[part.kind].lower()})" if is_mixed else part.name
        risk = [chance(part.chance_below_limit)] * standing.has_errors
        return [name, _share(part.biomass, standing.has_errors), ZONES[part.zone], *risk]

    kinds = {part.kind for part in standing.parts}
    is_mixed = len(kinds) > 1
    head = ["Part" if is_mixed else _KINDS[kinds.pop()], "Biomass, of unfished", "Status"]
    return Table(
        head + ["Chance below the limit"] * standing.has_errors, list(map(row, standing.parts))
    )
