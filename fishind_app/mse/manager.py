"""Applying a rule year after year. It holds observations, and never the stock."""

from collections.abc import Mapping

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.mse.rules.deciding import decide
from fishind_app.mse.rules.observed import Observed
from fishind_app.mse.rules.rule import Rule


class Manager:
    def __init__(
        self, rule: Rule, history: Mapping[str, list[Array]], last_year: int, limit: Array
    ) -> None:
        self._rule, self._history = rule, history
        self._first_year = self._year = last_year + 1
        self._limit = self._standing = limit

    def seen(self) -> Observed:
        lag = self._rule.lag_years
        series = {name: np.array(rows[: len(rows) - lag]) for name, rows in self._history.items()}
        return Observed(series, self._year - 1 - lag, self._limit.copy(), self._standing.copy())

    def limit(self) -> Array:
        """(R,) for the coming year. The first decision is for the first year."""
        if (self._year - self._first_year) % self._rule.interval_years == 0:
            self._limit = decide(self._rule, self.seen()).limit
            self._standing = np.where(self._limit > 0, self._limit, self._standing)
        return self._limit

    def record(self, observations: Mapping[str, Array]) -> None:
        for name, values in observations.items():
            self._history[name].append(values)
        self._year += 1
