"""Growth, and the length of recruits, in sentences and tables."""

import math
from collections.abc import Mapping

import numpy as np

from fishind_app.assessment.growth.curves import Curve
from fishind_app.assessment.growth.estimates import Estimate
from fishind_app.assessment.growth.frequencies import MARKS, Frequencies
from fishind_app.assessment.growth.matrices import Matrices
from fishind_app.assessment.growth.mixture import SPREADS
from fishind_app.assessment.growth.recruits import Recruits
from fishind_app.assessment.growth.seasons import MONTH_EDGES
from fishind_app.assessment.growth.study import ALL, Group, Study
from fishind_app.assessment.growth.tags import as_length
from fishind_app.months import FULL_NAMES, full_name
from fishind_app.reports.tables import Table
from fishind_app.units import counted, number

FORMS = {"fabens": "Constant K (Fabens)", "seasonal": "Seasonal K"}
RESIDUAL_SD = (
    "The residual SD covers the whole time at liberty and includes measurement error. It is not "
    "the SD of a month’s growth."
)


def headed(label: str, unit: str | None) -> str:
    return f"{label} ({unit})" if unit else label


def _written(value: Estimate) -> str:
    if math.isnan(value.se):
        return number(value.estimate)
    upper = "no limit" if value.upper > 1e4 * max(value.estimate, 1) else number(value.upper)
    return f"{number(value.estimate)} ({number(value.lower)} to {upper})"


def _month_of(day: float) -> str:
    return FULL_NAMES[np.searchsorted(MONTH_EDGES[1:-1], day, side="right")]


def growth_sentence(study: Study) -> str:
    def about(group: Group) -> str:
        curve, who = group.fit.curve, group.label.replace("All animals", "Animals")
        if not group.fit.converged:
            whose = f" for {who[0].lower()}{who[1:]}" * (group.sex != ALL)
            return f"The tags give no usable growth curve{whose}."
        season = f", fastest in {_month_of(curve.peak_day)}" * (group.fit.form == "seasonal")
        return (
            f"{who.replace('Sex ', 'Animals of sex ', 1)} grow towards "
            f"{as_length(curve.max_length, study.tags.unit)} with K of "
            f"{number(curve.k_per_year, 2)} a year{season}."
        )

    return " ".join(map(about, study.groups))


def rows_sentence(used: int, dropped: Mapping[str, int]) -> str:
    reasons = "; ".join(f"{reason}, {count:,}" for reason, count in dropped.items())
    return f"{counted(used, 'row')} used. " + (
        f"Left out: {reasons}." if dropped else "None left out."
    )


def parameter_table(study: Study, truth: Mapping[str, Curve] | None = None) -> Table:
    labels = {
        "max_length": headed("L∞", study.tags.unit),
        "k_per_year": "K (a year)",
        "amplitude_per_year": "Swing in K (a year)",
        "peak_day": "Day of fastest growth",
    }
    names = [name for name in labels if any(name in g.fit.parameters for g in study.groups)]
    columns = [["", *map(labels.get, names), headed("Residual SD", study.tags.unit), "Recaptures"]]
    for group in study.groups:
        fit = group.fit
        values = [_written(fit.parameters[n]) if n in fit.parameters else "–" for n in names]
        columns.append([group.label, *values, number(fit.residual_sd), f"{len(fit.tags):,}"])
        if truth and group.sex in truth:
            true = [number(getattr(truth[group.sex], name)) for name in names]
            columns.append(["Truth (simulated)", *true, "", ""])
    head, *rows = ([str(cell) for cell in row] for row in zip(*columns, strict=True))
    return Table(["Quantity", *head[1:]], rows)


def comparison_table(study: Study) -> Table | None:
    rows = [
        [
            group.label,
            FORMS["seasonal" if test.favours_season else "fabens"],
            number(test.aic_gain),
            "under 0.001" if test.p_value < 0.001 else number(test.p_value, 2),
        ]
        for group in study.groups
        if (test := group.comparison)
    ]
    head = ["Group", "The tags favour", "A season lowers AIC by", "p, if no season"]
    return Table(head, rows) if rows else None


def spread_sentence(matrices: Matrices, unit: str | None) -> str:
    if matrices.monthly_sd:
        return (
            f"The SD of a month’s growth is assumed to be {as_length(matrices.monthly_sd, unit)}."
        )
    return "A month’s growth is assumed to have the least spread that the classes allow."


def recruits_sentence(result: Recruits) -> str:
    if not result.mixture.converged:
        return "This mixture gives no usable length of recruits."
    part, unit = result.component, result.sample.unit
    which = f"component {result.position} of {result.components}"
    return (
        f"Recruits average {as_length(part.mean.estimate, unit)} in length, with an SD of "
        f"{as_length(part.sd.estimate, unit)}, if they are "
        f"{which if result.components > 1 else 'the whole sample'}."
    )


def sample_in_words(sample: Frequencies) -> str:
    chosen = sample.selection
    parts = [chosen.sex, chosen.month and full_name(chosen.month), chosen.year]
    which = ", ".join(str(part) for part in parts if part)
    return (
        f"{sample.counts.sum():,.0f} animals{f' ({which})' if which else ''}, with lengths as "
        f"class {MARKS[chosen.marks or 'middle']}"
    )


def mixture_in_words(result: Recruits) -> str:
    spread = SPREADS[result.spread]
    return (
        f"{counted(result.components, 'normal component')} with {spread[0].lower()}{spread[1:]}, "
        f"fitted to {sample_in_words(result.sample)}"
    )


def component_table(result: Recruits) -> Table:
    unit = result.sample.unit
    return Table(
        ["Component", "Proportion", headed("Mean", unit), headed("SD", unit)],
        [
            [f"{i}{', recruits' * (i == result.position)}", *map(_written, vars(part).values())]
            for i, part in enumerate(result.mixture.components, 1)
        ],
    )


def bic_table(result: Recruits) -> Table:
    best = result.tried[result.suggested].bic
    return Table(
        ["Components", "Deviance", "BIC, above the suggested"],
        [
            [
                f"{count}{', suggested' * (count == result.suggested)}",
                f"{fit.deviance:,.1f}",
                f"{fit.bic - best:,.1f}" if fit.converged else "did not converge",
            ]
            for count, fit in result.tried.items()
        ],
    )
