"""Running procedures through the same futures, on a pool of threads."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial

from fishind_app.assessment.history import shortfall_warnings
from fishind_app.assessment.input_checks import input_warnings
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.assessment.scale_notes import scale_warnings
from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.blocks import blocks_of, joined, thread_pool
from fishind_app.mse.cautions import procedure_warnings
from fishind_app.mse.conditioning import depletion_missed
from fishind_app.mse.futures import Futures, draw_futures
from fishind_app.mse.loop.kinds import closed_loop
from fishind_app.mse.measures import measure_all
from fishind_app.mse.outcome import Evaluation, Outcome, Settings
from fishind_app.mse.procedure import Procedure, make_procedure, procedure_problems
from fishind_app.mse.projection import project
from fishind_app.mse.rules.drawing import Response, response
from fishind_app.mse.size import check_size, threads_for
from fishind_app.mse.world import AS_BELIEVED, World
from fishind_app.remembering import remembered

Progress = Callable[[int, int], None]


def run_mse(
    fishery: Fishery,
    procedures: Sequence[Procedure],
    *,
    replicates: int = 1000,
    years: int | None = None,
    seed: int = 1,
    world: World = AS_BELIEVED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Evaluation:
    """Evaluate `procedures`, by default over the years of the fishery's outlook.

    `progress` is called with the steps done and the steps in all.
    """
    given = {"replicates": replicates, "seed": seed} | ({} if years is None else {"years": years})
    settings = Settings.of(fishery, given)
    check_run(fishery, procedures, settings, threads)
    report = progress or (lambda done, total: None)
    listed = with_status_quo(fishery, procedures)
    # The status quo is usually in the list too, and equal levers need only one projection.
    distinct = {p.strategy: p for p in listed}

    with thread_pool(threads_for(fishery, procedures, settings, threads)) as pool:
        report(0, len(distinct) + 1)
        draw = partial(draw_futures, fishery, years=settings.years, world=world)
        blocks = list(pool.map(draw, blocks_of(settings)))
        pending = [[pool.submit(project, block, p) for block in blocks] for p in distinct.values()]
        found = {}
        try:
            for done, (strategy, procedure) in enumerate(distinct.items(), start=1):
                report(done, len(distinct) + 1)
                series = joined([part.result() for part in pending.pop(0)])
                found[strategy] = outcome_of(fishery, procedure, series)
        finally:
            pool.shutdown(cancel_futures=True)  # so that Ctrl-C does not wait for the rest
    report(len(distinct) + 1, len(distinct) + 1)

    outcomes = [replace(found[p.strategy], procedure=p) for p in listed]
    return _evaluation(settings, blocks, outcomes)


def with_status_quo(fishery: Fishery, procedures: Sequence[Procedure]) -> list[Procedure]:
    return [make_procedure(fishery, "Status quo"), *procedures]


def preview(fishery: Fishery, procedure: Procedure) -> Evaluation:
    """What a run with the default settings gives, quickly, by keeping its futures in memory."""
    blocks, baseline = _kept_for_previews(fishery)
    return _evaluation(Settings.of(fishery), blocks, [baseline, _projected(blocks, procedure)])


def first_response(fishery: Fishery, procedure: Procedure) -> Response | None:
    """How its rule would first respond, with the point estimates observed without error."""
    manager = closed_loop(_without_error(fishery), procedure.as_run).manager
    return response(procedure.rule, manager.seen().first()) if manager and procedure.rule else None


@lru_cache(maxsize=4)
def _without_error(fishery: Fishery) -> Futures:
    return draw_futures(fishery, POINT_ESTIMATES, 1)


def check_run(
    fishery: Fishery, procedures: Sequence[Procedure], settings: Settings, threads: int | None
) -> None:
    if not procedures:
        raise InputError("There is no procedure to run.")
    if threads is not None and not 1 <= threads <= 1024:
        raise InputError("The run", {"threads": "must be from 1 to 1,024"})
    name, count = Counter(procedure.name for procedure in procedures).most_common(1)[0]
    if count > 1:
        raise InputError(f'{count} procedures are named "{name}". Give each its own name.')
    for procedure in procedures:
        if problems := procedure_problems(fishery, procedure):
            raise InputError(f'Procedure "{procedure.name}"', problems)
    check_size(fishery, procedures, settings)


@remembered(4)
def _kept_for_previews(fishery: Fishery) -> tuple[list[Futures], Outcome]:
    settings = Settings.of(fishery)
    with thread_pool() as pool:
        blocks = list(
            pool.map(partial(draw_futures, fishery, years=settings.years), blocks_of(settings))
        )
    return blocks, _projected(blocks, make_procedure(fishery, "Status quo"))


def _projected(blocks: Sequence[Futures], procedure: Procedure) -> Outcome:
    with thread_pool() as pool:
        series = joined(list(pool.map(partial(project, procedure=procedure), blocks)))
    return outcome_of(blocks[0].fishery, procedure, series)


def outcome_of(fishery: Fishery, procedure: Procedure, series: dict[str, Array]) -> Outcome:
    means = {name: v.mean(axis=-1) for name, v in series.items() if name.endswith("_by_month")}
    regional = {name: values for name, values in series.items() if name.startswith("region_")}
    return Outcome(
        procedure=procedure,
        series={name: v for name, v in series.items() if name not in means | regional},
        values=measure_all(fishery, series),
        nights_by_month=means["nights_by_month"],
        warnings=procedure_warnings(fishery, procedure.as_run, series),
        closed_by_month=means.get("closed_by_month"),
        by_region={name.removeprefix("region_"): values for name, values in regional.items()},
    )


def _evaluation(
    settings: Settings, blocks: Sequence[Futures], outcomes: Sequence[Outcome]
) -> Evaluation:
    first, history = blocks[0], joined([block.past.series for block in blocks])
    unmet = depletion_missed(first.world, first.fishery, first.draws, first.past)
    return evaluation_of(first.fishery, settings, first.world, history, unmet, outcomes)


def evaluation_of(
    fishery: Fishery,
    settings: Settings,
    world: World,
    history: dict[str, Array],
    unmet: str | None,
    outcomes: Sequence[Outcome],
) -> Evaluation:
    """`outcomes` start with that of the status quo."""
    warnings = (
        *settings.warnings(),
        *scale_warnings(fishery),
        *input_warnings(fishery),
        *filter(None, [unmet]),
        *shortfall_warnings(fishery, history["harvest_t"]),
    )
    baseline, *listed = outcomes
    return Evaluation(
        fishery, settings, history, baseline, tuple(listed), warnings, unmet, (world,)
    )
