"""O'Neill (2015, Appendix II): Table 9, and the results of its nine procedures."""

import numpy as np

from fishind_app import api
from scripts.findings import Finding, Results

TITLE = "Eastern king prawn"
ABOUT = (
    "Its biology is not tuned. Growth, movement, prices, the harvest history and the spread of "
    "effort are **assumed**. Harvests, prices and nights were chosen to agree with the source's "
    "text."
)
_TABLE_9 = {
    "msy_t": ("MSY (t)", 3100, 2454, 3612),
    "effort_msy": ("Effort at MSY", 38002, 27035, 50754),
    "mey_variable_t": ("MEY before fixed costs (t)", 2521, 2176, 2828),
    "effort_mey_variable": ("Its effort", 19892, 15552, 24049),
    "mey_double_days_t": ("MEY at twice the nights a vessel (t)", 1909, 1497, 2273),
    "effort_mey_double_days": ("Its effort", 12869, 9425, 16467),
    "mey_t": ("MEY (t)", 1253, 641, 1854),
    "effort_mey": ("Its effort", 7470, 3577, 11158),
}
_LARGER = "The stock is larger here, probably through its assumed growth, and so is less depleted."
_FLAT = "Even the first night barely covers fixed costs, so this turns on the assumed prices."


def findings(replicates: int) -> list[Finding]:
    fishery = api.load_fishery("eastern-king-prawn")
    optima = api.reference_points(fishery, replicates=replicates).fleet.quantities
    rows = [
        Finding(
            f"{label}: {value:,} ({low:,}–{high:,})",
            f"{optima[key].estimate:,.0f}",
            low <= optima[key].estimate <= high,
            _LARGER if "msy" in key else _FLAT,
        )
        for key, (label, value, low, high) in _TABLE_9.items()
    ]
    efforts = [optima[key].estimate for key in _TABLE_9 if key.startswith("effort")]
    run = api.run_mse(fishery, api.preset_procedures("eastern-king-prawn"), replicates=replicates)
    r, now = Results(run), float(np.median(run.history["biomass_ratio"][-1]))

    def closed(number: int, month: str) -> float:
        chances = run.outcomes[number - 1].closed_by_month
        assert chances is not None
        return float(chances[fishery.months.index(month)].mean())

    gains = [r.pct(5, key) for key in ("catch_rate", "biomass_ratio", "egg_ratio")]
    return [
        *rows,
        Finding(
            "The four efforts fall in that order", "", efforts == sorted(efforts, reverse=True)
        ),
        Finding("Biomass in 2010 is 0.6–0.8 of unfished", f"{now:.2f}", 0.6 <= now <= 0.8),
        Finding(
            "One-month closures change harvest and biomass little (2–4)",
            f"{r.pcts((2, 3, 4), 'harvest_t')}; {r.pcts((2, 3, 4), 'biomass_ratio')}",
            all(
                abs(r.pct(n, key)) < 5 for n in (2, 3, 4) for key in ("harvest_t", "biomass_ratio")
            ),
        ),
        Finding(
            "A cap near 8,000 days more than halves the harvest (5)",
            r.pcts([5], "harvest_t"),
            -70 < r.pct(5, "harvest_t") < -50,
        ),
        Finding(
            "And raises profit", f"A${r.change(5, 'profit') / 1e6:+.0f}M", r.change(5, "profit") > 0
        ),
        Finding(
            "And raises catch rate, biomass and eggs by 35–50%",
            ", ".join(f"{gain:+.0f}%" for gain in gains),
            all(35 <= gain <= 50 for gain in gains),
            f"The direction holds. {_LARGER}",
        ),
        Finding(
            "MSY triggers close regions often under the MSY cap (6): over half by July",
            f"{closed(6, 'Jul'):.0%}",
            closed(6, "Jul") > 0.5,
        ),
        Finding(
            "And seldom under the MEY cap (7): under a fifth by July",
            f"{closed(7, 'Jul'):.0%}",
            closed(7, "Jul") < 0.2,
            "The offshore regions stay open, as published. Inshore, the published monthly errors "
            "of 24–39% alone trip the rule.",
        ),
        Finding(
            "MEY triggers close most regions by March under the MSY cap (8)",
            f"{closed(8, 'Mar'):.0%}",
            closed(8, "Mar") > 0.5,
        ),
        Finding(
            "And under the MEY cap (9)",
            f"{closed(9, 'Mar'):.0%}",
            closed(9, "Mar") > 0.5,
        ),
        Finding(
            "8 fishes about 13,000 days, and 9 about 6,000",
            f"{r.level(8, 'effort'):,.0f}; {r.level(9, 'effort'):,.0f}",
            all(abs(r.level(n, "effort") / v - 1) < 1 / 3 for n, v in ((8, 13000), (9, 6000))),
        ),
        Finding(
            "9 has the highest catch rate and biomass, and the lowest harvest",
            "",
            all(
                max(range(1, 10), key=lambda n: sign * r.level(n, key)) == 9
                for key, sign in (("catch_rate", 1), ("biomass_ratio", 1), ("harvest_t", -1))
            ),
        ),
        Finding(
            "Rising costs and power lower the status quo's profit (10)",
            f"A${r.change(10, 'profit') / 1e6:+.0f}M",
            r.change(10, "profit") < 0,
        ),
    ]
