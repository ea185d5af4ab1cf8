"""What a stock model takes from a fishery: its calendar, and its biology if that is known."""

from typing import Literal

from pydantic import Field

from fishind_app.fishery.fleet import Catchability, EffortPattern
from fishind_app.fishery.spec import Months, Number, Spec
from fishind_app.fishery.stock import Logistic, Stock
from fishind_app.months import MONTHS, Month, year_from


class Basis(Spec):
    """Vessels, rules and prices are not here, so changing them leaves a fit as it is."""

    first_month: Month
    year_named_by: Literal["start", "end"] = "start"
    effort_pattern: EffortPattern = Field(min_length=1)
    survey_months: Months = ()
    grades_from_mm: tuple[Number, ...] = ()
    stock: Stock | None = None
    selectivity: Logistic | None = None
    survey_selectivity: Logistic | None = None
    season: Catchability = Catchability()

    @property
    def months(self) -> tuple[str, ...]:
        return year_from(self.first_month)

    @property
    def biology(self) -> tuple[Stock, Logistic]:
        """The stock and the fleet's selectivity, for code that runs only where they are known."""
        assert self.stock and self.selectivity
        return self.stock, self.selectivity


CALENDAR_YEAR = Basis(first_month="Jan", effort_pattern=dict.fromkeys(MONTHS, 1))
