"""Spencer Gulf's fit, 45 years by month with 32 parameters, beside the same likelihood in TMB."""

import json
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import platformdirs
from threadpoolctl import threadpool_limits

from benchmarks.measuring import Row, T, agree
from benchmarks.peers import missing, run_r
from benchmarks.tmb_data import tmb_data
from fishind_app.assessment.fitting import search
from fishind_app.assessment.fitting.curvature import bounds_prior, curvature
from fishind_app.assessment.fitting.fit import fit_model
from fishind_app.assessment.fitting.problem import Problem, make_problem
from fishind_app.assessment.fitting.setup import Setup
from fishind_app.assessment.fitting.simulation import simulate_example
from fishind_app.engine.arrays import Array
from fishind_app.fishery.files import load_fishery

_TARGET, _ROUNDS = 2, 5


def rows() -> Iterator[Row]:
    fishery = load_fishery("spencer-gulf")
    problem = make_problem(Setup(model="length"), fishery.basis, [simulate_example(fishery).stock])
    with threadpool_limits(1):
        yield _beside_tmb(problem)
    yield Row(
        "The page's whole fit: four starts, 1,000 draws with their MSY, five retrospective fits",
        f"{_usual_seconds(lambda: fit_model(problem)):.1f} s",
    )
    seconds, fit = _timed(
        lambda: fit_model(replace(problem, setup=Setup(model="length", mcmc=True)))
    )
    chains = fit.posterior
    assert chains
    yield Row(
        f"The same with MCMC, to an R-hat of {chains.r_hat.max():.3f} and "
        f"{chains.effective.min():,.0f} effective draws",
        f"{seconds:.0f} s",
    )


def _timed(work: Callable[[], T]) -> tuple[float, T]:
    """In processor time, as R's is. Everything here runs on one thread."""
    began, result = time.process_time(), work()
    return time.process_time() - began, result


def _usual_seconds(work: Callable[[], object]) -> float:
    return median(_timed(work)[0] for _ in range(3))


def _beside_tmb(problem: Problem) -> Row:
    # The usual start, with R0 from our scan, which TMB gets too.
    start = search.scanned(problem, problem.space.point({}))
    work = f"Length-based fit with covariance, {len(start)} parameters, from one start"

    def fit() -> tuple[search.Optimum, Array]:
        best = search.minimise(problem, start, search.EXACT)
        return best, curvature(problem, best).covariance

    target = f"{_TARGET} times as fast"
    if skipped := missing("TMB"):
        return Row(work, f"{_usual_seconds(fit):.2f} s", f"TMB {skipped}", target=target)

    # Some of these cannot supply the catches, so the penalty is compared too.
    points = np.column_stack([start, *search.starting_points(problem, 12)])
    points[0, -4:] = start[0] - 1
    lower, upper = problem.space.bounds
    given: dict[str, Any] = {"start": start, "points": points, "lower": lower, "upper": upper}
    given["data"] = tmb_data(problem)
    times = []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "input.json").write_text(json.dumps(given, default=lambda a: a.tolist()))
        for _ in range(_ROUNDS):
            tmb = run_r("length_fit.R", Path(folder), platformdirs.user_cache_dir("fishind", False))
            times.append((_timed(fit)[0], tmb["seconds"], tmb["with_taping"]))
    _check(problem, points, *fit(), tmb)
    ours, taped, untaped = map(median, zip(*times, strict=True))
    return Row(
        work,
        f"{ours:.2f} s",
        f"TMB {taped:.2f} s, or {untaped:.2f} s with its taping",
        f"{taped / ours:.1f} times as fast, or {untaped / ours:.1f}",
        target,
        taped / ours >= _TARGET,
    )


def _check(
    problem: Problem, points: Array, best: search.Optimum, covariance: Array, tmb: dict[str, Any]
) -> None:
    se = np.sqrt(np.diag(covariance))
    tmb_se = np.sqrt(np.diag(np.linalg.inv(tmb["hessian"] + bounds_prior(problem))))
    agree("The likelihoods", np.abs(problem.nll(points) / tmb["nll"] - 1).max(), 1e-5)
    agree("The best likelihoods", abs(best.nll - tmb["least_nll"]))
    agree("The estimates, in standard errors,", np.abs((best.x - tmb["x"]) / se).max(), 1e-3)
    agree("The standard errors", np.abs(se / tmb_se - 1).max(), 1e-3)
