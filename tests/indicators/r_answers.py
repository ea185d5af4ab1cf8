"""The models in ../shared/realdata/expected, set up as R had them, and how far we are from each."""

import json
import re
from functools import cache

import numpy as np
import pandas as pd

from fishind_app.indicators.catch_rates.diagnostics import term_tests
from fishind_app.indicators.catch_rates.fitting import fit_model
from fishind_app.indicators.catch_rates.model import Model
from fishind_app.indicators.catch_rates.records import select_records
from fishind_app.indicators.logbook import Logbook

KENYA, LINGCOD, PCOD, SPS = (
    "kenya_trap_trips",
    "lingcod_survey_hauls",
    "pcod_survey_tows",
    "sps_trawl_shots_simulated",
)


@cache
def logbook(folder, name):
    d = pd.read_csv(folder / f"{name}.csv")
    if name == KENYA:
        d = d.dropna(subset=["Date", "TrapsFished", "TrapType"]).query("TotalCatch_g > 0")
        date = pd.to_datetime(d["Date"])
        d = d.assign(Year=date.dt.year, Month=date.dt.month, kg=d["TotalCatch_g"] / 1000)
        d["lt"] = np.log(d["TrapsFished"])
    elif name == LINGCOD:
        d = d.query("Depth_m <= 400")
        z = np.log(d["Depth_m"] / 150)
        d = d.assign(z=z, z2=z**2, lat=(d["Latitude_dd"] - 40) / 5)
    elif name == SPS:
        d["DepCat"] = d["Depth"] // 25 * 25
    return Logbook(d, {"time": "year" if name == PCOD else "Year"})


def _factors(names):
    return dict.fromkeys(names.split(), "factor")


_kenya = {"catch": "kg", "log_offset": "TrapsFished", "terms": _factors("Month TrapType")}
_by_site = _kenya | {"terms": _factors("Month TrapType Site")}
_lingcod = {
    "catch": "total_catch_wt_kg",
    "log_offset": "Area_swept_ha",
    "terms": dict.fromkeys(["z", "z2", "lat"], "number"),
}
_pcod = {"catch": "density", "terms": dict.fromkeys(["depth_scaled", "depth_scaled2"], "number")}
_sps = {"catch": "catch_kg", "log_offset": "Effort"}

# By file and R's name for the fit: our model, and which of its parts R fitted.
CASES = {
    (KENYA, "lognormal"): (_by_site, 0),
    (KENYA, "gamma"): (_by_site | {"family": "gamma"}, 0),
    (KENYA, "reml_fisher"): (_kenya | {"random": [["Fisher"]]}, 0),
    (KENYA, "reml_fisher_site_effort"): (
        {
            "catch": "kg",
            "terms": _kenya["terms"] | {"lt": "number"},
            "random": [["Fisher"], ["Site"]],
        },
        0,
    ),
    (KENYA, "reml_with_year_by_site"): (
        _kenya | {"random": [["Fisher"], ["Site"], ["Year", "Site"]]},
        0,
    ),
    (LINGCOD, "binomial"): (_lingcod | {"family": "two-part"}, 0),
    (LINGCOD, "positive_lognormal"): (_lingcod | {"family": "two-part"}, 1),
    (LINGCOD, "positive_gamma"): (_lingcod | {"family": "two-part-gamma"}, 1),
    (LINGCOD, "binomial_vessel"): (_lingcod | {"family": "two-part", "random": [["Vessel"]]}, 0),
    (LINGCOD, "positive_reml_vessel"): (
        _lingcod | {"family": "two-part", "random": [["Vessel"]]},
        1,
    ),
    (LINGCOD, "positive_reml_vessel_year"): (_lingcod | {"random": [["Vessel", "Year"]]}, 0),
    (LINGCOD, "tweedie"): (_lingcod | {"family": "tweedie"}, 0),
    (PCOD, "binomial"): (_pcod | {"family": "two-part"}, 0),
    (PCOD, "positive_lognormal"): (_pcod | {"family": "two-part"}, 1),
    (PCOD, "positive_gamma"): (_pcod | {"family": "two-part-gamma"}, 1),
    (PCOD, "tweedie"): (_pcod | {"family": "tweedie"}, 0),
    (SPS, "lognormal"): (_sps | {"terms": _factors("Zone DepCat Vessel Month DayNight")}, 0),
    (SPS, "gamma"): (
        _sps
        | {
            "family": "gamma",
            "terms": _factors("Zone Vessel Month DayNight DepCat"),
            "interactions": [["Zone", "Month"]],
        },
        0,
    ),
    (SPS, "reml_vessel"): (
        _sps | {"terms": _factors("Zone Month DayNight DepCat"), "random": [["Vessel"]]},
        0,
    ),
    (SPS, "reml_vessel_and_vessel_year"): (
        _sps
        | {"terms": _factors("Zone Month DayNight"), "random": [["Vessel"], ["Vessel", "Year"]]},
        0,
    ),
}


def expected(folder, name, fit):
    return json.loads((folder / "expected" / f"{name}.json").read_text())["fits"][fit]


def fitted_part(folder, name, fit):
    settings, part = CASES[name, fit]
    book, model = logbook(folder, name), Model.parse(settings, fit)
    return fit_model(select_records(book, model), model, book.time).parts[part]


def differences(folder, name, fit):
    """The largest of each kind: relative, but for coefficients under 1 and variances under 0.01."""
    theirs, part = expected(folder, name, fit), fitted_part(folder, name, fit)
    assert part.fit.converged and part.rows.sum() == theirs["n"]

    def key(label):
        return re.sub(r"[ ()]|(?<=Month)0", "", label).replace("×", ":")

    def worst(ours, wanted, least):
        assert set(ours) == set(wanted)
        return max(abs(ours[k] - wanted[k]) / max(abs(wanted[k]), least) for k in wanted)

    labels, rows = list(map(key, part.design.labels)), theirs["coefficients"]
    found = {
        column: worst(
            dict(zip(labels, values, strict=True)),
            {key(k): r[column] for k, r in rows.items()},
            least,
        )
        for column, values, least in (
            ("estimate", part.fit.coefficients, 1),
            ("se", np.sqrt(np.diag(part.fit.covariance)), 0),
        )
    }
    ours = {key(k): v for k, v in part.fit.variances.items()}
    wanted = dict(theirs.get("variance_components_reml") or theirs.get("variance_components") or {})
    if part.kind != "logit":
        ours["Residual"] = part.fit.dispersion
        dispersion = (
            theirs.get("phi") or theirs.get("dispersion_pearson") or theirs.get("sigma", 0) ** 2
        )
        wanted.setdefault("Residual", dispersion)
    if "power" in theirs:
        ours["power"], wanted["power"] = part.fit.power, theirs["power"]
    found["variance"] = worst(ours, wanted, 0.01) if wanted else 0
    if log_likelihood := theirs.get("reml_loglik") or theirs.get("loglik"):
        found["log_likelihood"] = abs(part.fit.log_likelihood - log_likelihood)
    if wald := theirs.get("wald_type2"):
        ours = {test.term[0]: test.statistic for test in term_tests(part)}
        found["wald"] = worst(ours, {row["term"]: row["chisq"] for row in wald}, 0)
    return found
