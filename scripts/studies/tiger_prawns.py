"""Die et al. (2001). The source projected nothing, so these check the model and its history."""

from fishind_app import api
from fishind_app.assessment.history import run_history
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.assessment.scale import build_model
from scripts.findings import Finding

TITLE = "Tiger prawns"
ABOUT = (
    "Recruits follow from the printed catches and effort through the catch equation of 1993. The "
    "published ones come from a later cohort analysis, so they are an independent check."
)
# MSY, its effort, mean recruits in 1993–98, and recruits and spawners in 1999.
_PUBLISHED = {"brown": (1900, 7300, 213, 176, 15.8), "grooved": (2200, 12800, 183, 174, 6.8)}
_LATER_FIT = "The cohort analysis of 1999 is a later fit, whose parameters are not printed."


def findings(replicates: int) -> list[Finding]:
    rows = []
    for name, published in _PUBLISHED.items():
        fishery = api.load_fishery(f"{name}-tiger-prawn")
        optima = api.reference_points(fishery, replicates=1).fleet.quantities
        past = run_history(fishery, build_model(fishery, POINT_ESTIMATES))
        recruits = past.series["recruits"][:, 0] / 1e6
        computed = {
            "MSY (t)": (optima["msy_t"].estimate, 0.03),
            "effort at MSY": (optima["effort_msy"].estimate, 0.05),
            "mean recruits, 1993–98 (millions)": (recruits[:-1].mean(), 0.2),
            "recruits in 1999 (millions)": (recruits[-1], 0.2),
            "spawners in 1999 (millions)": (past.population.eggs[0], 0.2),
        }
        rows += [
            Finding(
                f"{name.capitalize()}: {what} of {theirs:,g}, within {within:.0%}",
                f"{ours:,.{0 if ours > 100 else 1}f}",
                abs(ours / theirs - 1) <= within,
                _LATER_FIT,
            )
            for (what, (ours, within)), theirs in zip(computed.items(), published, strict=True)
        ]
    return rows
