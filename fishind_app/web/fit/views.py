"""The page's tabs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import html

from fishind_app.assessment.fitting.checks import Check, trust_in
from fishind_app.assessment.fitting.quantities import Implied
from fishind_app.assessment.fitting.results import Fit, StockFit
from fishind_app.errors import InputError
from fishind_app.figures import fit_data, fit_parameters, fit_stock, theme
from fishind_app.reports import fits as words
from fishind_app.web.components import card, graph, key, notices, small_button, table
from fishind_app.workspace.fits import SUGGESTED, FitCase, fits_of, open_fit

_HEIGHT = 250
_MOST_DENSITIES = 24


@dataclass(frozen=True)
class Shown:
    fitting: FitCase
    fit: Fit
    position: int  # of the stock
    extra: Any = None  # the profile or the sensitivities, in their tabs

    @property
    def stock(self) -> StockFit:
        return self.fit.stocks[self.position]

    @property
    def truth(self) -> Implied | None:
        return example.truth if (example := self.fitting.materials.example) else None

    @property
    def true_values(self) -> dict[str, float] | None:
        """Another model's parameters are not the true one's, though some share their names."""
        example = self.fitting.materials.example
        return example.values if example and example.model == self.fit.problem.setup.model else None


def checklist(checks: tuple[Check, ...]) -> html.Section:
    def item(check: Check) -> html.Li:
        kind = "passed" if check.passed else "serious" if check.serious else "failed"
        mark = html.Span("Pass" if check.passed else "Fail", className=f"badge {kind}")
        advice: list[Any] = [html.Br(), html.B("Try: "), check.advice] if check.advice else []
        return html.Li([mark, html.Span([html.B(f"{check.name}. "), check.finding, *advice])])

    failed = sorted((c for c in checks if not c.passed), key=lambda check: not check.serious)
    passed = [item(check) for check in checks if check.passed]
    summary = html.Summary(f"{len(passed)} of {len(checks)} checks passed")
    return html.Section(
        [
            html.H2(f"Can it be trusted? {words.VERDICTS[trust_in(checks)]}"),
            html.Ul(list(map(item, failed)), className="checks"),
            html.Details([summary, html.Ul(passed, className="checks")], className="minor"),
        ],
        className="card",
        id="fit-checklist",
    )


def _stock(shown: Shown) -> list[Any]:
    fit, stock, truth = shown.fit, shown.stock, shown.truth
    when = "before each year’s catch" if fit.problem.structure.is_annual else "as a yearly mean"

    def history(key: str) -> Any:
        true_one = truth if key != "recruits" or shown.true_values else None
        return graph(fit_stock.history(fit, stock, key, true_one), _HEIGHT)

    cards = [
        card(
            "Where the stock stands",
            f"{words.interval_note(fit)} They take the model and its fixed values to be right.",
            table(words.totals_table(fit, truth), "Where the stock stands"),
            html.Div(small_button("Download the history", "fit-download"), className="actions"),
        ),
        card("Depletion", f"The stock that the gear can catch, {when}.", history("biomass_ratio")),
        card("Biomass", "The same in tonnes. Bands hold 95% of the draws.", history("biomass_t")),
        card(
            "Harvest rate",
            "The share of fully selected animals that fishing alone would remove.",
            history("harvest_rate"),
        ),
    ]
    if "recruits" in stock.implied.series:
        years = fit.problem.space.deviation_years
        which = f"Outside {years[0]} to {years[-1]} it" if len(years) else "It"
        cards += [
            card("Recruitment", f"{which} is taken to follow its curve.", history("recruits")),
            card(
                "Stock and recruits",
                "The Beverton–Holt curve. Where it has no points, it rests on steepness alone.",
                graph(fit_stock.stock_and_recruits(fit, stock, shown.true_values), _HEIGHT),
            ),
        ]
    else:
        meaning = "What the stock adds in a year. A catch above the curve makes it shrink."
        cards.append(card("Production", meaning, graph(fit_stock.production(fit, stock), _HEIGHT)))
    origin = f"Origin: {shown.fitting.materials.catch_origin}. They are taken to be exact."
    cards.append(card("Catches", origin, graph(fit_stock.catches(stock), _HEIGHT)))
    return [html.Div(cards, className="grid two")]


def _data(shown: Shown) -> list[Any]:
    meaning = (
        "SDNR is the spread of the residuals over their SD, and should be near 1. For an index "
        "with no stated errors it is 1 by construction. For samples it is of their mean size or "
        "age. A small p means streaks of one sign. A MASE under 1 beats expecting no change."
    )
    parts = [card("Sources", meaning, table(words.sources_table(shown.fit), "Sources"))]
    own = {source.key for source in shown.stock.data.sources}
    for found in (found for found in shown.fit.sources if found.source.key in own):
        figures = [fit_data.over_time(found), fit_data.residuals(found)]
        if found.shares is not None:
            figures = [fit_data.composition(found), fit_data.class_residuals(found), *figures]
        graphs = html.Div([graph(figure, _HEIGHT) for figure in figures], className="grid two")
        parts.append(html.Section([html.H3(found.source.name), graphs], className="card"))
    return parts


def _estimates(shown: Shown) -> list[Any]:
    fit, truth = shown.fit, shown.true_values
    free = fit.problem.space.free
    densities = [
        html.Section(
            [
                html.H3(slot.label),
                graph(
                    fit_parameters.prior_and_posterior(fit, slot, (truth or {}).get(slot.key)), 160
                ),
            ],
            className="card",
        )
        for slot in free[:_MOST_DENSITIES]
    ]
    tables = [
        card(
            "Estimates",
            words.interval_note(fit),
            table(words.estimates_table(fit, truth), "Estimates"),
        ),
        card(
            "Not searched for",
            "Doubt about a fixed value is in no interval. The Sensitivity tab shows what it does.",
            table(words.fixed_table(fit), "Fixed values"),
        ),
    ]
    if len(free) > 1:
        meaning = "Near 1 or −1, the data know two parameters only in combination."
        height = 60 + 28 * len(free)
        tables.append(
            card("Correlations", meaning, graph(fit_parameters.correlations(fit), height))
        )
    keys = [
        key("Posterior" if fit.posterior else "From the Hessian", fit_data.FITTED),
        key("Prior", theme.INK, "dot"),
        *([key("True value", fit_data.TRUE, "dash")] if truth else []),
    ]
    hint = "Where the two are alike, the data have added nothing to what was assumed."
    return [
        *tables,
        html.H2("Priors against posteriors"),
        html.P(hint, className="hint"),
        html.P(keys, className="legend"),
        html.Div(densities, className="grid steps"),
    ]


def _profile(shown: Shown) -> list[Any]:
    if shown.extra is None:
        return notices(["Only recruitment is estimated, so there is nothing to profile."], "note")
    meaning = (
        "The model is fitted again with this parameter held at each value. Sources whose lines "
        "are lowest in different places disagree about it."
    )
    figure = graph(fit_parameters.profile(shown.extra), 380)
    return [card(words.profile_sentence(shown.extra), meaning, figure)]


def _retrospective(shown: Shown) -> list[Any]:
    peels, data = shown.fit.retrospective, shown.stock.data
    if peels is None:
        return notices(["Nine years of observations are needed to leave some out."], "note")
    histories = {"All years": (data.first_year, shown.stock.implied.series["biomass_t"][:, 0])}
    for year, biomass_t in zip(peels.last_years, peels.biomass_t[data.name], strict=True):
        histories[f"To {year}"] = (data.first_year, biomass_t)
    cards = [
        card(
            f"Mohn’s rho is {peels.rho[data.name]:z.2f}".replace("-", "−"),
            "Biomass as it would have been estimated in earlier years. Rho is the mean relative "
            "error of each line’s last point, against today’s estimate for that year.",
            graph(fit_stock.overlaid(histories, "biomass_t"), 320),
        )
    ]
    hindcasts = [
        card(
            f"{forecasts.source.name}: MASE {forecasts.mase:.2f}",
            "Each year as forecast by a fit that had not seen it.",
            graph(fit_data.hindcast(forecasts), _HEIGHT),
        )
        for forecasts in peels.hindcasts
        if forecasts.source.key in {index.key for index in data.indices}
    ]
    return [*cards, html.Div(hindcasts, className="grid two")]


def _sensitivity(shown: Shown) -> list[Any]:
    variants, data = shown.extra, shown.stock.data
    if len(variants) < 2:
        advice = (
            "This model has no M or steepness. Look at the profile of r, and try the other curve."
        )
        return notices([advice], "note")
    ratios = {v.name: (data.first_year, v.biomass_ratio[data.name]) for v in variants}
    return [
        card(
            "If M or steepness were different",
            "Each row is a new fit with that value held. Misfit is the negative log-likelihood of "
            "the observations: a change of under 2 means that the data cannot tell.",
            table(words.sensitivity_table(variants, data.name), "Sensitivity"),
            graph(fit_stock.overlaid(ratios, "biomass_ratio"), 300),
        )
    ]


def _side_by_side(shown: Shown) -> list[Any]:
    store, case = shown.fitting.store, shown.fitting.case
    fits, unrun = {shown.fitting.saved.name: shown.fit}, []
    try:
        others = [*fits_of(store, case).values(), open_fit(store, case, SUGGESTED)]
    except InputError:
        others = [*fits_of(store, case).values()]
    for other in (other for other in others if other.id != shown.fitting.id):
        if fit := other.stored():
            fits.setdefault(other.saved.name, fit)
        elif other.id != SUGGESTED:
            unrun.append(other.saved.name)
    ratios = {
        f"{name}: {stock.data.name}" if len(fit.stocks) > 1 else name: (
            stock.data.first_year,
            fit.bands(stock.implied.series["biomass_ratio"])[0],
        )
        for name, fit in fits.items()
        for stock in fit.stocks
    }
    waiting = [f"Open these to fit them to today’s data: {', '.join(unrun)}."] * bool(unrun)
    return [
        *notices(waiting, "note"),
        card(
            "Fits side by side",
            "To add one, change the set-up and press Fit as a copy. Where sound fits disagree, the "
            "real uncertainty is wider than any one’s interval.",
            table(words.side_by_side_table(fits), "Fits side by side"),
            graph(fit_stock.overlaid(ratios, "biomass_ratio"), 320),
        ),
    ]


PROFILES, SENSITIVITY = "Profiles", "Sensitivity"
VIEWS: dict[str, Callable[[Shown], list[Any]]] = {
    "Stock": _stock,
    "Fit to data": _data,
    "Estimates": _estimates,
    PROFILES: _profile,
    "Retrospective": _retrospective,
    SENSITIVITY: _sensitivity,
    "Side by side": _side_by_side,
}
