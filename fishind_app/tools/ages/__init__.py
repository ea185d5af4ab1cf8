"""Reading age samples, for every tool that takes them; the parts of `survival` and `age-length`."""
