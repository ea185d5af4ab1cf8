"""A game in play, in words: only what its manager could know."""

from typing import Any

from fishind_app.assessment.fleet import most_nights
from fishind_app.figures.manage import indicator_unit
from fishind_app.fishery.stand_in import has_stand_in
from fishind_app.mse.managing.game import LIMITS, UNITS, YEARS, Sets
from fishind_app.mse.managing.playing import Known
from fishind_app.mse.measures import MEASURES
from fishind_app.mse.regions import without_quota
from fishind_app.reports.tables import Table
from fishind_app.reports.values import written
from fishind_app.units import listed, number, share

INDICATORS = {"biomass": "Estimated biomass", "fishery": "Catch rate", "survey": "Survey"}
RECORDS = {
    "harvest_t": "Catch",
    "effort": "Nights fished",
    "relative_effort": "Effort",
    "profit": "Profit",
}
_UNITS_IN_HEADINGS = {"harvest_t": " (t)", "relative_effort": " (of today’s)"}
_NOTICEABLE = 0.01
_YEARS_BEFORE = 5


def exactly(limit: float) -> str:
    return f"{limit:,.10g}"


def amount(limit: float, sets: Sets) -> str:
    return f"{exactly(limit)} {UNITS[sets]}"


def question(known: Known) -> str:
    game, year = known.game, known.years.stop
    estimate = known.indicators["biomass"][-1]
    now = f"Biomass in {year - 1} is estimated at {estimate:.0%} of unfished."
    if game.is_over:
        return f"Your {YEARS} years are up. {now} Was it really?"
    asked = "What quota" if game.sets == "quota" else "How many nights"
    return f"{now} {asked} will you allow in {year}?"


def progress(known: Known) -> str:
    game = known.game
    where = "finished" if game.is_over else f"year {len(game.decisions) + 1} of {YEARS}"
    return f"Game {game.number}, {where}"


def terms(known: Known) -> list[str]:
    """What else holds the fleet, whatever is decided."""
    fishery, levers, sets = known.fishery, known.levers, known.game.sets
    usual, most, found = fishery.status_quo, most_nights(fishery, levers), []
    if (usual.quota_t if sets == "quota" else usual.effort_nights) is None:
        found.append(
            f"The fishery has no limit on {'catch' if sets == 'quota' else 'nights'} now, so you "
            f"start from about what it last took, {amount(known.start, sets)}."
        )
    else:
        found.append(f"The status quo is {amount(known.start, sets)}.")
    if usual.quota_t is not None and sets == "effort":
        fate = "is lifted" if levers.quota_t is None else "stays"
        found.append(f"Its quota of {amount(usual.quota_t, 'quota')} {fate}.")
    if usual.effort_nights is not None and sets == "quota":
        fate = "is lifted" if levers.effort_nights is None else "stays"
        found.append(f"Its limit of {amount(usual.effort_nights, 'effort')} {fate}.")
    if levers.catch_cap:
        found.append(f"The catch cap in {listed(levers.catch_cap.months)} stays.")
    if not has_stand_in(fishery):
        found.append(f"The fleet can fish at most {most:,.0f} nights.")
    if sets == "quota" and levers.quota_taken_pct != 100:
        found.append(f"It sets out to catch about {levers.quota_taken_pct:g}% of a quota.")
    if fishery.regions:
        found.append("Your limit is shared among the regions in their usual proportions.")
    if sets == "quota" and (exempt := without_quota(fishery)):
        follows = ", and move in proportion to it" if known.by_region else ""
        found.append(f"In {listed(exempt)}, nights are limited in place of the quota{follows}.")
    return found


def shortfall_note(known: Known, y: int = -1) -> str | None:
    """If, in that year of play, the fleet could not take the quota or fish the nights."""
    if not known.years or not (limit := known.game.decisions[y]):
        return None
    levers, year = known.levers, known.years[y]
    stops = ["the catch cap"] * bool(levers.catch_cap)
    stops += ["closed areas"] * bool(levers.closed_areas and known.fishery.regions)
    if known.game.sets == "quota":
        if (short := known.records["quota_shortfall"][y]) <= _NOTICEABLE:
            return None
        where = " where the quota applies" if without_quota(known.fishery) else ""
        return (
            f"In {year} the fleet could not take your quota of {amount(limit, 'quota')}, and fell "
            f"{share(short)} short of what it set out for{where}. It ran out of "
            + ("fish" if has_stand_in(known.fishery) else "nights")
            + " in at least one region" * bool(known.fishery.regions)
            + (f", or was stopped by {' or '.join(stops)}." if stops else ".")
        )
    nights, most = known.records["effort"][y], most_nights(known.fishery, levers)
    if nights >= (1 - _NOTICEABLE) * limit:
        return None
    stops += ["the quota"] * (levers.quota_t is not None)
    note = f"In {year} the fleet fished only {number(nights)} of your {amount(limit, 'effort')}."
    if limit > most:
        note += f" It can fish at most {most:,.0f}."
    if stops and nights < (1 - _NOTICEABLE) * min(limit, most):
        note += f" It was stopped by {' or '.join(stops)}."
    return note


def indicator_meaning(known: Known, name: str) -> str:
    fishery = known.fishery
    survey = fishery.survey if name == "survey" else None
    cv_pct = 100 * survey.cv if survey else fishery.outlook.index_cv_pct
    error = f"Simulated, with an error of about {cv_pct:.0f}%"
    error += " in each region" if name in known.by_region else ""
    return {
        "biomass": f"{error}, which tends to persist.",
        "fishery": f"{error}. It is standardised.",
        "survey": f"{error} in each survey.",
    }[name]


def written_indicator(name: str, value: float) -> str:
    return f"{value:.0%}" if name == "biomass" else number(value)


def written_record(known: Known, key: str, y: int) -> str:
    return written(known.records[key][y], MEASURES[key].kind, known.fishery)


def _heading(known: Known, name: str) -> str:
    return f"{INDICATORS[name]} ({indicator_unit(known, name)})"


def years_table(known: Known) -> Table:
    """The last years of history, and then those played."""
    history, sets = known.fishery.history, known.game.sets
    keys = [key for key in RECORDS if key in known.records]
    rows = []
    for year in (*history.years[-_YEARS_BEFORE:], *known.years):
        at, y = year - history.first_year, year - known.years.start
        if y >= 0:
            row = [exactly(known.game.decisions[y]), *(written_record(known, k, y) for k in keys)]
        else:
            row = ["–", number(history.harvest_t[at]), *["–"] * (len(keys) - 1)]
        seen = [written_indicator(name, values[at]) for name, values in known.indicators.items()]
        rows.append([str(year), *row, *seen])
    limit = f"Your {LIMITS[sets]}" + " (t)" * (sets == "quota")
    records = [RECORDS[key] + _UNITS_IN_HEADINGS.get(key, "") for key in keys]
    return Table(["Year", limit, *records, *(_heading(known, n) for n in known.indicators)], rows)


def regions_table(known: Known) -> Table:
    """Their latest indicators."""
    return Table(
        ["Region", *(_heading(known, name) for name in known.by_region)],
        [
            [region.name, *(written_indicator(n, v[-1, p]) for n, v in known.by_region.items())]
            for p, region in enumerate(known.fishery.regions)
        ],
    )


def shortfall_notes(known: Known) -> list[str]:
    return [note for y in range(len(known.years)) if (note := shortfall_note(known, y))]


def known_json(known: Known) -> dict[str, Any]:
    fishery, game = known.fishery, known.game
    by_region = {
        region.name: {name: values[:, p].tolist() for name, values in known.by_region.items()}
        for p, region in enumerate(fishery.regions if known.by_region else ())
    }
    return {
        "fishery": fishery.name,
        "game": game.number,
        "sets": game.sets,
        "start": known.start,
        "next_year": None if game.is_over else known.years.stop,
        "played": {"years": list(known.years), "limit": list(game.decisions)}
        | {key: known.records[key].tolist() for key in RECORDS if key in known.records},
        "indicators": {"years": list(range(fishery.history.first_year, known.years.stop))}
        | {name: values.tolist() for name, values in known.indicators.items()},
        "indicators_by_region": by_region,
        "notes": shortfall_notes(known),
        "warnings": list(fishery.caveats),
    }
