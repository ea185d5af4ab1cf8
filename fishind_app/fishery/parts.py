"""Which of the editor's entries a fit takes, and which it then stands in for."""

from fishind_app.fishery.entries import ENTRIES, GROUP_OF
from fishind_app.fishery.fitted import Fitted
from fishind_app.fishery.operating.common import OperatingModel


def _of_groups(*groups: str) -> frozenset[str]:
    return frozenset(key for key, group in GROUP_OF.items() if group.key in groups)


CALENDAR = _of_groups("effort") | {"grades", "survey", "survey.months"}
BIOLOGY = _of_groups(
    "growth", "weight", "maturity", "mortality", "recruitment", "classes", "cycles", "selectivity"
) | {"survey.l50_mm", "survey.l95_mm"}
_CATCHABILITY = {"catchability_from", "catch_rate", "catchability"}

# An operating model takes its size only as a depletion and a catch rate.
NEVER_WITH_A_MODEL = BIOLOGY | (
    _of_groups("scale") - {"depletion_pct", "lowest_pct", "highest_pct", "catch_rate"}
)


def replaced_by(fit: Fitted) -> frozenset[str]:
    size = _of_groups("history", "scale")
    return BIOLOGY | (size if "catchability" in fit.estimates else size - _CATCHABILITY)


def replaced_by_model(model: OperatingModel) -> frozenset[str]:
    """The same, for an operating model."""
    return NEVER_WITH_A_MODEL | (frozenset() if model.needs_scale else _of_groups("scale"))


def paths_replaced_by(fit: Fitted) -> tuple[str, ...]:
    paths = {ENTRIES[key].path for key in replaced_by(fit)} - {"scale"}
    return (*paths, *(["survey.catchability"] if "survey_catchability" in fit.estimates else ()))
