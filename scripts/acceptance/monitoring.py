"""Records, days and ages needed to monitor tropical snappers."""

import math
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from fishind_app.indicators.monitoring.decline import Comparison
from fishind_app.indicators.monitoring.schooling import Sampling
from fishind_app.paths import published_path
from scripts.acceptance.rows import Row, Section, near

_DAYS_PER_RECORD = {"qld_trawl": 1, "nt_trawl": 0.25, "nt_timor": 14, "wa_trap": 8}
_MAIN_SPECIES = ("saddletail_snapper", "goldband_snapper", "red_emperor", "crimson_snapper")


def _table(name: str) -> pd.DataFrame:
    return pd.read_csv(published_path(f"red_snapper_{name}.csv"))


def section() -> Section:
    about = (
        "O’Neill et al. (2011, sections 6.3, 6.4, 7.1 and 7.2). They give no formula for power, "
        "and their results as figures and round numbers. Values marked *derived* were worked out "
        "separately from their tables, and are not published. Three rows are known to lie outside: "
        "the printed variances put crimson snapper’s shots, and saddletail’s days in Queensland, "
        "well above the report’s summary; and its share of aged fish does not follow from its own "
        "Table 2. Rows marked *source* check the report against itself, and none of this code."
    )
    return Section("Monitoring design", about, [*_declines(), *_ages(), *_source()])


def _declines() -> Iterator[Row]:
    fits = _table("catch_rate_fits").query("component == 'lognormal'")
    tests = {
        (fit.dataset, fit.species): Comparison(fit.residual_variance, fit.zero_catch_pct / 100)
        for fit in fits.itertuples()
    }

    def days(dataset: str, species: str, decline: float = 0.2) -> float:
        return float(tests[dataset, species].records_needed(decline)) * _DAYS_PER_RECORD[dataset]

    for species in _MAIN_SPECIES:
        shots = float(tests["nt_trawl", species].records_needed(0.2))
        name = f"NT shots to detect a 20% fall, {species.replace('_', ' ')}"
        yield Row(name, "90–110", f"{shots:.0f}", "10% beyond the range", 81 <= shots <= 121)
    nt = [days("nt_trawl", species) for species in _MAIN_SPECIES]
    written = ", ".join(f"{value:.0f}" for value in nt)
    yield Row("NT days for those four", "about 50 suffice", written, "all ≤ 70", max(nt) <= 70)
    for species in ("crimson_snapper", "saddletail_snapper"):
        ratio = days("qld_trawl", species) / days("nt_trawl", species)
        name = f"Queensland’s days over NT’s, {species.replace('_', ' ')}"
        yield Row(name, "about 4", f"{ratio:.1f}", "3–5", 3 <= ratio <= 5)
    traps = [days(*key, 0.4) for key in tests if key[0] in ("nt_timor", "wa_trap")]
    written, name = f"{min(traps):.0f}–{max(traps):.0f}", "Trap and line days for a 40% fall"
    yield Row(name, "over twice trawl’s 50", written, "all > 100", min(traps) > 100)


def _ages() -> Iterator[Row]:
    pilot = Sampling.from_pilot(0.59, 0.26, 6)
    needed = math.ceil(pilot.days_needed())
    yield Row(
        "Trips for ±0.05, from Table 4", "50–75 days suffice", str(needed), "≤ 75", needed <= 75
    )
    lower, upper = map(float, pilot.limits(50))
    for row in (
        near("The same, to the trip", 26, needed, 0),
        near("Lower limit at 50", 0.554, lower, 0.002),
        near("Upper limit at 50", 0.625, upper, 0.002),
    ):
        yield replace(row, published=f"{row.published} (derived)")
    worth = _table("biology").set_index("species")["mean_ess_per_day"]
    days = worth.map(lambda each: math.ceil(Sampling(0.5, each).days_needed()))
    hard, others = days["saddletail_snapper"], days.drop("saddletail_snapper")
    yield Row(
        "Days for ±0.05, from Table 12",
        "saddletail is hard",
        f"saddletail {hard}, others {others.min()}–{others.max()}",
        "only saddletail > 75",
        bool(others.max() <= 75 < hard),
    )


def _source() -> Iterator[Row]:
    fits, aged = _table("catch_rate_fits"), _table("fish_aged")
    poisson = fits.query("component == 'poisson'")
    worst = (poisson["deviance"] / poisson["residual_df"] - poisson["dispersion"]).abs().max()
    name = "Source: Poisson deviance ÷ df"
    yield Row(name, f"{len(poisson)} values", f"all within {worst:.2f}", "0.1", bool(worst <= 0.1))
    parts = fits.pivot(index=["dataset", "species"], columns="component")
    df = parts["residual_df"]
    zeros = 100 * (1 - df["lognormal"] / df["binomial"])
    gaps = (zeros - parts["zero_catch_pct"]["lognormal"]).dropna().astype(float).abs()
    name, worst = "Source: % of zeros, from the two parts’ df", gaps.max()
    yield Row(name, f"{len(gaps)} values", f"all within {worst:.1f}", "2", bool(worst <= 2))
    fish = aged["fish_aged_n"]
    yield near(f"Source: samples of 300 fish or more, of {len(fish)}", 17, (fish >= 300).sum(), 0)
    own = fish[aged["region"].isin(["qld_goc", "kimberley"])].sum() / fish.sum()
    yield near("Source: % of aged fish from Queensland and WA", 74, 100 * own, 1)
