"""A fitted stock model, as much of it as reference points and projections need."""

import base64
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from fishind_app.fishery.basis import Basis
from fishind_app.fishery.levers import Tonnes
from fishind_app.fishery.outlook import IndexMeans, Outlook
from fishind_app.fishery.spec import Number, Spec, Whole, fault

ModelName = Literal["length", "age", "delay-difference", "schaefer", "fox"]
Trust = Literal["sound", "doubtful", "unsound"]
_MONTHLY = ("length", "delay-difference")
# A stock slow enough for a yearly model can be run down for a decade before it fails a limit.
_YEARS_OF_A_SLOW_STOCK = 30
_PACKED = np.dtype("<f4")


class Fitted(Spec):
    name: str = Field(max_length=200)
    model: ModelName
    basis: Basis
    first_year: Whole = Field(ge=1700, le=2200)
    # By year, then by month of the fishing year.
    catch_t: tuple[Annotated[tuple[Tonnes, ...], Field(min_length=12, max_length=12)], ...] = Field(
        min_length=1, max_length=300
    )
    catch_origin: Literal["published", "assumed", "tuned", "simulated", "estimated", "uploaded"]
    simulated: bool  # whether the observations were
    estimates: dict[str, float]  # every value that the model takes, fixed or not
    varying: tuple[str, ...]  # those that were estimated
    # (varying, draws) as base64 of little-endian float32, since a fishery is often hashed.
    draws: str
    sampled: bool  # by MCMC, and not from the Hessian
    trust: Trust
    doubts: tuple[str, ...]  # what each failed check found
    cautions: tuple[str, ...] = ()  # about its data
    # Of the fleet when the fit was chosen, to which its catchability belongs.
    fishing_power: Number | None = Field(None, gt=0)
    # Of the fleet's index, if that has a unit of its own. A rule's targets are then in that unit.
    index_means: IndexMeans | None = None

    @staticmethod
    def packed(draws: NDArray[np.floating]) -> str:
        return base64.b64encode(draws.astype(_PACKED).tobytes()).decode()

    def unpacked(self) -> NDArray[np.float64]:
        flat = np.frombuffer(base64.b64decode(self.draws, validate=True), _PACKED)
        return flat.reshape(len(self.varying), -1).astype(np.float64)

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + len(self.catch_t))

    @property
    def is_annual(self) -> bool:
        return self.model not in _MONTHLY

    def outlook_from(self, stated: Outlook | None) -> Outlook:
        """It supplies what is not stated."""
        outlook, own = stated or Outlook(), dict[str, Any]()
        if self.index_means and not outlook.index_means:
            own["index_means"] = self.index_means
        if self.is_annual and "years" not in outlook.model_fields_set:
            own["years"] = _YEARS_OF_A_SLOW_STOCK
        return outlook.model_copy(update=own)

    @model_validator(mode="after")
    def _draws_are_whole(self) -> Self:
        try:
            draws = self.unpacked()
        except ValueError:
            raise fault("draws", "are damaged") from None
        if not (draws.size and np.isfinite(draws).all() and {*self.varying} <= {*self.estimates}):
            raise fault("draws", "do not go with the estimates")
        if self.model == "length" and not (self.basis.stock and self.basis.selectivity):
            raise fault("basis", "lacks the biology that a length-based model needs")
        return self
