"""The parts of `catch-curve`."""
