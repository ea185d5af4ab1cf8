"""The kinds of table, and the roles that their columns can have. A new kind is one entry."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Holds = Literal["year", "month", "date", "name", "number"]

# Each unit with its size in the first. None marks a unit that cannot be converted.
Units = Mapping[str, float | None]
MASS: Units = {"kg": 1, "t": 1000, "g": 0.001, "lb": 0.45359237}
CATCH: Units = {**MASS, "animals": None, "other": None}
LENGTH: Units = {"mm": 1, "cm": 10, "m": 1000, "inches": 25.4}
TIME: Units = {"days": 1, "weeks": 7, "months": 365.25 / 12, "years": 365.25}
EFFORT: Units = dict.fromkeys(
    ["nights", "days", "hours", "shots", "traps", "hooks", "ha", "km²", "other"]
)
PER_MASS: Units = {"a kg": 1, "a tonne": 0.001, "a lb": 1 / 0.45359237}
FRACTION: Units = {"fraction": 1, "%": 0.01}
YEAR: Units = {"fishing year": None, "calendar year": None}

# How units are written, and the name that each has above.
UNIT_WORDS = {
    word: unit
    for unit, words in {
        "kg": "kg kgs kilograms kilos",
        "t": "t mt tonnes tonne",
        "g": "g grams",
        "lb": "lb lbs pounds",
        "animals": "numbers number animals",
        "mm": "mm",
        "cm": "cm",
        "m": "m",
        "inches": "inches inch",
        "nights": "nights",
        "days": "days boatday boatdays",
        "hours": "hours hrs hr h",
        "weeks": "weeks",
        "months": "months",
        "years": "years yrs",
        "shots": "shots tows",
        "traps": "traps pots",
        "hooks": "hooks",
        "ha": "ha",
        "km²": "km2",
        "%": "% pct percent",
    }.items()
    for word in words.split()
}


def conversion(units: Units, given: str | None, wanted: str | None) -> float:
    """The factor from one unit to another, which is 1 if either has no known size."""
    sizes = units.get(given or ""), units.get(wanted or "")
    return sizes[0] / sizes[1] if sizes[0] and sizes[1] else 1


@dataclass(frozen=True)
class Role:
    key: str
    label: str
    holds: Holds
    headings: str  # what people call it, best first, in lower case and without spaces
    units: Units = field(default_factory=dict)
    bounds: tuple[float, float] = (0, float("inf"))
    classes: bool = False  # may be written as 5+ or 20-22
    skewed: bool = False  # is screened for extreme values
    unlike: str = ""  # words that show a heading to be about something else

    @property
    def noun(self) -> str:
        return (self.label[0].lower() + self.label[1:]).removesuffix(" (years)")


NOT_CATCH = "bycatch discard discards discarded limit quota tac tacc per rate cpue value price $"
_ROLES = (
    Role("date", "Date", "date", "date datetime fecha datum day landingdate"),
    Role("year", "Year", "year", "year yr fishingyear fy season timec año ano année jahr", YEAR),
    Role("month", "Month", "month", "month mon mth mes mois monat"),
    Role("week", "Week", "number", "week wk", bounds=(1, 53)),
    Role("vessel", "Vessel", "name", "vessel boat fisher licence license ship skipper buque"),
    Role("area", "Area", "name", "area region zone site block grid stratum location ground"),
    Role("series", "Species or series", "name", "series species stock fleet survey"),
    Role("sex", "Sex", "name", "sex gender"),
    Role("grade", "Grade", "name", "grade sizegrade category"),
    Role("catch", "Catch", "number",
         "catch harvest landings landed retained yield obsc captura total tonnes weight density",
         CATCH, skewed=True, unlike=NOT_CATCH),
    Role("effort", "Effort", "number",
         "effort nights days boatday boatdays hours duration shots tows trapsfished traps pots "
         "lifts hooks areaswept sweptarea esfuerzo", EFFORT, skewed=True),
    Role("vessels", "Number of vessels", "number", "vessels boats"),
    Role("latitude", "Latitude", "number", "latitude lat", bounds=(-90, 90)),
    Role("longitude", "Longitude", "number", "longitude long lon lng", bounds=(-180, 360)),
    Role("index", "Index or catch rate", "number",
         "index cpue catchrate obsi abundance biomass estimate", skewed=True),
    Role("cv", "Index’s CV", "number", "cv", FRACTION),
    Role("log_se", "Index’s log-scale SE", "number", "logse selog logsd"),
    Role("length", "Length", "number", "length len size fl tl cl talla", LENGTH, classes=True,
         skewed=True),
    Role("age", "Age (years)", "number", "age edad", classes=True, skewed=True),
    Role("weight", "Weight of one animal", "number", "weight wt", MASS, skewed=True),
    Role("otolith", "Otolith weight", "number", "otolith otolithweight otolithwt", skewed=True),
    Role("trip", "Sampling day or trip", "name", "trip tripid sample sampleid samplingday haul"),
    Role("count", "Number of animals", "number", "count n freq frequency number numbers no fish"),
    Role("tag", "Tag", "name", "tag tagid tagno id"),
    Role("release_length", "Length at release", "number",
         "releaselength lengthrelease l1 length1 len1 initiallength", LENGTH, skewed=True),
    Role("recapture_length", "Length at recapture", "number",
         "recapturelength lengthrecapture l2 length2 len2 finallength", LENGTH, skewed=True),
    Role("release_date", "Date of release", "date", "releasedate daterelease released date1"),
    Role("recapture_date", "Date of recapture", "date",
         "recapturedate daterecapture recaptured date2"),
    Role("liberty", "Time at liberty", "number", "liberty timeliberty dt deltat", TIME),
    Role("spawners", "Spawners", "number", "spawners stock spawn ssb spawning eggs", skewed=True),
    Role("recruits", "Recruits", "number", "recruits recruit recruitment rec", skewed=True),
    Role("survival", "Yearly survival", "number", "survival survivalrate"),
    Role("price", "Price", "number", "price precio", PER_MASS, skewed=True),
    Role("spawning_ground", "Effective spawning ground", "name",
         "spawningground effectivespawningground effectivespawning effective spawning envelope "
         "inside flag flagged"),
    Role("species_share", "Species’ share", "number",
         "speciesshare share proportion prop fraction percent percentage pct", FRACTION),
)  # fmt: skip
ROLES = {role.key: role for role in _ROLES}


Needs = tuple[tuple[tuple[str, ...], ...], ...]


@dataclass(frozen=True)
class Kind:
    key: str
    label: str
    row: str  # what one row is
    roles: tuple[str, ...]
    # In each group, every role of at least one alternative must have a column.
    needs: Needs
    row_needs: Needs  # and in each row, a value
    # In a wide layout, the roles that headings may give, and the role of the cells under them.
    across: tuple[str, ...]
    cells: str
    unique_by: tuple[str, ...]  # roles that together should name one row only


def _kind(key: str, label: str, row: str, roles: str, needs: str, **more: str) -> Kind:
    def grouped(text: str) -> Needs:
        """A space separates groups, | alternatives, and + the roles of one."""
        return tuple(tuple(tuple(a.split("+")) for a in group.split("|")) for group in text.split())

    return Kind(
        key,
        label,
        row,
        roles=tuple(roles.split()),
        needs=grouped(needs),
        row_needs=grouped(more.get("row_needs", needs)),
        across=tuple(more.get("across", "").split()),
        cells=more.get("cells", ""),
        unique_by=tuple(more.get("unique_by", "").split()),
    )


# Where two suit a file equally well, the earlier is suggested.
_KINDS = (
    _kind("tags", "Tag recaptures", "one recaptured animal",
          "tag sex release_length recapture_length release_date recapture_date liberty",
          "release_length recapture_length liberty|release_date+recapture_date"),
    _kind("recruits", "Spawners and recruits", "one year",
          "year area series spawners recruits catch effort", "spawners recruits",
          row_needs="spawners|recruits", unique_by="year area series"),
    _kind("prices", "Prices", "the price of one grade or size",
          "year month grade length price", "price",
          across="year month grade", cells="price", unique_by="year month grade length"),
    _kind("ages", "Age samples", "one animal, or a count at one age",
          "date year month trip area series sex age length weight otolith count", "age",
          row_needs="age|length", across="age year sex", cells="count"),
    _kind("grades", "Grade samples", "the catch of one size grade",
          "date year month area vessel grade catch", "grade catch",
          across="grade year", cells="catch"),
    _kind("lengths", "Length samples", "one animal, or a count at one length",
          "date year month area sex length weight count", "length",
          across="length year sex", cells="count"),
    _kind("catches", "Catch and effort series", "one year, month or week",
          "year month week area series catch effort vessels index cv log_se", "year catch",
          row_needs="year catch|effort|index", across="series area month year", cells="catch",
          unique_by="year month week area series"),
    _kind("records", "Logbook or survey records", "one trip, night or shot",
          "date year month vessel area series catch effort latitude longitude",
          "date|year catch"),
    _kind("index", "Index of abundance", "one year or month",
          "year month area series index cv log_se", "year index",
          across="series area month year", cells="index", unique_by="year month area series"),
    _kind("survival", "Survival by year", "one year", "year survival", "year survival",
          unique_by="year"),
    _kind("grids", "Grids", "one grid, or one species in a grid",
          "area latitude longitude spawning_ground series species_share",
          "area|latitude+longitude spawning_ground|series+species_share|area+latitude+longitude",
          row_needs="area|latitude+longitude", across="series", cells="species_share",
          unique_by="area latitude longitude series"),
)  # fmt: skip
KINDS = {kind.key: kind for kind in _KINDS}
