"""The 48 scenarios of O'Neill (2015, Appendix V)."""

import numpy as np

from fishind_app import api
from fishind_app.engine.arrays import Array
from fishind_app.mse.robustness import cases_for
from scripts.findings import Finding

TITLE = "Spanner crab"
ABOUT = (
    "Eight procedures in six cases, for 50 years. Figures are means, as in the source. R₀ is set "
    "by each starting biomass, and the harvest history is **assumed**."
)
_STARTS = (0.2, 0.4, 0.6)
_AVERAGE, _PRECAUTIONARY = 0, 1


def _scenarios(replicates: int) -> Array:
    """(measure, start, biased, baseline, updated, band) of final biomass, harvest and changes."""
    fishery, procedures = api.load_fishery("spanner-crab"), api.preset_procedures("spanner-crab")
    found = []
    for world in cases_for(fishery, {}):
        for outcome in api.run_mse(
            fishery, procedures, replicates=replicates, world=world
        ).outcomes:
            changes = np.diff(outcome.series["limit"][::2], axis=0) != 0
            means = (outcome.values["biomass_ratio"], outcome.values["harvest_t"], changes)
            found.append([values.mean() for values in means])
    return np.transpose(found).reshape(3, 3, 2, 2, 2, 2)


def _span(values: Array, written: str = ".2f") -> str:
    return f"{values.min():{written}}–{values.max():{written}}"


def findings(replicates: int) -> list[Finding]:
    biomass, harvest, changes = _scenarios(replicates)
    average, careful = biomass[:, :, _AVERAGE], biomass[:, :, _PRECAUTIONARY]
    rows = [
        Finding(
            f"Average baselines do not rebuild a stock at {start}",
            f"ends at {_span(average[i])}",
            bool(average[i].max() < start + 0.02),
        )
        for i, start in enumerate(_STARTS[:2])
    ]
    return [
        *rows,
        Finding(
            "They do worse there with biased catch rates",
            "; ".join(f"{one[1].mean():.2f} against {one[0].mean():.2f}" for one in average[:2]),
            bool(np.all(average[:2, 1] < average[:2, 0])),
        ),
        Finding(
            "Precautionary baselines rebuild it, from 0.2 and 0.4",
            f"ends at {_span(careful[0])}; {_span(careful[1])}",
            bool(careful[0].min() > 0.25 and careful[1].min() > 0.45),
        ),
        Finding(
            "Updating targets lowers biomass from 0.2 if they are average, and raises it if not",
            "; ".join(f"{np.diff(one[0], axis=1).mean():+.2f}" for one in (average, careful)),
            bool(np.diff(average[0], axis=1).mean() < 0 < np.diff(careful[0], axis=1).mean()),
        ),
        Finding(
            "From 0.6, average baselines hold biomass steady",
            f"ends at {_span(average[2])}",
            bool(np.abs(average[2] - 0.6).max() < 0.05),
        ),
        Finding(
            "And yield about 1,532 t",
            f"{_span(harvest[2, :, _AVERAGE], ',.0f')} t",
            bool(np.abs(harvest[2, :, _AVERAGE] / 1532 - 1).max() < 0.05),
        ),
        Finding(
            "The quota moves in about 60% of decisions",
            f"{changes.mean():.0%}",
            bool(abs(changes.mean() - 0.6) < 0.1),
        ),
        Finding(
            "A band of 20% moves it less often than one of 10%, and leaves biomass alike",
            f"{changes[..., 1].mean():.0%} against {changes[..., 0].mean():.0%}; biomass "
            f"{np.diff(biomass).mean():+.3f}",
            bool(np.diff(changes).mean() < 0 and abs(np.diff(biomass).mean()) < 0.02),
        ),
    ]
