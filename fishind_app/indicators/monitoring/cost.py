"""The cost of one survey by observers on commercial vessels."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Prices:
    observers: float
    days_per_trip: float
    salary: float  # a person a day
    allowance: float  # a person a day
    travel: float  # a person a trip
    equipment: float
    ageing: float = 0  # a fish

    def items(self, days: float, fish: float = 0) -> dict[str, float]:
        trips = math.ceil(days / self.days_per_trip)
        return {
            "salaries": self.observers * days * self.salary,
            "allowances": self.observers * days * self.allowance,
            "travel": self.observers * trips * self.travel,
            "equipment": self.equipment,
            "ageing": fish * self.ageing,
        }

    def total(self, days: float, fish: float = 0) -> float:
        return sum(self.items(days, fish).values())
