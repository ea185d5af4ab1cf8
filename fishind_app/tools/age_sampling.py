"""The precision and cost of age samples, by the days sampled."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from fishind_app.figures.monitoring import daily_shares, narrowing_limits
from fishind_app.indicators.monitoring.schooling import Sampling, fit_schooling, worth
from fishind_app.reports.tables import Table
from fishind_app.tools.ages.days import aged_by_day
from fishind_app.tools.ages.reading import menus
from fishind_app.tools.monitoring.sampling_inputs import Known, Options, from_options, older_by_day
from fishind_app.tools.status.example import Truth, simulated_ages
from fishind_app.tools.tool import Example, Export, Findings, Given, Need, Part, Tool
from fishind_app.units import counted, money, number

_USUAL_DAYS, _USUAL_FISH = (10, 25, 50, 75, 100), (5, 10, 20, 50)


def _measured(given: Given, options: Options, truth: Truth | None) -> Known:
    by_day, cut, cautions = older_by_day(aged_by_day(given, options), options)
    fish, older, days = by_day["fish"].to_numpy(), by_day["older"].to_numpy(), len(by_day)
    fit = fit_schooling(older, fish)
    sampling = Sampling.from_pilot(fit.share, fit.logit_se, days)
    each = sampling.effective_per_day
    true_share = float(truth.shares[cut + 1 :].sum()) if truth else None
    true_correlation = truth.correlation if truth else None
    rows = [
        ["Sampling days", f"{days:,}"],
        ["Fish aged", f"{fish.sum():,.0f}"],
        [f"Share older than {cut}", f"{fit.share:.2f}" + _beside(true_share)],
        [
            "Correlation within a day",
            f"{fit.correlation:.3f}" + _beside(true_correlation),
        ],
        ["Effective sample size", number(each * days)],
        ["Effective sample size a day", number(each)],
    ]
    if options.model_fields_set & {"effective_per_day", "logit_se", "pilot_days", "share_older"}:
        cautions.append("The table is used, and not the effective size, pilot or share typed.")
    if options.fish_per_day:
        sampling = replace(sampling, effective_per_day=worth(options.fish_per_day, fit.correlation))
    parts = [
        Part(
            "What the samples show",
            "Fish of one age keep together, so a day’s fish are worth fewer independent ones. That "
            "number is the effective sample size.",
            Table(["Quantity", "Estimate"], rows),
        ),
        Part(
            "Older fish, day by day",
            "With no schooling, about 95% of days would lie in the band.",
            figure=daily_shares(fish, older, fit.share, true_share),
        ),
        _trade_off(fit.share, fit.correlation, options),
    ]
    sampled = {"days": days, "fish": fish.sum(), "older_than": cut, "logit_se": fit.logit_se}
    sampled |= {"correlation": fit.correlation, "effective_size": each * days}
    return Known(sampling, options.fish_per_day or fish.mean(), cautions, sampled, parts)


def _beside(true_value: float | None) -> str:
    return "" if true_value is None else f" (truth {true_value:.2f})"


def _days_needed(sampling: Sampling, options: Options) -> int:
    return math.ceil(sampling.days_needed(options.margin, options.confidence / 100))


def _trade_off(older: float, correlation: float, options: Options) -> Part:
    rows = []
    for fish in _USUAL_FISH:
        sampling = Sampling(older, worth(fish, correlation))
        days = _days_needed(sampling, options)
        cost = money(options.prices().total(days, days * fish), options.currency)
        rows.append([str(fish), number(sampling.effective_per_day), f"{days:,}", cost])
    return Part(
        "More days, or more fish a day?",
        f"For ±{options.margin:g}, with the same number of fish on every day.",
        Table(["Fish a day", "Worth", "Days", "Cost"], rows),
        wide=True,
    )


def _run(given: Given, options: Options, truth: Truth | None) -> Findings:
    known = _measured(given, options, truth) if given.tables else from_options(options)
    sampling, confidence = known.sampling, options.confidence / 100
    needed, plans, rows = _days_needed(sampling, options), {}, []
    for days in sorted({needed, *_USUAL_DAYS}):
        lower, upper = map(float, sampling.limits(days, confidence))
        fish, size = round(days * known.fish_per_day), days * sampling.effective_per_day
        cost = options.prices().total(days, fish)
        plans[days] = {"days": days, "fish": fish, "effective_size": size}
        plans[days] |= {"lower": lower, "upper": upper, "cost": cost}
        limits = [f"{lower:.3f} to {upper:.3f}", f"±{(upper - lower) / 2:.3f}"]
        rows.append(
            [f"{days:,}", f"{fish:,}", number(size), *limits, money(cost, options.currency)]
        )
    plan, grid = plans[needed], np.geomspace(min(needed, 3), max(2 * needed, 100), 80)
    return Findings(
        answer=f"Knowing the share of older fish ({sampling.share:.2f}) to "
        f"±{options.margin:g}, with {options.confidence:g}% confidence, takes "
        f"{counted(needed, 'sampling day')}: {plan['fish']:,} fish, and about "
        f"{money(plan['cost'], options.currency)}.",
        parts=[
            Part(
                "Precision",
                f"{options.confidence:g}% limits, if days are chosen at random.",
                figure=narrowing_limits(
                    grid, sampling.share, *sampling.limits(grid, confidence), needed
                ),
            ),
            options.cost_part(
                f"Cost of {counted(needed, 'day')}", options.prices().items(needed, plan["fish"])
            ),
            Part(
                "By days sampled",
                "O’Neill et al. (2011) advise at least 50 days and 500 fish in each region, to "
                "cover its grounds and seasons.",
                Table(["Days", "Fish", "Effective size", "Limits", "Precision", "Cost"], rows),
                wide=True,
            ),
            *known.parts,
        ],
        document={
            "share_older": sampling.share,
            "effective_per_day": sampling.effective_per_day,
            "fish_per_day": known.fish_per_day,
            **plan,
            "by_days": [*plans.values()],
            "sampled": known.sampled,
        },
        warnings=[*known.cautions, *options.on_prices()],
        exports=[Export("csv", "Precision and cost", pd.DataFrame(plans.values()))],
    )


def _example() -> Example:
    return replace(simulated_ages(), values={})


TOOL = Tool(
    Options,
    (
        Need(
            "ages",
            "Age samples",
            ("ages",),
            optional=True,
            flags=("year", "date", "age", "count", "trip"),
        ),
    ),
    _run,
    _example,
    exports={"csv": "precision and cost by days sampled"},
    menus=menus,
)
