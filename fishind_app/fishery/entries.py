"""Everything that the editor asks for, in the units that people have it in.

Keys are stored in workspaces: add to them, but never rename one.
"""

from dataclasses import dataclass, replace
from typing import Any

from fishind_app.fishery.entry import Entry, Typed
from fishind_app.months import MONTHS, full_name

_MONTHS = {month: full_name(month) for month in MONTHS}
_POSITIVE, _MONEY, _TONNES, _TREND = "(0, inf)", "[0, 1e10]", "[0, 1e9]", "[-50, 50]"
_SHARE = 0.01
_DAY = 1 / 365
ORIGINS = {
    "assumed": "Assumed or judged",
    "published": "Published",
    "estimated": "Estimated from data",
}


@dataclass(frozen=True)
class Group:
    key: str
    title: str
    hint: str
    entries: tuple[Entry, ...]
    folded: bool = False  # few people need it


def _group(key: str, title: str, hint: str, *entries: Entry, folded: bool = False) -> Group:
    return Group(key, title, hint, entries, folded)


def _only_if(key: str, value: Typed, *entries: Entry) -> tuple[Entry, ...]:
    return tuple(replace(entry, when=((key, value), *entry.when)) for entry in entries)


def _n(key: str, label: str, path: str, span: str, factor: float | None = 1, **more: Any) -> Entry:
    return Entry(key, label, path, span=span, factor=factor, **more)


def _rows(key: str, label: str, path: str, columns: str, **more: Any) -> Entry:
    return Entry(key, label, path, "rows", factor=None, columns=tuple(columns.split("|")), **more)


def _choice(key: str, label: str, path: str, choices: dict[str, str], **more: Any) -> Entry:
    return Entry(key, label, path, "choice", choices=choices, **more)


def _switch(key: str, label: str, path: str, **more: Any) -> Entry:
    return Entry(key, label, path, "switch", factor=None, **more)


def _for_sexes(key: str, label: str, path: str, span: str, **more: Any) -> tuple[Entry, Entry]:
    female = _n(f"female.{key}", f"{label}, females", f"stock.female.{path}", span, **more)
    male = _n(f"male.{key}", f"{label}, males", f"stock.male.{path}", span, **more)
    return female, replace(male, blank="As females", hint="")


def _ogive(key: str, what: str, path: str, **more: Any) -> tuple[Entry, Entry]:
    return (
        _n(f"{key}.l50_mm", f"Length at 50% {what} (mm)", f"{path}.l50_mm", _POSITIVE, **more),
        _n(
            f"{key}.l95_mm",
            f"Length at 95% {what} (mm)",
            f"{path}.slope_per_mm",
            _POSITIVE,
            None,
            **more,
        ),
    )


# fmt: off
_ABOUT = (
    _group(
        "about", "Name and notes", "",
        Entry("name", "Name", "name", "text"),
        Entry("species", "Species", "species", "text", blank=""),
        Entry("citation", "Main source", "citation", "text", blank=""),
        Entry("caveats", "Cautions to show with every result", "caveats", "lines", blank="",
              hint="One on each line."),
    ),
)

_BIOLOGY = (
    _group(
        "growth", "Growth",
        "The von Bertalanffy curve. Recruits enter at a length, so t₀ is not needed.",
        *_for_sexes("max_length_mm", "L∞ (mm)", "growth.max_length_mm", _POSITIVE),
        *_for_sexes("k_per_year", "K (a year)", "growth.k_per_day", "(0, 36.5]", factor=_DAY),
        _n("recruits.length_mm", "Length of recruits (mm)", "stock.recruitment.mean_length_mm",
           _POSITIVE,
           hint="When the model first counts them: smaller than the gear catches."),
        _n("recruits.sd_mm", "SD of their length (mm)", "stock.recruitment.length_sd_mm", _POSITIVE,
           blank="A tenth of it"),
    ),
    _group(
        "weight", "Weight", "Weight in grams = a × length^b.",
        *_for_sexes("weight_a", "a", "weight_g.a", "(0, 1e6]"),
        *_for_sexes("weight_b", "b", "weight_g.b", "[0, 6]"),
        _choice("weight.length_in", "a and b are for length in", "stock.female.weight_g.length_in",
                {"mm": "mm", "cm": "cm"}, hint="Most tables for fish use cm."),
    ),
    _group(
        "maturity", "Maturity and eggs",
        "For females. Eggs = a × length^b, with length in the same unit as for weight.",
        *_ogive("maturity", "mature", "stock.maturity"),
        _n("eggs.a", "a, for eggs", "stock.fecundity.a", "(0, 1e6]", blank="As for weight"),
        _n("eggs.b", "b, for eggs", "stock.fecundity.b", "[0, 6]", blank="As for weight"),
    ),
    _group(
        "mortality", "Natural mortality", "Deaths from everything but fishing.",
        _n("m_per_year", "M (a year)", "stock.natural_mortality_per_month", "[0.024, 24]", 1 / 12),
    ),
    _group(
        "recruitment", "Recruitment",
        "How the number of young depends on the eggs spawned (Beverton–Holt).",
        _n("steepness", "Steepness", "stock.recruitment.steepness", "(0.2, 1)",
           hint="The share of recruits left when eggs fall to 20%."),
        _n("recruits.log_sd", "Year-to-year variation (log SD)", "stock.recruitment.log_sd",
           "[0, 2]"),
    ),
    _group(
        "classes", "Length classes",
        "Left blank, these are chosen so that mean growth follows the curves exactly.",
        _n("classes.first_mm", "Middle of the first class (mm)", "stock.lengths.first_mm",
           _POSITIVE, blank="Automatic"),
        _n("classes.width_mm", "Width of a class (mm)", "stock.lengths.width_mm", _POSITIVE,
           blank="About L∞ ÷ 100"),
        _n("classes.count", "Number of classes", "stock.lengths.count", "[2, 500]", takes="whole",
           blank="Enough for L∞"),
        _n("growth_sd_mm", "SD of a month’s growth (mm)", "stock.growth_sd_mm", _POSITIVE,
           blank="The least possible"),
        folded=True,
    ),
)

_SEASONS = (
    _group(
        "effort", "Fishing season",
        "Each month’s share of the year’s effort, in any unit. With all blank, it is even "
        "over the open months.",
        _choice("first_month", "The fishing year starts in", "first_month", _MONTHS),
        _choice("year_named_by", "2004/05 is called", "year_named_by",
                {"start": "2004", "end": "2005"}),
        *(_n(f"effort.{m}", m, "fleet.effort_pattern", "[0, inf)", None, blank="") for m in MONTHS),
        Entry("open_months", "Months open now", "status_quo.open_months", "months",
              blank="Those with effort",
              hint="With none marked, they are the months that have effort."),
    ),
    _group(
        "cycles", "Seasons in the stock", "Leave these blank if the stock has no strong seasons.",
        _n("recruits.peak_month", "Peak of recruitment (1 = January)", "stock.recruitment.peak",
           "[0, 13]", None, blank="None"),
        _n("recruits.concentration", "Concentration round it", "stock.recruitment.concentration",
           "[0, 100]", blank="Even",
           hint="1 is broad and 10 is sharp."),
        _n("catchability.amplitude", "Swing in catchability", "fleet.catchability.amplitude",
           "[-3, 3]", blank="None",
           hint="On the log scale."),
        _choice("catchability.peak_month", "Its peak", "fleet.catchability.peak_month", _MONTHS,
                blank="None"),
        *_for_sexes("swing_per_year", "Swing in K (a year)", "growth.amplitude_per_day",
                    "[0, 36.5]", factor=_DAY, blank="None"),
        *_for_sexes("peak_day", "Day of fastest growth", "growth.peak_day", "[0, 366]",
                    blank="None", hint="1 is 1 January."),
        _n("catchability.skew", "Skew of catchability", "fleet.catchability.skew", "[-3, 3]",
           blank="None"),
    ),
)

_FLEET = (
    _group(
        "fleet", "The fleet today",
        "This is the status quo. A night is one vessel’s night, or day, of fishing.",
        _n("vessels", "Vessels", "status_quo.vessels", "[0, 100000]", takes="whole"),
        _n("nights", "Total nights a year", "status_quo.effort_nights", _TONNES, blank="No limit",
           hint="Needed, unless there is a quota or a limit for each vessel."),
        _n("most_nights", "Most nights a vessel can fish", "status_quo.max_nights_per_vessel",
           "[0, 365]", blank="365"),
        _n("quota_t", "Quota (t)", "status_quo.quota_t", _TONNES, blank="None"),
        _n("quota_taken_pct", "Share of a quota taken (%)", "status_quo.quota_taken_pct",
           "[0, 200]", blank="100"),
        _n("quota_cv_pct", "Variation in that share (CV, %)", "status_quo.quota_cv_pct", "[0, 100]",
           blank="None"),
    ),
    _group(
        "selectivity", "Selectivity", "The share of animals of each length that the gear keeps.",
        *_ogive("selectivity", "kept", "fleet.selectivity"),
    ),
    _group(
        "power", "Fishing power by fleet size",
        "A smaller fleet usually keeps its more powerful vessels. Today’s power is 1.",
        _rows("sizes", "Fishing power", "fleet.sizes", "vessels|power", blank="1 for any fleet",
              hint="30, 1.1"),
        folded=True,
    ),
    _group(
        "survey", "Survey", "A survey can set a catch cap in a scenario.",
        _switch("survey", "This fishery has a survey", "survey"),
        *_only_if(
            "survey", True,
            Entry("survey.months", "Survey months", "survey.months", "months"),
            _n("survey.catchability", "Share of the stock caught in one shot",
               "survey.catchability", "(0, 1]"),
            _n("survey.cv", "Survey error (CV)", "survey.cv", "[0, 2]"),
            *_ogive("survey", "in the survey", "survey.selectivity", blank="As the fleet"),
        ),
        folded=True,
    ),
    _group(
        "rules", "Other rules and trends today",
        "Scenarios start from these. A cap is fixed, or else set by a survey.",
        _switch("cap", "There is a catch cap", "status_quo.catch_cap"),
        *_only_if(
            "cap", True,
            Entry("cap.months", "Months under the cap", "status_quo.catch_cap.months", "months"),
            _n("cap.fixed_t", "Fixed cap (t)", "status_quo.catch_cap.fixed_t", _TONNES,
               blank="By survey"),
            _choice("cap.survey_month", "Survey that sets the cap",
                    "status_quo.catch_cap.survey_month", _MONTHS, blank="None"),
            _rows("cap.steps", "Steps of the cap", "status_quo.catch_cap.steps",
                  "kg a shot|cap (t)", blank="None", hint="0, 100"),
            _n("cap.change_pct", "Change to the cap (%)", "status_quo.catch_cap.change_pct",
               "[-100, 1000]", blank="None"),
            _n("cap.extra_t", "Added to the cap (t)", "status_quo.catch_cap.extra_t", "[-1e9, 1e9]",
               blank="None"),
        ),
        _n("power", "Fishing power, at any fleet size", "status_quo.fishing_power", "[0.01, 100]",
           blank="By fleet size"),
        _n("creep_pct", "Creep in fishing power (% a year)", "status_quo.creep_pct", _TREND,
           blank="None"),
        folded=True,
    ),
)

_AREAS = (
    _group(
        "areas", "Areas",
        "Name the places that a scenario may close. There is one stock, which mixes "
        "between months, so a closure concentrates effort but builds no reserve.",
        _rows("areas", "Areas", "areas", "name|% of the stock|months closed now", blank="None",
              hint="Upper gulf, 15, Nov Dec"),
        _rows("closed_pct", "Other closures now", "status_quo.area_closed_pct",
              "month|% of the stock", blank="None", hint="Mar, 10"),
    ),
)

_COSTS = (
    _choice("costs_by", "Fuel and vessel costs are", "economics.by_fleet_size",
            {"vessel": "The same in any fleet", "fleet": "By fleet size"}, factor=None),
    _n("repairs", "Repairs a night", "economics.repairs_per_night", _MONEY),
    *_only_if(
        "costs_by", "vessel",
        _n("fuel", "Fuel a night", "economics.by_fleet_size", _MONEY, None),
        _n("vessel_cost", "Fixed costs of a vessel a year", "economics.by_fleet_size", _MONEY,
           None),
    ),
    *_only_if(
        "costs_by", "fleet",
        _rows("fleet_costs", "Costs by fleet size", "economics.by_fleet_size",
              "vessels|fuel a night|fixed costs a year", hint="30, 1650, 97000"),
    ),
    _n("incidentals", "Other costs a night", "economics.incidentals_per_night", _MONEY),
    _n("packaging", "Packaging a kg", "economics.packaging_per_kg", _MONEY),
    _n("crew_pct", "Crew’s share of landed value (%)", "economics.crew_share", "[0, 100)", _SHARE),
    _n("investment", "Investment in a vessel", "economics.investment_per_vessel", _MONEY),
    _n("interest_pct", "Interest rate (% a year)", "economics.interest_rate", "[0.1, 100]", _SHARE),
    _n("depreciation_pct", "Depreciation (% a year)", "economics.depreciation_rate", "[0, 100]",
       _SHARE),
    _n("variable_cv", "Uncertainty of costs a night (CV)", "economics.variable_cost_cv", "[0, 1]"),
    _n("fixed_cv", "Uncertainty of fixed costs (CV)", "economics.fixed_cost_cv", "[0, 1]"),
)

_ECONOMICS = (
    _group(
        "prices", "Prices", "Animals shorter than the first price fetch nothing. "
        "Without economics there is no profit and no MEY. With them, nothing "
        "is filled in for you: type 0 for what does not apply.",
        _switch("economics", "Include prices and costs", "economics"),
        *_only_if(
            "economics", True,
            Entry("currency", "Currency", "economics.currency", "text", hint="Such as A$ or €."),
            _rows("prices", "Prices by length", "economics.prices",
                  "from (mm)|price a kg|months, if not all", hint="0, 12.50"),
            _n("byproduct", "By-product value a night", "economics.byproduct_per_night", _MONEY),
            _n("byproduct_cv", "Its uncertainty (CV)", "economics.byproduct_cv", "[0, 1]"),
        ),
    ),
    _group("costs", "Costs", "For one vessel, in the currency above.",
           *_only_if("economics", True, *_COSTS)),
    _group(
        "market", "Grades and trends", "",
        _rows("grades", "Lengths at which grades 2, 3, … begin", "grades_from_mm", "length (mm)",
              blank="No grades", hint="350"),
        *_only_if(
            "economics", True,
            _n("cost_trend_pct", "Cost trend (% a year)", "status_quo.cost_trend_pct", _TREND,
               blank="None"),
            _n("price_trend_pct", "Price trend (% a year)", "status_quo.price_trend_pct", _TREND,
               blank="None"),
            _n("fuel_now", "Fuel a night, overriding the above", "status_quo.fuel_per_night",
               _MONEY, blank="As above"),
            _n("vessel_cost_now", "Fixed costs, overriding the above",
               "status_quo.vessel_cost_per_year", _MONEY, blank="As above"),
        ),
        folded=True,
    ),
)

_SCALE = (
    _group(
        "history", "Harvest history",
        "Every year since fishing began, for the stock is taken to be "
        "unfished before the first. Type it, paste it, or bring it from the Data page.",
        _rows("harvests", "Harvests", "history.harvest_t", "year|tonnes", hint="1995, 420"),
        _switch("keep_recruitment", "Keep the source’s estimates of past recruitment",
                "history.recruitment"),
    ),
    _group(
        "scale", "Size of the stock",
        "Until a model is fitted, these are your statements, and every "
        "result follows from them. They are for the last year of the history.",
        _choice("size_from", "Its size comes from", "scale",
                {"depletion": "How depleted it is", "r0": "Unfished recruits, R₀"}, factor=None),
        *_only_if(
            "size_from", "depletion",
            _n("depletion_pct", "Biomass in that year (% of unfished)", "scale.depletion",
               "[1, 99]", _SHARE,
               hint="The year’s mean, of the sizes caught."),
            _n("lowest_pct", "It could be as low as (%)", "scale.lowest", "[1, 99]", _SHARE,
               blank="No lower"),
            _n("highest_pct", "It could be as high as (%)", "scale.highest", "[1, 99]", _SHARE,
               blank="No higher"),
        ),
        *_only_if(
            "size_from", "r0",
            _n("r0", "R₀ (recruits a year)", "stock.recruitment.r0", "[1, 1e14]",
               hint="At the length given under Growth."),
            _n("r0_cv", "Uncertainty of R₀ (CV)", "scale.r0_cv", "[0, 1]", blank="None"),
        ),
        _choice("catchability_from", "Catchability comes from", "scale",
                {"rate": "A recent catch rate", "value": "A known value"}, factor=None),
        *_only_if("catchability_from", "rate", _n("catch_rate", "Catch rate (kg a "
        "vessel-night)", "scale.catch_rate", "(0, 1e9]")),
        *_only_if("catchability_from", "value", _n("catchability", "Fishing mortality from one "
        "night", "fleet.catchability.per_night", "[1e-12, 1]")),
        _switch("keep_uncertainty", "Keep the source’s standard errors and correlations",
                "uncertainty"),
    ),
)
# fmt: on

SECTIONS = {
    "About": _ABOUT,
    "Biology": _BIOLOGY,
    "Seasons": _SEASONS,
    "Fleet": _FLEET,
    "Areas": _AREAS,
    "Economics": _ECONOMICS,
    "History and size": _SCALE,
}
GROUPS = {group.key: group for groups in SECTIONS.values() for group in groups}

# Where the values typed into each group came from.
SOURCES = {
    key: (
        _choice(
            f"origin.{key}", f"{group.title}: origin", "", ORIGINS, factor=None, blank="Assumed"
        ),
        Entry(f"note.{key}", f"{group.title}: source", "", "text", factor=None, blank=""),
    )
    for key, group in GROUPS.items()
    if key != "about"
}
ENTRIES = {
    entry.key: entry
    for key, group in GROUPS.items()
    for entry in (*group.entries, *SOURCES.get(key, ()))
}
GROUP_OF = {entry.key: group for group in GROUPS.values() for entry in group.entries}
SECTION_OF = {group.key: title for title, groups in SECTIONS.items() for group in groups}
