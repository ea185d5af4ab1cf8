"""The parts of `catch-curve`. Its example serves `age-sampling` too."""
