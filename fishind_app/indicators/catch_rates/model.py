"""What a user chooses for a catch-rate model. Columns are named by their headings."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fishind_app.fishery.spec import Number, Spec, Whole, fault
from fishind_app.indicators.logbook import Logbook
from fishind_app.indicators.regression.variables import Form

FamilyName = Literal[
    "lognormal", "cube-root", "two-part", "two-part-gamma", "quasi-poisson", "gamma", "tweedie"
]
FAMILIES: dict[FamilyName, str] = {
    "lognormal": "Lognormal",
    "cube-root": "Cube root",
    "two-part": "Two-part: logit and lognormal",
    "two-part-gamma": "Two-part: logit and Gamma",
    "quasi-poisson": "Quasi-Poisson",
    "gamma": "Gamma",
    "tweedie": "Tweedie",
}
Positive = Annotated[Number, Field(gt=0)]
_FEWEST_FOR_RANDOM = 5


class Model(Spec):
    family: FamilyName = "lognormal"
    catch: str
    terms: dict[str, Form] = Field(default_factory=dict)  # beside time, which is always a factor
    interactions: tuple[tuple[str, str], ...] = ()
    random: tuple[Annotated[tuple[str, ...], Field(min_length=1, max_length=3)], ...] = ()
    log_offset: str | None = None
    dispersion: tuple[str, ...] = ()  # factors by which the residual variance differs

    vessel: str | None = None  # its effect, fixed or random, is the fleet's turnover
    power_terms: tuple[str, ...] = ()
    # Fishing power that is known from elsewhere, and is divided out.
    creep_pct: Number = Field(0, ge=-50, le=50)
    known_power: dict[int, Positive] = Field(default_factory=dict)

    held_at: dict[str, Number] = Field(default_factory=dict)  # in place of a term's mean
    area: str | None = None
    area_weights: dict[str, Annotated[Number, Field(ge=0)]] = Field(default_factory=dict)
    least_records: Whole = Field(20, ge=1)  # in a year's cell, or it is filled in

    @property
    def takes_zeros(self) -> bool:
        return self.family not in ("lognormal", "gamma")

    @property
    def columns(self) -> list[str]:
        grouped = (name for names in self.random for name in names)
        offset = [self.log_offset] if self.log_offset else []
        return list(dict.fromkeys([self.catch, *self.terms, *grouped, *offset, *self.dispersion]))

    @property
    def fixed_terms(self) -> list[tuple[str, ...]]:
        """But for time's own."""
        return [*((name,) for name in self.terms), *self.interactions]

    def terms_as(self, form: Form) -> list[str]:
        return [name for name, its_form in self.terms.items() if its_form == form]

    def without(self, *terms: tuple[str, ...]) -> Self:
        """Less these fixed terms, and whatever is made from them."""
        gone = {term[0] for term in terms if len(term) == 1}
        return self.model_copy(
            update={
                "terms": {name: form for name, form in self.terms.items() if name not in gone},
                "interactions": tuple(
                    p for p in self.interactions if p not in terms and not gone & set(p)
                ),
                "power_terms": tuple(name for name in self.power_terms if name not in gone),
                "held_at": {
                    n: at for n, at in self.held_at.items() if n not in gone or n == self.log_offset
                },
                "area_weights": {} if self.area in gone else self.area_weights,
            }
        )

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        if self.catch in (*self.terms, self.log_offset, *self.dispersion, *sum(self.random, ())):
            raise fault("catch", "cannot also explain itself")
        for (name,) in (names for names in self.random if len(names) == 1):
            if name in self.terms:
                raise fault("random", f"“{name}” is a fixed term too; make it one or the other")
        for field, groups in (("random", self.random), ("interactions", self.interactions)):
            sets = [frozenset(names) for names in groups]
            if len(set(sets)) < len(sets) or sum(map(len, sets)) < sum(map(len, groups)):
                raise fault(field, "names something twice")
        if stray := [name for name in self.power_terms if name not in self.terms]:
            raise fault("power_terms", f"“{stray[0]}” must be a fixed term too")
        if self.dispersion and self.family not in ("cube-root", "lognormal"):
            raise fault("dispersion", "is for the cube-root and lognormal families only")
        if self.creep_pct and self.known_power:
            raise fault("creep_pct", "cannot be given together with a known series of power")
        for name in self.held_at:
            if name != self.log_offset and self.terms.get(name, "factor") in ("factor", "season"):
                raise fault("held_at", f"“{name}” must be a covariate or the offset")
            if self.held_at[name] <= 0 and (name == self.log_offset or "log" in self.terms[name]):
                raise fault("held_at", f"“{name}” must be held above zero")
        if self.area_weights and self.terms.get(self.area or "") != "factor":
            raise fault("area_weights", "need the area to be among the factors")
        if self.area_weights and not any(self.area_weights.values()):
            raise fault("area_weights", "must not all be zero")
        return self


def suggested_model(logbook: Logbook) -> Model:
    """A usual first model: month, area, effort and vessel, as far as the records have them."""
    roles, frame = logbook.roles, logbook.frame
    usable = {
        role: roles[role]
        for role in ("month", "area", "vessel", "effort")
        if role in roles
        and frame[roles[role]].notna().mean() > 0.5
        and frame[roles[role]].nunique() > 1
    }
    terms: dict[str, Form] = {
        usable[role]: "factor" for role in ("month", "area") if role in usable
    }
    random = []
    if vessel := usable.get("vessel"):
        if frame[vessel].nunique() >= _FEWEST_FOR_RANDOM:
            random.append((vessel,))
        else:
            terms[vessel] = "factor"
    if "effort" in usable:
        terms[usable["effort"]] = "log"
    many_zeros = (frame[roles["catch"]] == 0).mean() > 0.01
    return Model(
        family="two-part" if many_zeros else "lognormal",
        catch=roles["catch"],
        terms=terms,
        random=tuple(random),
        vessel=vessel,
        area=roles.get("area"),
    )
