"""How well fits recover MSY and depletion from simulated data. Failed fits are counted too."""

import argparse
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from benchmarks.accuracy.known_stocks import STOCKS
from fishind_app.assessment.fitting.checks import Check, checklist, trust_in
from fishind_app.assessment.fitting.fit import fit_model

_KEYS = ("msy_t", "depletion")


def _trial(name: str, seed: int) -> tuple[list[float], list[bool], bool, tuple[Check, ...]]:
    known = STOCKS[name](seed)
    fit = fit_model(known.problem)
    pairs = [(fit.total(key), known.truth[key]) for key in _KEYS]
    errors = [found.estimate / true - 1 for found, true in pairs]
    return errors, [f.lower <= true <= f.upper for f, true in pairs], fit.converged, checklist(fit)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sets", type=int, default=100)
    parser.add_argument("--processes", type=int)
    parser.add_argument("--model", choices=list(STOCKS), action="append")
    args = parser.parse_args()
    print(
        "| Model | MSY: median bias | Covered | Depletion: median bias | Covered | Not converged "
        "| Sound, doubtful, unsound | Checks failed |\n" + "| --- " * 8 + "|"
    )
    for name in args.model or STOCKS:
        with ProcessPoolExecutor(args.processes) as pool:
            trials = list(pool.map(partial(_trial, name), range(1, args.sets + 1)))
        errors, covered, converged, checks = zip(*trials, strict=True)
        cells = [name]
        for bias, share in zip(np.median(errors, axis=0), np.mean(covered, axis=0), strict=True):
            cells += [f"{bias:+.1%}".replace("-", "−"), f"{share:.0%}"]
        verdicts = Counter(map(trust_in, checks))
        failed = Counter(check.name for each in checks for check in each if not check.passed)
        cells += [
            str(converged.count(False)),
            ", ".join(str(verdicts[trust]) for trust in ("sound", "doubtful", "unsound")),
            ", ".join(f"{check} {count}" for check, count in failed.most_common()),
        ]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
