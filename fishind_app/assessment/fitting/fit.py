"""Fitting a model from start to finish."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from fishind_app.assessment.fitting import mcmc, search
from fishind_app.assessment.fitting.curvature import curvature, normal_draws
from fishind_app.assessment.fitting.observations import StockData
from fishind_app.assessment.fitting.problem import Problem
from fishind_app.assessment.fitting.profiles import rise_for_a_larger_stock
from fishind_app.assessment.fitting.quantities import Implied, closed_forms, implied
from fishind_app.assessment.fitting.recruitment_sd import with_unseen_variance
from fishind_app.assessment.fitting.residuals import source_fits
from fishind_app.assessment.fitting.results import Fit, Start, StockFit
from fishind_app.assessment.fitting.retrospective import retrospective
from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError

# Called with what is being done, and the share of that step which is finished.
Progress = Callable[[str, float], None]

_FEW_PARAMETERS, _STARTS_FOR_FEW, _STARTS_FOR_MANY = 8, 10, 4
# What the second stage takes from the first (Noell et al. 2015, Tables 4.11 and 4.12).
_FROM_SIZES = ("recruitment_", "fleet_", "survey_")


def _usual_starts(problem: Problem) -> int:
    is_small = len(problem.space.bounds[0]) <= _FEW_PARAMETERS
    return _STARTS_FOR_FEW if is_small else _STARTS_FOR_MANY


def fit_model(problem: Problem, progress: Progress | None = None, peel: bool = True) -> Fit:
    """`peel` adds the retrospective refits."""
    tell = progress or (lambda step, share: None)
    with threadpool_limits(1):  # the matrices are small, and threads would only spin
        optima = _optima(problem, tell)
        if problem.setup.two_stages and any(stock.samples for stock in problem.stocks):
            problem = _second_stage(problem, optima[0].x)
            optima = _optima(problem, tell)
        joint, x = problem, search.wrapped(problem, optima[0].x)
        if len(problem.space.deviation_years) and problem.space.form != "simplex":
            tell("Estimating the variation in recruitment", 0)
            problem, x = with_unseen_variance(problem, x)
        best = search.minimise(problem, x, search.EXACT)

        tell("Measuring uncertainty", 0)
        shape = curvature(problem, best)
        draws, impossible = normal_draws(problem, best.x, shape.covariance)
        posterior = None
        if problem.setup.mcmc:
            posterior = mcmc.sample(
                joint,  # whose chains take in that variance by themselves
                best.x,
                shape.covariance,
                draws[:, : mcmc.CHAINS],
                lambda share: tell("Sampling the posterior", share),
            )
            draws = posterior.draws

        tell("Finding MSY", 0)
        ends = np.column_stack([optimum.x for optimum in optima])
        with np.errstate(all="ignore"):  # a start that failed may have ended anywhere
            msy_t = sum(implied(problem, s, ends).totals["msy_t"] for s in problem.stocks)
        return Fit(
            problem=problem,
            best=best,
            starts=tuple(map(Start, (o.nll for o in optima), np.ravel(msy_t).tolist())),
            curvature=shape,
            impossible=impossible,
            tail_rise=rise_for_a_larger_stock(problem, best, shape.covariance),
            posterior=posterior,
            draws=draws,
            stocks=tuple(_stock_fit(problem, stock, best.x, draws) for stock in problem.stocks),
            sources=source_fits(problem, best.x),
            parts={name: float(nll[0]) for name, nll in problem.parts(best.x[:, None]).items()},
            retrospective=retrospective(
                problem, best.x, lambda share: tell("Leaving out the last years", share)
            )
            if peel
            else None,
        )


def _optima(problem: Problem, tell: Progress) -> list[search.Optimum]:
    """The best first."""
    starts = search.starting_points(problem, problem.setup.starts or _usual_starts(problem))
    optima = []
    for done, start in enumerate(starts):
        tell(f"Searching from start {done + 1} of {len(starts)}", done / len(starts))
        optima.append(search.minimise(problem, search.scanned(problem, start), search.ROUGH))
    if not (optima := [optimum for optimum in optima if np.isfinite(optimum.nll)]):
        raise InputError(
            "The model gives no stock to compare with the data. Check that the fixed values leave "
            "some animals to mature and to be caught."
        )
    return sorted(optima, key=lambda optimum: optimum.nll)


def _second_stage(problem: Problem, x: Array) -> Problem:
    """Selectivity and the season of recruitment are held, and only the indices are fitted."""
    if not all(stock.indices for stock in problem.stocks):
        raise InputError("The second of two stages is fitted to indices, and there is none.")
    values = problem.space.values_at(x)
    held = {s.key: values[s.key] for s in problem.space.free if s.key.startswith(_FROM_SIZES)}
    stocks = tuple(replace(stock, samples=()) for stock in problem.stocks)
    return replace(problem, stocks=stocks, space=problem.space.fixing(held))


def _stock_fit(problem: Problem, stock: StockData, x: Array, draws: Array) -> StockFit:
    both = np.column_stack([x, draws])
    values = problem.space.of_stock(problem.space.values(both), stock.name)
    # The draws are run at the precision of a projection, which is twice as fast.
    exact, drawn = implied(problem, stock, x[:, None]), implied(problem, stock, draws, np.float32)

    def joined(first: dict[str, Array], rest: dict[str, Array]) -> dict[str, Array]:
        return {key: np.concatenate([first[key], rest[key]], axis=-1) for key in first}

    return StockFit(
        stock,
        values | closed_forms(problem, stock, both),
        Implied(joined(exact.series, drawn.series), joined(exact.totals, drawn.totals)),
    )
