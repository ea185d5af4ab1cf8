"""What a user should know before relying on estimates of survival."""

from collections.abc import Iterator

import numpy as np

from fishind_app.indicators.ages.keys import is_picked_by_length
from fishind_app.indicators.ages.survival import Plan, Survival
from fishind_app.tools.ages.sample import Sample
from fishind_app.tools.ages.survival_methods import CURVES, Options
from fishind_app.units import counted, number, spans

_LEAST_EXPECTED, _POOR_FIT = 5, 2


def why_none(method: str, plan: Plan) -> str:
    older = f"aged {plan.full_age} or more"
    return {
        "chapman-robson": f"this curve needs three fish {older}",
        "regression": f"a regression needs three age groups {older} with fish in them",
        "mixture-index": f"it needs fish {older}, and an index, in that year and the next",
    }.get(
        method, f"two neighbouring cohorts must both have fish {older} in the same years’ samples"
    )


def cautions_about(sample: Sample, found: Survival, options: Options, plan: Plan) -> Iterator[str]:
    years, is_own = found.years, found.years >= found.sample_years[0]
    if options.full_age is not None and options.full_age < plan.full_age:
        yield f"The youngest fish are aged {plan.full_age}, so the fit starts there."
    if options.method not in CURVES and is_picked_by_length(sample.fish):
        yield (
            "The aged fish differ in length from the measured ones. The mixture allows for that, "
            "but the two catch curves beside it are biased."
        )
    if gaps := sorted({*sample.fish.years.tolist()} - {*sample.fish.year.tolist()}):
        yield f"There is no sample for {spans(gaps)}."
    if lacking := years[is_own & np.isnan(found.estimate)].tolist():
        yield f"There is no estimate{sample.in_years(lacking)}: {why_none(options.method, plan)}."
    if high := years[is_own & (found.estimate > 1)].tolist():
        why = {
            "mixture-index": "The index rose by more than recruits explain",
            "regression": "Numbers rise with age, so the fish may not be fully recruited",
        }.get(options.method, "It mixes survival with the strength of one cohort against the next")
        yield f"The estimate is above 1{sample.in_years(high)}. {why}."
    if vague := years[is_own & (np.isinf(found.upper) | (found.lower == 0))].tolist():
        yield f"The estimate rests on very few older fish{sample.in_years(vague)}."
    if not found.converged:
        yield "The fit did not settle, so do not rely on it. Try a plus group, or fewer years."
    if found.unsettled:
        yield f"{counted(found.unsettled, 'resample')} did not settle, and are used as they stood."
    # Younger ages and a mixture's plus group are fitted freely, so they would flatter the fit.
    is_tested = (found.fitted >= _LEAST_EXPECTED) & (found.ages >= plan.full_age)
    is_tested &= found.ages != plan.plus_age
    seen, fitted = found.observed[is_tested], found.fitted[is_tested]
    if len(seen) > 3 and (scatter := float(np.mean((seen - fitted) ** 2 / fitted))) > _POOR_FIT:
        yield (
            f"The ages vary about the fit {number(scatter, 2)} times as much as in a random "
            "sample, so the intervals are probably too narrow. Fish caught together may be "
            "alike, or the method’s assumptions may not hold."
        )
