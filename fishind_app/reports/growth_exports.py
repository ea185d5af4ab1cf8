"""Growth, and the length of recruits, as JSON and CSV. Keys and columns are public."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from fishind_app.assessment.growth.curves import Fit
from fishind_app.assessment.growth.estimates import Estimate
from fishind_app.assessment.growth.matrices import Matrices
from fishind_app.assessment.growth.recruits import Recruits
from fishind_app.assessment.growth.study import Study
from fishind_app.months import MONTHS
from fishind_app.reports.growth import headed
from fishind_app.tables.writing import csv_bytes


def matrices_csv(study: Study, matrices: Matrices) -> bytes:
    """A row for each move that can happen."""
    frames, unit, lengths = [], study.tags.unit, matrices.lengths.round(8)
    for sex, chances in matrices.by_sex.items():
        month, start, end = np.nonzero(chances.transpose(0, 2, 1))
        columns = {
            "sex": sex,
            "month": np.array(MONTHS)[month],
            headed("from", unit): lengths[start],
            headed("to", unit): lengths[end],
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
