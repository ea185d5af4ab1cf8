"""Evaluations as a workshop looks at them: against MSY, pooled, and narrowed to some years."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.blocks import joined
from fishind_app.mse.cautions import procedure_warnings
from fishind_app.mse.measures import measure_all
from fishind_app.mse.msy import against_msy
from fishind_app.mse.outcome import Evaluation, Outcome
from fishind_app.units import share


def _each(evaluation: Evaluation, change: Callable[[Outcome], Outcome]) -> Evaluation:
    return replace(
        evaluation,
        status_quo=change(evaluation.status_quo),
        outcomes=tuple(map(change, evaluation.outcomes)),
    )


def with_msy(evaluation: Evaluation, levels: Mapping[str, Array]) -> Evaluation:
    def change(outcome: Outcome) -> Outcome:
        series = against_msy(outcome.series, levels)
        return replace(outcome, series=series, values=measure_all(evaluation.fishery, series))

    warnings = evaluation.run_warnings
    if "egg_ratio" not in levels:
        warnings += ("This model has no spawning stock, so measures of spawning are of biomass.",)
    if rising := float(levels["is_bound"].mean()):
        warnings += (
            f"In {share(rising)} of futures yield has no peak within reach, so MSY is only a lower "
            "bound, and the measures against it are unreliable.",
        )
    history = against_msy(evaluation.history, levels)
    return replace(_each(evaluation, change), history=history, run_warnings=warnings)


def over_years(evaluation: Evaluation, window: range) -> Evaluation:
    """With its measures taken over some of its projected years."""
    if window == evaluation.judged_years:
        return evaluation
    rows = slice(window.start - evaluation.years.start, window.stop - evaluation.years.start)

    def change(outcome: Outcome) -> Outcome:
        return replace(outcome, values=measure_all(evaluation.fishery, outcome.series, rows))

    return replace(_each(evaluation, change), window=window)


def pooled(evaluations: Sequence[Evaluation]) -> Evaluation:
    """The same procedures in several operating models, each of which counts equally."""
    first, *others = evaluations
    if not others:
        return first
    by_procedure = zip(*((e.status_quo, *e.outcomes) for e in evaluations), strict=True)
    status_quo, *outcomes = (_side_by_side(first.fishery, same) for same in by_procedure)
    return replace(
        first,
        history=joined([e.history for e in evaluations]),
        status_quo=status_quo,
        outcomes=tuple(outcomes),
        run_warnings=tuple(dict.fromkeys(w for e in evaluations for w in e.run_warnings)),
        worlds=tuple(world for e in evaluations for world in e.worlds),
    )


def _side_by_side(fishery: Fishery, same: Sequence[Outcome]) -> Outcome:
    procedure, closed = same[0].procedure, [o.closed_by_month for o in same]
    series, by_region = joined([o.series for o in same]), joined([o.by_region for o in same])
    regional = {f"region_{name}": values for name, values in by_region.items()}
    return Outcome(
        procedure=procedure,
        series=series,
        values=joined([o.values for o in same]),
        nights_by_month=np.mean([o.nights_by_month for o in same], axis=0),
        warnings=procedure_warnings(fishery, procedure.as_run, series | regional),
        closed_by_month=None if closed[0] is None else np.array(closed).mean(axis=0),
        by_region=by_region,
        cases=len(same),
    )
