"""Set the three tuned values of each example from published results, and write them to its file.

- R0, so that MSY is the published one. Yield is proportional to R0.
- Fleet catchability, so that the published effort at MEY yields the published MEY.
- Survey catchability, so that the survey catch rate at MSY is the published one. It is only a
  scale for survey catch rates.
"""

from typing import Any

import numpy as np
import tomlkit
from scipy.optimize import brentq

from fishind_app.assessment.equilibrium import equilibrium, yield_curve
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.assessment.scale import stated_model
from fishind_app.fishery.files import load_fishery, locate
from fishind_app.fishery.fishery import Fishery
from scripts.published import published_results


def tuned_values(fishery: Fishery, published: Any) -> dict[str, float]:
    """By dotted path. They do not depend on the values that the fishery holds now."""
    model = stated_model(fishery, POINT_ESTIMATES, np.float64)
    curve = yield_curve(fishery, model)
    nights_at_msy = curve.best_nights(curve.harvest_kg)
    at_msy = equilibrium(fishery, model, nights_at_msy)
    scale = 1000 * published["msy_t"][0] / at_msy.harvest_kg.sum()

    present_fleet = published["fleets"][0]

    def above_mey_t(nights: float) -> float:
        harvest_kg = equilibrium(fishery, model, np.array([nights])).harvest_kg.sum()
        return float(scale * harvest_kg / 1000 - present_fleet["mey_t"][0])

    effort_scale = brentq(above_mey_t, 0, nights_at_msy[0]) / present_fleet["effort_mey"][0]

    survey = published["survey_at_msy"]
    steps = [fishery.months.index(month) for month in survey["months"] or fishery.months]
    surveyed_kg = scale * at_msy.survey_biomass_kg[steps].mean()
    return {
        "stock.recruitment.r0": fishery.biology.recruitment.r0 * scale,
        "fleet.catchability.per_night": fishery.fleet.catchability.per_night * effort_scale,
        "survey.catchability": survey["kg_per_shot"] / surveyed_kg,
    }


def main() -> None:
    for example, published in published_results().items():
        path = locate(example)
        document = tomlkit.parse(path.read_text(encoding="utf-8"))
        for dotted, value in tuned_values(load_fishery(example), published).items():
            *tables, key = dotted.split(".")
            table: Any = document
            for name in tables:
                table = table[name]
            table[key] = tomlkit.value(f"{value:.4e}")
            print(f"{example}: {dotted} = {value:.4e}")
        path.write_text(tomlkit.dumps(document), encoding="utf-8")


if __name__ == "__main__":
    main()
