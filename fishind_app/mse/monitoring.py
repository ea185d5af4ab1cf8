"""What is observed of the true stock. This is the only way from it to a rule.

Where each region is managed alone, its replicates lie side by side with the others' along R.
"""

from collections.abc import Mapping
from functools import cached_property, partial

import numpy as np

from fishind_app.assessment.equilibrium import yield_curve
from fishind_app.assessment.fleet import usual_shares
from fishind_app.assessment.history import run_history
from fishind_app.assessment.randomness import Stream
from fishind_app.engine.arrays import Array, Year
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.ages import assessing, sampling
from fishind_app.mse.ages.beliefs import aged_species
from fishind_app.mse.futures import Futures
from fishind_app.mse.manager import Assessment
from fishind_app.mse.rules.observed import TAKEN
from fishind_app.mse.rules.rule import USUAL_SAMPLE_DAYS, Rule

# Assumed. An assessment that is too hopeful in one year is usually so in the next.
_ESTIMATES_CORRELATION = 0.7
_RANDOM_AGES, _AGES_BY_LENGTH = "random ages", "ages by length"
# The past years of ages that a rule could read, with the longest lag and average.
_CURVE_YEARS, _MIXTURE_YEARS = 11, 34
_LEAST_AGES = 4


def simulated_indicators(fishery: Fishery) -> list[str]:
    names, aged = ["fishery", "nominal", "biomass", "true_msy_effort", TAKEN], aged_species(fishery)
    names += ["survey"] if fishery.survey else []
    if aged and aged[0].max_age >= _LEAST_AGES:
        names += assessing.FROM_CATCH_CURVE
        names += ["survival"] if not fishery.regions and len(fishery.history.years) > 1 else []
    return names


def collected_for(rule: Rule) -> list[str]:
    """The indicators that are observed directly, and the samples that give the rest."""
    samples = dict.fromkeys(assessing.FROM_CATCH_CURVE, _RANDOM_AGES) | {
        "survival": _AGES_BY_LENGTH
    }
    return [*dict.fromkeys(samples.get(name, name) for name in rule.watches if name != TAKEN)]


def _years_averaged(rule: Rule) -> int:
    return getattr(rule, "years_averaged", 2)


def assessments_for(fishery: Fishery, rule: Rule) -> dict[str, Assessment]:
    if not (aged := aged_species(fishery)):
        return {}
    extra = [getattr(region, "extra_mortality", 0) for region in fishery.regions] or [0]
    return {
        _RANDOM_AGES: partial(assessing.by_catch_curve, aged, extra),
        _AGES_BY_LENGTH: partial(assessing.by_mixture, aged[0], _years_averaged(rule)),
    }


class Monitor:
    """The errors of a block of futures, which every procedure shares, and the history as seen."""

    def __init__(self, futures: Futures, zones: int) -> None:
        self._futures, self._zones, fishery = futures, zones, futures.fishery
        self._aged, self._before = aged_species(fishery), len(fishery.history.years)
        self._cv = futures.world.in_force("index_cv_pct", fishery) / 100
        self._hyperstability = np.tile(futures.hyperstability, zones)
        self._past: list[dict[str, Array]] = []
        run_history(fishery, futures.model, self._remember)
        self._rate_now = np.maximum(self._past[-1]["catch_rate"], 1e-30)

    def history(self, rule: Rule, power: float) -> dict[str, list[Array]]:
        found = {}
        for name in collected_for(rule):
            read = {_RANDOM_AGES: 1, _AGES_BY_LENGTH: assessing.years_fitted(_years_averaged(rule))}
            years = range(self._before)[-rule.lag_years - read.get(name, self._before) :]
            found[name] = [self._seen(name, rule, y, self._past[y], power, 1) for y in years]
        return found

    def observe(
        self, rule: Rule, y: int, year: Year, known_power: float, unseen_power: float, is_read: bool
    ) -> dict[str, Array]:
        """In projected year `y`. The catch curve takes no sample unless that year `is_read`."""
        true = self._levels(year)
        return {
            name: self._seen(name, rule, self._before + y, true, known_power, unseen_power)
            for name in collected_for(rule)
            if is_read or name != _RANDOM_AGES
        }

    def _remember(self, year: Year) -> dict[str, Array]:
        self._past.append(self._levels(year))
        if len(self._past) > (kept := _CURVE_YEARS if year.regions else _MIXTURE_YEARS):
            self._past[-kept - 1].pop("at_age", None)
        return {}

    def _levels(self, year: Year) -> dict[str, Array]:
        """What each indicator would be without error, at base fishing power."""
        fishery, model = self._futures.fishery, self._futures.model
        q, unfished_kg, seen = model.dynamics.catchability, model.unfished_biomass_kg, year
        if self._zones > 1:
            q, unfished_kg, seen = model.catchability, model.unfished_by_region(), year.by_region
        present_kg = model.biomass_kg(seen)
        met_kg = present_kg if model.is_annual else seen.biomass_kg * (1 - seen.harvest_rate / 2)
        levels = {
            "catch_rate": np.tensordot(usual_shares(fishery), q * met_kg, 1).ravel(),
            "biomass": (present_kg / unfished_kg).ravel(),
        }
        if survey := fishery.survey:
            steps = [fishery.months.index(m) % len(year.eggs) for m in survey.months]
            levels["survey"] = year.survey_biomass_kg[steps]  # (surveys, R), of all regions
        return levels | ({} if year.at_age is None else {"at_age": year.at_age})

    def _seen(
        self, name: str, rule: Rule, y: int, true: Mapping[str, Array], known: float, unseen: float
    ) -> Array:
        days = getattr(rule, "sample_days", USUAL_SAMPLE_DAYS)
        if name == _RANDOM_AGES:
            return sampling.random_sample(self._aged, true["at_age"], days, self._age_scores[y])
        if name == _AGES_BY_LENGTH:
            draws = self._futures.draws
            return sampling.sample_by_length(self._aged[0], true["at_age"][0], days, draws, y)
        if name == "survey":
            observed = np.mean(true["survey"] * self._survey_errors[y], axis=0)
            return np.tile(observed * self._survey_unit, self._zones)
        if name == "biomass":
            return true["biomass"] * self._estimate_errors[y]
        if name == "true_msy_effort":
            return self._nights_at_msy / (known * unseen)
        standardised = self._index(true) * self._index_unit * unseen * self._rate_errors[y]
        return standardised * (known if name == "nominal" else 1)

    def _index(self, true: Mapping[str, Array]) -> Array:
        return self._rate_now * (true["catch_rate"] / self._rate_now) ** self._hyperstability

    def _scores(self, stream: Stream, each: int = 1) -> Array:
        """(all years, each, R) standard normal."""
        years = self._before + len(self._futures.log_recruitment)
        scores = self._futures.draws.normal(stream, years * each * self._zones)
        return scores.reshape(years, each, -1)

    @cached_property
    def _rate_errors(self) -> Array:
        return self._futures.draws.lognormal(self._scores(Stream.CATCH_RATE)[:, 0], self._cv)

    @cached_property
    def _estimate_errors(self) -> Array:
        scores, rho = self._scores(Stream.ESTIMATE)[:, 0], _ESTIMATES_CORRELATION
        scores[1:] *= np.sqrt(1 - rho**2)
        errors = scores.astype(float)
        for year in range(1, len(errors)):
            errors[year] += rho * errors[year - 1]
        return self._futures.draws.lognormal(errors, self._cv)

    @cached_property
    def _age_scores(self) -> Array:
        return self._scores(Stream.AGES, len(self._aged))

    @cached_property
    def _survey_errors(self) -> Array:
        """(all years, surveys, R), with catchability."""
        futures, draws = self._futures, self._futures.draws
        survey = futures.fishery.survey
        assert survey
        normal = draws.normal(Stream.PAST_SURVEY, self._before * len(survey.months))
        past = futures.model.survey_catchability * draws.lognormal(normal, survey.cv)
        steps = [futures.fishery.months.index(month) for month in survey.months]
        return np.concatenate(
            [past.reshape(self._before, len(steps), -1), futures.survey_scale[:, steps]]
        )

    def _in_stated_units(self, name: str, levels: list[Array]) -> Array | float:
        """What turns past `levels` into those whose mean the fishery states, if it does."""
        fishery = self._futures.fishery
        if not ((means := fishery.outlook.index_means) and getattr(means, name)):
            return 1.0
        by_year = zip(fishery.history.years, levels, strict=True)
        within = [level for y, level in by_year if means.covers(y)]
        return getattr(means, name) / np.maximum(np.mean(within, axis=0), 1e-30)

    @cached_property
    def _index_unit(self) -> Array | float:
        return self._in_stated_units("fishery", list(map(self._index, self._past)))

    @cached_property
    def _survey_unit(self) -> Array | float:
        q = self._futures.model.survey_catchability
        return self._in_stated_units("survey", [q * t["survey"].mean(axis=0) for t in self._past])

    @cached_property
    def _nights_at_msy(self) -> Array:
        curve = yield_curve(self._futures.fishery, self._futures.model)
        return curve.best_nights(curve.harvest_kg)
