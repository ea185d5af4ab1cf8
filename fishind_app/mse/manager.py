"""Applying a rule year after year. It holds observations, and never the stock."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.mse.rules.deciding import decide
from fishind_app.mse.rules.observed import Observed
from fishind_app.mse.rules.rule import Rule

# From each year's samples to indicators. It runs only when there is a decision to make.
Assessment = Callable[[Sequence[Array]], Mapping[str, Array]]


class Manager:
    def __init__(
        self,
        rule: Rule,
        history: Mapping[str, list[Array]],
        last_year: int,
        limit: Array,
        assessments: Mapping[str, Assessment] | None = None,
    ) -> None:
        """`history` has a row a year of each indicator, and of each assessment's samples."""
        self._rule, self._history, self._assessments = rule, history, assessments or {}
        self._year = last_year + 1
        self._first_decision = self._year + rule.wait_years
        self._limit = self._standing = limit

    def seen(self, rule: Rule | None = None) -> Observed:
        lag, needs = self._rule.lag_years, (rule or self._rule).needs
        series: dict[str, Array] = {}
        for name, rows in self._history.items():
            if name in self._assessments:
                series |= {} if rule else self._assessments[name](rows[: len(rows) - lag])
            elif name in needs:
                series[name] = np.array(rows[: len(rows) - lag])
        return Observed(series, self._year - 1 - lag, self._limit.copy(), self._standing.copy())

    def limit(self) -> Array:
        """(R,) for the coming year."""
        rule, since = self._rule, self._year - self._first_decision
        if since >= 0 and since % rule.interval_years == 0:
            self._limit = decide(rule, self.seen()).limit
        elif since > 0 and rule.midterm and since % rule.interval_years == rule.interval_years // 2:
            self._limit = decide(rule.midterm, self.seen(rule.midterm)).limit
        self._standing = np.where(self._limit > 0, self._limit, self._standing)
        return self._limit

    @property
    def will_read_this_year(self) -> bool:
        """Whether it is the last year of data for some decision."""
        since = self._year + 1 + self._rule.lag_years - self._first_decision
        return since >= 0 and since % self._rule.interval_years == 0

    def record(self, observations: Mapping[str, Array]) -> None:
        """A sample that was not taken is stood in for by the last that was."""
        for name, rows in self._history.items():
            rows.append(observations.get(name, rows[-1]))
        self._year += 1
