"""The options of `detect-decline`, and the values that it takes from them or from a logbook."""

from dataclasses import dataclass, replace
from typing import Literal

from fishind_app.errors import InputError
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, Spec
from fishind_app.indicators.logbook import Logbook, as_logbook
from fishind_app.indicators.monitoring.scatter import scatter_of
from fishind_app.tables.kept import Kept
from fishind_app.tools.monitoring.costs import Costs
from fishind_app.tools.series import one_series, only
from fishind_app.tools.tool import Given
from fishind_app.units import counted, listed

_TEST, _LOGBOOK = "The test", "The logbook"


class _Design(Spec):
    decline: Number = option(20.0, "Decline to detect (%)", ge=1, le=99)
    variance: Number | None = option(
        None, "Residual variance", "Of one record’s log catch, from a catch-rate model.",
        blank="From the logbook", gt=0, le=100,
    )  # fmt: skip
    zeros: Number | None = option(
        None, "Records with no catch (%)", blank="From the logbook, or 0", ge=0, le=99.9
    )
    days_per_record: Number | None = option(
        None, "Days for one record", "0.25 for four shots a day.", blank="From the logbook, or 1",
        ge=1e-3, le=366,
    )  # fmt: skip
    power: Number = option(
        80.0, "Power (%)", "The chance of detecting it.", ge=50, le=99.9, section=_TEST
    )
    alpha: Number = option(
        0.1, "Chance of a false alarm, α", "One-sided.", ge=1e-4, lt=0.5, section=_TEST
    )
    against: Literal["survey", "level"] = option(
        "survey", "Compared with", section=_TEST,
        choices={"survey": "An earlier survey of the same size", "level": "A known level"},
    )  # fmt: skip
    year_sd: Number = option(
        0.0, "Variation between years (log SD)",
        "In catchability. More records do not reduce it.", ge=0, le=2, section=_TEST,
    )  # fmt: skip
    series: str | None = option(None, "Species or series", blank="The only one", section=_LOGBOOK)
    areas: tuple[str, ...] = option((), "Areas", blank="All", section=_LOGBOOK)
    family: Literal["two-part", "quasi-poisson"] = option(
        "two-part", "Model", section=_LOGBOOK,
        choices={"two-part": "Two-part lognormal", "quasi-poisson": "Quasi-Poisson"},
    )  # fmt: skip


class Options(Costs, _Design):
    """The fields of the last base come first."""


@dataclass(frozen=True)
class Value:
    amount: float
    origin: str


LABELS = {
    "variance": "Residual variance",
    "zeros": "Records with no catch",
    "days_per_record": "Days for one record",
}


def _logbook(table: Kept, given: Given, options: Options) -> tuple[Logbook, list[str]]:
    own, cautions = one_series(table.records, options.series), list[str]()
    rows, species = table.records, None
    if len(own) < len(rows) and "date" in rows:  # so that a trip without the species is a zero
        species = str(own["series"].iloc[0])
    elif len(own) < len(rows):
        rows = own
        cautions.append(
            "With no dates, a trip that does not list the species is not seen as a zero."
        )
    rows = only(rows, "area", options.areas, "areas")
    first_month = given.basis.first_month
    logbook = as_logbook(
        rows, table.reading, table.report, first_month=first_month, species=species
    )
    # The rows that the reader dropped are reported with every tool's findings.
    return replace(logbook, dropped={}), [*cautions, *logbook.notes]


def _days_per_record(logbook: Logbook) -> Value | None:
    frame, roles = logbook.frame, logbook.roles
    if logbook.units.get(roles.get("effort", "")) in ("days", "nights"):
        effort = frame[roles["effort"]]
        if (effort > 0).any():
            return Value(float(effort[effort > 0].median()), "Estimated: the median effort")
    if "date" in roles and "vessel" in roles:
        days = [frame[roles["vessel"]], frame[roles["date"]].dt.normalize()]
        if len(records := frame.groupby(days, observed=True).size()):
            return Value(1 / float(records.mean()), "Estimated: vessel-days ÷ records")
    return None


def inputs_of(given: Given, options: Options) -> tuple[dict[str, Value], list[str]]:
    """What is typed takes the place of what the logbook gives."""
    values = {"zeros": Value(0, "Assumed"), "days_per_record": Value(1, "Assumed")}
    typed = options.model_dump(include=set(LABELS), exclude_none=True)
    cautions: list[str] = []
    if table := given.tables.get("records"):
        logbook, cautions = _logbook(table, given, options)
        found = scatter_of(logbook, options.family == "quasi-poisson")
        terms = ["year", *found.model.terms, *(names[0] for names in found.model.random)]
        values["variance"] = Value(found.variance, f"Estimated, allowing for {listed(terms)}")
        values["zeros"] = Value(
            found.zeros,
            f"Of {counted(found.records, 'record')}"
            if options.family == "two-part"
            else "None is set aside: the variance includes them",
        )
        if days := _days_per_record(logbook):
            values["days_per_record"] = days
        elif "days_per_record" not in typed:
            cautions.append("The logbook does not show how long a record takes. A day is assumed.")
        cautions += found.warnings
        if not found.converged:
            cautions.append("The catch-rate model did not converge, so its variance is doubtful.")
        if typed:
            names = listed(LABELS[name].lower() for name in typed)
            cautions.append(f"Typed, and not taken from the logbook: {names}.")
    elif "variance" not in typed:
        raise InputError("The settings", {"variance": "is needed, unless a logbook is chosen"})
    for name, amount in typed.items():
        values[name] = Value(amount / (100 if name == "zeros" else 1), "Typed")
    return {name: values[name] for name in LABELS}, cautions
