"""What a user states in place of a fitted model, to give the stock a size."""

from typing import Self

from pydantic import Field, model_validator

from fishind_app.fishery.spec import Number, Spec, fault


class Scale(Spec):
    """`depletion` stands in for R₀, and `catch_rate` for catchability.

    Both describe the last year of the harvest history.
    """

    depletion: Number | None = Field(None, ge=0.01, le=0.99, title="Biomass, of unfished")
    lowest: Number | None = Field(None, ge=0.01, le=0.99, title="Its lowest plausible value")
    highest: Number | None = Field(None, ge=0.01, le=0.99, title="Its highest plausible value")
    r0_cv: Number = Field(0, ge=0, le=1, title="Uncertainty of R₀ (CV)")
    catch_rate: Number | None = Field(None, gt=0, le=1e9, title="Catch rate (kg a vessel-night)")

    @model_validator(mode="after")
    def _range_holds_the_depletion(self) -> Self:
        if (self.lowest is None) != (self.highest is None):
            raise fault("highest" if self.lowest else "lowest", "is required with the other end")
        if self.depletion is None:
            if self.lowest:
                raise fault("depletion", "is required with its range")
        elif self.r0_cv:
            raise fault("r0_cv", "cannot be given with a depletion, which has its own range")
        elif self.lowest and self.lowest > self.depletion:
            raise fault("lowest", "must not be above the stated level")
        elif self.highest and self.highest < self.depletion:
            raise fault("highest", "must not be below the stated level")
        return self
