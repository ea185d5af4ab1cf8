"""Fitting again with other values of what is usually assumed."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from fishind_app.assessment.fitting import search
from fishind_app.assessment.fitting.problem import Problem
from fishind_app.assessment.fitting.quantities import implied
from fishind_app.assessment.fitting.search import Report
from fishind_app.engine.arrays import Array


@dataclass(frozen=True)
class Variant:
    name: str
    settled: bool
    nll_change: float  # of the observations alone, since fixing a parameter removes its prior
    totals: dict[str, dict[str, float]]  # by stock
    biomass_ratio: dict[str, Array]


def sensitivities(problem: Problem, x: Array, report: Report) -> tuple[Variant, ...]:
    """The fit itself, and then with M and steepness each held lower and higher."""
    values, cases = problem.space.values_at(x), {"As fitted": dict[str, float]()}
    changes: dict[str, tuple[str, Callable[[float, int], float]]] = {
        "natural_mortality": ("M", lambda m, side: m * (1 + 0.25 * side)),
        "steepness": ("Steepness", lambda h, side: min(max(h + 0.1 * side, 0.21), 0.99)),
    }
    for key, (name, change) in changes.items():
        keys = [slot.key for slot in problem.space.slots if slot.parameter.key == key]
        for side in (-1, 1) if keys else ():
            fixed = {k: change(values[k], side) for k in keys}
            cases[f"{name} {' and '.join(f'{v:.3g}' for v in fixed.values())}"] = fixed

    sources = [source.name for stock in problem.stocks for source in stock.sources]
    found: list[Variant] = []
    first = 0.0
    for name, fixed in cases.items():
        report(len(found) / len(cases))
        varied = replace(problem, space=problem.space.fixing(fixed))
        refit = search.refitted(varied, values) if fixed else None
        at = (refit.x if refit else x)[:, None]
        parts = varied.parts(at)
        nll = float(sum(parts[source][0] for source in sources))
        first = first if fixed else nll
        results = {s.name: implied(varied, s, at) for s in varied.stocks}
        totals = {s: {k: float(v[0]) for k, v in r.totals.items()} for s, r in results.items()}
        ratios = {s: r.series["biomass_ratio"][:, 0] for s, r in results.items()}
        found.append(Variant(name, not refit or refit.is_settled, nll - first, totals, ratios))
    return tuple(found)
