"""Whether the search found the best fit, and measured its uncertainty."""

import numpy as np

from fishind_app.assessment.fitting import mcmc
from fishind_app.assessment.fitting.checks.check import Check, of_stock
from fishind_app.assessment.fitting.profiles import PROFILE_LIMIT, SCALES
from fishind_app.assessment.fitting.results import Fit
from fishind_app.units import counted, listed, number, share

_SAME_NLL, _RIVAL_NLL, _SAME_MSY = 0.1, 2.0, 0.1
_AT_BOUND = 1e-3  # of the range that is searched
_MOST_IMPOSSIBLE = 0.2
_WIDE, _FAR_TOO_WIDE = 3, 10  # the upper limit over the lower


def _bounds(fit: Fit) -> Check:
    space = fit.problem.space
    position = (fit.best.x - space.bounds[0]) / (space.bounds[1] - space.bounds[0])
    # In standard errors too, since an ordinary estimate can be near the end of a vast range.
    near = np.minimum(
        _AT_BOUND, np.sqrt(np.diag(fit.curvature.covariance)) / np.ptp(space.bounds, axis=0)
    )
    at_bound = np.minimum(position, 1 - position) <= near
    found, serious = [], False
    for i in np.flatnonzero(at_bound[: len(space.free)]):
        slot, side = space.free[i], int(position[i] > 0.5)
        bound = slot.parameter.bounds[side]
        found.append(f"“{slot.label}” is at its {('lower', 'upper')[side]} bound, {bound:,.4g}.")
        serious |= slot.parameter.key in (*SCALES, "r", "steepness", "natural_mortality")
    if at_bound[len(space.free) :].any():
        found.append("A recruitment deviation is at its bound.")
    if not found:
        return Check("Bounds", True, "No estimate is at a bound.")
    advice = (
        "The bound, and not the data, has set this value. Widen the bound if values beyond it are "
        "possible; if not, give the parameter a prior, or fix it and try other values."
    )
    return Check("Bounds", False, " ".join(found), advice, serious)


def _convergence(fit: Fit) -> Check:
    if fit.converged:
        return Check("Convergence", True, "The search ended where the gradient is zero.")
    return Check(
        "Convergence",
        False,
        "The search stopped before it reached the best fit.",
        "Look first at the other failed checks. Then fix a parameter that the data say little "
        "about, or give it a prior.",
        serious=True,
    )


def _starting_values(fit: Fit) -> Check:
    best, *others = fit.starts
    tried = fit.problem.setup.starts or len(fit.starts)
    agreeing = 1 + sum(start.nll - best.nll < _SAME_NLL for start in others)
    rivals = [
        start
        for start in others
        if start.nll - best.nll < _RIVAL_NLL
        and abs(start.msy_t - best.msy_t) > _SAME_MSY * best.msy_t
    ]
    ending = "reached the best fit" if fit.converged else "stopped at much the same likelihood"
    finding = f"{agreeing} of {counted(tried, 'start')} {ending}."
    if rivals:
        finding += (
            f" Another fits nearly as well with an MSY of {number(rivals[0].msy_t)} t, against "
            f"{number(best.msy_t)} t."
        )
    passed = agreeing > 1 and not rivals
    advice = "Use more starts. If they still disagree, fix a parameter or give it a prior."
    return Check("Starting values", passed, finding, "" if passed else advice)


def _hessian(fit: Fit) -> Check | None:
    free, shape = fit.problem.space.free, fit.curvature
    unknown = [f"“{free[i].label}”" for i in shape.unknown if i < len(free)]
    advice = "Fix such a parameter, give it a prior, or choose a simpler model."
    if unknown:
        finding = f"The data do not determine {listed(unknown)}."
        return Check("Parameters are determined", False, finding, advice, serious=True)
    if not shape.is_peak and not fit.posterior:
        return Check(
            "Parameters are determined",
            False,
            "The Hessian is not positive definite: some parameters can trade off without changing "
            "the fit, so the intervals are only rough.",
            f"Look at the correlations. {advice}",
            serious=True,
        )
    if not (fit.converged or fit.posterior):
        return None  # a Hessian away from the best fit shows nothing
    return Check("Parameters are determined", True, "The data and priors bear on every estimate.")


def _uncertainty(fit: Fit) -> Check | None:
    if chains := fit.posterior:
        finding = (
            f"The largest R-hat is {chains.r_hat.max():.3f}, and the least effective sample size "
            f"{chains.effective.min():,.0f}."
        )
        advice = (
            f"They should be under {mcmc.MOST_R_HAT} and at least {mcmc.LEAST_EFFECTIVE}. Give "
            "poorly known parameters priors or narrower bounds."
        )
        passed = chains.has_converged
        return Check("MCMC", passed, finding, "" if passed else advice, serious=not passed)
    if fit.tail_rise < 2 * PROFILE_LIMIT:
        return Check(
            "Intervals",
            False,
            "A much larger stock fits nearly as well, so the quick intervals are too narrow.",
            "Look at the profiles, and sample the posterior by MCMC.",
        )
    if fit.impossible <= _MOST_IMPOSSIBLE:
        if not (fit.converged and fit.curvature.is_peak):
            return None
        return Check("Intervals", True, "The Hessian describes the uncertainty well enough.")
    return Check(
        "Intervals",
        False,
        f"Of the draws from the Hessian, {share(fit.impossible)} could not supply the catches and "
        "were set aside, so it describes the uncertainty poorly.",
        "Sample the posterior by MCMC.",
    )


def _precision(fit: Fit) -> Check | None:
    widths = []
    for stock in fit.stocks:
        for key, label in (("msy_t", "MSY"), ("depletion", "depletion")):
            values = fit.interval(stock.implied.totals[key])
            widths.append(
                (values.upper / max(values.lower, 1e-12), f"{label}{of_stock(stock, fit)}")
            )
    span, what = max(widths)
    if span < _WIDE:
        if not ((intervals := _uncertainty(fit)) and intervals.passed):
            return None  # intervals that cannot be believed earn no credit for being narrow
        finding = f"The 95% intervals of MSY and depletion span less than a factor of {_WIDE}."
        return Check("Precision", True, finding)
    size = "more than 100" if span > 100 else number(span, 2)
    return Check(
        "Precision",
        False,
        f"The 95% interval of {what} spans a factor of {size}.",
        "The data allow very different stocks. Add data or priors, and prefer scenarios that do "
        "well across the whole range.",
        serious=span > _FAR_TOO_WIDE,
    )


CHECKS = (_bounds, _convergence, _starting_values, _hessian, _uncertainty, _precision)
