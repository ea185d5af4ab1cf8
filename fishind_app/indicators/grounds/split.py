"""A mixed catch split by each grid's species (Die et al. 2001, appendix 7)."""

import numpy as np

from fishind_app.engine.arrays import Array

# Shares that add up to within this of 1 have only been rounded.
ROUNDING = 0.0201


def allocations(shares: Array) -> tuple[Array, Array]:
    """The parts of each grid's catch, and of its effort, that go to each species.

    `shares` is by grid and species, and adds up to at most 1 in a grid. Each result has a further
    column for what is not split, so its rows add up to 1: multiply amounts by grid into it.
    Effort goes to the largest part, and equally to those that tie.
    """
    total = shares.sum(axis=1, keepdims=True)
    is_whole = total >= 1 - ROUNDING
    catch = np.hstack([shares / np.where(is_whole, total, 1), np.where(is_whole, 0, 1 - total)])
    is_dominant = np.isclose(catch, catch.max(axis=1, keepdims=True), rtol=1e-9, atol=0)
    return catch, is_dominant / is_dominant.sum(axis=1, keepdims=True)
