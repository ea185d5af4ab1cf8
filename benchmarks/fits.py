"""How long Spencer Gulf's fit takes: 45 years by month, with 32 parameters, on one core."""

import time
from statistics import median

from fishind_app.assessment.fitting.fit import fit_model
from fishind_app.assessment.fitting.problem import make_problem
from fishind_app.assessment.fitting.results import Fit
from fishind_app.assessment.fitting.setup import Setup
from fishind_app.assessment.fitting.simulation import simulate_example
from fishind_app.fishery.files import load_fishery


def _timed(setup: Setup, peel: bool) -> tuple[float, Fit]:
    fishery = load_fishery("spencer-gulf")
    problem = make_problem(setup, fishery.basis, [simulate_example(fishery).stock])
    start = time.perf_counter()
    fit = fit_model(problem, peel=peel)
    return time.perf_counter() - start, fit


def main() -> None:
    print("| Work | Seconds |\n| --- | --- |")
    for work, peel in (
        ("Four starts, the Hessian, and MSY and history for 1,000 draws", False),
        ("The same with five retrospective fits, as the page runs it", True),
    ):
        seconds = median(_timed(Setup(model="length"), peel)[0] for _ in range(3))
        print(f"| {work} | {seconds:.1f} |", flush=True)
    seconds, fit = _timed(Setup(model="length", mcmc=True), True)
    chains = fit.posterior
    assert chains
    print(
        f"| The same with MCMC, to an R-hat of {chains.r_hat.max():.3f} and "
        f"{chains.effective.min():,.0f} effective draws | {seconds:.0f} |"
    )


if __name__ == "__main__":
    main()
