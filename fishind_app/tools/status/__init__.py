"""The parts of `catch-curve`. Its ages and its example serve `age-sampling` too."""
