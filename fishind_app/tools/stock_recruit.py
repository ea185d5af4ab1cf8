"""A stock–recruit curve, its rivals, and next year's recruits."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.figures import spawners_recruits as draw
from fishind_app.indicators.recruitment.annual import recruits_from
from fishind_app.indicators.recruitment.curve_fit import CurveFit
from fishind_app.indicators.recruitment.curves import NAMES, Conditions, Form, period
from fishind_app.reports.tables import Table
from fishind_app.tools.recruitment.recruit_examples import curve_example
from fishind_app.tools.recruitment.recruit_tables import stock_menus, unit_of
from fishind_app.tools.recruitment.stock_recruit_pairs import (
    FORMS,
    Options,
    Pairs,
    covariates_of,
    next_year,
    pairs_of,
)
from fishind_app.tools.tool import Export, Findings, Given, Need, Part, Tool
from fishind_app.tools.written import as_interval, in_figures, limits
from fishind_app.units import counted, listed, share

_RICKER = "Recruits = a × S × exp(−b × S)"
_EQUATIONS: dict[Form, str] = {
    "ricker": _RICKER,
    "lagged": f"{_RICKER} + c × last year’s recruits",
    "cyclical": f"{_RICKER} + d × cos(h × (year − {{origin}}) − k)",
    "beverton-holt": "Recruits = a × S ÷ (b + S)",
}


def _doubts(pairs: Pairs, fit: CurveFit, ahead: Conditions) -> Iterator[str]:
    chosen, (_, b, *_) = pairs.usable(fit.form), fit.values
    spawners = pairs.given.spawners[chosen]
    if not fit.converged:
        yield "The search for the best fit did not settle, so do not rely on these values."
    if fit.freedom < 8:
        yield f"{counted(len(spawners), 'pair')} are few for {len(fit.values)} parameters."
    if spawners.max() < 2 * spawners.min():
        yield "Spawners vary less than twofold, which says little about the curve’s shape."
    if fit.adjusted_r2 <= 0:
        yield "This curve predicts recruits no better than their average does."
    if fit.form != "beverton-holt":
        if not fit.intervals()[1][1] > 0:
            yield "b may be zero or less: these years do not show recruitment levelling off."
    elif fit.at_limit:
        shape = "do not rise with" if b < spawners.mean() else "rise without limit with"
        yield f"Recruits {shape} spawners in these years, so b cannot be estimated."
    if fit.form == "cyclical":
        chance = share(max(fit.cycle_chance, 1e-3))  # a simulation cannot show that it is nil
        yield (
            f"The period of {in_figures(period(fit.values))} years was chosen by the fit"
            f"{', at the edge of those tried' * fit.at_limit}, which the intervals do not allow "
            f"for. With no cycle, one as strong would appear in {chance} of series."
        )
    follows = (np.diff(pairs.years[chosen]) == 1) & pairs.is_dated
    together = (fit.residuals[1:] * fit.residuals[:-1]) @ follows
    if together > 2 * fit.rss / len(spawners) ** 0.5:
        yield "Good and bad years come in runs, so the intervals are too narrow."
    if fit.band(ahead)[0, 0] < 1e-9 * pairs.recruits[chosen].mean():
        yield "The curve gives no recruits for the forecast’s conditions, so do not rely on it."
    if not spawners.min() <= ahead.spawners[0] <= spawners.max():
        yield "The forecast’s spawners are outside the range that was fitted."


def _compared(pairs: Pairs, fits: Mapping[Form, CurveFit]) -> tuple[Part, list[dict[str, Any]]]:
    """The lagged form has fewer years, so each form is set against Ricker on its own years."""
    forms: list[dict[str, Any]] = [
        {
            "form": form,
            "pairs": len(fit.residuals),
            "sigma": fit.sigma,
            "adjusted_r2": fit.adjusted_r2,
            "aicc_change": fit.aicc - pairs.fit("ricker", pairs.usable(form)).aicc,
        }
        for form, fit in fits.items()
    ]
    rows = [
        [FORMS[form], str(count), *map(in_figures, rest)]
        for form, count, *rest in (one.values() for one in forms)
    ]
    meaning = (
        "AICc weighs fit against the number of parameters, on the same years. Lower is better, "
        "and a gap under 2 means little. It flatters the cycle, whose period is picked to fit."
    )
    head = ["Curve", "Pairs", "Residual SD", "Adjusted r²", "AICc, less Ricker’s"]
    return Part("The curves side by side", meaning, Table(head, rows)), forms


def _parameters(pairs: Pairs, fit: CurveFit) -> tuple[Part, dict[str, Any]]:
    found = list(zip(fit.values, *fit.intervals(), strict=True))
    names = [*NAMES[fit.form], *pairs.covariates]
    rows = [
        [name, in_figures(value), in_figures(error), limits(lower, upper)]
        for name, (value, error, lower, upper) in zip(names, found, strict=True)
    ]
    meaning = _EQUATIONS[fit.form].format(origin=pairs.years[0]) + ", where S is spawners."
    if pairs.covariates:
        meaning += (
            " Each covariate multiplies the term in S by exp(its estimate × its value). This is "
            "an extension of Die et al. (2001), who fitted none."
        )
    entries = [as_interval(value, *ends) | {"se": error} for value, error, *ends in found]
    count = len(NAMES[fit.form])
    document = {
        "parameters": dict(zip(names[:count], entries[:count], strict=True)),
        "covariates": dict(zip(names[count:], entries[count:], strict=True)),
    }
    head = ["Parameter", "Estimate", "Standard error", "95% interval"]
    return Part("Parameters", meaning, Table(head, rows)), document


def _curves(
    pairs: Pairs, fit: CurveFit, fits: Mapping[Form, CurveFit], units: Sequence[str], truth: Any
) -> Part:
    chosen = pairs.usable(fit.form)
    seen = pairs.given.only(chosen)
    x = np.linspace(0.002, 1.1, 80) * seen.spawners.max()

    def typical(one: CurveFit) -> Conditions:
        """In an average year, with any cycle passing through zero."""
        time = (one.values[4] + np.pi / 2) / one.values[3] if one.form == "cyclical" else 0
        last = np.full(len(x), pairs.recruits[chosen].mean())
        return Conditions(
            x, last, np.full(len(x), time), np.tile(seen.covariates.mean(axis=0), (len(x), 1))
        )

    shown = {fit.form: fit} | {f: one for f, one in fits.items() if len(NAMES[f]) == 2}
    drawn = draw.curves(
        (seen.spawners, pairs.recruits[chosen], pairs.years[chosen].tolist()),
        x,
        {FORMS[form]: one.band(typical(one))[0] for form, one in shown.items()},
        (f"Spawners ({units[0]})", f"Recruits ({units[1]})"),
        None if fit.form == "cyclical" else fit.band(typical(fit))[1:],
        recruits_from(truth[0], x) if truth else None,
    )
    when = f"of {counted(pairs.lag, 'year')} before" if pairs.lag else "in the same row"
    meaning = f"Recruits against the spawners {when}. Curves are for an average year"
    meaning += "." if fit.form == "cyclical" else ", and the band is the first’s 95% interval."
    return Part("Stock and recruits", meaning, figure=drawn)


def _over_time(pairs: Pairs, fit: CurveFit, fitted: Array, unit: str) -> list[Part]:
    chosen = pairs.usable(fit.form)
    years, scale = pairs.years[chosen], "log scale" if pairs.lognormal else unit
    drawn = [
        draw.by_year(
            years, {"Observed": pairs.recruits[chosen], "Fitted": fitted}, f"Recruits ({unit})"
        ),
        draw.residuals(years, {"Residual": (years, fit.residuals)}, f"Residual ({scale})"),
    ]
    for one in () if pairs.is_dated else drawn:
        one["layout"]["xaxis"]["title"]["text"] = "Row of the table"
    return [
        Part("Observed and fitted", "By the recruits’ own year.", figure=drawn[0]),
        Part("Residuals", "Observed less fitted. Look for runs or a trend.", figure=drawn[1]),
    ]


def _run(given: Given, options: Options, truth: Any) -> Findings:
    pairs, cautions = pairs_of(given, options)
    fit, fits = pairs.fit(options.form), dict[Form, CurveFit]()
    for form in FORMS:
        with suppress(InputError):  # a rival that these years cannot support is not shown
            fits[form] = fit if form == options.form else pairs.fit(form)
    units = [unit_of(given.tables["recruits"], role) for role in ("spawners", "recruits")]
    year, ahead, assumed = next_year(pairs, options)
    forecast, outcomes = fit.band(ahead, for_one_year=True)[:, 0], fit.outcomes(ahead)
    chosen = pairs.usable(fit.form)
    frame = pd.DataFrame({
        "year" if pairs.is_dated else "row": pairs.years[chosen],
        "parents": pairs.given.spawners[chosen],
        "recruits": pairs.recruits[chosen],
        "fitted": fit.band(pairs.given.only(chosen))[0],
        "residual": fit.residuals,
    })  # fmt: skip
    (parameters, estimates), (compared, forms) = _parameters(pairs, fit), _compared(pairs, fits)
    outlook = Part(
        "Forecast" + f" for {year}" * bool(year),
        "The prediction with each past residual in turn. The 95% interval above also allows for "
        "error in the curve.",
        figure=draw.chances(outcomes, f"Recruits ({units[1]})"),
    )
    cycle = None
    if fit.form == "cyclical":
        cycle = {"period": period(fit.values), "origin": pairs.years[0], "chance": fit.cycle_chance}
    parents, recruits = (
        f"{in_figures(value)} {'million' if unit == 'millions' else 'units of'} {noun}"
        for value, unit, noun in zip(
            (ahead.spawners[0], forecast[0]), units, ("spawners", "recruits"), strict=True
        )
    )
    return Findings(
        answer=f"From {parents}, the {FORMS[fit.form]} "
        f"curve forecasts {recruits}{f' in {year}' * bool(year)} "
        f"(95% interval {limits(*forecast[1:])})"
        f"{f', assuming {listed(assumed)}' if assumed else ''}.",
        parts=[
            _curves(pairs, fit, fits, units, truth),
            outlook,
            parameters,
            compared,
            *_over_time(pairs, fit, frame["fitted"].to_numpy(), units[1]),
        ],
        document={
            "form": fit.form,
            "error": options.error,
            "lag": pairs.lag,
            **estimates,
            "cycle": cycle,
            "rss": fit.rss,
            "sigma": fit.sigma,
            "log_likelihood": fit.log_likelihood,
            "forms": forms,
            "pairs": frame.to_dict("records"),
            "forecast": {"year": year, "spawners": ahead.spawners[0], "outcomes": outcomes}
            | as_interval(*forecast),
        },
        warnings=[*cautions, *_doubts(pairs, fit, ahead)],
        exports=[Export("csv", "Fitted recruits", frame)],
    )


def _menus(given: Given) -> Mapping[str, Sequence[str]]:
    return {**stock_menus(given), "covariates": covariates_of(given.tables["recruits"])}


_ROLES = ("year", "spawners", "recruits")
TOOL = Tool(
    Options,
    (Need("recruits", "Spawners and recruits", ("recruits",), flags=_ROLES),),
    _run,
    curve_example,
    exports={"csv": "each pair, with its fitted recruits and residual"},
    menus=_menus,
)
