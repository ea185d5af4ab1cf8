"""The survival rule of O'Neill (2015, Appendix III), which the source proposed but did not test."""

import numpy as np

from fishind_app import api
from scripts.findings import Finding

TITLE = "Stout whiting"
ABOUT = (
    "Nothing is published to compare with: these are our own tests of the rule, over 30 years, on "
    "a largely **assumed** stock. Risk is the share of futures that ever fall below 20% of "
    "unfished. Figures are for a fixed quota, and then for the rule with roots of 1, 2 and 3."
)
_WORLDS = {
    "as believed": api.World(),
    "from 30% of unfished": api.World(depletion_pct=30),
    "with 30% fewer recruits": api.World(recruitment_pct=-30),
    "with M 25% lower than believed": api.World(mortality_pct=-25),
}


def findings(replicates: int) -> list[Finding]:
    fishery, procedures = api.load_fishery("stout-whiting"), api.preset_procedures("stout-whiting")
    rows = []
    for name, world in _WORLDS.items():
        run = api.run_mse(fishery, procedures[:4], replicates=replicates, years=30, world=world)
        risks = [np.mean(o.series["biomass_ratio"].min(axis=0) < 0.2) for o in run.outcomes]
        harvests = ", ".join(f"{o.measures['harvest_t'].estimate:,.0f}" for o in run.outcomes)
        rows.append(
            Finding(
                f"The rule holds risk under 10%, {name}",
                f"{', '.join(f'{risk:.0%}' for risk in risks)}; {harvests} t",
                bool(max(risks[1:]) < 0.1),
                "Survival tells how hard the stock is fished, and not how small it has become.",
            )
        )
    return rows
