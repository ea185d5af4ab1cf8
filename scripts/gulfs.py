"""The findings of Noell et al. (2015, section 5.3), as checks on a run of the presets.

A finding reproduces if it meets the criterion in its row. "About" is read as within 5% for a level
and within a third for a change. Profit changes are over status quo profit before fixed costs,
because a percentage of a loss means nothing.
"""

from collections.abc import Callable

import numpy as np

from fishind_app.api import make_procedure, run_mse
from fishind_app.mse.outcome import Evaluation
from scripts.findings import Finding, Results


def _about(change: float, published: float) -> bool:
    return abs(change / published - 1) < 1 / 3


def _fewer_vessels(r: Results) -> Finding:
    return Finding(
        "Fewer vessels at the same effort (2, 3) raise profit, and biomass moves by under 5%",
        f"profit {r.pcts((2, 3), 'profit')}; biomass {r.pcts((2, 3), 'biomass_ratio')}",
        0 < r.pct(2, "profit") < r.pct(3, "profit") and abs(r.pct(3, "biomass_ratio")) < 5,
    )


def _area_closures(r: Results, pairs: dict[int, int]) -> Finding:
    """`pairs` maps each area closure to the same procedure without it."""
    keys = ("harvest_t", "profit", "biomass_ratio", "egg_ratio")
    most = max(abs(r.pct(a, key) - r.pct(b, key)) for a, b in pairs.items() for key in keys)
    compared = ", ".join(f"{closed} against {base}" for closed, base in pairs.items())
    return Finding(
        f"Area closures ({compared}) move harvest, profit and stock by under 2%",
        f"at most {most:.1f}%",
        most < 2,
    )


def _size(r: Results) -> Finding:
    most = max(abs(r.pct(n, key)) for n in r.numbers for key in ("mean_length_mm", "mean_grade"))
    return Finding("Size moves by under 2% in every procedure", f"at most {most:.1f}%", most < 2)


def _november_closure_under_cap(evaluation: Evaluation, cap_t: float) -> float:
    fishery, cap = evaluation.fishery, {"fixed_t": cap_t}
    months = [month for month in fishery.status_quo.open_months if month != "Nov"]
    pair = [
        make_procedure(fishery, "Open", catch_cap=cap),
        make_procedure(fishery, "Closed", catch_cap=cap, open_months=months),
    ]
    kept_open, closed = (outcome.values for outcome in run_mse(fishery, pair).outcomes)
    gain = np.median(closed["profit"] - kept_open["profit"])
    return float(100 * gain / np.median(kept_open["profit_variable"]))


def _quotas_in_usual_months(evaluation: Evaluation) -> str:
    fishery = evaluation.fishery
    quotas = [make_procedure(fishery, str(t), quota_t=t, effort_nights=None) for t in (1950, 2200)]
    return Results(run_mse(fishery, [make_procedure(fishery, "Usual"), *quotas])).pcts(
        (2, 3), "profit"
    )


def _spencer_gulf(r: Results) -> list[Finding]:
    lowest = min(r.numbers, key=lambda n: r.level(n, "catch_rate"))
    cap = "Rests on the assumed cap schedule and effort pattern."
    return [
        _fewer_vessels(r),
        Finding(
            "Closing November (6) raises profit by 10–20%",
            r.pcts([6], "profit"),
            10 <= r.pct(6, "profit") <= 20,
            f"{cap} Closing November gives up the Christmas price, and pays only if it frees "
            "many nights from the cap. The sign turns on that: under a fixed 200 t cap the "
            f"change would be {_november_closure_under_cap(r.evaluation, 200):+.1f}%.",
        ),
        Finding(
            "Closing November (6) lowers eggs by about 5%",
            r.pcts([6], "egg_ratio"),
            _about(r.pct(6, "egg_ratio"), -5),
            f"The direction agrees. {cap}",
        ),
        Finding(
            "Closing March (8, 11) costs about 100 t and 10% of profit",
            f"{r.tonnes((8, 11))}; profit {r.pcts((8, 11), 'profit')}",
            all(
                _about(r.change(n, "harvest_t"), -100) and _about(r.pct(n, "profit"), -10)
                for n in (8, 11)
            ),
            f"Both directions agree. {cap}",
        ),
        Finding(
            "A cap cut by 40% (7) costs about 100 t and 10% of profit",
            f"{r.tonnes([7])}; profit {r.pcts([7], 'profit')}",
            _about(r.change(7, "harvest_t"), -100) and _about(r.pct(7, "profit"), -10),
            f"Both directions agree. {cap}",
        ),
        Finding(
            "Closing June with 190 t more cap (9) raises profit by about 10%",
            r.pcts([9], "profit"),
            _about(r.pct(9, "profit"), 10),
            f"The direction agrees. {cap}",
        ),
        Finding(
            "Both quotas (13, 14) raise harvest and profit",
            f"{r.tonnes((13, 14))}; profit {r.pcts((13, 14), 'profit')}",
            all(r.change(n, key) > 0 for n in (13, 14) for key in ("harvest_t", "profit")),
            "The sign of profit is reversed. The quota harvests are inputs, and our status quo "
            "harvest is above the published one. They also open all twelve months, each given an "
            "assumed mean share of the catch although catch rates are low from July to October. "
            "In the usual six months, profit would change by "
            f"{_quotas_in_usual_months(r.evaluation)}.",
        ),
        Finding(
            "The 2,200 t quota (14) has the lowest catch rate, about 757 kg a night",
            f"procedure {lowest}, {r.level(lowest, 'catch_rate'):.0f} kg",
            lowest == 14 and abs(r.level(14, "catch_rate") / 757 - 1) < 0.05,
        ),
        Finding(
            "20 vessels fishing all year (4) give the most profit",
            f"procedure {max(r.numbers, key=lambda n: r.level(n, 'profit'))}",
            max(r.numbers, key=lambda n: r.level(n, "profit")) == 4,
        ),
        Finding(
            "That gain (4) is about 40%",
            r.pcts([4], "profit"),
            _about(r.pct(4, "profit"), 40),
            f"The direction agrees. {cap}",
        ),
        _area_closures(r, {10: 1, 11: 8, 12: 1}),
        _size(r),
    ]


def _gulf_st_vincent(r: Results) -> list[Finding]:
    more_effort = {4: 245, 5: 270, 6: 300}
    profits = [r.level(n, "profit") for n in (2, *more_effort)]
    stocks = [r.level(n, "biomass_ratio") for n in (2, *more_effort)]
    smaller = [n for n in r.numbers if r.change(n, "harvest_t") < 0]
    return [
        _fewer_vessels(r),
        Finding(
            "300, 350 and 400 nights (4, 5, 6) give about 245, 270 and 300 t",
            ", ".join(f"{r.level(n, 'harvest_t'):.0f}" for n in more_effort) + " t",
            all(abs(r.level(n, "harvest_t") / t - 1) < 0.05 for n, t in more_effort.items()),
            "The direction agrees. Rests on the assumed effort pattern: the 40 t cap stops some "
            "of the extra nights, and they are not fished later.",
        ),
        Finding(
            "With that effort, profit rises and biomass falls",
            f"profit {r.pcts(more_effort, 'profit')}; "
            f"biomass {r.pcts(more_effort, 'biomass_ratio')}",
            profits == sorted(profits) and stocks == sorted(stocks, reverse=True),
        ),
        Finding(
            "400 nights (6) give the most profit, and 5 vessels (3) the next most",
            f"{r.pcts((6, 3), 'profit')}",
            sorted(r.numbers, key=lambda n: r.level(n, "profit"))[-2:] == [3, 6],
            "They are the best two here too, in the other order: the cap stops some nights.",
        ),
        Finding(
            "Only the 180 t quota (9) gives less harvest than the status quo",
            f"procedure {', '.join(map(str, smaller))}",
            smaller == [9],
        ),
        _area_closures(r, {8: 2}),
        _size(r),
    ]


FINDINGS: dict[str, Callable[[Results], list[Finding]]] = {
    "spencer-gulf": _spencer_gulf,
    "gulf-st-vincent": _gulf_st_vincent,
}
