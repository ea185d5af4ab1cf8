"""The checklist: can this fit be trusted, and if not, what should be tried?"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.stats import linregress

from fishind_app.assessment.fitting import mcmc
from fishind_app.assessment.fitting.contrast import contrast
from fishind_app.assessment.fitting.problem import support_of
from fishind_app.assessment.fitting.refits import PROFILE_LIMIT, SCALES
from fishind_app.assessment.fitting.results import Fit, StockFit
from fishind_app.assessment.model import MOST_HARVEST_RATE
from fishind_app.fishery.fitted import Trust
from fishind_app.units import counted, listed, number, share, spans

_SAME_NLL, _RIVAL_NLL, _SAME_MSY = 0.1, 2.0, 0.1
_AT_BOUND = 1e-3  # of the range that is searched
_MOST_IMPOSSIBLE = 0.2
_WIDE, _FAR_TOO_WIDE = 3, 10  # the upper limit over the lower
_RUNS_P = 0.05
_YEARS_FOR_A_TREND, _TREND_P, _LEAST_TREND = 10, 0.005, np.log(1.5)
# The usual limits on Mohn's rho, and the M a year that is taken to divide them.
_RHO_LONG_LIVED, _RHO_SHORT_LIVED, _SHORT_LIVED_M = (-0.15, 0.2), (-0.22, 0.3), 0.5
_OBSERVATIONS_A_PARAMETER = 3


@dataclass(frozen=True)
class Check:
    name: str
    passed: bool
    finding: str
    advice: str = ""
    serious: bool = False  # whether failing it leaves no number to rely on


def checklist(fit: Fit) -> tuple[Check, ...]:
    return tuple(check for make in _CHECKS if (check := make(fit)))


def trust_in(checks: Sequence[Check]) -> Trust:
    failed = [check for check in checks if not check.passed]
    return "unsound" if any(c.serious for c in failed) else "doubtful" if failed else "sound"


def _of(stock: StockFit, fit: Fit) -> str:
    return f" of {stock.data.name}" if len(fit.stocks) > 1 else ""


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
    finding = f"{agreeing} of {counted(tried, 'start')} reached the best fit."
    if rivals:
        finding += (
            f" Another fits nearly as well with an MSY of {number(rivals[0].msy_t)} t, against "
            f"{number(best.msy_t)} t."
        )
    passed = agreeing > 1 and not rivals
    advice = "Use more starts. If they still disagree, fix a parameter or give it a prior."
    return Check("Starting values", passed, finding, "" if passed else advice)


def _hessian(fit: Fit) -> Check:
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
    return Check("Parameters are determined", True, "The data and priors bear on every estimate.")


def _bounds(fit: Fit) -> Check:
    space = fit.problem.space
    position = (fit.best.x - space.bounds[0]) / (space.bounds[1] - space.bounds[0])
    at_bound = np.minimum(position, 1 - position) < _AT_BOUND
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


def _catches(fit: Fit) -> Check:
    found = []
    for stock in fit.stocks:
        series, years = stock.implied.series, np.array(stock.data.years)
        short = 1000 * series["harvest_t"][:, 0] < 0.9999 * stock.data.catch_kg.sum(axis=1)
        strained = short | (series["peak_harvest_rate"][:, 0] > 0.99 * MOST_HARVEST_RATE)
        if strained.any():
            found.append(
                f"The fitted stock{_of(stock, fit)} {'cannot' if short.any() else 'can only just'} "
                f"supply the catch of {spans(years[strained].tolist())}."
            )
    if not found:
        most = max(stock.implied.series["harvest_rate"][:, 0].max() for stock in fit.stocks)
        finding = f"The stock supplies every catch, and its highest harvest rate is {share(most)}."
        return Check("Catches can be supplied", True, finding)
    advice = (
        "Check those catches and their unit. Then look for a fixed value or a bound that keeps the "
        "stock too small, or an index that falls faster than any stock could."
    )
    return Check("Catches can be supplied", False, " ".join(found), advice, serious=True)


def _enough_data(fit: Fit) -> Check:
    values = sum(len(f.residuals) for f in fit.sources)
    values += sum(
        int(np.count_nonzero(s.shares)) - 2 * len(s.year)
        for k in fit.stocks
        for s in k.data.samples
    )
    relative = sum(i.measures != "biomass" for stock in fit.stocks for i in stock.data.indices)
    unknowns = len(fit.problem.space.free) + relative
    finding = f"There are {counted(values, 'observation')} for {counted(unknowns, 'parameter')}."
    if values >= _OBSERVATIONS_A_PARAMETER * unknowns:
        return Check("Enough observations", True, finding)
    advice = "Add years or sources, or estimate fewer parameters."
    return Check("Enough observations", False, finding, advice, serious=values <= 2 * unknowns)


def _contrast(fit: Fit) -> Check:
    name, found = "Contrast in the data", []
    words = {
        "flat": "is flat, but for noise, so it does not show how the stock responds to fishing",
        "falls": "goes one way, only down, so a large, unproductive stock looks like a small, "
        "productive one",
        "rises": "goes one way, only up, so nothing shows how large the stock can become",
    }
    serious = False
    for stock in fit.stocks:
        shapes = {index.name: contrast(index) for index in stock.data.indices}
        if not shapes:
            found.append(f"There is no index of abundance{_of(stock, fit)}.")
        elif "both" not in shapes.values():
            longest = max(stock.data.indices, key=lambda index: np.ptp(index.year)).name
            found.append(f"The index “{longest}” {words[shapes[longest]]}.")
            # Sizes, ages and surveyed biomass say something of scale that a trend does not.
            others = stock.data.samples or any(i.measures == "biomass" for i in stock.data.indices)
            serious |= not others
    if not found:
        return Check(
            name, True, "The index both falls and rises, which shows the stock’s response."
        )
    advice = (
        "MSY then rests mostly on what is assumed. Add earlier years, ages, lengths or a survey of "
        "biomass, or give r or steepness a prior from similar stocks, and look at the profiles."
    )
    has_prior = any(
        s.parameter.prior or not s.parameter.estimate
        for s in fit.problem.space.slots
        if s.parameter.key in ("r", "steepness")
    )
    is_flat = any("is flat" in finding for finding in found)
    return Check(name, False, " ".join(found), advice, serious and (is_flat or not has_prior))


def _gaps(fit: Fit) -> Check | None:
    found = []
    for stock in fit.stocks:
        data = stock.data
        fished = {y for y, kg in zip(data.years, data.catch_kg.sum(axis=1), strict=True) if kg}
        for index in data.indices:
            seen = sorted({*index.year.tolist()})
            # A survey every second year has no gaps, nor has a fleet's index in a closed year.
            step = int(np.diff(seen).min()) if len(seen) > 1 else 1
            missing = [
                year
                for year in range(seen[0], seen[-1], step)
                if year not in seen and (year in fished or not index.by_fleet)
            ]
            if missing:
                found.append(f"“{index.name}” has a gap: no value for {spans(missing)}.")
        last = max(int(source.year.max()) for source in data.sources)
        if unseen := sorted(year for year in fished if year > last + 1):
            found.append(
                f"Observations{_of(stock, fit)} end in {last}, so the status in {unseen[-1]} is "
                "a forecast."
            )
    if not found:
        return Check("No gaps", True, "The indices have no gaps, and reach the last catches.")
    advice = (
        "Nothing is filled in: the model runs through those years on catches alone. Add the values "
        "if they exist. If the index was made differently after a gap, split it in two."
    )
    return Check("No gaps", False, " ".join(found), advice)


def _start(fit: Fit) -> Check | None:
    unfished, found = {"start_ratio": 1, "initial_f": 0}, []
    for stock in fit.stocks:
        data = stock.data
        is_assumed = any(np.all(stock.values.get(key) == value) for key, value in unfished.items())
        if is_assumed and support_of([data], data).starts_fished:
            found.append(
                f"The stock{_of(stock, fit)} is taken to be unfished before {data.first_year}, yet "
                f"that year’s catch was already {number(data.catch_kg[0].sum() / 1000)} t."
            )
    advice = (
        "If it was fished earlier, it is more depleted than this. Add the earlier catches, or "
        "estimate its state in the first year."
    )
    return Check("Unfished start", False, " ".join(found), advice) if found else None


def _residuals(fit: Fit) -> Check:
    # Shared between the sources, or a sound fit with many of them would usually fail.
    patterned = [f"“{f.source.name}”" for f in fit.sources if f.runs_p < _RUNS_P / len(fit.sources)]
    if not patterned:
        return Check("Residuals", True, "No source stays above or below the fit for long.")
    return Check(
        "Residuals",
        False,
        f"The residuals of {listed(patterned)} run in streaks, so the model misses something and "
        "its intervals are too narrow.",
        "Look at the residuals for when it starts. Fishing power, selectivity or recruitment may "
        "have changed. Standardise the index, or try a model with recruitment deviations.",
    )


def _recruitment_trend(fit: Fit) -> Check | None:
    """Deviations that drift are standing in for something else."""
    years = fit.problem.space.deviation_years
    if len(years) < _YEARS_FOR_A_TREND:
        return None
    line = linregress(years, fit.problem.deviations(fit.best.x[:, None])[:, 0])
    change = line.slope * (len(years) - 1)
    if not (line.pvalue < _TREND_P and abs(change) > _LEAST_TREND):
        return Check("Recruitment", True, "It varies round its curve, with no trend.")
    finding = (
        f"To fit the data, recruitment must {'rise' if change > 0 else 'fall'} by a factor of "
        f"{number(np.exp(abs(change)), 2)} against its curve from {years[0]} to {years[-1]}."
    )
    above = bool(change > 0 and max(s.implied.totals["depletion"][0] for s in fit.stocks) > 1)
    advice = (
        "A trend often hides a change in fishing power, selectivity or reporting. Standardise the "
        "index, or allow for creep. If it is real, projections from the curve will miss it."
    )
    finding += " That leaves a fished stock larger than an unfished one." * above
    return Check("Recruitment", False, finding, advice, serious=above)


def _precision(fit: Fit) -> Check:
    widths = []
    for stock in fit.stocks:
        for key, label in (("msy_t", "MSY"), ("depletion", "depletion")):
            values = fit.interval(stock.implied.totals[key])
            widths.append((values.upper / max(values.lower, 1e-12), f"{label}{_of(stock, fit)}"))
    span, what = max(widths)
    if span < _WIDE:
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


def _uncertainty(fit: Fit) -> Check:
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
            "A much larger stock fits nearly as well, so the intervals from the Hessian are too "
            "narrow.",
            "Look at the profiles, and sample the posterior by MCMC.",
        )
    if fit.impossible <= _MOST_IMPOSSIBLE:
        return Check("Intervals", True, "The Hessian describes the uncertainty well enough.")
    return Check(
        "Intervals",
        False,
        f"Of the draws from the Hessian, {share(fit.impossible)} could not supply the catches and "
        "were set aside, so it describes the uncertainty poorly.",
        "Sample the posterior by MCMC.",
    )


def _retrospective(fit: Fit) -> Check:
    name = "Retrospective pattern"
    if (peels := fit.retrospective) is None:
        finding = "Too few years have observations to test the fit by leaving some out."
        return Check(name, False, finding, "Nine are needed. Treat the fit as provisional.")
    m = fit.stocks[0].values.get("natural_mortality", [0])[0]
    low, high = _RHO_SHORT_LIVED if m > _SHORT_LIVED_M else _RHO_LONG_LIVED
    stock = max(fit.stocks, key=lambda s: max(peels.rho[s.data.name] / b for b in (low, high)))
    rho = peels.rho[stock.data.name]
    finding = (
        f"Fits to fewer years put the latest biomass{_of(stock, fit)} {abs(rho):.0%} too "
        f"{'high' if rho > 0 else 'low'} (Mohn’s rho {rho:z.2f}; {low:g} to {high:g} passes)."
    )
    finding = re.sub(r"(?<= )-(?=\d)", "−", finding)
    if peels.unsettled:
        finding += f" Of the {len(peels.last_years)} refits, {peels.unsettled} did not converge."
    if low <= rho <= high and not peels.unsettled:
        return Check(name, True, finding)
    advice = (
        "This fit may be as far out. Look for unreported catch, or a change in fishing power, "
        "selectivity or M."
    )
    return Check(name, False, finding, advice)


def _hindcast(fit: Fit) -> Check | None:
    if not (fit.retrospective and (hindcasts := fit.retrospective.hindcasts)):
        return None
    # Over all the indices, since a few forecasts of any one of them are mostly luck.
    mase = np.average([h.mase for h in hindcasts], weights=[len(h.time) for h in hindcasts])
    finding = (
        f"Forecasts a year ahead are {'better' if mase < 1 else 'no better'} than expecting no "
        f"change (MASE {mase:.2f})."
    )
    advice = "Rely on the model for long-run comparisons, and not for next year’s catch rate."
    return Check("Hindcast skill", bool(mase < 1), finding, "" if mase < 1 else advice)


# The data come first, since a fault in them is usually the cause of the rest.
_CHECKS: tuple[Callable[[Fit], Check | None], ...] = (
    _enough_data,
    _contrast,
    _gaps,
    _start,
    _catches,
    _bounds,
    _convergence,
    _starting_values,
    _hessian,
    _uncertainty,
    _precision,
    _residuals,
    _recruitment_trend,
    _retrospective,
    _hindcast,
)
