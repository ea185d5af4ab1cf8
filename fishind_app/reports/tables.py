"""Tables of written values, which the dashboard and the command line both show."""

from dataclasses import dataclass

from fishind_app.assessment.reference_points import ReferencePoints
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.measures import MEASURES, Kind
from fishind_app.mse.outcome import Evaluation
from fishind_app.reports.values import written, written_interval

_HEADLINES = ("harvest_t", "effort", "catch_rate", "biomass_ratio", "profit", "npv")
_OPTIMA: tuple[tuple[str, str, Kind], ...] = (
    ("Harvest (t a year)", "{}_t", "amount"),
    ("Effort (vessel-nights a year)", "effort_{}", "amount"),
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


@dataclass(frozen=True)
class Table:
    head: list[str]
    rows: list[list[str]]

    def as_text(self) -> str:
        """The first column flush left and the others flush right."""
        widths = [max(map(len, column)) for column in zip(self.head, *self.rows, strict=True)]
        return "\n".join(
            "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])])
            for row in (self.head, ["-" * width for width in widths], *self.rows)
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
        if kind != "money"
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


def headline_table(evaluation: Evaluation, with_intervals: bool = False) -> Table:
    measures = [MEASURES[key] for key in _HEADLINES if key in evaluation.status_quo.values]
    return Table(
        ["Procedure", *(m.heading for m in measures)],
        [
            [outcome.name]
            + [
                written_interval(outcome.measures[m.key], m.kind, evaluation.fishery)
                if with_intervals
                else written(outcome.measures[m.key].estimate, m.kind, evaluation.fishery)
                for m in measures
            ]
            for outcome in evaluation.outcomes
        ],
    )
