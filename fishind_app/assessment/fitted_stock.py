"""The stock model of a fishery that has a fit, and what its results must say of that fit."""

from dataclasses import replace

import numpy as np
from numpy.typing import DTypeLike

from fishind_app.assessment.fleet import fishing_power
from fishind_app.assessment.history import last_catch_rate, run_history
from fishind_app.assessment.model import Model
from fishind_app.assessment.models.kinds import STRUCTURES, drawn_values, model_from
from fishind_app.assessment.models.surplus import FORMS
from fishind_app.assessment.parameters import AS_STATED, OtherBiology
from fishind_app.assessment.randomness import Draws
from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.fitted import Fitted
from fishind_app.units import quoted


def fitted_model(
    fishery: Fishery,
    fit: Fitted,
    draws: Draws,
    precision: DTypeLike,
    other: OtherBiology = AS_STATED,
) -> Model:
    """Catchability is the fit's, if it had catch rates by the night, or else the fishery's."""
    values = drawn_values(fit, draws)
    if other != AS_STATED:
        if "steepness" not in values:
            raise InputError("A surplus-production model has no steepness or natural mortality.")
        values["steepness"] = other.steepness_for(values["steepness"])
        values["natural_mortality"] = other.mortality_factor * values["natural_mortality"]
    try:
        model = model_from(
            fit.model, fishery.basis, fit.years, values, fishery.economics, precision
        )
    except KeyError as error:
        raise InputError(f"The fit in use is damaged: it lacks {error}. Choose it again.") from None
    catchability: Array | float
    power_now = fishing_power(fishery, fishery.status_quo)
    power_then = fit.fishing_power or power_now
    if "catchability" in values and not model.is_annual:
        catchability = values["catchability"] / power_then
    elif "catchability" in values or fishery.scale.catch_rate:
        past = run_history(fishery, model)
        # An annual index follows the biomass before the catch, and a night's catch does not.
        rate = (
            values["catchability"] * model.biomass_kg(past.last_year) * power_now / power_then
            if "catchability" in values
            else fishery.scale.catch_rate
        )
        catchability = rate / np.maximum(last_catch_rate(fishery, model, past), 1e-9)
    else:
        catchability = fishery.fleet.catchability.per_night or 1.0
    stated = fishery.survey.catchability if fishery.survey else 0.0
    return replace(
        model.with_catchability_times(catchability),
        survey_catchability=values.get("survey_catchability", stated),
    )


def fit_statement(fit: Fitted) -> str:
    data = "simulated observations" if fit.simulated else "this fishery’s data"
    title = STRUCTURES[fit.model].title
    how = "sampled intervals (MCMC)" if fit.sampled else "quick, approximate intervals (Hessian)"
    return f"From the fit {quoted(fit.name, 80)} ({title} model) to {data}, with {how}."


def trust_warning(fit: Fitted) -> str | None:
    if fit.trust == "sound":
        return None
    verdict = "cannot be trusted" if fit.trust == "unsound" else "should be used with care"
    return " ".join([f"The fit {quoted(fit.name, 80)} {verdict}.", *fit.doubts])


def fit_warnings(fishery: Fishery, fit: Fitted) -> list[str]:
    found = list(filter(None, [trust_warning(fit)]))
    if fit.simulated:
        found.append(fit_statement(fit))
    if fit.cautions:
        found.append(" ".join(["Of the data that were fitted:", *fit.cautions]))
    if "catchability" not in fit.estimates and not fishery.scale.catch_rate:
        found.append(
            "Catchability is the value on the Fishery page, which may not suit a stock of the "
            "fitted size. Give a recent catch rate there instead."
        )
    if fishery.survey and "survey_catchability" not in fit.estimates:
        found.append(
            "The fit had no survey in kg a shot, so survey catch rates, and any cap that they "
            "set, rest on the survey’s catchability on the Fishery page."
        )
    if fishery.economics and len(fishery.economics.prices) > 1 and not has_lengths(fishery):
        found.append(
            "This model has no sizes, so every kg fetches the mean price of the sizes caught when "
            "fishing equals natural mortality. Profit misses any gain from larger animals."
        )
    return found


def is_surplus(fishery: Fishery) -> bool:
    return fishery.fit is not None and fishery.fit.model in FORMS


def has_lengths(fishery: Fishery) -> bool:
    if fishery.operating_model:
        return fishery.operating_model.has_lengths
    return fishery.fit is None or bool(STRUCTURES[fishery.fit.model].fits)


def has_grades(fishery: Fishery) -> bool:
    return bool(fishery.grades_from_mm) and has_lengths(fishery) and has_seasons(fishery)


def has_seasons(fishery: Fishery) -> bool:
    if fishery.operating_model:
        return not fishery.operating_model.is_annual
    return fishery.fit is None or not fishery.fit.is_annual
