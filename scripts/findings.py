"""A published finding beside ours, and the medians by which one is judged."""

from collections.abc import Iterable
from dataclasses import dataclass

from fishind_app.mse.outcome import Evaluation


@dataclass(frozen=True)
class Finding:
    claim: str
    computed: str
    holds: bool
    why_not: str = ""


class Results:
    """Medians by a procedure's published number."""

    def __init__(self, evaluation: Evaluation) -> None:
        self.evaluation = evaluation
        self.numbers = range(1, len(evaluation.outcomes) + 1)

    def level(self, number: int, key: str) -> float:
        return self.evaluation.outcomes[number - 1].measures[key].estimate

    def change(self, number: int, key: str) -> float:
        return self.evaluation.difference(self.evaluation.outcomes[number - 1], key).estimate

    def pct(self, number: int, key: str) -> float:
        base = "profit_variable" if key == "profit" else key
        return 100 * self.change(number, key) / self.level(1, base)

    def pcts(self, numbers: Iterable[int], key: str) -> str:
        return ", ".join(f"{self.pct(number, key):+.1f}%" for number in numbers)

    def tonnes(self, numbers: Iterable[int]) -> str:
        return ", ".join(f"{self.change(number, 'harvest_t'):+.0f} t" for number in numbers)
