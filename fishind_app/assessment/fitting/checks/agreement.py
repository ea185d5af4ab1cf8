"""Whether the model agrees with the data, and with itself from year to year."""

import re

import numpy as np
import scipy

from fishind_app.assessment.fitting.checks.check import Check, of_stock
from fishind_app.assessment.fitting.problem import LEAST_SD
from fishind_app.assessment.fitting.results import Fit
from fishind_app.units import listed, number

_RUNS_P = 0.05
_YEARS_FOR_A_TREND, _TREND_P, _LEAST_TREND = 10, 0.005, np.log(1.5)
_LEAST_OFFSET = np.log(1.2)
# The usual limits on Mohn's rho, and the M a year that is taken to divide them.
_RHO_LONG_LIVED, _RHO_SHORT_LIVED, _SHORT_LIVED_M = (-0.15, 0.2), (-0.22, 0.3), 0.5


def _residuals(fit: Fit) -> Check:
    if exact := [f for f in fit.sources if f.extra_sd and f.typical_sd < 2 * LEAST_SD]:
        finding = f"“{exact[0].source.name}” is fitted exactly, so the intervals mean nothing."
        advice = "Give it a least SD, or check that it was observed and not made by a model."
        return Check("Residuals", False, finding, advice)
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
    deviations = fit.problem.deviations(fit.best.x[:, None])[:, 0]
    if (
        abs(mean := deviations.mean()) > _LEAST_OFFSET
        and scipy.stats.ttest_1samp(deviations, 0).pvalue < _TREND_P
    ):
        finding = (
            f"To fit the data, recruitment must average {np.exp(mean):.0%} of its curve. MSY and "
            "projections follow the curve, so do not describe the stock that was seen."
        )
        advice = "Estimate steepness or M, or the stock’s state in the first year, or try others."
        return Check("Recruitment", False, finding, advice, bool(abs(mean) > _LEAST_TREND))
    line = scipy.stats.linregress(years, deviations)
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
        f"Fits to fewer years put the latest biomass{of_stock(stock, fit)} {abs(rho):.0%} too "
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
        f"change: they miss by {mase:.2f} times as much (MASE)."
    )
    advice = "Rely on the model for long-run comparisons, and not for next year’s catch rate."
    return Check("Hindcast skill", bool(mase < 1), finding, "" if mase < 1 else advice)


CHECKS = (_residuals, _recruitment_trend, _retrospective, _hindcast)
