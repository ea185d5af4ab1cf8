"""Reading an objective: what, above or under what, how often, and when.

Every word must be understood. A guess at the rest could judge something that was never meant.
"""

import difflib
import math
import re
from typing import Any

from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.objectives.objective import Objective, Side
from fishind_app.mse.objectives.quantities import QUANTITIES, Counting, Quantity
from fishind_app.mse.objectives.suggesting import limit_objective
from fishind_app.units import listed, quoted, read_number

LONGEST = 200
MOST_OBJECTIVES = 12
_SIDES: dict[str, Side] = {
    **dict.fromkeys(("above", "over", "more than", "greater than", ">"), "above"),
    **dict.fromkeys(("at least", "no less than", ">=", "≥"), "at least"),
    **dict.fromkeys(("under", "below", "less than", "at most", "no more than"), "under"),
    **dict.fromkeys(("<", "<=", "≤"), "under"),
}
_STATEMENT = re.compile(
    rf"(?:keep )?(?:the )?(.+?)(?: is| are| stays?)? ({'|'.join(_SIDES)}) (.+)",
)
_N = r"\d+(?:\.\d+)?"
_WHEN = re.compile(
    r",? (?:from (?P<first>\d{4})(?: onwards?| on)?(?: (?:to|until) (?P<last>\d{4}))?"
    r"|(?:up to|until) (?P<until>\d{4})|(?:in|by) (?P<only>\d{4}))(?=$|,| in | with | on | through)"
)


def _share_of(things: str) -> str:
    return (
        rf"(?:in )?(?:(?P<pct>{_N})% of (?:the )?{things}s"
        rf"|(?P<some>\d+) (?:{things}s? )?(?:out of|in) (?P<all>\d+)(?: {things}s)?)"
    )


_CHANCE = rf"with (?:an? )?(?P<pct>{_N})% (?:chance|probability)"
_EACH_YEAR = r"(?:in )?(?:each|every) year"
_OFTEN: list[tuple[str, Counting]] = [
    (rf"{_EACH_YEAR},? {_CHANCE}", "worst year"),
    (rf"{_CHANCE} {_EACH_YEAR}", "worst year"),
    (rf"throughout,? {_share_of('future')}", "throughout"),
    (rf"throughout,? {_CHANCE}", "throughout"),
    (rf"at the end,? {_share_of('future')}", "last year"),
    (rf"at the end,? {_CHANCE}", "last year"),
    (rf"(?=.*year){_share_of('year')}", "years"),
    (rf"always|{_EACH_YEAR}", "throughout"),
    ("on average", "mean"),
]
HOW_OFTEN = (
    "“in 9 years out of 10”, “in each year with a 90% chance”, “throughout in 90% of futures”, "
    "“at the end in 90% of futures” or “on average”"
)
_AMOUNT = re.compile(
    r"(?P<minus>[-−]?)(?P<currency>[^\d.]*?) ?(?P<number>[-−]?\.?\d(?:[\d,.]| \d{3})*)"
    r"(?: ?(?P<scale>k|m|thousand|million)\b)? ?(?P<unit>.*)"
)
_SCALES = {None: 1, "k": 1e3, "thousand": 1e3, "m": 1e6, "million": 1e6}


def read_objective(fishery: Fishery, text: str) -> Objective:
    """Raises an `InputError` that says what to write instead."""
    text = " ".join(text.split())
    try:
        if len(text) > LONGEST:
            raise ValueError(f"must be at most {LONGEST} characters long")
        words = re.sub(r" ?(?:%|per ?cent\b)", "%", text.lower().rstrip("."))
        if re.search(r"\brisk\b", words):
            raise ValueError(
                f"must say what should hold. A risk under 10% is “{limit_objective(fishery)}”"
            )
        words, when = _without_years(re.sub(r" ?([<>]=?|[≤≥]) ?", r" \1 ", words))
        words, often = _without_how_often(words, is_one_year=when.pop("is_one_year", False))
        if not (statement := _STATEMENT.fullmatch(words)):
            raise ValueError("needs “above”, “at least” or “under”, as in “biomass above 40%”")
        name, side, amount = statement.groups()
        quantity, threshold = _quantity(fishery, name, amount)
        _refuse_a_risk(quantity, _SIDES[side], often.get("chance", 1))
    except ValueError as error:
        stop = "" if str(error).endswith("?") else "."
        raise InputError(f"The objective {quoted(text, 90)} {error}{stop}") from None
    counted: dict[str, Any] = {"counting": quantity.usual_counting} | often | when
    return Objective(text, quantity, _SIDES[side], threshold, **counted)


def _refuse_a_risk(quantity: Quantity, side: Side, chance: float) -> None:
    """A chance is the least that will do. Read so, a limit on risk would pass only the worst."""
    is_feared = (side == "under") != quantity.is_a_danger or quantity.names[0] == "effort"
    if is_feared and chance < 0.5:
        other = "above" if side == "under" else "under"
        raise ValueError(
            f"reads like a risk, but a chance here is the least that will do. Say what should "
            f"hold: “{other}” for “{side}”, and {100 * (1 - chance):.4g}% for {100 * chance:.4g}%"
        )


def _without_years(words: str) -> tuple[str, dict[str, Any]]:
    if not (found := _WHEN.search(words)):
        return words, {}
    first, last = found["first"] or found["only"], found["last"] or found["until"] or found["only"]
    if first and last and last < first:
        raise ValueError("has its last year before its first")
    when = {"first_year": first and int(first), "last_year": last and int(last)}
    return words[: found.start()] + words[found.end() :], when | {"is_one_year": first == last}


def _without_how_often(words: str, is_one_year: bool) -> tuple[str, dict[str, Any]]:
    """A bare chance has several meanings over several years, but only one in a single year."""
    bare: list[tuple[str, Counting]] = [
        (_CHANCE, "last year"),
        (rf"(?=.*future){_share_of('future')}", "last year"),
    ]
    for pattern, counting in _OFTEN + bare:
        if found := re.search(rf",? (?:{pattern})$", words):
            if (pattern, counting) in bare and not is_one_year:
                raise ValueError(f"must say how the years are counted, as in {HOW_OFTEN}")
            parts = found.groupdict()
            chance = float(parts.get("pct") or 100) / 100
            if parts.get("some"):
                chance = int(parts["some"]) / (int(parts["all"]) or math.nan)
            if not 0 < chance <= 1:
                raise ValueError("needs a chance that is above 0 and at most 100%")
            return words[: found.start()], {"counting": counting, "chance": chance}
    return words, {}


def _quantity(fishery: Fishery, name: str, amount: str) -> tuple[Quantity, float]:
    if not (named := [quantity for quantity in QUANTITIES if name in quantity.names]):
        known = [*dict.fromkeys(q.names[0] for q in quantities_of(fishery))]
        close = difflib.get_close_matches(name, known, n=1)
        advice = f"did you mean “{close[0]}”?" if close else f"they are {listed(known)}"
        raise ValueError(f"is about {quoted(name)}, which is not a known quantity; {advice}")
    lacking = [quantity for quantity in named if quantity.lacking_in(fishery)]
    if not (named := [quantity for quantity in named if quantity not in lacking]):
        raise ValueError(f"is about {name}, and {lacking[0].lacking_in(fishery)}")
    amount = re.sub(r"^(?:its |the )?msy( level)?$", "100% of msy", amount)
    amount = re.sub(r"^zero\b", "0", amount)
    if not (parts := _AMOUNT.fullmatch(amount)):
        raise ValueError(f"needs a number, as in “{_example(fishery, named[0])}”")
    value = read_number(parts["minus"] + parts["number"])
    if isinstance(value, str) or not math.isfinite(value):
        raise ValueError(f"has {quoted(parts['number'])}: write a plain number, such as 1,950.5")
    if value < 0 and not named[0].is_money:
        why = (
            "a change counts by its size, up or down"
            if named[0].derived
            else "only profit can be negative"
        )
        raise ValueError(f"has a number below zero, but {why}")
    currency = fishery.economics.currency.lower() if fishery.economics else ""
    if parts["currency"] and not (named[0].is_money and currency.endswith(parts["currency"])):
        raise ValueError(f"has {quoted(parts['currency'])}: write “{_example(fishery, named[0])}”")
    for quantity in named:
        if parts["unit"] in map(str.lower, quantity.units) or (not value and not parts["unit"]):
            return quantity, value * _SCALES[parts["scale"]] / (100 if quantity.is_share else 1)
    examples = " or ".join(f"“{_example(fishery, quantity)}”" for quantity in named)
    cause = f"has {quoted(parts['unit'])}, which is not understood" if parts["unit"] else ""
    for quantity in (one for one in lacking if cause and parts["unit"] in one.units):
        cause = f"has {quoted(parts['unit'])}, but {quantity.lacking_in(fishery)}"
    raise ValueError(f"{cause or 'needs a unit'}. Write {examples}, and then {HOW_OFTEN}")


def _example(fishery: Fishery, quantity: Quantity) -> str:
    if quantity.is_money and fishery.economics:
        return f"{quantity.names[0]} above {fishery.economics.currency}50,000"
    side = "under" if quantity.is_a_danger else "above"
    return f"{quantity.names[0]} {side} {'40' if quantity.is_share else '400 '}{quantity.units[0]}"


def quantities_of(fishery: Fishery) -> list[Quantity]:
    return [quantity for quantity in QUANTITIES if not quantity.lacking_in(fishery)]
