"""The equilibrium catch curve, whose source prints its inputs and none of its answers."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from fishind_app.fishery.options import read_options
from fishind_app.indicators.monitoring.effective import effective_size
from fishind_app.indicators.status.biology import Biology, ages_to, ogive
from fishind_app.indicators.status.curve import expected_shares, fit_curve
from fishind_app.indicators.status.equilibrium import Points, ratios, reference_points
from fishind_app.paths import published_path
from fishind_app.tools.status.example import published_biology
from fishind_app.tools.status.options import Assumed
from scripts.acceptance.rows import Row, Section, near

_MAX_AGE = 40
_QUANTITIES = {
    "f_msy": "F at MSY",
    "biomass_msy": "B/B₀ at MSY",
    "msy": "MSY/B₀",
    "f_mey": "F at MEY",
}
_DERIVED = {
    "crimson_snapper": (0.213, 0.300, 0.0575, 0.171),
    "saddletail_snapper": (0.139, 0.366, 0.0476, 0.112),
    "red_emperor": (0.219, 0.306, 0.0601, 0.176),
    "golden_snapper": (0.226, 0.273, 0.0553, 0.182),
    "mangrove_jack": (0.251, 0.260, 0.0578, 0.202),
    "goldband_snapper": (0.312, 0.299, 0.0802, 0.249),
}
# Table 15's M and ages at 50% and 95% vulnerable, and what a true F of 0.1 then reads as.
_MISREAD = {"red_emperor": (0.14, 7, 10, 0.144), "goldband_snapper": (0.23, 6, 8, 0.126)}
_MSY_T = {
    "Queensland": (["qld_goc"], 387),
    "NT Gulf and Arafura": (["nt_goc", "arafura"], 2135),
    "Timor": (["timor"], 598),
}


def section() -> Section:
    stocks = {s: read_options(Assumed, published_biology(s)).biology(_MAX_AGE) for s in _DERIVED}
    points = {species: reference_points(biology) for species, biology in stocks.items()}
    rows = [
        near(f"{_named(species)}: {label}", value, getattr(points[species], key)[0], 0.002)
        for species, values in _DERIVED.items()
        for (key, label), value in zip(_QUANTITIES.items(), values, strict=True)
    ]
    rows += [*_over_species(stocks, points), *_estimates(stocks)]
    about = (
        "**Every value here is derived, and none is published.** O’Neill et al. (2011) print the "
        "equations and the biology (Tables 9, 10, 15 and 26), but no reference point. The values "
        "were worked out from those separately, for ages 0 to 40 and the printed yield formula. "
        "They check the arithmetic, and are no evidence of agreement with the authors’ results."
    )
    derived = [replace(row, published=f"{row.published} (derived)") for row in rows]
    return Section("Equilibrium catch curve", about, derived)


def _named(species: str) -> str:
    return species.replace("_", " ").capitalize()


def _span(quantity: str, low: int, high: int, shares: list[float]) -> Row:
    least, most = 100 * min(shares), 100 * max(shares)
    holds = max(abs(least - low), abs(most - high)) <= 1
    return Row(quantity, f"{low}–{high}%", f"{least:.1f}–{most:.1f}%", "1 point", bool(holds))


def _over_species(stocks: dict[str, Biology], points: dict[str, Points]) -> Iterator[Row]:
    unfished = pd.read_csv(published_path("red_snapper_unfished_biomass.csv"))
    msy_t = unfished["b0_exploitable_t"] * [points[s].msy[0] for s in unfished["species"]]
    for name, (regions, tonnes) in _MSY_T.items():
        found = msy_t[unfished["region"].isin(regions)].sum()
        yield near(f"MSY, {name} (t)", tonnes, found, 0.005, relative=True)
    yield _span("Target biomass, over the species", 31, 44, [p.target[0] for p in points.values()])
    eggs = [ratios(stocks[species], own.f_mey).eggs[0] for species, own in points.items()]
    yield _span("Eggs at MEY", 23, 39, eggs)
    true = {species: reference_points(own, true_catch=True) for species, own in stocks.items()}
    yield _span(
        "True catch raises MSY by", 7, 20, [true[s].msy[0] / points[s].msy[0] - 1 for s in true]
    )
    gains = [true[s].f_msy[0] / points[s].f_msy[0] - 1 for s in true]
    yield _span("True catch raises F at MSY by", 7, 40, gains)


def _estimates(stocks: dict[str, Biology]) -> Iterator[Row]:
    emperor = stocks["red_emperor"]
    shares = expected_shares(emperor, 0.1)
    yield near("F from expected counts", 0.1, fit_curve(shares, emperor).f[0], 1e-8)
    for species, (m, a50, a95, reading) in _MISREAD.items():
        true = stocks[species]
        assumed = replace(
            true, natural_mortality=m, vulnerability=ogive(ages_to(_MAX_AGE), a50, a95)
        )
        found = fit_curve(expected_shares(true, 0.1), assumed).f[0]
        yield near(
            f"{_named(species)}: F of 0.1 under Table 15’s assumptions", reading, found, 0.002
        )
    random = np.random.default_rng(1)
    for fish, median in ((100, 64), (500, 368)):
        counts = random.multinomial(fish, shares[:, 0], 4000).T.astype(float)
        found = float(np.median(effective_size(counts, shares)))
        yield near(f"Median effective size of {fish} independent fish", median, found, 0.05, True)
