"""A whole fishery, and where each of its values came from."""

from operator import attrgetter
from typing import Literal, Self

from pydantic import BaseModel, Field, model_validator

from fishind_app.fishery.basis import Basis
from fishind_app.fishery.economics import Economics
from fishind_app.fishery.fitted import Fitted
from fishind_app.fishery.fleet import Area, Fleet, Survey
from fishind_app.fishery.history import History
from fishind_app.fishery.levers import FOR_PROCEDURES, Levers
from fishind_app.fishery.operating.common import Region
from fishind_app.fishery.operating.kinds import Operating
from fishind_app.fishery.outlook import Outlook
from fishind_app.fishery.scale import Scale
from fishind_app.fishery.spec import Name, Number, Spec, fault, require_rising
from fishind_app.fishery.stock import Stock
from fishind_app.fishery.uncertainty import Uncertainty
from fishind_app.months import Month, full_name, year_from

Origin = Literal["published", "assumed", "tuned", "simulated", "estimated", "uploaded"]


class Source(Spec):
    origin: Origin
    note: str = ""


class Fishery(Spec):
    format: Literal[1]
    name: Name
    species: str = ""
    citation: str = ""
    # Shown with every result.
    caveats: tuple[str, ...] = ()

    first_month: Month = Field(title="First month of the fishing year")
    year_named_by: Literal["start", "end"] = Field(
        "start", title="A fishing year is named after the calendar year of its"
    )
    grades_from_mm: tuple[Number, ...] = Field(
        (), title="Lengths at which grades 2, 3, … begin (mm)"
    )
    stock: Stock | None = Field(None, title="Stock")
    operating_model: Operating | None = Field(None, title="Operating model")  # in place of `stock`
    fleet: Fleet = Field(title="Fleet")
    areas: tuple[Area, ...] = Field((), max_length=30, title="Areas")
    survey: Survey | None = Field(None, title="Survey")
    economics: Economics | None = Field(None, title="Economics")
    status_quo: Levers = Field(title="Status quo")
    history: History = Field(title="History")
    scale: Scale = Field(Scale(), title="Stated scale")
    uncertainty: Uncertainty = Field(Uncertainty(), title="Parameter uncertainty")
    outlook: Outlook = Field(Outlook(), title="Outlook")
    # With a fit, the stock, its selectivity and its size are the fit's, and are not given here.
    fit: Fitted | None = None
    # By dotted path. An entry covers everything beneath it that has no entry of its own.
    origins: dict[str, Source] = Field(default_factory=dict)

    @property
    def months(self) -> tuple[str, ...]:
        """The fishing year's months in order, which is the order of every monthly array."""
        return year_from(self.first_month)

    @property
    def biology(self) -> Stock:
        """For code that runs only on a fishery with neither a fit nor an operating model."""
        assert self.stock
        return self.stock

    @property
    def regions(self) -> tuple[Region, ...]:
        """Those that the stock model tells apart. They are also its areas."""
        return self.operating_model.its_regions if self.operating_model else ()

    @property
    def basis(self) -> Basis:
        if self.fit:
            return self.fit.basis.model_copy(update={"grades_from_mm": self.grades_from_mm})
        return Basis(
            first_month=self.first_month,
            year_named_by=self.year_named_by,
            effort_pattern=self.fleet.effort_pattern,
            survey_months=self.survey.months if self.survey else (),
            grades_from_mm=self.grades_from_mm,
            stock=self.stock,
            selectivity=self.fleet.selectivity,
            survey_selectivity=self.survey.selectivity if self.survey else None,
            season=self.fleet.catchability.model_copy(update={"per_night": None}),
        )

    def source_of(self, path: str) -> Source:
        while path and path not in self.origins:
            path = path.rpartition(".")[0]
        return self.origins.get(path, Source(origin="assumed", note="No origin is recorded."))

    def closed_pct(self, levers: Levers, month: str) -> float:
        """The percentage of the stock in the named areas and any others that are closed."""
        named = (a.stock_pct for a in self.areas if month in levers.closed_areas.get(a.name, ()))
        return levers.area_closed_pct.get(month, 0) + sum(named)

    def lever_problems(self, levers: Levers) -> dict[str, str]:
        """Causes, by field, of any levers that this fishery cannot support."""
        problems = {}
        for name, months in levers.closed_areas.items():
            if name not in (area.name for area in self.areas):
                problems[f"closed_areas.{name}"] = "is not one of this fishery's areas"
            elif full := [m for m in months if self.closed_pct(levers, m) > 99.999]:
                problems[f"closed_areas.{name}"] = (
                    f"leaves nothing open in {full_name(full[0])}; close the month instead"
                )
        for name in levers.nights_by_area.keys() - {region.name for region in self.regions}:
            problems[f"nights_by_area.{name}"] = "is not a region of this fishery’s model"
        if levers.ramp_years and None in (levers.effort_nights, self.status_quo.effort_nights):
            problems["ramp_years"] = "needs total nights, both here and in the status quo"
        cap = levers.catch_cap
        if cap and self.regions:
            problems["catch_cap.months"] = "cannot be capped in a model with regions. Use a quota"
        elif cap and cap.steps and cap.survey_month:
            first = min(cap.months, key=self.months.index)
            if self.survey is None:
                problems["catch_cap.steps"] = "need a survey, and this fishery has none"
            elif cap.survey_month not in self.survey.months:
                surveys = ", ".join(self.survey.months)
                problems["catch_cap.survey_month"] = f"must be a month with a survey: {surveys}"
            elif self.months.index(cap.survey_month) > self.months.index(first):
                problems["catch_cap.survey_month"] = (
                    f"comes too late to set a cap that starts in {full_name(first)}"
                )
        if self.economics is None:
            costs = ("fuel_per_night", "vessel_cost_per_year", "cost_trend_pct", "price_trend_pct")
            for field in costs:
                if getattr(levers, field):
                    problems[field] = "needs economics, and this fishery has none"
            if levers.close_below not in (None, "msy"):
                problems["close_below"] = "needs economics for MEY, and this fishery has none"
        return problems

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        require_rising("grades_from_mm", self.grades_from_mm, "lengths")
        if self.operating_model:
            self._check_operating_model(self.operating_model)
        elif self.fit is None:
            self._check_stock()
        elif (self.fit.years, self.fit.basis.first_month) != (self.history.years, self.first_month):
            raise fault("fit", "is for other years than the harvest history")
        if len({area.name for area in self.areas}) < len(self.areas):
            raise fault("areas", "name one area twice")
        if sum(area.stock_pct for area in self.areas) > 100.001:
            raise fault("areas", "hold more than 100% of the stock between them")
        if not (self.operating_model or (self.fit and "catchability" in self.fit.estimates)):
            self._require_one("fleet.catchability.per_night", "scale.catch_rate")
        means, years = self.outlook.index_means, self.history.years
        if means and not any(map(means.covers, years)):
            cause = f"must include some of {means.first_year} to {means.last_year}, for the indices"
            raise fault("history.harvest_t", cause)
        for name in FOR_PROCEDURES:
            if getattr(self.status_quo, name) != Levers.model_fields[name].default:
                raise fault(f"status_quo.{name}", "is for procedures only")
        for field, cause in self.lever_problems(self.status_quo).items():
            raise fault(f"status_quo.{field}", cause)
        for path in self.origins:
            if not has_path(self, path):
                raise fault("origins", f'names "{path}", which is not in this fishery')
        return self

    def _check_operating_model(self, model: Operating) -> None:
        unused = {
            "stock": self.stock,
            "fleet.selectivity": self.fleet.selectivity,
            "fleet.catchability.per_night": self.fleet.catchability.per_night,
            "fleet.catchability.amplitude": self.fleet.catchability.amplitude,
            "survey.selectivity": self.survey and self.survey.selectivity,
            "history.recruitment": self.history.recruitment,
            "uncertainty": self.uncertainty.parameters,
            "scale": not model.needs_scale and self.scale != Scale(),
        }
        for path in (path for path, given in unused.items() if given):
            raise fault(path, "cannot be given with this operating model")
        for name in ("depletion", "catch_rate") if model.needs_scale else ():
            if getattr(self.scale, name) is None:
                raise fault(f"scale.{name}", "is required with this operating model")
        if (names := [r.name for r in self.regions]) and names != [a.name for a in self.areas]:
            raise fault("areas", f"must be the model’s regions, in order: {', '.join(names)}")
        model.check_years(self.history.years)

    def _check_stock(self) -> None:
        if self.stock is None or self.fleet.selectivity is None:
            raise fault("fleet.selectivity" if self.stock else "stock", "is required")
        self.stock.require_within_classes("fleet.selectivity.l50_mm", self.fleet.selectivity.l50_mm)
        if self.survey and self.survey.selectivity:
            l50_mm = self.survey.selectivity.l50_mm
            self.stock.require_within_classes("survey.selectivity.l50_mm", l50_mm)
        elif any(name.startswith("survey_") for name in self.uncertainty.parameters):
            raise fault("uncertainty.parameters", "include a survey selectivity that is not given")
        self._require_one("stock.recruitment.r0", "scale.depletion")

    def _require_one(self, known: str, stated: str) -> None:
        given = [attrgetter(path)(self) is not None for path in (known, stated)]
        if all(given):
            raise fault(stated, f"cannot be given together with {known}")
        if not any(given):
            raise fault(known, f"is required, or else {stated}")


def has_path(part: object, path: str) -> bool:
    for name in path.split("."):
        if not isinstance(part, BaseModel) or name not in type(part).model_fields:
            return False
        part = getattr(part, name)
    return True
