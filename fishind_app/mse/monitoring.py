"""What is observed of the true stock. This is the only way from it to a rule."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.signal import lfilter

from fishind_app.assessment.equilibrium import yield_curve
from fishind_app.assessment.fleet import usual_shares
from fishind_app.assessment.history import run_history
from fishind_app.assessment.model import Model
from fishind_app.assessment.randomness import Stream
from fishind_app.engine.arrays import Array, Year
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.futures import Futures

# Assumed. An assessment that is too hopeful in one year is usually so in the next.
_ESTIMATES_CORRELATION = 0.7


def simulated_indicators(fishery: Fishery) -> tuple[str, ...]:
    always = ("fishery", "nominal", "biomass", "true_msy_effort")
    return (*always, "survey") if fishery.survey else always


def true_levels(fishery: Fishery, model: Model, year: Year) -> dict[str, Array]:
    """(R,) what each indicator would be without error, at base fishing power."""
    shares, q = usual_shares(fishery), model.dynamics.catchability
    if model.is_annual:
        rate = shares @ q * model.biomass_kg(year)
    else:
        rate = shares @ (q * year.biomass_kg * (1 - year.harvest_rate / 2))
    levels: dict[str, Array] = {
        "catch_rate": rate,
        "biomass": model.biomass_kg(year) / model.unfished_biomass_kg,
    }
    if survey := fishery.survey:
        steps = [fishery.months.index(m) % len(year.eggs) for m in survey.months]
        levels["survey"] = year.survey_biomass_kg[steps]  # (surveys, R)
    return levels


class Monitor:
    """The errors of a block of futures, which every procedure shares, and the history as seen."""

    def __init__(self, futures: Futures) -> None:
        self._futures, fishery, draws = futures, futures.fishery, futures.draws
        self._before, cv = len(fishery.history.years), futures.world.index_cv_pct / 100
        years = self._before + len(futures.log_recruitment)
        self._rate_error = draws.lognormal(draws.normal(Stream.CATCH_RATE, years), cv)
        scores, rho = draws.normal(Stream.ESTIMATE, years), _ESTIMATES_CORRELATION
        scores[1:] *= np.sqrt(1 - rho**2)
        self._estimate_error = draws.lognormal(lfilter([1], [1, -rho], scores, axis=0), cv)
        if survey := fishery.survey:
            normal = draws.normal(Stream.PAST_SURVEY, self._before * len(survey.months))
            past = futures.model.survey_catchability * draws.lognormal(normal, survey.cv)
            steps = [fishery.months.index(month) for month in survey.months]
            self._survey_scale = np.concatenate(
                [past.reshape(self._before, len(steps), -1), futures.survey_scale[:, steps]]
            )
        self._past = run_history(fishery, futures.model, self._levels).series
        self._rate_now = np.maximum(self._past["catch_rate"][-1], 1e-30)
        self._msy_nights: Array | None = None

    def _levels(self, year: Year) -> dict[str, Array]:
        return true_levels(self._futures.fishery, self._futures.model, year)

    def history(self, names: Sequence[str], power: float) -> dict[str, list[Array]]:
        return {
            name: [
                self._seen(name, y, {key: rows[y] for key, rows in self._past.items()}, power, 1)
                for y in range(self._before)
            ]
            for name in names
        }

    def observe(
        self, names: Sequence[str], y: int, year: Year, known_power: float, unseen_power: float
    ) -> dict[str, Array]:
        """In projected year `y`."""
        levels = self._levels(year)
        return {
            n: self._seen(n, self._before + y, levels, known_power, unseen_power) for n in names
        }

    def _seen(
        self, name: str, y: int, true: Mapping[str, Array], known: float, unseen: float
    ) -> Array:
        if name == "survey":
            return np.mean(true["survey"] * self._survey_scale[y], axis=0)
        if name == "biomass":
            return true["biomass"] * self._estimate_error[y]
        if name == "true_msy_effort":
            return self._nights_at_msy() / (known * unseen)
        relative = (true["catch_rate"] / self._rate_now) ** self._futures.world.hyperstability
        standardised = self._rate_now * relative * unseen * self._rate_error[y]
        return standardised * (known if name == "nominal" else 1)

    def _nights_at_msy(self) -> Array:
        if self._msy_nights is None:
            curve = yield_curve(self._futures.fishery, self._futures.model)
            self._msy_nights = curve.best_nights(curve.harvest_kg)
        return self._msy_nights
