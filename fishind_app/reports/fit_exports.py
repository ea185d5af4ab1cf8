"""A fit as JSON and CSV. The keys and columns are a public interface: add, but never rename."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from fishind_app.assessment.fitting.checks import Check, trust_in
from fishind_app.assessment.fitting.profiles import Profile
from fishind_app.assessment.fitting.residuals import SourceFit
from fishind_app.assessment.fitting.results import Fit, StockFit
from fishind_app.assessment.fitting.sensitivity import Variant
from fishind_app.assessment.intervals import Interval

_SERIES = ("biomass_t", "biomass_ratio", "egg_ratio", "harvest_rate", "recruits")


def _history(fit: Fit, stock: StockFit) -> list[dict[str, Any]]:
    series = stock.implied.series
    bands = {key: fit.bands(series[key]).T.tolist() for key in _SERIES if key in series}
    return [
        {"year": year, "catch_t": float(stock.data.catch_kg[y].sum() / 1000)}
        | {key: asdict(Interval(*rows[y])) for key, rows in bands.items()}
        for y, year in enumerate(stock.data.years)
    ]


def _source(fit: Fit, found: SourceFit) -> dict[str, Any]:
    source, peels = found.source, fit.retrospective
    hindcasts = {h.source.key: h.mase for h in peels.hindcasts} if peels else {}
    return {
        "name": source.name,
        "measures": source.measures,
        "weight": source.weight,
        "values": len(source.year),
        "negative_log_likelihood": fit.parts[source.name],
        "catchability": found.catchability,
        "extra_log_sd": found.extra_sd,
        "effective_size": found.typical_size,
        "sdnr": found.sdnr,
        "runs_p": found.runs_p,
        "mase": hindcasts.get(source.key),
    }


def fit_json(fit: Fit, checks: Sequence[Check], simulated: bool) -> dict[str, Any]:
    slots, chains, peels = fit.problem.space.slots, fit.posterior, fit.retrospective
    return {
        "model": fit.problem.setup.model,
        "observations": "simulated" if simulated else "uploaded",
        "converged": fit.converged,
        "trust": trust_in(checks),
        "parameters": {
            s.key: asdict(fit.interval(fit.values[s.key])) for s in slots if s.parameter.estimate
        },
        "fixed": {s.key: s.parameter.value for s in slots if not s.parameter.estimate},
        "msy_t": asdict(fit.msy_t),
        "checks": [asdict(check) for check in checks],
        "negative_log_likelihood": sum(fit.parts.values()),
        "stocks": [
            {"name": stock.data.name}
            | {key: asdict(fit.interval(values)) for key, values in stock.implied.totals.items()}
            | {"mohns_rho": peels.rho[stock.data.name] if peels else None}
            | {"history": _history(fit, stock)}
            for stock in fit.stocks
        ],
        "sources": [_source(fit, found) for found in fit.sources],
        "mcmc": chains
        and {
            "r_hat": float(chains.r_hat.max()),
            "effective_draws": float(chains.effective.min()),
            "iterations": chains.iterations,
        },
    }


def profile_json(profile: Profile) -> dict[str, Any]:
    return {
        "lower": profile.limits[0],
        "upper": profile.limits[1],
        "values": profile.values.tolist(),
        "total": profile.total.tolist(),
        "by_source": {name: part.tolist() for name, part in profile.parts.items()},
    }


def sensitivity_json(variants: Sequence[Variant]) -> list[dict[str, Any]]:
    return [
        {
            "name": variant.name,
            "converged": variant.settled,
            "nll_change": variant.nll_change,
            "stocks": [{"name": name, **totals} for name, totals in variant.totals.items()],
        }
        for variant in variants
    ]


def history_rows(fit: Fit, checks: Sequence[Check], simulated: bool) -> list[list[str]]:
    """The CSV's headings, then a row for each stock, year and quantity."""
    made_from = [
        fit.problem.setup.model,
        "simulated" if simulated else "uploaded",
        trust_in(checks),
    ]
    rows = [
        [
            "stock",
            "year",
            "quantity",
            "estimate",
            "lower",
            "upper",
            "model",
            "observations",
            "trust",
        ]
    ]
    for stock in fit.stocks:
        for record in _history(fit, stock):
            rows += [
                [stock.data.name, str(record["year"]), key]
                + [f"{value:.7g}" for value in record[key].values()]
                + made_from
                for key in _SERIES
                if key in record
            ]
    return rows
