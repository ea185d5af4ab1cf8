"""Results and reference points by region."""

from fishind_app.assessment.intervals import Interval, interval
from fishind_app.assessment.reference_points import ReferencePoints
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.measures import MEASURES, Measure
from fishind_app.mse.outcome import Evaluation, Outcome
from fishind_app.reports.reference_points import TARGETS
from fishind_app.reports.tables import Table
from fishind_app.reports.values import written, written_change, written_interval
from fishind_app.units import number, share

CLOSURES = "Chance of an in-season closure (%)"
CLOSURES_MEANING = (
    "The share of years, over all futures, in which low catch rates have closed it by each month. "
    "A blank month is closed in any case."
)
BY_REGION = {key: MEASURES[key] for key in ("harvest_t", "effort", "biomass_ratio")} | {
    "harvest_cv": Measure(
        "harvest_cv", "Variation in harvest", "of its mean",
        "The standard deviation of harvest from year to year, over its mean.",
        "harvest_cv", kind="ratio",
    ),
    "closed": Measure(
        "closed", "Closed by the rule", "of years",
        "The years in which the rule allows no fishing, over all futures.",
        "closed", kind="ratio",
    ),
}  # fmt: skip


def measures(outcome: Outcome, p: int) -> dict[str, Interval]:
    return {
        key: interval(outcome.by_region[key][p]) for key in BY_REGION if key in outcome.by_region
    }


def differences(evaluation: Evaluation, outcome: Outcome, p: int) -> dict[str, Interval]:
    """Future by future. The status quo has no rule, so it is never closed by one."""
    usual = evaluation.status_quo.by_region
    return {
        key: interval((outcome.by_region[key] - usual.get(key, 0))[p])
        for key in BY_REGION
        if key in outcome.by_region
    }


def _cell(fishery: Fishery, outcome: Outcome, key: str, p: int, with_intervals: bool) -> str:
    if key not in outcome.by_region:
        return "–"
    if key == "closed":  # a median would hide closures that most futures escape
        return share(float(outcome.by_region[key][p].mean()))
    values, kind = interval(outcome.by_region[key][p]), BY_REGION[key].kind
    if with_intervals:
        return written_interval(values, kind, fishery)
    return written(values.estimate, kind, fishery)


def scenario_table(evaluation: Evaluation, outcome: Outcome) -> Table:
    fishery, keys = evaluation.fishery, [key for key in BY_REGION if key in outcome.by_region]
    head = ["Region", *(BY_REGION[key].heading for key in keys)]
    rows = [
        [region.name, *(_cell(fishery, outcome, key, p, True) for key in keys)]
        for p, region in enumerate(fishery.regions)
    ]
    if not evaluation.is_status_quo(outcome):
        head.insert(2, "Harvest over the status quo (t)")
        for p, row in enumerate(rows):
            change = differences(evaluation, outcome, p)["harvest_t"].estimate
            is_trifling = abs(change) < 0.001 * measures(outcome, p)["harvest_t"].estimate
            row.insert(2, written_change(0 if is_trifling else change, "amount", fishery))
    return Table(head, rows)


def comparison_table(evaluation: Evaluation, key: str, with_intervals: bool = True) -> Table:
    fishery, names = evaluation.fishery, [region.name for region in evaluation.fishery.regions]
    return Table(
        ["Procedure", *names],
        [
            [o.name, *(_cell(fishery, o, key, p, with_intervals) for p in range(len(names)))]
            for o in evaluation.outcomes
        ],
    )


def optima_meaning(points: ReferencePoints) -> str:
    meaning = "Each region’s part in the whole fishery’s reference points."
    if "own_msy_t" in points.fleet.regions[0].quantities:
        meaning += (
            " Its own MSY is the most that it yields as effort rises everywhere in proportion."
        )
    return meaning


def optima_table(fishery: Fishery, points: ReferencePoints) -> Table:
    regions = points.fleet.regions
    labels = {"biomass_ratio": f"Biomass in {fishery.history.years[-1]}, of unfished"}
    for target, name in (TARGETS | {"own_msy": "its own MSY"}).items():
        labels |= {f"{target}_t": f"Harvest at {name} (t)", f"effort_{target}": f"Nights at {name}"}
    return Table(
        ["Quantity", *(region.name for region in regions)],
        [
            [label]
            + [
                written_interval(
                    r.quantities[key], "ratio" if "ratio" in key else "amount", fishery
                )
                for r in regions
            ]
            for key, label in labels.items()
            if key in regions[0].quantities
        ],
    )


def catch_rate_tables(fishery: Fishery, points: ReferencePoints) -> dict[str, Table]:
    """Medians by month and region, under the name of each reference point that has them."""
    regions = points.fleet.regions
    return {
        name: Table(
            ["Month", *(region.name for region in regions)],
            [
                [month, *(number(r.catch_rates[f"fishery_{target}"][s].estimate) for r in regions)]
                for s, month in enumerate(fishery.months)
            ],
        )
        for target, name in TARGETS.items()
        if regions and f"fishery_{target}" in regions[0].catch_rates
    }
