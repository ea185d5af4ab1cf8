"""The eight scenarios of O'Neill et al. (2011, section 7.4)."""

import numpy as np

from fishind_app import api
from scripts.findings import Finding

TITLE = "Tropical red snappers"
ABOUT = (
    "The source gives its results as figures, so these are directions. The harvest history is "
    "**assumed**, and all eight run for 50 years. Variation is the CV of a region's yearly harvest."
)
_QLD, _TIMOR, _KIMBERLEY = 0, 3, 4


def findings(replicates: int) -> list[Finding]:
    fishery = api.load_fishery("red-snapper")
    run = api.run_mse(fishery, api.preset_procedures("red-snapper"), replicates=replicates)
    biomass, cv, closed = (
        np.array([np.mean(o.by_region.get(key, np.zeros((5, 1))), axis=1) for o in run.outcomes])
        for key in ("biomass_ratio", "harvest_cv", "closed")
    )
    others = np.delete(biomass, 6, axis=0)
    harvest = run.outcomes[6].series["harvest_t"].mean(axis=1)
    return [
        Finding(
            "Only filling the quotas (7) is unsustainable, with falling harvests",
            f"Qld and NT end at {biomass[6, :4].min():.2f}–{biomass[6, :4].max():.2f}, and at "
            f"{others.min():.2f} or more in the rest; {harvest[0]:,.0f} t falls to "
            f"{harvest[-1]:,.0f} t",
            bool(biomass[6, :4].max() < 0.2 < others.min() and harvest[-1] < 0.8 * harvest[0]),
        ),
        Finding(
            "Constant effort (8) does far better, but creep needs monitoring (1)",
            f"Timor ends at {biomass[6, _TIMOR]:.2f}, {biomass[7, _TIMOR]:.2f} and "
            f"{biomass[0, _TIMOR]:.2f}",
            bool(biomass[6, _TIMOR] < biomass[7, _TIMOR] < biomass[0, _TIMOR]),
        ),
        Finding(
            "The Kimberley's harvest is very stable",
            f"CV {cv[0, _KIMBERLEY]:.2f}",
            bool(cv[0, _KIMBERLEY] < 0.15),
        ),
        Finding("Timor's varies most", f"CV {cv[0, _TIMOR]:.2f}", int(cv[0].argmax()) == _TIMOR),
        Finding(
            "Timor swings as far as closure",
            f"closed in {closed[0, _TIMOR]:.1%} of years",
            bool(closed[0, _TIMOR] > 0.02),
            "The rule closes only if every species looks to be at half its MSY level or less. "
            "The assumed history probably leaves the stocks too lightly fished for that.",
        ),
        Finding(
            "Queensland's varies much, and less so with 100 days (6)",
            f"CV {cv[0, _QLD]:.2f} and {cv[5, _QLD]:.2f}",
            bool(cv[0, _QLD] > 0.2 and cv[5, _QLD] < 0.9 * cv[0, _QLD]),
            "The 100 days change nothing. With the assumed history, its F stays far enough below "
            "the target for sampling error to matter little.",
        ),
        Finding(
            "100 days barely help Timor",
            f"CV {cv[5, _TIMOR]:.2f}",
            bool(cv[5, _TIMOR] > 0.8 * cv[0, _TIMOR]),
        ),
    ]
