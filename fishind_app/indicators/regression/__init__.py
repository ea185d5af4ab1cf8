"""Linear, generalised linear and mixed models on one sparse design."""
