"""What is to be made best, what must hold, and how many futures judge it."""

from dataclasses import dataclass
from functools import cached_property

from pydantic import Field

from fishind_app.assessment.randomness import Sampling
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.spec import Whole
from fishind_app.mse.measures import MEASURES, Measure
from fishind_app.mse.msy import OVER_MSY
from fishind_app.mse.objectives.objective import Objective
from fishind_app.mse.outcome import Settings
from fishind_app.mse.procedure import Procedure

MOST_CANDIDATES = 2000  # finding the frontier takes memory as its square
LEADERS = 5
# Futures × years × regions, over all candidates and in the recheck. About a quarter of an hour.
LARGEST_SEARCH = 200_000_000
_SECONDS_A_UNIT = 4e-6
_AGES_COST = 30  # estimating survival from ages, against a year without it
_SEED_APART = 1_000_000
_AGAINST_MSY = {*OVER_MSY, "no_overfishing", "green"}


class Budget(Settings):
    """`replicates` and `seed` are the recheck's, so that its figures are those of any other run."""

    candidates: Whole = Field(500, ge=10, le=MOST_CANDIDATES, title="Candidates")
    search_replicates: Whole = Field(500, ge=1, le=10_000, title="Futures for each candidate")

    @property
    def searching(self) -> Sampling:
        seed = (self.seed + _SEED_APART) % 2**53
        return Sampling(replicates=self.search_replicates, seed=seed)


def usual_budget(fishery: Fishery, start: Procedure, is_tuning: bool) -> Budget:
    """Smaller for a slow model. Tuning tries few values, so each can have more futures."""
    years = fishery.outlook.years
    cost = years * _cost_of_a_year(fishery, start)
    if fishery.fit and fishery.fit.is_annual:  # whose years cost little
        cost //= 3
    candidates, futures = (500, 500) if cost <= 20 else (200, 250) if cost <= 100 else (100, 200)
    if is_tuning:
        futures = 1000 if cost <= 100 else 400
    return Budget(years=years, candidates=candidates, search_replicates=futures)


def _cost_of_a_year(fishery: Fishery, start: Procedure) -> int:
    reads_ages = start.rule and "survival" in start.rule.watches
    return max(len(fishery.regions), 1) * (_AGES_COST if reads_ages else 1)


def usual_goal(fishery: Fishery) -> str:
    return "profit" if fishery.economics else "harvest_t"


@dataclass(frozen=True)
class Question:
    fishery: Fishery
    start: Procedure
    goal_key: str
    objectives: tuple[Objective, ...]
    budget: Budget

    @property
    def goal(self) -> Measure:
        return MEASURES[self.goal_key]

    @property
    def against(self) -> Measure:
        """What the goal is traded against: the stock, unless the stock is the goal."""
        is_stock = self.goal.series in ("biomass_ratio", "egg_ratio")
        return MEASURES["harvest_t" if is_stock else "biomass_ratio"]

    @property
    def years(self) -> range:
        first = self.fishery.history.years.stop
        return range(first, first + self.budget.years)

    @cached_property
    def needs_msy(self) -> bool:
        return self.goal.series in _AGAINST_MSY or any(
            objective.quantity.needs_msy for objective in self.objectives
        )

    @property
    def inputs(self) -> list[str]:
        """All that decides its answer."""
        specs = (self.fishery, self.start, self.budget)
        return [
            *(spec.digest() for spec in specs),
            self.goal_key,
            *(o.text for o in self.objectives),
        ]

    def seconds(self, candidates: int) -> float:
        """Roughly, to within a factor of two or three."""
        return self._size(candidates) * _SECONDS_A_UNIT

    def check_size(self, candidates: int) -> None:
        budget = self.budget
        if self._size(candidates) > LARGEST_SEARCH:
            raise InputError(
                f"{candidates:,} candidates × {budget.search_replicates:,} futures × "
                f"{budget.years} years, with a recheck on {budget.replicates:,} futures, is too "
                f"much for this model, by {self._size(candidates) / LARGEST_SEARCH:.1f} times. "
                "Lower one of them."
            )

    def _size(self, candidates: int) -> int:
        budget = self.budget
        futures = candidates * budget.search_replicates + 2 * LEADERS * budget.replicates
        return futures * budget.years * _cost_of_a_year(self.fishery, self.start)
