"""The mixed-model equations, which every fit solves.

With T = [Z X] for random and fixed columns, weights W, and Λ holding each random term's SD and 1
for the fixed columns, they are M x = Λ T' W y, where M = Λ T' W T Λ + I on the random columns.

A record has one level of each random term, so the largest term's block of M is diagonal and is
eliminated at once. What is left is dense, and its size does not depend on the number of records.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError

MOST_DENSE = 6000
_MOST_CROSS_CELLS = 100_000_000
_CELLS_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class Products:
    """T' W T, in blocks."""

    diagonal: Array  # (a,) of the largest random term
    cross: Array  # (a, m)
    rest: Array  # (m, m)


def indicators(levels: NDArray[np.intp]) -> sparse.csr_array:
    """(n, levels) with a 1 at each record's level."""
    n = len(levels)
    return sparse.csr_array((np.ones(n), levels.astype(np.int32), np.arange(n + 1, dtype=np.int32)))


class Columns:
    """T. `groups` gives each record's level, from 0, for each random term.

    `gram` is X' X, if that is already known.
    """

    def __init__(
        self,
        groups: Mapping[str, NDArray[np.intp]],
        fixed: sparse.csr_array,
        gram: Array | None = None,
    ) -> None:
        sizes = {name: int(codes.max()) + 1 for name, codes in groups.items()}
        self.names = sorted(sizes, key=lambda name: -sizes[name])
        self.sizes = np.array([sizes[name] for name in self.names], dtype=int)
        self.groups, self.fixed, self._gram = groups, fixed, gram
        self.n_random, self.n_fixed = int(self.sizes.sum()), fixed.shape[1]
        self.n_absorbed = int(self.sizes[0]) if groups else 0
        dense = self.n_random - self.n_absorbed + self.n_fixed
        if dense > MOST_DENSE or dense * self.n_absorbed > _MOST_CROSS_CELLS:
            counts = ", ".join(f"{name} has {sizes[name]:,} levels" for name in self.names)
            raise InputError(f"The model is too large to fit: {counts}. Leave one out.")
        self._random = [indicators(groups[name]) for name in self.names]
        self.matrix = sparse.hstack([*self._random, fixed], format="csr") if groups else fixed

    @cached_property
    def _transposed(self) -> sparse.csr_array:
        return self.matrix.T.tocsr()

    def products(self, weights: Array) -> Products:
        t = self.matrix
        weighted = t.data * np.repeat(weights, np.diff(t.indptr))
        return self._in_blocks(
            self._transposed @ sparse.csr_array((weighted, t.indices, t.indptr), t.shape)
        )

    @cached_property
    def unweighted(self) -> Products:
        if self._gram is None:
            return self.products(np.ones(self.matrix.shape[0]))
        upper = [z.T.tocsr() @ self.matrix for z in self._random]
        lower = [*(rows[:, self.n_random :].T for rows in upper), sparse.csr_array(self._gram)]
        return self._in_blocks(sparse.vstack([*upper, sparse.hstack(lower)], format="csr"))

    def _in_blocks(self, whole: sparse.csr_array) -> Products:
        a = self.n_absorbed
        return Products(whole.diagonal()[:a], whole[:a, a:].toarray(), whole[a:, a:].toarray())

    def scale(self, sds: Array) -> Array:
        """The diagonal of Λ."""
        return np.concatenate([np.repeat(sds, self.sizes), np.ones(self.n_fixed)])

    def split(self, values: Array) -> list[Array]:
        """By random term, along the first axis."""
        ends = np.cumsum(self.sizes)
        return [values[end - size : end] for size, end in zip(self.sizes, ends, strict=True)]

    def by_term(self, values: Array) -> Array:
        return np.array([part.sum() for part in self.split(values)])


class Equations:
    """M, factorised."""

    def __init__(self, columns: Columns, products: Products, sds: Array) -> None:
        self.columns, self.scale = columns, columns.scale(sds)
        first, others = np.split(self.scale, [columns.n_absorbed])
        self._diagonal = first**2 * products.diagonal + 1
        self._cross = products.cross * np.outer(first / self._diagonal, others)  # D⁻¹ B
        root = self._cross * np.sqrt(self._diagonal)[:, None]
        rest = products.rest * np.outer(others, others) - root.T @ root
        random = np.arange(columns.n_random - columns.n_absorbed)
        rest[random, random] += 1
        self._lower = linalg.cholesky(rest, lower=True, overwrite_a=True, check_finite=False)
        self.log_determinant = float(
            np.log(self._diagonal).sum() + 2 * np.log(np.diag(self._lower)).sum()
        )

    def solve(self, right: Array) -> Array:
        first, others = np.split(right, [len(self._diagonal)])
        rest = others - self._cross.T @ first
        if len(rest):
            rest = linalg.cho_solve((self._lower, True), rest, check_finite=False)
        return np.concatenate([first / self._diagonal - self._cross @ rest, rest])

    @cached_property
    def _inverse(self) -> Array:
        if not len(self._lower):
            return self._lower
        half = np.tril(linalg.lapack.dpotri(self._lower, lower=True)[0])
        return half + np.tril(half, -1).T

    @cached_property
    def _cross_inverse(self) -> Array:
        return self._cross @ self._inverse

    @cached_property
    def inverse_diagonal(self) -> Array:
        first = 1 / self._diagonal + np.einsum("ij,ij->i", self._cross_inverse, self._cross)
        return np.concatenate([first, np.diag(self._inverse)])

    @property
    def fixed_covariance(self) -> Array:
        start = len(self._inverse) - self.columns.n_fixed
        return self._inverse[start:, start:]

    def record_variances(self) -> Array:
        """(n,) the diagonal of T Λ M⁻¹ Λ T'. Times its weight, that is a record's leverage."""
        columns, a = self.columns, self.columns.n_absorbed
        rest = columns.matrix[:, a:] @ sparse.diags_array(self.scale[a:])
        n, m = rest.shape
        level = columns.groups[columns.names[0]] if a else None
        found = np.zeros(n) if level is None else self.scale[0] ** 2 * self.inverse_diagonal[level]
        step = _CELLS_AT_ONCE // max(m, 1)
        for start in range(0, n if m else 0, step):
            part = rest[start : start + step].tocoo()
            dense = (part @ self._inverse)[part.row, part.col]
            if level is not None:
                dense -= 2 * self.scale[0] * self._cross_inverse[level[start + part.row], part.col]
            found[start : start + step] += np.bincount(part.row, part.data * dense, part.shape[0])
        return found

    def errors(self, random: np.random.Generator, count: int) -> Array:
        """(q + p, count) joint draws of the errors in Λ x, for a dispersion of 1."""
        first, others = np.split(
            random.standard_normal((len(self.scale), count)), [len(self._diagonal)]
        )
        rest = linalg.solve_triangular(self._lower.T, others)
        first = first / np.sqrt(self._diagonal)[:, None] - self._cross @ rest
        return self.scale[:, None] * np.vstack([first, rest])
