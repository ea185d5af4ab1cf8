"""Reference points in sentences and tables."""

from fishind_app.assessment.intervals import interval
from fishind_app.assessment.reference_points import ReferencePoints
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.measures import Kind
from fishind_app.reports.tables import Table
from fishind_app.reports.values import has_width, written_interval
from fishind_app.units import number, share

_OPTIMA: tuple[tuple[str, str, Kind], ...] = (
    ("Harvest (t a year)", "{}_t", "amount"),
    ("Effort (vessel-nights a year)", "effort_{}", "amount"),
    ("Effort, of today’s", "relative_effort_{}", "ratio"),
    ("Exploitable biomass (t)", "biomass_{}_t", "amount"),
    ("Biomass, of unfished", "biomass_ratio_{}", "ratio"),
    ("Profit a year, after all costs", "profit_{}", "money"),
    ("Profit a year, after variable costs only", "profit_{}_variable", "money"),
)
TARGETS = {
    "msy": "MSY",
    "mey": "MEY",
    "mey_double_days": "MEY with twice the nights a vessel",
    "mey_variable": "MEY before fixed costs",
}
MEY_FORMS_MEANING = (
    "Here the number of vessels follows effort, so fixed costs are charged by the night, and they "
    "move MEY. It is given after all costs, with each vessel fishing twice its nights, which "
    "halves that charge, and with no fixed costs."
)


def optima_table(fishery: Fishery, points: ReferencePoints) -> Table:
    q = points.fleet.quantities
    targets = [target for target in ("msy", "mey") if f"{target}_t" in q]
    return Table(
        ["Quantity", *(f"At {target.upper()}" for target in targets)],
        [
            [label, *(written_interval(q[key.format(t)], kind, fishery) for t in targets)]
            for label, key, kind in _OPTIMA
            if key.format("msy") in q
        ],
    )


def mey_forms_table(fishery: Fishery, points: ReferencePoints) -> Table | None:
    """Nothing if they are all the same."""
    q, forms = points.fleet.quantities, [target for target in TARGETS if target != "msy"]
    if "mey_double_days_t" not in q:
        return None
    # Profits are known only at MSY and the first form.
    rows = [
        [label, *(written_interval(q[key.format(form)], kind, fishery) for form in forms)]
        for label, key, kind in _OPTIMA
        if key.format("mey_double_days") in q
    ]
    return Table(["Quantity", *(TARGETS[form] for form in forms)], rows)


def fleet_size_table(fishery: Fishery, points: ReferencePoints) -> Table:
    possible: tuple[tuple[str, str, Kind], ...] = (
        ("Effort at MSY (nights)", "effort_msy", "amount"),
        ("Effort at MEY (nights)", "effort_mey", "amount"),
        ("MEY (t)", "mey_t", "amount"),
        ("Profit at MEY, after all costs", "profit_mey", "money"),
    )
    columns = [column for column in possible if column[1] in points.fleet.quantities]
    reach = ["Can it reach MEY?"] if "mey_t" in points.fleet.quantities else []
    return Table(
        ["Vessels", "Fishing power", "Most nights", *(label for label, _, _ in columns), *reach],
        [
            [f"{size.vessels:,}", f"{size.fishing_power:.2f}", f"{size.most_nights:,.0f}"]
            + [written_interval(size.quantities[key], kind, fishery) for _, key, kind in columns]
            + ["No, too few nights" if size.mey_out_of_reach else "Yes" for _ in reach]
            for size in points.by_fleet_size
        ],
    )


def catch_rate_table(fishery: Fishery, points: ReferencePoints) -> Table:
    rates = dict(sorted(points.fleet.catch_rates.items()))
    return Table(
        ["Month", *(f"{key[:-4].capitalize()} at {key[-3:].upper()}" for key in rates)],
        [
            [month, *(written_interval(r[step], "amount", fishery) for r in rates.values())]
            for step, month in enumerate(fishery.months)
        ],
    )


def has_intervals(points: ReferencePoints) -> bool:
    return any(map(has_width, points.fleet.quantities.values()))


def spread_sentence(points: ReferencePoints) -> str:
    if not has_intervals(points):
        return "No errors are known for the inputs, so nothing says how sure these values are."
    return f"Medians, with 95% intervals, of {points.sampling.replicates:,} draws of the inputs."


def reference_sentence(fishery: Fishery, points: ReferencePoints) -> str:
    q, status = points.fleet.quantities, points.status
    is_mixed = not fishery.fit and len(getattr(fishery.operating_model, "species", ())) > 1
    stock = "these species together" if is_mixed else "this stock"
    opening = "With effort shared between regions as now, the" if fishery.regions else "The"
    sentence = (
        f"{opening} most {stock} can yield year after year is {number(q['msy_t'].estimate)} t."
    )
    if "mey_t" in q:
        nights = number(q["effort_mey"].estimate)
        best = f"{number(q['mey_t'].estimate)} t, from {nights} vessel-nights"
        if points.fleet.mey_out_of_reach:
            sentence += (
                f" Profit would peak at {best}, but a fleet of {points.fleet.vessels:,} can fish "
                f"only {points.fleet.most_nights:,.0f}."
            )
        elif q["mey_variable_t"] != q["mey_t"]:
            sentence += (
                f" Profit peaks at {best}, or at {number(q['mey_variable_t'].estimate)} t if fixed "
                "costs are left out."
            )
        else:
            sentence += f" A fleet of {points.fleet.vessels:,} does best at {best}."
    biomass = interval(status.biomass_over_msy[-1]).estimate
    whose = "their total biomass" if is_mixed else "the stock"
    return f"{sentence} In {status.years[-1]} {whose} was {number(biomass, 2)} times its MSY level."


def status_sentence(fishery: Fishery, points: ReferencePoints) -> str:
    status = points.status
    harvests = f"The harvests behind this are {fishery.source_of('history.harvest_t').origin}."
    biomass, fishing = interval(status.biomass_over_msy[-1]), interval(status.fishing_over_msy[-1])
    if biomass.upper - biomass.lower < 1e-3:  # a share of like replicates is no probability
        return (
            f"On the stated values, biomass in {status.years[-1]} is {number(biomass.estimate, 2)} "
            f"times its MSY level, and fishing {number(fishing.estimate, 2)} times. No range was "
            f"given for the stock's size, so nothing says how sure that is. {harvests}"
        )
    return (
        f"In {status.years[-1]}, biomass is above its MSY level in "
        f"{share(status.chance_above_biomass_msy)} of replicates, and fishing is above its MSY "
        f"level in {share(status.chance_overfishing)}. {harvests}"
    )
