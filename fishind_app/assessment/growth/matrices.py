"""The monthly size-transition matrices that the stock model makes from fitted curves."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fishind_app.assessment.growth.seasons import MONTH_EDGES
from fishind_app.assessment.growth.study import Group, Study
from fishind_app.assessment.growth.tags import as_length
from fishind_app.engine.arrays import Array
from fishind_app.engine.growth import transitions
from fishind_app.errors import InputError
from fishind_app.fishery.composing import with_blanks_filled
from fishind_app.units import number

_MOST_CLASSES = 500
_NOTABLE_EXCESS = 0.05


@dataclass(frozen=True)
class Layout:
    """What is left out is chosen as the fishery editor chooses it.

    Tags cannot give `monthly_sd`. Their scatter builds up over the whole time at liberty, and
    holds measurement error and lasting differences between animals.
    """

    first: float | None = None  # the middle of the first class
    width: float | None = None
    count: int | None = None
    monthly_sd: float | None = None


@dataclass(frozen=True)
class Matrices:
    lengths: Array  # (C,) class middles
    by_sex: dict[str, Array]  # (12, to, from), from January
    monthly_sd: float | None  # assumed; None for the least spread that the classes allow
    warnings: tuple[str, ...]


def monthly_matrices(study: Study, layout: Layout) -> Matrices:
    if not study.converged:
        raise InputError("The growth fit did not converge, so it gives no transition matrices.")
    for name, value in vars(layout).items():
        if value is not None and not 1e-6 <= value <= 1e6:
            what = name.replace("_sd", " SD").replace("first", "first class")
            raise InputError(f"For the matrices, the {what} must be from 0.000001 to a million.")
    curves = {group.sex: group.fit.curve for group in study.groups}
    largest = max(curve.max_length for curve in curves.values())
    lengths = _class_middles(largest, layout)
    by_sex = {
        sex: transitions(
            lengths,
            curve.max_length,
            curve.rate(MONTH_EDGES[:-1], MONTH_EDGES[1:]),
            layout.monthly_sd,
        )
        for sex, curve in curves.items()
    }
    warnings = []
    if lengths[-1] < largest:
        warnings.append(
            f"The length classes end at {number(lengths[-1])}, short of L∞, {number(largest)}, so "
            "animals pile up in the last."
        )
    elif layout.monthly_sd:
        for group in study.groups:
            warnings += _excess(group, lengths, by_sex[group.sex], study.tags.unit)
    return Matrices(lengths, by_sex, layout.monthly_sd, tuple(warnings))


def _class_middles(max_length: float, layout: Layout) -> Array:
    given = {
        "classes.first_mm": layout.first,
        "classes.width_mm": layout.width,
        "classes.count": layout.count,
    }
    filled = with_blanks_filled({"female.max_length_mm": max_length, **given})
    first, width, count = (filled[key] for key in given)
    if not 2 <= count <= _MOST_CLASSES:
        raise InputError(
            f"The matrices would have {count:,.0f} length classes, and can have from 2 to "
            f"{_MOST_CLASSES}. Change their width, their number or the first."
        )
    return first + width * np.arange(count, dtype=float)


def _excess(group: Group, lengths: Array, months: Array, unit: str | None) -> Iterator[str]:
    """No animal may shrink, so a spread that is wide beside a month's growth adds to its mean."""
    at = int(np.abs(lengths - group.fit.tags["length"].median()).argmin())
    by_matrices = lengths @ np.linalg.multi_dot(list(months[::-1]))[:, at] - lengths[at]
    by_curve = group.fit.curve.increment(lengths[[at]], MONTH_EDGES[:1], MONTH_EDGES[-1:])[0]
    if by_matrices > (1 + _NOTABLE_EXCESS) * by_curve > 0:
        added, start, due = (as_length(v, unit) for v in (by_matrices, lengths[at], by_curve))
        yield (
            f"{group.label}: with the assumed SD of a month’s growth, the matrices add "
            f"{added} in a year to a length of {start}, where the "
            f"fitted curve adds {due}. A smaller SD, or none, brings them together."
        )
