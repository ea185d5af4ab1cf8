"""A tagging study: a curve for each sex, the test for a season, and what to be wary of."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import pandas as pd
import scipy

from fishind_app.assessment.growth.curves import Fit, fit_fabens, fit_seasonal
from fishind_app.assessment.growth.seasons import seasonal_contrast
from fishind_app.assessment.growth.sexes import FEMALE, MALE, UNKNOWN
from fishind_app.assessment.growth.tags import Tags, as_length, longest_of
from fishind_app.engine.growth import DAYS_IN_YEAR
from fishind_app.errors import InputError
from fishind_app.units import counted, quoted

Form = Literal["fabens", "seasonal", "best"]
ALL = "all"

_LEAST_TAGS, _LEAST_FOR_A_SEASON, _FEW_TAGS = 5, 10, 30
_LEAST_CONTRAST_DAYS = 7
_SIGNIFICANT = 0.05
_MANY_UNSEXED = 0.2
_FAR_BEYOND = 1.3
_OUTLYING_SDS = 4
_CLEAR_BEND = 0.001


@dataclass(frozen=True)
class Comparison:
    """Of the two forms, on the tags that have dates."""

    p_value: float  # of the F test that there is no season
    aic_gain: float  # above 0 if the seasonal form is the better

    @property
    def favours_season(self) -> bool:
        return self.p_value < _SIGNIFICANT


@dataclass(frozen=True)
class Group:
    sex: str  # or ALL
    fit: Fit  # in the form that was asked for, if the tags allow it
    fabens: Fit
    seasonal: Fit | None
    comparison: Comparison | None

    @property
    def label(self) -> str:
        names = {FEMALE: "Females", MALE: "Males", ALL: "All animals"}
        return names.get(self.sex, f"Sex {quoted(self.sex)}")


@dataclass(frozen=True)
class Study:
    tags: Tags  # those that were used
    groups: tuple[Group, ...]
    warnings: tuple[str, ...]

    @property
    def converged(self) -> bool:
        return all(group.fit.converged for group in self.groups)


def estimate_growth(tags: Tags, form: Form = "fabens", by_sex: bool = True) -> Study:
    """The `best` form is the seasonal one where the F test favours it, and otherwise Fabens's."""
    if len(tags.frame) < _LEAST_TAGS:
        lost = "".join(f" Left out, {reason}: {n:,}." for reason, n in tags.dropped.items())
        raise InputError(
            f"A growth curve needs at least {_LEAST_TAGS} recaptures, and "
            f"{len(tags.frame)} can be used.{lost}"
        )
    if form == "seasonal" and tags.frame["start_day"].isna().all():
        raise InputError("Seasonal growth needs the date of release or of recapture.")
    warnings, sexes = list(tags.notes), _sexes(tags.frame) if by_sex else []
    if sexes:
        unsexed = ~tags.frame["sex"].isin(sexes)
        tags = tags.without(unsexed, "sex is not known")
        if unsexed.mean() > _MANY_UNSEXED:
            warnings.append(
                f"The sex of {unsexed.mean():.0%} of the animals is not known, so they are left "
                "out. Pool the sexes to use them."
            )
    elif by_sex and (tags.frame["sex"] != UNKNOWN).any():
        warnings.append("Too few animals are of each sex to fit them apart, so they are pooled.")
    parts = {sex: tags.frame[tags.frame["sex"] == sex] for sex in sexes} or {ALL: tags.frame}
    groups = tuple(_group(sex, rows, form) for sex, rows in parts.items())
    for group in groups:
        doubts = (*_doubts(group.fit, tags.unit), *_seasonal_doubts(group, form))
        warnings += [f"{group.label}: {d}" if sexes else d[0].upper() + d[1:] for d in doubts]
    used = pd.concat([group.fit.tags for group in groups]).index
    tags = tags.without(pd.Series(~tags.frame.index.isin(used), tags.frame.index), "no dates")
    return Study(tags, groups, tuple(warnings))


def _sexes(frame: pd.DataFrame) -> list[str]:
    """None, unless each has enough tags. Beside females and males, other codes are no sex."""
    counts = frame["sex"].value_counts().drop(UNKNOWN, errors="ignore")
    if {FEMALE, MALE} <= set(counts.index):
        counts = counts[[FEMALE, MALE]]
    return sorted(counts.index) if len(counts) and counts.min() >= _LEAST_TAGS else []


def _group(sex: str, rows: pd.DataFrame, form: Form) -> Group:
    fabens, dated = fit_fabens(rows), rows.dropna(subset="start_day")
    if _why_no_season(rows):
        return Group(sex, fabens, fabens, None, None)
    steady = fabens if len(dated) == len(rows) else fit_fabens(dated)
    seasonal = fit_seasonal(dated, steady.curve)
    ratio = (steady.sum_of_squares - seasonal.sum_of_squares) / 2 / seasonal.residual_sd**2
    comparison = Comparison(
        float(scipy.stats.f.sf(ratio, 2, seasonal.freedom)), steady.aic - seasonal.aic
    )
    is_better = seasonal.converged and comparison.favours_season
    chosen = seasonal if form == "seasonal" or (form == "best" and is_better) else fabens
    return Group(sex, chosen, fabens, seasonal, comparison)


def _why_no_season(rows: pd.DataFrame) -> str | None:
    dated = rows.dropna(subset="start_day")
    if len(dated) < _LEAST_FOR_A_SEASON:
        return f"fewer than {_LEAST_FOR_A_SEASON} recaptures have dates"
    start, years = dated["start_day"].to_numpy(), dated["years"].to_numpy()
    if seasonal_contrast(start, start + years * DAYS_IN_YEAR) >= _LEAST_CONTRAST_DAYS:
        return None
    if abs(years - years.round()).mean() < 1 / 12:
        return "the animals were all recaptured after about a whole number of years"
    return "the animals were all at liberty in much the same months"


def _seasonal_doubts(group: Group, form: Form) -> Iterator[str]:
    rows, comparison = group.fabens.tags, group.comparison
    if comparison is None:
        if form == "seasonal" or (form == "best" and rows["start_day"].notna().any()):
            yield f"no season can be seen, because {_why_no_season(rows)}. K is held constant."
    elif group.fit is group.seasonal and not comparison.favours_season:
        yield "a season fits no better than a constant K, so its swing and peak may be chance."
    elif form == "fabens" and comparison.favours_season:
        yield "growth differs with the season, so the seasonal form fits these tags better."
    elif group.fit is group.fabens and comparison.favours_season:
        yield "growth differs with the season, but that form did not converge, so K is constant."


def _doubts(fit: Fit, unit: str | None) -> Iterator[str]:
    tags, max_length, k = fit.tags, fit.parameters["max_length"], fit.parameters["k_per_year"]
    longest = longest_of(tags)
    if len(tags) < _FEW_TAGS:
        yield f"there are only {len(tags)} recaptures, so even the intervals are rough."
    if not fit.converged:
        yield (
            "the fit did not converge, so do not use it. Growth must be seen to slow with "
            "length: check the units, and that both small and large animals were tagged."
        )
    elif k.upper > 3 * k.lower:
        yield "K is poorly known: its interval spans more than a factor of three."
    if max_length.estimate > _FAR_BEYOND * longest:
        yield (
            f"the estimate of L∞ is far beyond the longest animal seen, "
            f"{as_length(longest, unit)}, so it is an extrapolation."
        )
    if (
        fit.converged
        and (above := int((tags["length"] > max_length.estimate).sum())) > len(tags) / 10
    ):
        yield (
            f"{counted(above, 'animal')} were longer than L∞ at release. The fit expects them to "
            "shrink, while the stock model holds them at their length."
        )
    if fit.converged and _bend(tags) < _CLEAR_BEND:
        yield "the residuals bend with length, so this curve does not suit animals of every size."
    if (far := tags["residual"].abs() > _OUTLYING_SDS * fit.residual_sd).any():
        yield (
            f"growth is far from the curve in {counted(int(far.sum()), 'row')}, most of all in row "
            f"{tags['residual'].abs().idxmax():,}. Check for a slip in a length or a date."
        )


def _bend(tags: pd.DataFrame) -> float:
    """The p-value of a link between the residuals and distance from the mean length."""
    distance = (tags["length"] - tags["length"].mean()).abs()
    if distance.nunique() < 3 or tags["residual"].nunique() < 3:
        return 1
    return float(scipy.stats.pearsonr(distance, tags["residual"]).pvalue)
