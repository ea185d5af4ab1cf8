"""Run as a module while an image is built, so that no container waits for the compiler."""

import numpy as np

from fishind_app.assessment.history import run_history
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.assessment.scale import build_model
from fishind_app.fishery.files import example_ids, load_fishery


def load_kernels() -> None:
    """Compile them, unless they are on disk."""
    fishery = load_fishery(example_ids()[0])
    for precision in (np.float32, np.float64):  # of projections, and of fits
        run_history(fishery, build_model(fishery, POINT_ESTIMATES, precision))


if __name__ == "__main__":
    load_kernels()
