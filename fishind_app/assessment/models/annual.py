"""Fishing month by month on a stock that is modelled by the year."""

import numpy as np
from numpy.typing import DTypeLike

from fishind_app.engine.arrays import Array, Controls, Dynamics, Year
from fishind_app.engine.pools import one_group
from fishind_app.engine.year import advance_year


def pool(replicates: int, precision: DTypeLike) -> Dynamics:
    """Biomass that neither grows nor dies, so that only the fleet's levers act within the year."""
    return one_group(
        np.ones((1, 1)),
        np.ones(1),
        survival=np.ones(replicates),
        catchability=np.ones((12, replicates)),
        precision=precision,
    )


def whole_year(biomass_kg: Array) -> Year:
    """One unfished step, of a stock that is nothing but its biomass (1, …)."""
    none = np.zeros_like(biomass_kg)
    return Year(biomass_kg, none, none, none, none, biomass_kg, biomass_kg, none, none)


def by_month(dynamics: Dynamics, controls: Controls, whole: Year) -> Year:
    """Twelve months of fishing on the stock that `whole` describes in a single step.

    Its value may be (12, R). Without a cap or closure, the year takes 1 - exp(-q · nights).
    """
    biomass_kg = np.maximum(whole.biomass_kg[0], 1e-20)
    left = biomass_kg.astype(dynamics.weight_kg.dtype)[None, None]
    surveyed = controls.survey_scale * whole.survey_biomass_kg[0] / biomass_kg
    # The survey is of the stock before the catch, so a cap is read off in the first month.
    controls = controls._replace(survey_scale=surveyed, cap_step=0)
    months = advance_year(dynamics, controls, left, np.zeros_like(biomass_kg))
    share = months.biomass_kg / biomass_kg
    return months._replace(
        value=share * whole.value,
        animals=share * whole.animals,
        length_sum_mm=share * whole.length_sum_mm,
        survey_biomass_kg=np.repeat(whole.survey_biomass_kg, 12, axis=0),
        eggs=np.repeat(whole.eggs / 12, 12, axis=0),
    )


def share_taken(year: Year) -> Array:
    """(R,) of the biomass that the year began with."""
    return 1 - np.prod(1 - year.harvest_rate, axis=0)
