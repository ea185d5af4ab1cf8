"""Bias and interval coverage of the growth and mixture fits, on simulated data.

Run as `make accuracy ARGS=growth`. It prints the tables in docs/growth.md.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from fishind_app.assessment.growth.curves import Curve
from fishind_app.assessment.growth.estimates import Estimate
from fishind_app.assessment.growth.frequencies import Selection, as_frequencies
from fishind_app.assessment.growth.recruits import estimate_recruits
from fishind_app.assessment.growth.simulation import UNITS, simulate_lengths, simulate_tags
from fishind_app.assessment.growth.study import Group, estimate_growth
from fishind_app.assessment.growth.tags import as_tags
from fishind_app.workspace.growth_samples import true_curves

SETS = 200
GROUPS = [(0.3, 22, 2.64), (0.45, 34, 4.08), (0.25, 46, 5.52)]  # with a CV of 12%


def report(case: str, fits: Sequence[Mapping[str, Estimate]], truth: Mapping[str, float]) -> None:
    cells = []
    for name, true in truth.items():
        error = np.mean([fit[name].estimate for fit in fits]) - true
        bias = f"{error:+.1f} days" if name == "peak_day" else f"{error / true:+.1%}"
        covered = np.mean([fit[name].lower <= true <= fit[name].upper for fit in fits])
        cells.append(f"{bias}, {covered:.0%}")
    print(f"| {case} | {' | '.join(cells)} |", flush=True)


def fitted(curve: Curve, count: int, release_sd_mm: float = 0) -> list[Group]:
    sets = (simulate_tags({"F": curve}, count, 0.8, seed, release_sd_mm) for seed in range(SETS))
    return [estimate_growth(as_tags(records, UNITS), "seasonal").groups[0] for records in sets]


def main() -> None:
    spencer = true_curves("spencer-gulf")
    for case, curve, count, release_sd_mm in (
        ("Females, 300 tags", spencer["female"], 300, 0),
        ("Males, 300 tags", spencer["male"], 300, 0),
        ("Males, 60 tags", spencer["male"], 60, 0),
        ("Males, 300 tags, error at release too", spencer["male"], 300, 0.8),
    ):
        report(case, [g.fit.parameters for g in fitted(curve, count, release_sd_mm)], vars(curve))
    steady = fitted(Curve(57.1, 0.79), 300)
    truth = {"max_length": 57.1, "k_per_year": 0.79}
    report("No season, by Fabens", [group.fabens.parameters for group in steady], truth)
    found = np.mean([bool(g.comparison and g.comparison.favours_season) for g in steady])
    print(f"A season is found where there is none in {found:.1%} of sets.")

    samples = (simulate_lengths(GROUPS, 1000, seed=seed) for seed in range(SETS))
    results = [estimate_recruits(as_frequencies(s, "mm", Selection()), 3) for s in samples]
    recruits = dict(zip(("proportion", "mean", "sd"), GROUPS[0], strict=True))
    report("Recruits", [vars(result.component) for result in results], recruits)
    print(f"BIC suggests three in {np.mean([r.suggested == 3 for r in results]):.0%} of sets.")


if __name__ == "__main__":
    main()
