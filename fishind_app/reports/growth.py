"""Growth and recruit-length results as sentences, tables, JSON and CSV."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from fishind_app.assessment.growth.curves import Curve, Fit
from fishind_app.assessment.growth.estimates import Estimate
from fishind_app.assessment.growth.frequencies import MARKS, Frequencies
from fishind_app.assessment.growth.matrices import Matrices
from fishind_app.assessment.growth.mixture import SPREADS
from fishind_app.assessment.growth.recruits import Recruits
from fishind_app.assessment.growth.seasons import MONTH_EDGES
from fishind_app.assessment.growth.study import ALL, Group, Study
from fishind_app.assessment.growth.tags import as_length
from fishind_app.months import FULL_NAMES, MONTHS, full_name
from fishind_app.reports.tables import Table
from fishind_app.tables.writing import csv_bytes
from fishind_app.units import counted, number

FORMS = {"fabens": "Constant K (Fabens)", "seasonal": "Seasonal K"}
RESIDUAL_SD = (
    "The residual SD covers the whole time at liberty and includes measurement error. It is not "
    "the SD of a month’s growth."
)


def _headed(label: str, unit: str | None) -> str:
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
        "max_length": _headed("L∞", study.tags.unit),
        "k_per_year": "K (a year)",
        "amplitude_per_year": "Swing in K (a year)",
        "peak_day": "Day of fastest growth",
    }
    names = [name for name in labels if any(name in g.fit.parameters for g in study.groups)]
    columns = [["", *map(labels.get, names), _headed("Residual SD", study.tags.unit), "Recaptures"]]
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


def matrices_csv(study: Study, matrices: Matrices) -> bytes:
    """A row for each move that can happen."""
    frames, unit, lengths = [], study.tags.unit, matrices.lengths.round(8)
    for sex, chances in matrices.by_sex.items():
        month, start, end = np.nonzero(chances.transpose(0, 2, 1))
        columns = {
            "sex": sex,
            "month": np.array(MONTHS)[month],
            _headed("from", unit): lengths[start],
            _headed("to", unit): lengths[end],
            "probability": chances[month, end, start],
            "origin": f"estimated from {study.tags.origin} tags",
            "assumed monthly SD": matrices.monthly_sd or "least possible",
        }
        frames.append(pd.DataFrame(columns))
    return csv_bytes(pd.concat(frames, ignore_index=True))


def _known(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _estimates_json(values: Mapping[str, Estimate]) -> dict[str, Any]:
    intervals = {
        name: {"estimate": v.estimate, "lower": _known(v.lower), "upper": _known(v.upper)}
        for name, v in values.items()
    }
    return intervals | {"standard_errors": {name: _known(v.se) for name, v in values.items()}}


def _fit_json(fit: Fit) -> dict[str, Any]:
    return _estimates_json(fit.parameters) | {
        "form": fit.form,
        "converged": fit.converged,
        "recaptures": len(fit.tags),
        "residual_sd": fit.residual_sd,
        "neg_log_likelihood": fit.neg_log_likelihood,
        "aic": fit.aic,
    }


def growth_json(study: Study) -> dict[str, Any]:
    return {
        "length_unit": study.tags.unit,
        "groups": [
            {
                "sex": group.sex,
                **_fit_json(group.fit),
                "fabens": _fit_json(group.fabens),
                "seasonal": group.seasonal and _fit_json(group.seasonal),
                "comparison": group.comparison and vars(group.comparison),
            }
            for group in study.groups
        ],
        **rows_json(len(study.tags.frame), study.tags.dropped),
        "warnings": list(study.warnings),
    }


def rows_json(used: int, dropped: Mapping[str, int]) -> dict[str, Any]:
    return {"rows_used": used, "rows_dropped": sum(dropped.values()), "dropped": dict(dropped)}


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
        ["Component", "Proportion", _headed("Mean", unit), _headed("SD", unit)],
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


def recruits_json(result: Recruits) -> dict[str, Any]:
    sample, mixture = result.sample, result.mixture
    components = [_estimates_json(vars(part)) for part in mixture.components]
    bounds = [None, *sample.edges.round(8).tolist(), None]
    return {
        "length_unit": sample.unit,
        "lengths_are": sample.selection.marks,
        "spread": result.spread,
        "animals": float(sample.counts.sum()),
        "converged": mixture.converged,
        "components": components,
        "recruits": {"component": result.position, **components[result.position - 1]},
        "deviance": mixture.deviance,
        "degrees_of_freedom": mixture.freedom,
        "suggested_components": result.suggested,
        "tried": [
            {"components": n, "deviance": m.deviance, "bic": m.bic, "converged": m.converged}
            for n, m in result.tried.items()
        ],
        "classes": [
            {"from": bounds[i], "to": bounds[i + 1], "observed": float(n), "expected": float(due)}
            for i, (n, due) in enumerate(zip(sample.counts, mixture.expected.sum(0), strict=True))
        ],
        "warnings": list(result.warnings),
    }
