"""A fitted stock model in sentences and tables."""

from collections.abc import Mapping, Sequence

from fishind_app.assessment.fitting.checks import Check, checklist, trust_in
from fishind_app.assessment.fitting.profiles import Profile
from fishind_app.assessment.fitting.quantities import Implied
from fishind_app.assessment.fitting.results import Fit
from fishind_app.assessment.fitting.sensitivity import Variant
from fishind_app.assessment.fitting.space import Slot
from fishind_app.assessment.intervals import Interval
from fishind_app.reports.tables import Table
from fishind_app.units import any_size, counted, number

VERDICTS = {
    "sound": "Passes every check",
    "doubtful": "Use with care",
    "unsound": "Cannot be trusted",
}
TOTALS = {
    "msy_t": "MSY (t a year)",
    "depletion": "Biomass in the last year, of unfished",
    "biomass_over_msy": "Biomass ÷ that at MSY",
    "fishing_over_msy": "Fishing mortality ÷ that at MSY",
    "unfished_biomass_t": "Unfished exploitable biomass (t)",
}


def _value(value: float, key: str = "") -> str:
    return f"{value:.0%}" if key == "depletion" else any_size(value)


def _interval(values: Interval, key: str = "") -> str:
    estimate, lower, upper = (_value(v, key) for v in (values.estimate, values.lower, values.upper))
    return f"{estimate} ({lower} to {upper})"


def fit_sentence(fit: Fit, checks: Sequence[Check], stock: int = 0) -> str:
    """A fit that cannot be trusted gets no number here."""
    failed = [check for check in checks if not check.passed]
    if serious := [check for check in failed if check.serious]:
        return f"This fit cannot be trusted. {serious[0].finding}"
    data, msy = fit.stocks[stock].data, fit.total("msy_t", stock)
    verdict = (
        f"Use this fit with care: it fails {len(failed)} of {len(checks)} checks."
        if failed
        else f"This fit passes all {len(checks)} checks."
    )
    return (
        f"{verdict} It puts MSY{f' for {data.name}' if data.name else ''} at "
        f"{number(msy.estimate)} t ({number(msy.lower)} to {number(msy.upper)}), and the stock in "
        f"{data.years[-1]} at {_interval(fit.total('depletion', stock), 'depletion')} of unfished."
    )


def interval_note(fit: Fit) -> str:
    if fit.posterior:
        return "Posterior medians, with 95% credible intervals from MCMC."
    return "Best estimates, with 95% intervals from the Hessian."


def checks_text(checks: Sequence[Check]) -> str:
    return "\n".join(
        f"{'pass' if c.passed else 'FAIL'}  {c.name}: {c.finding} {c.advice}".rstrip()
        for c in checks
    )


def totals_table(fit: Fit, truth: Implied | None = None) -> Table:
    names = [stock.data.name or "Estimate" for stock in fit.stocks]
    rows = [
        [label, *(_interval(fit.total(key, i), key) for i in range(len(names)))]
        + ([_value(float(truth.totals[key][0]), key)] if truth else [])
        for key, label in TOTALS.items()
    ]
    return Table(["Quantity", *names, *(["True value"] if truth else [])], rows)


def prior_in_words(slot: Slot) -> str:
    low, high = (_value(bound) for bound in slot.parameter.bounds)
    if prior := slot.parameter.prior:
        kind = "SD" if prior.shape == "normal" else "log SD"
        return f"{prior.shape.capitalize()}, {prior.centre:.4g}, {kind} {prior.sd:.3g}"
    return f"Even{' in its log' if slot.parameter.log else ''}, {low} to {high}"


def estimates_table(fit: Fit, truth: Mapping[str, float] | None = None) -> Table:
    head = ["Parameter", "Estimate", "Prior", *(["True value"] if truth else [])]
    rows = []
    for i, slot in enumerate(fit.problem.space.free):
        row = [slot.label, _interval(fit.interval(fit.values[slot.key])), prior_in_words(slot)]
        if truth:
            row.append(_value(truth[slot.key]) if slot.key in truth else "")
        if chains := fit.posterior:
            row += [f"{chains.r_hat[i]:.3f}", f"{chains.effective[i]:,.0f}"]
        rows.append(row)
    return Table(head + ["R-hat", "Effective draws"] * bool(fit.posterior), rows)


def fixed_table(fit: Fit) -> Table:
    rows = [
        [
            s.label,
            f"{s.parameter.value:,.4g}",
            "Fishery page" if s.parameter.from_fishery else "Assumed",
        ]
        for s in fit.problem.space.slots
        if not s.parameter.estimate
    ]
    if (sd := fit.stocks[0].values.get("recruitment_sd")) is not None:
        years = fit.problem.space.deviation_years
        whence = f"Estimated from {years[0]} to {years[-1]}" if len(years) else "Assumed"
        rows.append(
            ["Future variation in recruitment (log SD)", f"{fit.interval(sd).estimate:.2f}", whence]
        )
    return Table(["Parameter", "Value", "From"], rows)


def sources_table(fit: Fit) -> Table:
    hindcasts = {h.source.key: h for h in fit.retrospective.hindcasts} if fit.retrospective else {}
    rows = []
    for found in fit.sources:
        source = found.source
        error = f"Log SD {found.typical_sd:.2f}"
        if found.typical_size:
            error = f"Effective size {number(found.typical_size, 2)}"
        rows.append(
            [
                source.name,
                f"{len(source.year):,}",
                f"{source.weight:g}",
                error,
                f"{found.sdnr:.2f}",
                f"{found.runs_p:.2f}" if found.runs_p >= 0.005 else "under 0.01",
                f"{hindcasts[source.key].mase:.2f}" if source.key in hindcasts else "",
            ]
        )
    return Table(["Source", "Values", "Weight", "Error", "SDNR", "Runs test, p", "MASE"], rows)


def profile_sentence(profile: Profile) -> str:
    low, high = profile.limits
    if low is not None and high is not None:
        return f"By its profile, the 95% interval is {_value(low)} to {_value(high)}."
    if low is None and high is None:
        return "The data rule out no value in this range."
    if low is not None:
        return (
            f"The data rule out values below {_value(low)}, but set no upper limit in this range."
        )
    return (
        f"The data rule out values above {_value(high or 0)}, but set no lower limit in this range."
    )


def sensitivity_table(variants: Sequence[Variant], stock: str) -> Table:
    keys = ("msy_t", "depletion", "biomass_over_msy")
    rows = [
        [
            variant.name + ("" if variant.settled else ", not converged"),
            *(_value(variant.totals[stock][key], key) for key in keys),
            f"{variant.nll_change:+z.1f}".replace("-", "−"),
        ]
        for variant in variants
    ]
    return Table(["Fit", *(TOTALS[key] for key in keys), "Change in misfit"], rows)


def side_by_side_table(fits: Mapping[str, Fit]) -> Table:
    keys, rows = ("msy_t", "depletion", "biomass_over_msy"), []
    for name, fit in fits.items():
        size = counted(len(fit.best.x), "parameter")
        for i, stock in enumerate(fit.stocks):
            rho = fit.retrospective.rho[stock.data.name] if fit.retrospective else None
            rows.append(
                [
                    f"{name}: {stock.data.name}" if len(fit.stocks) > 1 else name,
                    VERDICTS[trust_in(checklist(fit))],
                    *(_interval(fit.total(key, i), key) for key in keys),
                    f"{fit.problem.structure.title} ({size})",
                    "" if rho is None else f"{rho:z.2f}".replace("-", "−"),
                ]
            )
    return Table(["Fit", "Checks", *(TOTALS[key] for key in keys), "Model", "Mohn’s rho"], rows)
