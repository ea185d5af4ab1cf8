"""The sparse matrix of a model's fixed terms, built from chosen columns and never a formula."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg import solve_triangular

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.indicators.regression.variables import Entries, Variable

Term = tuple[str, ...]  # the variables that are multiplied; the intercept has none

MOST_COEFFICIENTS = 4000
# A column is aliased if earlier ones leave less than this share of its sum of squares.
_ALIASED = 1e-10


def term_name(term: Term) -> str:
    return " × ".join(term) or "Intercept"


@dataclass(frozen=True)
class Aliased:
    term: Term
    label: str
    with_terms: tuple[Term, ...]  # none if the column is empty


class Design:
    """Columns that earlier ones determine are dropped, as in R, so the order of terms matters."""

    def __init__(
        self, variables: Sequence[Variable], terms: Sequence[Term], data: pd.DataFrame
    ) -> None:
        self.variables = {variable.name: variable for variable in variables}
        self.terms = [(), *terms]
        self._widths = {name: len(variable.labels) for name, variable in self.variables.items()}
        widths = [int(np.prod([self._widths[name] for name in term])) for term in self.terms]
        if sum(widths) > MOST_COEFFICIENTS:
            largest = term_name(self.terms[int(np.argmax(widths))])
            raise InputError(
                f"The model has {sum(widths):,} coefficients, and the limit is "
                f"{MOST_COEFFICIENTS:,}. Most are for {largest}: make it random, or leave it out."
            )
        self._starts = np.cumsum([0, *widths])
        labels = [
            " × ".join(parts) or "Intercept"
            for term in self.terms
            for parts in product(*(self.variables[name].labels for name in term))
        ]
        owners = np.repeat(np.arange(len(self.terms)), widths)
        self._kept = np.arange(len(labels))
        full = self.rows(data)
        gram = (full.T @ full).toarray()
        self._kept, dependencies = _independent_columns(gram)
        self.aliased = [
            Aliased(
                self.terms[owners[j]],
                labels[j],
                tuple(self.terms[t] for t in np.unique(owners[on])),
            )
            for j, on in dependencies.items()
        ]
        self.labels, self._owners = [labels[j] for j in self._kept], owners[self._kept]
        self.matrix = full[:, self._kept] if dependencies else full
        self.gram = gram[np.ix_(self._kept, self._kept)]

    def columns(self, *terms: Term) -> NDArray[np.intp]:
        return np.flatnonzero(np.isin(self._owners, [self.terms.index(term) for term in terms]))

    @cached_property
    def typical(self) -> Array:
        """(p,) the row with every factor averaged and every number at its mean."""
        return self.rows(pd.DataFrame(index=[0])).toarray()[0]

    def rows(self, values: pd.DataFrame, only: Collection[Term] | None = None) -> sparse.csr_array:
        """A variable that is not in `values` is typical. Terms not in `only` are left at zero."""
        terms = [t for t in self.terms if only is None or t in only]
        entries: Mapping[str, Entries] = {
            name: variable.entries(values[name]) if name in values else variable.typical()
            for name, variable in self.variables.items()
            if any(name in term for term in terms)
        }
        n, indexes, amounts = len(values), [], []
        for term in terms:
            index, amount = np.zeros((1, 1), dtype=np.intp), np.ones((1, 1))
            for name in term:
                index = _flat(index[:, :, None] * self._widths[name] + entries[name][0][:, None, :])
                amount = _flat(amount[:, :, None] * entries[name][1][:, None, :])
            if all(self._widths[name] for name in term):
                shape, start = (n, amount.shape[1]), self._starts[self.terms.index(term)]
                indexes.append(np.broadcast_to((index + start).astype(np.int32), shape))
                amounts.append(np.broadcast_to(amount, shape))
        width = sum(part.shape[1] for part in amounts)
        if not width:
            return sparse.csr_array((n, len(self._kept)))
        # With 64-bit starts, SciPy would widen every column's index to match.
        starts = width * np.arange(n + 1, dtype=sparse.get_index_dtype(maxval=width * n))
        matrix = sparse.csr_array(
            (np.hstack(amounts).ravel(), np.hstack(indexes).ravel(), starts),
            shape=(n, self._starts[-1]),
        )
        matrix.eliminate_zeros()
        return matrix if len(self._kept) == matrix.shape[1] else matrix[:, self._kept]


def _flat(cube: NDArray) -> NDArray:
    return cube.reshape(len(cube), cube.shape[1] * cube.shape[2])


def _independent_columns(gram: Array) -> tuple[NDArray[np.intp], dict[int, NDArray[np.intp]]]:
    """Those to keep and, for each of the others, the kept columns that it is made of.

    This is Cholesky's method in the given order. A pivoted one would choose what to drop.
    """
    size = np.sqrt(np.diag(gram))
    scale = np.divide(1, size, out=np.zeros_like(size), where=size > 0)
    unit, lower = gram * np.outer(scale, scale), np.zeros_like(gram)
    keep = np.zeros(len(gram), dtype=bool)
    for j in range(len(gram)):
        column = unit[j:, j] - lower[j:, :j] @ lower[j, :j]
        if column[0] > _ALIASED:
            keep[j], lower[j:, j] = True, column / np.sqrt(column[0])
    kept, dropped = np.flatnonzero(keep), np.flatnonzero(~keep)
    weights = solve_triangular(lower[np.ix_(kept, kept)].T, lower[np.ix_(dropped, kept)].T)
    return kept, {int(j): kept[np.abs(weights[:, i]) > 1e-6] for i, j in enumerate(dropped)}
