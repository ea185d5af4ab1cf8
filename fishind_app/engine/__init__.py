"""Population dynamics: arrays in, arrays out, with replicates on the last axis."""
