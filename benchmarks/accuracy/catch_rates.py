"""Bias of the catch-rate models, and how often their intervals hold the truth.

Run as `make accuracy ARGS=catch_rates`. It prints the table in docs/catch-rates.md.
"""

import numpy as np

from fishind_app.indicators.catch_rates.fitting import fit_model
from fishind_app.indicators.catch_rates.index import indices
from fishind_app.indicators.catch_rates.power import fishing_power
from fishind_app.indicators.catch_rates.records import select_records
from fishind_app.indicators.simulation import example_model, simulate_logbook

# The stock falls by a third, which the gain in fishing power hides from the raw rate.
DECLINE = dict(enumerate([1.2, 1.25, 1.1, 1.15, 1.0, 0.9, 1.0, 0.85, 0.8, 0.8], start=2005))
FAMILIES = {
    "lognormal": 0,
    "gamma": 0,
    "cube-root": 0,
    "two-part": 0.25,
    "two-part-gamma": 0.25,
    "tweedie": 0.25,
    "quasi-poisson": 0.25,
}


def recovery(family: str, logbooks: int, records: int = 3000) -> dict[str, float]:
    """Coverage is over all years. Errors are of the change from the first year to the last."""
    found: dict[str, list[float]] = {}
    for seed in range(logbooks):
        truth = simulate_logbook(
            DECLINE, records=records, fleet=20, zeros=FAMILIES[family], seed=seed
        )
        logbook = truth.logbook
        model = example_model(logbook).model_copy(update={"family": family})
        fitted = fit_model(select_records(logbook, model), model, logbook.time)
        power = fishing_power(fitted)
        assert power is not None
        index, raw = np.array(list(truth.index.values())), fitted.records.raw.to_numpy()
        measured = {
            "raw_error": raw[-1] / raw[0] / (index[-1] / index[0]) - 1,
            "converged": all(p.fit.converged for p in fitted.parts),
        }
        for name, table, true in (
            ("index", indices(fitted).by_time, index),
            ("power", power, np.array(list(truth.power.values()))),
        ):
            estimate, inside = (
                table["estimate"].to_numpy(),
                table["lower"].le(true) & table["upper"].ge(true),
            )
            measured[f"{name}_error"] = estimate[-1] / estimate[0] / (true[-1] / true[0]) - 1
            measured[f"{name}_covered"] = inside[int(name == "power") :].mean()  # power starts at 1
        for name, value in measured.items():
            found.setdefault(name, []).append(value)
    return {
        name: float(np.median(v) if "error" in name else np.mean(v)) for name, v in found.items()
    }


def main() -> None:
    print(
        "| Family | Raw error | Index error | Index coverage | Power error | Power coverage | "
        "Converged |"
    )
    print("| --- | --- | --- | --- | --- | --- | --- |")
    for family in FAMILIES:
        r = recovery(family, logbooks=100)
        print(
            f"| {family} | {r['raw_error']:+.0%} | {r['index_error']:+.1%} | "
            f"{r['index_covered']:.1%} | {r['power_error']:+.1%} | {r['power_covered']:.1%} | "
            f"{r['converged']:.0%} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
