"""The plain sentence that answers each page's question."""

from collections.abc import Mapping

from fishind_app.assessment.intervals import interval
from fishind_app.assessment.model import Model
from fishind_app.assessment.profit import charges_by_the_night
from fishind_app.engine.arrays import Array
from fishind_app.fishery.entry import REQUIRED
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.levers import OF_THE_FUTURE, Levers
from fishind_app.mse.cautions import LOW_BIOMASS_RATIO
from fishind_app.mse.outcome import Evaluation, Outcome
from fishind_app.reports.values import currency
from fishind_app.units import counted, listed, money, number, share


def other_future(fishery: Fishery, levers: Levers) -> str:
    """What it assumes that the status quo does not, if anything."""
    found = [
        words.format(f"{value:g}%".replace("-", "−"))
        for name, words in OF_THE_FUTURE.items()
        if (value := getattr(levers, name)) != getattr(fishery.status_quo, name)
    ]
    return listed(found) if found else ""


def scenario_sentence(evaluation: Evaluation, outcome: Outcome) -> str:
    now, usual = outcome.measures, evaluation.status_quo.measures
    unchanged = evaluation.is_status_quo(outcome)

    def change_in(key: str) -> float:
        """Zero where it is too small to mention."""
        change = evaluation.difference(outcome, key).estimate
        return change if abs(change) > 0.001 * abs(usual[key].estimate) else 0

    parts = [f"lands {number(now['harvest_t'].estimate)} t a year"]
    if change := change_in("harvest_t"):
        parts[-1] += f" ({number(abs(change))} t {'more' if change > 0 else 'less'})"
    if "profit" in now:
        profit, unit = now["profit"].estimate, currency(evaluation.fishery)
        parts.append(f"{'makes' if profit >= 0 else 'loses'} {money(abs(profit), unit)}")
        if change := change_in("profit"):
            parts[-1] += f" ({money(abs(change), unit)} {'better' if change > 0 else 'worse'} off)"
    stock = f"{now['biomass_ratio'].estimate:.0%} of its unfished level"
    if not unchanged:
        stock += f" (status quo: {usual['biomass_ratio'].estimate:.0%})"
    opening = "As things stand" if unchanged else "In this scenario"
    return f"{opening} the fleet {' and '.join(parts)}, and the stock ends at {stock}."


def vessel_sentence(evaluation: Evaluation, outcome: Outcome) -> str:
    """For someone with one boat. Only a fishery with economics is sure to sell all its harvest."""
    key, vessels, unit = (
        "profit_per_vessel",
        outcome.procedure.vessels,
        currency(evaluation.fishery),
    )
    # Where costs are charged by the night, the number of vessels only follows the effort.
    if key not in outcome.values or not vessels or charges_by_the_night(evaluation.fishery):
        return ""
    nights, tonnes = (outcome.measures[of].estimate / vessels for of in ("effort", "harvest_t"))
    profit = outcome.measures[key].estimate
    sentence = (
        f"An average vessel fishes {counted(round(nights), 'night')}, lands {number(tonnes)} t and "
        f"{'makes' if profit >= 0 else 'loses'} {money(abs(profit), unit)} a year."
    )
    change = evaluation.difference(outcome, key).estimate
    better, worse = evaluation.better_and_worse(outcome, key)
    if max(better, worse) < 0.5:
        return sentence
    word, often = ("better", better) if change > 0 else ("worse", worse)
    return (
        f"{sentence} It is {money(abs(change), unit)} {word} off than as things stand, and does "
        f"{word} in {share(often)} of simulated futures."
    )


def comparison_sentence(evaluation: Evaluation) -> str:
    usual = evaluation.status_quo
    if all(map(evaluation.is_status_quo, evaluation.outcomes)):
        return f"{scenario_sentence(evaluation, usual)} There is no other scenario to compare."
    stocks = [outcome.measures["biomass_ratio"].estimate for outcome in evaluation.outcomes]
    levels = " to ".join(dict.fromkeys(f"{stock:.0%}" for stock in (min(stocks), max(stocks))))
    unlisted = ""
    if not any(map(evaluation.is_status_quo, evaluation.outcomes)):
        unlisted = f" (status quo: {usual.measures['biomass_ratio'].estimate:.0%})"
    return (
        f"{_best(evaluation)} Across the scenarios, the stock ends at {levels} of its unfished "
        f"level{unlisted}."
    )


def contenders(evaluation: Evaluation) -> list[Outcome]:
    """Yardsticks, and those with another future, are left out unless they are the only rivals."""
    every = list(evaluation.outcomes)
    real = [o for o in every if not o.procedure.is_yardstick] or every
    alike = [o for o in real if not other_future(evaluation.fishery, o.procedure)]
    return real if all(map(evaluation.is_status_quo, alike)) else alike


def ranked(evaluation: Evaluation) -> list[Outcome]:
    """The contenders, best first."""
    key = evaluation.ranking_measure
    return sorted(contenders(evaluation), key=lambda o: -o.measures[key].estimate)


def low_stock(outcome: Outcome) -> str:
    stock = outcome.measures["biomass_ratio"].estimate
    return f" It runs the stock down to {stock:.0%}." if stock < LOW_BIOMASS_RATIO else ""


def _best(evaluation: Evaluation) -> str:
    key, fishery, order = evaluation.ranking_measure, evaluation.fishery, ranked(evaluation)
    low = ""
    best, word = order[0], "profit" if key == "profit" else "harvest"
    sentence = f"No scenario gives more {word} than the status quo"
    if (gain := evaluation.difference(best, key).estimate) > 0:
        amount = money(gain, currency(fishery)) if key == "profit" else f"{number(gain)} t"
        sentence = f"“{best.name}” gives the most {word}, {amount} a year above the status quo"
        low = low_stock(best)
        if key == "profit" and (usual := evaluation.status_quo.measures[key].estimate) < 0:
            unit, own = currency(fishery), best.measures[key].estimate
            low = (
                f" It {'makes' if own >= 0 else 'still loses'} {money(abs(own), unit)}, where the "
                f"status quo loses {money(-usual, unit)}.{low}"
            )
        if assumed := other_future(fishery, best.procedure):
            sentence += f", but in a different future: it assumes {assumed}"
    return f"{sentence}{left_aside(evaluation)}.{low}"


def left_aside(evaluation: Evaluation) -> str:
    """The end of a sentence that ranks the contenders."""
    ranked_ones = set(map(id, contenders(evaluation)))
    others = [o.procedure for o in evaluation.outcomes if id(o) not in ranked_ones]
    yardsticks = sum(procedure.is_yardstick for procedure in others)
    parts = [counted(yardsticks, "yardstick")] * bool(yardsticks)
    if count := len(others) - yardsticks:
        parts.append(f"{count} that {'assumes' if count == 1 else 'assume'} a different future")
    return f", leaving aside {listed(parts)}" if parts else ""


def futures_note(evaluation: Evaluation) -> list[str]:
    """Which scenarios differ from the status quo in more than management."""
    groups: dict[str, list[str]] = {}
    for outcome in evaluation.outcomes:
        if assumed := other_future(evaluation.fishery, outcome.procedure):
            groups.setdefault(assumed, []).append(f"“{outcome.name}”")
    each = [
        f"{listed(names if len(names) < 4 else [names[0], counted(len(names) - 1, 'other')])} "
        f"{'assumes' if len(names) == 1 else 'assume'} {assumed}."
        for assumed, names in groups.items()
    ]
    why = "Such a scenario differs from the status quo in its future as well as its management."
    return [" ".join([*each, why])] if each else []


def cycle_note(fishery: Fishery) -> list[str]:
    """Waves in a median would otherwise be taken for a scenario's doing."""
    if not (outlook := fishery.outlook).cycle_pct:
        return []
    return [
        f"In every future, recruitment cycles by ±{outlook.cycle_pct:g}% over "
        f"{outlook.cycle_years:g} years ({fishery.source_of('outlook.cycle_pct').origin}). A "
        "final year’s value depends on where in that cycle it falls."
    ]


def readiness_sentence(name: str, problems: Mapping[str, str]) -> str:
    if not problems:
        return f"{name} is ready to run."
    needed = sum(cause == REQUIRED for cause in problems.values())
    counts = {"to fill in": needed, "to check": len(problems) - needed}
    todo = " and ".join(f"{counted(n, 'value')} {task}" for task, n in counts.items() if n)
    return f"{name} is not ready to run yet: it has {todo}."


def size_sentence(fishery: Fishery, model: Model, past: Mapping[str, Array]) -> str:
    unfished_t = interval(model.unfished_biomass_kg).estimate / 1000
    ratio = fishery.scale.depletion or round(interval(past["biomass_ratio"][-1]).estimate, 2)
    whence = "Its fit implies" if fishery.fit else "These values imply"
    return (
        f"{whence} about {number(unfished_t, 2)} t of catchable stock before fishing, "
        f"and {100 * ratio:.4g}% of that in {fishery.history.years[-1]}."
    )
