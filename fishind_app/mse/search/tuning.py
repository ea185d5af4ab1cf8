"""Tuning: moving one number until an objective is just met.

It bisects, as FLR's mse does, but scans first: the response may cross the bar twice, or never.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, takewhile

from fishind_app.errors import InputError
from fishind_app.mse.blocks import thread_pool
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.search.dials import Dial
from fishind_app.mse.search.question import Question
from fishind_app.mse.search.ranges import Range
from fishind_app.mse.search.rechecking import Findings, Rechecker
from fishind_app.mse.search.trials import Bench, Tell, Trial

_MOST_SCANNED = 24
_MOST_LEVELS = 1000
_BISECTIONS = 10  # about, in all


@dataclass(frozen=True)
class Tuning:
    question: Question  # with one objective
    dial: Dial
    span: Range

    @cached_property
    def levels(self) -> tuple[float, ...]:
        return self.span.levels(_MOST_LEVELS)

    @cached_property
    def scan(self) -> list[int]:
        """Round values through the levels, less any that the rule refuses."""
        coarse = self.span.levels(_MOST_SCANNED)
        coarse = (*coarse[:: max(len(coarse) // _MOST_SCANNED, 1)], coarse[-1])
        return [n for n, level in enumerate(self.levels) if level in coarse and self.procedure(n)]

    @property
    def candidates(self) -> int:
        return min(len(self.scan) + _BISECTIONS, len(self.levels))

    @property
    def inputs(self) -> list[str]:
        return ["tune", self.dial.name, repr(self.span), *self.question.inputs]

    def procedure(self, place: int) -> Procedure | None:
        with suppress(InputError):
            return self.dial.set_to(self.question.fishery, self.question.start, self.levels[place])
        return None

    def run(self, tell: Tell = lambda step, share: None, threads: int | None = None) -> "Tuned":
        with thread_pool(threads) as pool:
            curve = _Curve(self, Bench(self.question, pool, tell, self.candidates))
            crossings, leaders = curve.solved()
        tell("Rechecking on fresh futures", 0.9)
        places = sorted(curve.tried)
        findings = Rechecker(self.question, threads).findings(
            [curve.tried[n] for n in places], [places.index(n) for n in leaders]
        )
        values = (tuple(self.levels[n] for n in these) for these in (places, crossings))
        return Tuned(self, findings, *values)


@dataclass(frozen=True)
class Tuned:
    tuning: Tuning
    findings: Findings
    values: tuple[float, ...]  # of each trial, rising
    crossings: tuple[float, ...]  # the values at which the objective is just met


class _Curve:
    def __init__(self, tuning: Tuning, bench: Bench) -> None:
        self._tuning, self._bench = tuning, bench
        procedures = [p for p in map(tuning.procedure, tuning.scan) if p]
        self.tried = dict(zip(tuning.scan, bench.run(procedures), strict=True))

    def solved(self) -> tuple[list[int], list[int]]:
        """The crossings, and the values to recheck.

        One that is just met fails half of all rechecks, so safer ones stand behind it.
        """
        tried, scan, sign = self.tried, self._tuning.scan, self._tuning.question.goal.sign
        ends = {}  # by each crossing, the scanned values on the side that passes, nearest first
        for left, right in pairwise(scan):
            if tried[left].passes != tried[right].passes:
                good, bad = (left, right) if tried[left].passes else (right, left)
                beyond = scan[scan.index(good) :: 1 if good > bad else -1]
                ends[self._bisect(good, bad, lambda trial: trial.passes)] = beyond
        if not ends:
            safest = max(scan, key=lambda n: tried[n].safety)
            best = max(scan, key=lambda n: sign * tried[n].goal) if tried[safest].passes else safest
            return [], [best, safest] if tried[safest].safety > tried[best].safety else [best]

        just = max(ends, key=lambda n: sign * tried[n].goal)
        passing = list(takewhile(lambda n: tried[n].passes, ends[just]))
        safer = [n for n in passing if _is_surely_met(tried[n])]
        if not safer:
            safer = [max(passing, key=lambda n: tried[n].safety)]
        elif not _is_surely_met(tried[just]):
            safer.insert(0, self._bisect(safer[0], just, _is_surely_met))
        leaders = [just, *safer]
        return sorted(ends), list(dict.fromkeys(leaders))[:3]

    def _bisect(self, good: int, bad: int, holds: Callable[[Trial], bool]) -> int:
        while abs(good - bad) > 1:
            middle = (good + bad) // 2
            if middle not in self.tried and (procedure := self._tuning.procedure(middle)):
                (self.tried[middle],) = self._bench.run([procedure])
            if middle in self.tried and holds(self.tried[middle]):
                good = middle
            else:
                bad = middle
        return good


def _is_surely_met(trial: Trial) -> bool:
    return trial.passes and trial.scores[0].is_sure
