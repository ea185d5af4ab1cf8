"""The parts of `detect-decline` and `age-sampling`."""
