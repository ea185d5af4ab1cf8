"""The options of a stock–recruit fit, and the pairs of spawners and recruits that they pick."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, Whole
from fishind_app.indicators.recruitment.curve_fit import SPARE_YEARS, CurveFit, fit_curve
from fishind_app.indicators.recruitment.curves import NAMES, Conditions, Form
from fishind_app.tables.checks import Mask
from fishind_app.tables.kept import Kept
from fishind_app.tools.recruitment.creep import POWER
from fishind_app.tools.recruitment.recruit_tables import NOTES, Choice, pairing_column, yearly_rows
from fishind_app.tools.tool import Given
from fishind_app.units import counted, quoted, spans

FORMS: dict[Form, str] = {
    "ricker": "Ricker",
    "lagged": "Lagged Ricker",
    "cyclical": "Cyclical Ricker",
    "beverton-holt": "Beverton–Holt",
}


class Options(Choice):
    form: Form = option("ricker", "Curve", choices=FORMS)
    error: Literal["lognormal", "normal"] = option(
        "lognormal", "Error", "Lognormal scatter grows with recruitment, and normal does not.",
        choices={"lognormal": "Lognormal", "normal": "Normal"},
    )  # fmt: skip
    lag: Whole | None = option(
        None, "Lag (years)", "From spawners to their recruits: 0 if they share a row.",
        blank="1 if the table has effort, or else 0", ge=0, le=30,
    )  # fmt: skip
    covariates: tuple[str, ...] = option(
        (), "Covariates", "Other columns, in the recruits’ row. An extension of the source.",
        blank="None",
    )  # fmt: skip
    forecast_spawners: Number | None = option(
        None, "Spawners for the forecast", blank="From the table", gt=0, section="Forecast"
    )
    forecast_covariates: tuple[Number, ...] = option(
        (), "Covariates for the forecast", "One value for each, in their order.",
        blank="From the table, or else their means", section="Forecast",
    )  # fmt: skip


@dataclass(frozen=True)
class Pairs:
    """Every year from the table's first to one past its last, with NaN for what is unknown."""

    years: Array  # of the recruits, or row numbers if the table has no years
    given: Conditions
    recruits: Array
    covariates: list[str]
    lag: int
    is_dated: bool
    lognormal: bool
    latest_spawners: float

    def usable(self, form: Form) -> Mask:
        known = np.isfinite(self.recruits + self.given.covariates.sum(axis=1))
        has_last = np.isfinite(self.given.last_recruits) | (form != "lagged")
        return known & has_last & (self.given.spawners > 0)

    def named(self, chosen: Mask) -> str:
        return "row " * (not self.is_dated) + spans(self.years[chosen].tolist())

    def fit(self, form: Form, chosen: Mask | None = None) -> CurveFit:
        chosen = self.usable(form) if chosen is None else chosen
        given, recruits = self.given.only(chosen), self.recruits[chosen]
        if form in ("lagged", "cyclical") and not self.is_dated:
            raise InputError("The settings", {"form": "needs a table with years"})
        if len(recruits) < (least := len(NAMES[form]) + len(self.covariates) + SPARE_YEARS):
            raise InputError(
                f"This curve needs at least {least} pairs of spawners and recruits. With a lag of "
                f"{counted(self.lag, 'year')}, the table has {len(recruits)}."
            )
        if self.lognormal and not recruits.all():
            zeros = self.named(chosen & (self.recruits == 0))
            cause = f"cannot be lognormal, because recruits are 0 in {zeros}. Choose normal"
            raise InputError("The settings", {"error": cause})
        for name, values in (("Spawners", given.spawners), ("Recruits", recruits)):
            if np.ptp(values) <= 1e-9 * values.max():
                raise InputError(f"{name} are the same in every year, so no curve can be fitted.")
        terms = np.column_stack([np.ones(len(recruits)), given.spawners, given.covariates])
        if np.linalg.matrix_rank(terms / (np.abs(terms).max(axis=0) + 1e-300), 1e-7) < len(terms.T):
            cause = "must each vary, and not merely repeat the spawners or each other"
            raise InputError("The settings", {"covariates": cause})
        return fit_curve(form, self.lognormal, given, recruits)


def covariates_of(table: Kept) -> list[str]:
    others = [name for name in table.other_columns if name not in (*NOTES, pairing_column(table))]
    return list(table.records[others].select_dtypes("number"))


def _column(table: Kept, name: str) -> str:
    offered = covariates_of(table)
    found = [c for c in table.records if c == name] or [
        c for c in table.records if c.casefold() == name.casefold()
    ]
    if found and found[0] in offered:
        return str(found[0])
    is_text = found and not pd.api.types.is_numeric_dtype(table.records[found[0]])
    fault = "has text among its values" if is_text else "is not one of the table’s other columns"
    known = ", ".join(map(quoted, offered[:20])) or "none"
    cause = f"names {quoted(name)}, which {fault}. Those with numbers are: {known}"
    raise InputError("The settings", {"covariates": cause})


def pairs_of(given: Given, options: Options) -> tuple[Pairs, list[str]]:
    table = given.tables["recruits"]
    rows, cautions = yearly_rows(given, options)
    is_dated, lag = "year" in table.reading.roles, options.lag
    if pairing := pairing_column(table):
        if lag:
            cause = f"must be 0: {quoted(pairing)} shows that each row’s spawners are its parents"
            raise InputError("The settings", {"lag": cause})
        lag = 0
    elif lag is None:
        # With effort, a row is one year's account of the fishery. Without, it is usually a pair.
        lag = int(is_dated and "effort" in table.reading.roles)
        whose = "the next year’s recruits" if lag else "the recruits in the same row"
        if is_dated and POWER not in rows:
            cautions.append(f"Assumed: spawners are the parents of {whose}. If not, set the lag.")
    if lag and not is_dated:
        raise InputError("The settings", {"lag": "must be 0, because the table has no years"})
    covariates = [_column(table, name) for name in options.covariates]
    latest = rows["spawners"][rows["spawners"] > 0]
    rows = rows.reindex(range(rows.index[0], rows.index[-1] + 2))
    years, recruits = rows.index.to_numpy(), rows["recruits"].to_numpy(float)
    conditions = Conditions(
        rows["spawners"].shift(lag).to_numpy(float),
        rows["recruits"].shift(1).to_numpy(float),
        (years - years[0]).astype(float),
        rows[covariates].to_numpy(float),
    )
    pairs = Pairs(
        years, conditions, recruits, covariates, lag, is_dated, options.error == "lognormal",
        float(latest.iloc[-1]) if len(latest) else np.nan,
    )  # fmt: skip
    expected = (years >= years[0] + max(lag, options.form == "lagged")) & (
        years <= years[np.isfinite(recruits)].max(initial=0)
    )
    if (lost := expected & ~pairs.usable(options.form) & (is_dated | np.isfinite(recruits))).any():
        cautions.append(
            f"The recruits of {pairs.named(lost)} are left out: they, or something that predicts "
            "them, are missing, or their spawners are 0."
        )
    return pairs, cautions


def next_year(pairs: Pairs, options: Options) -> tuple[int | None, Conditions, list[str]]:
    """The year after the last recruits, what its forecast rests on, and what is assumed."""
    at = int(np.flatnonzero(np.isfinite(pairs.recruits))[-1]) + 1
    known, assumed = pairs.given.only([at]), []
    spawners = options.forecast_spawners or known.spawners[0]
    if np.isnan(spawners):
        spawners = pairs.latest_spawners
        assumed.append(f"spawners as in the last {'year' if pairs.is_dated else 'row'}")
    covariates = known.covariates
    if typed := options.forecast_covariates:
        if len(typed) != len(pairs.covariates):
            cause = f"needs one value for each covariate, which makes {len(pairs.covariates)}"
            raise InputError("The settings", {"forecast_covariates": cause})
        covariates = np.array([typed])
    elif (unknown := np.isnan(covariates)).any():
        means = pairs.given.covariates[pairs.usable(options.form)].mean(axis=0)
        covariates = np.where(unknown, means, covariates)
        assumed.append("average covariates")
    conditions = Conditions(np.array([spawners]), known.last_recruits, known.time, covariates)
    return int(pairs.years[at]) if pairs.is_dated else None, conditions, assumed
