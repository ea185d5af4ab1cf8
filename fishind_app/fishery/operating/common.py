"""What operating models share: uncertain values, and regions."""

from collections.abc import Iterable
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field

from fishind_app.fishery.spec import Name, Number, Spec, fault

Percent = Annotated[Number, Field(ge=0, le=100)]


class _Estimate(Spec):
    value: Number = Field(title="estimate")
    se: Number = Field(0, ge=0, title="SE")


class _Positive(_Estimate):
    value: Number = Field(gt=0, title="estimate")


def _as_table(given: Any) -> Any:
    return {"value": given} if isinstance(given, int | float) else given


# A number, or { value, se }. Errors are normal and independent.
Estimate = Annotated[_Estimate, BeforeValidator(_as_table)]
Positive = Annotated[_Positive, BeforeValidator(_as_table)]


class RegionalCosts(Spec):
    """The first five multiply the fishery's own values."""

    byproduct: Number = Field(1, ge=0, le=100, title="by-product ×")
    repairs: Number = Field(1, ge=0, le=100, title="repairs ×")
    fuel: Number = Field(1, ge=0, le=100, title="fuel ×")
    vessel: Number = Field(1, ge=0, le=100, title="vessel cost ×")
    investment: Number = Field(1, ge=0, le=100, title="investment ×")
    charged_pct: Percent = Field(100, title="% of fixed costs charged")
    nights_a_vessel: Number = Field(gt=0, le=365, title="nights a vessel")


class Region(Spec):
    name: Name = Field(title="region")
    harvest_pct: Number = Field(gt=0, le=100, title="% of past harvests")
    # These give its share of effort and, with its harvest, its catchability.
    last_nights: Number = Field(gt=0, le=1e9, title="nights in the last year")
    # If only some regions have one, the others are managed by effort alone.
    quota_pct: Percent | None = Field(None, title="% of the quota")
    catch_rate_cv: Number | None = Field(None, ge=0, le=2, title="monthly catch rate’s CV")
    costs: RegionalCosts | None = Field(None, title="costs")


class OperatingModel(Spec):
    title: ClassVar[str]
    is_annual: ClassVar[bool] = True
    has_lengths: ClassVar[bool] = False
    regions_act_alone: ClassVar[bool] = False  # a rule then decides for each, on its own data

    @property
    def its_regions(self) -> tuple[Region, ...]:
        return ()

    @property
    def needs_scale(self) -> bool:
        """Whether its size and catchability come from a stated depletion and catch rate."""
        return False

    def check_years(self, years: range) -> None:
        """Raise a fault if it does not suit the years of the harvest history."""


def require_whole(field: str, percentages: Iterable[float], what: str) -> None:
    if abs((total := sum(percentages)) - 100) > 0.11:
        raise fault(field, f"have {what} that add to {total:g}, not 100")


def check_regions(regions: tuple[Region, ...], mentioned: Iterable[str]) -> None:
    names = [region.name for region in regions]
    if len(set(names)) < len(names):
        raise fault("regions", "name one region twice")
    if unknown := [name for name in mentioned if name not in names]:
        raise fault("regions", f'mention "{unknown[0]}", which is not one of them')
    require_whole("regions", (region.harvest_pct for region in regions), "shares of harvest")
    if quotas := [region.quota_pct for region in regions if region.quota_pct is not None]:
        require_whole("regions", quotas, "shares of the quota")
    if len({region.costs is None for region in regions}) > 1:
        raise fault("regions", "must all have costs, or none")


def check_moves(name: str, moves_pct: dict[str, float]) -> None:
    if name in moves_pct or sum(moves_pct.values()) > 100:
        raise fault("moves_pct", "must be to other regions, and add to 100 at most")
