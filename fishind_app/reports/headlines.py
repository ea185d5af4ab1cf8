"""The main measures of a run, as one table."""

from fishind_app.mse.measures import measures_named
from fishind_app.mse.outcome import Evaluation
from fishind_app.reports.tables import Table
from fishind_app.reports.values import written, written_interval

_HEADLINES = ("harvest_t", "effort", "catch_rate", "biomass_ratio", "profit", "npv")


def headline_table(evaluation: Evaluation, with_intervals: bool = False) -> Table:
    measures = measures_named(evaluation.fishery, _HEADLINES)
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
