"""A table of lengths, ages or grades, as samples that a model can be fitted to."""

import re
from typing import Any

import numpy as np
import pandas as pd

from fishind_app.assessment.fitting.observations import BOTH_SEXES, Samples
from fishind_app.assessment.fitting.setup import Use
from fishind_app.assessment.fitting.tabled import dated
from fishind_app.assessment.growth.sexes import FEMALE, MALE, sexes_of
from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.basis import Basis
from fishind_app.tables.ages import plus_group_of
from fishind_app.tables.kept import Kept
from fishind_app.tables.kinds import LENGTH
from fishind_app.units import counted, quoted, share

_LEAST_ANIMALS = 7  # in a sample, as in O'Neill et al. (2011, section 6.6)
_UNCOUNTED_SIZE = 1000.0
# With fewer classes, each sample's own effective size is so uncertain that a few rule the fit.
_CLASSES_FOR_OWN_SIZE = 8
_GRADE_WORDS = ("extra small", "small", "medium", "large", "extra large", "jumbo")
_GRADE_LETTERS = ("xs", "s", "m", "l", "xl", "xxl")


def samples_of(
    table: Kept, basis: Basis, rows: pd.DataFrame, named: dict[str, Any], use: Use
) -> tuple[Samples, list[str]]:
    """With cautions. `rows` are as `placed` gives them."""
    kind: Any = table.reading.kind
    name, role = named["name"], {"lengths": "length", "grades": "grade", "ages": "age"}[kind]
    rows, cautions = dated(table, basis, rows, name)
    amount = rows.get("catch" if kind == "grades" else "count", pd.Series(1.0, rows.index))
    if kind == "ages" and rows["age"].isna().any():
        cautions.append(
            f"“{name}” has animals that were not aged. The aged ones are taken for a random "
            "sample, which is wrong if they were picked by length."
        )
    rows = rows.assign(amount=amount)[(amount > 0) & rows[role].notna()]
    if rows.empty:
        raise InputError(f"“{name}” has no {role} to fit to. Switch it off.")
    if kind == "lengths":
        mm = rows["length"].to_numpy() * LENGTH[table.reading.units["length"]]
        position, edges, labels = _length_classes(mm, basis, use)
        cautions += _beyond_the_model(mm, rows["amount"].to_numpy(), basis, name)
    elif kind == "ages":
        plus, doubts = plus_group_of(rows, table.reading, f"“{name}”")
        cautions += [f"In “{name}”: {doubt}" for doubt in doubts]
        # The last class is open, so it is the plus group.
        age = np.floor(rows["age"].to_numpy()).clip(0, plus).astype(int)
        position, classes = age - age.min(), range(age.min(), age.max() + 1)
        edges, labels = np.array(classes[:-1]) + 0.5, tuple(map(str, classes))
    else:
        labels, edges = _grades(rows["grade"], basis, use, name), np.array(basis.grades_from_mm)
        position = pd.Index(map(str.casefold, labels)).get_indexer(rows["grade"].str.casefold())
        if left := sorted(set(rows["grade"][position < 0])):
            cautions.append(f"“{name}” has grades that are left out: {', '.join(left[:8])}.")
    if len(labels) < 2:
        raise InputError(f"“{name}” has only one {role}, which tells nothing. Switch it off.")

    # An annual model has one sex and no months.
    when = rows[["year"]].assign(month=rows["month"] if kind != "ages" else -1, sex=BOTH_SEXES)
    if kind == "lengths":
        when["sex"] = sexes_of(rows).map({FEMALE: 0, MALE: 1}).fillna(BOTH_SEXES)
    times, sample = np.unique(when.to_numpy(int), axis=0, return_inverse=True)
    totals = np.zeros((len(times), len(labels) + 1))  # the last column is for what is left out
    np.add.at(totals, (sample.ravel(), position), rows["amount"].to_numpy())
    totals, sizes = totals[:, :-1], totals[:, :-1].sum(axis=1)
    if kind == "grades" or sizes.max() < 1.5:  # weights or shares, and not animals
        sizes = _UNCOUNTED_SIZE * (sizes > 0)
    if few := int(np.sum(sizes < _LEAST_ANIMALS)):
        cautions.append(
            f"“{name}” has {counted(few, 'sample')} of under {_LEAST_ANIMALS} animals, left out."
        )
    samples = Samples(
        **named,
        kind=kind,
        edges=tuple(edges.tolist()),
        labels=labels,
        year=times[:, 0],
        month=times[:, 1],
        sex=times[:, 2],
        shares=totals / np.maximum(totals.sum(axis=1, keepdims=True), 1e-300),
        most_size=sizes,
        one_size=bool(np.median(np.count_nonzero(totals, axis=1)) < _CLASSES_FOR_OWN_SIZE),
    )
    return samples.where(sizes >= _LEAST_ANIMALS), cautions


def _length_classes(mm: Array, basis: Basis, use: Use) -> tuple[Any, Array, tuple[str, ...]]:
    """The data's own classes, joined until they are as wide as the model's."""
    mm = mm.round(4)
    values = np.unique(mm[np.isfinite(mm)])
    if len(values) < 2:
        return np.zeros(len(mm), int), np.zeros(0), ("0",)
    steps = np.diff(values)
    multiples = steps / steps.min()
    if np.allclose(multiples, multiples.round(), atol=0.01) and multiples.sum() < 10_000:
        values = np.linspace(values[0], values[-1], round(multiples.round().sum()) + 1)
    halfway = (values[1:] + values[:-1]) / 2
    between = {"lower edges": values[1:], "upper edges": values[:-1]}.get(use.lengths_are, halfway)
    width, cuts = basis.biology[0].lengths.width_mm, [0]
    for i, edge in enumerate(between):
        if edge - between[cuts[-1]] > 0.999 * width:
            cuts.append(i)
    edges = between[cuts]
    end = max(width, float(steps.min())) / 2
    middles = np.r_[edges[0] - end, (edges[1:] + edges[:-1]) / 2, edges[-1] + end]
    return np.searchsorted(halfway[cuts], mm), edges, tuple(f"{middle:.6g}" for middle in middles)


def _beyond_the_model(mm: Array, counts: Array, basis: Basis, name: str) -> list[str]:
    stock = basis.biology[0]
    outside = (mm > stock.lengths.last_mm + stock.lengths.width_mm) | (
        mm < stock.recruitment.mean_length_mm - 4 * stock.recruitment.length_sd_mm
    )
    if (beyond := np.average(outside, weights=counts)) < 0.01:
        return []
    return [
        f"In “{name}”, {share(beyond)} of the animals are longer than the model can grow, or "
        "shorter than its recruits. Check the unit of length, L∞ and the length of recruits."
    ]


def _grades(grades: pd.Series, basis: Basis, use: Use, name: str) -> tuple[str, ...]:
    """Smallest first. Names such as 10/15 count animals to the pound, so no order is guessed."""
    found, wanted = list(dict.fromkeys(grades)), len(basis.grades_from_mm) + 1
    if wanted == 1:
        raise InputError(
            f"“{name}” needs the lengths at which the grades begin. Give them on the Fishery "
            "page, under Economics, or switch it off."
        )
    order = use.grades
    for known in (_GRADE_WORDS, _GRADE_LETTERS, tuple(map(str, range(1, wanted + 1)))):
        words = {re.sub(r"[-_ ]+", " ", g.casefold()).removeprefix("grade "): g for g in found}
        if not order and {*words} <= {*known}:
            order = tuple(words[word] for word in known if word in words)
    if len({*map(str.casefold, order)}) != wanted or len(order) != wanted:
        raise InputError(
            f"“{name}” needs the names of the fishery's {wanted} grades, smallest first. It has "
            f"{', '.join(map(quoted, found[:12]))}."
        )
    if not {*map(str.casefold, order)} & {*map(str.casefold, found)}:
        raise InputError(f"“{name}” has none of the grades that are named for it.")
    return order
