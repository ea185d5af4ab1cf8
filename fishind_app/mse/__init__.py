"""Management strategy evaluation: procedures, projection and performance measures."""
