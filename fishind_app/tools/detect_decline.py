"""The records, days and cost needed to detect a decline in catch rates."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fishind_app.figures.monitoring import power_curves
from fishind_app.indicators.monitoring.decline import Comparison
from fishind_app.reports.tables import Table
from fishind_app.tools.monitoring.decline_inputs import LABELS, Options, inputs_of
from fishind_app.tools.series import menus_by_role
from fishind_app.tools.tool import Example, Export, Findings, Given, Need, Part, Tool
from fishind_app.units import counted, money, number, share

_USUAL_DECLINES, _MOST_DAYS, _FEW_CATCHES = (20, 30, 40), 1000, 10


def _plan(
    test: Comparison, decline: float, days_per_record: float, options: Options
) -> dict[str, Any]:
    needed = float(test.records_needed(decline / 100, options.power / 100))
    if math.isinf(needed):
        return {"decline_pct": decline, "records": None, "days": None, "cost": None}
    records = max(math.ceil(needed), 2)
    days = math.ceil(round(records * days_per_record, 6))
    cost = options.prices().total(days)
    return {"decline_pct": decline, "records": records, "days": days, "cost": cost}


def _run(given: Given, options: Options, _truth: Any) -> Findings:
    inputs, cautions = inputs_of(given, options)
    variance, zeros, each = (value.amount for value in inputs.values())
    surveys = 2 if options.against == "survey" else 1
    test = Comparison(variance, zeros, options.alpha, surveys, options.year_sd)
    plans = [_plan(test, d, each, options) for d in sorted({options.decline, *_USUAL_DECLINES})]
    (plan,) = (one for one in plans if one["decline_pct"] == options.decline)
    aim = f"a {options.decline:g}% decline with a chance of {options.power:g}%"
    where = "in each of two surveys" if surveys == 2 else "in one survey, against a known level"
    costs = []
    if plan["records"]:
        answer = (
            f"Detecting {aim} takes {counted(plan['records'], 'record')} {where}: "
            f"{counted(plan['days'], 'day')} and about {money(plan['cost'], options.currency)} "
            "a survey."
        )
        costs = [options.cost_part("Cost of one survey", options.prices().items(plan["days"]))]
        if plan["days"] > _MOST_DAYS:
            cautions.append(f"Over {_MOST_DAYS:,} days is beyond any likely observer programme.")
        if plan["records"] * (1 - zeros) < _FEW_CATCHES:
            cautions.append("With so few records the formula is hopeful. Add two or three.")
    else:
        best = float(test.power(options.decline / 100, np.inf))
        answer = (
            f"No number of records detects {aim}, because catchability varies too much between "
            f"years. The chance cannot pass {share(best)}."
        )
    if not options.year_sd:
        cautions.append(
            "Records are taken to be independent, and catchability to be the same in every year. "
            "If they are not, more are needed."
        )
    longest = plan["days"] or math.ceil(
        each * replace(test, year_sd=0).records_needed(options.decline / 100, options.power / 100)
    )
    days = np.linspace(0, 2 * longest, 101)[1:]
    curves = {
        one["decline_pct"]: test.power(one["decline_pct"] / 100, days / each) for one in plans
    }
    rows = [
        [f"{one['decline_pct']:g}%"]
        + (
            [f"{one['records']:,}", f"{one['days']:,}", money(one["cost"], options.currency)]
            if one["records"]
            else ["Out of reach", "–", "–"]
        )
        for one in plans
    ]
    written = [number(variance), f"{zeros:.1%}", number(each)]
    sources = [[LABELS[n], w, v.origin] for (n, v), w in zip(inputs.items(), written, strict=True)]
    return Findings(
        answer=answer,
        parts=[
            Part(
                "Power",
                f"The chance of finding a real decline, in a test with α = {options.alpha:g}.",
                figure=power_curves(days, curves, options.power / 100),
                wide=True,
            ),
            Part(
                "What each decline takes",
                f"Records, days and cost are {where}.",
                Table(["Decline", "Records", "Days", "Cost"], rows),
            ),
            *costs,
            Part(
                "What this rests on",
                "The residual variance is what is left once the model’s terms are allowed for, so "
                "a survey must hold those steady or allow for them too.",
                Table(["Quantity", "Value", "Origin"], sources),
                wide=True,
            ),
        ],
        document={
            "variance": variance,
            "zeros_pct": 100 * zeros,
            "days_per_record": each,
            **plan,
            "declines": plans,
        },
        warnings=[*cautions, *options.on_prices()],
        exports=[Export("csv", "Records, days and cost", pd.DataFrame(plans))],
    )


def _menus(given: Given) -> Mapping[str, Sequence[str]]:
    return menus_by_role(given.tables.get("records"), series="series", areas="area")


def _example() -> Example:
    return Example(
        "published",
        "Saddletail snapper in Northern Territory trawl shots (O’Neill et al. 2011, Table 19).",
        values={"variance": "0.583", "zeros": "1.4", "days_per_record": "0.25"},
    )


TOOL = Tool(
    Options,
    (
        Need(
            "records",
            "Logbook",
            ("records",),
            optional=True,
            flags=("year", "date", "catch", "effort", "vessel"),
        ),
    ),
    _run,
    _example,
    exports={"csv": "records, days and cost for each decline"},
    menus=_menus,
)
