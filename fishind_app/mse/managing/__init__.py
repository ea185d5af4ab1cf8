"""Managing one simulated future by hand, and seeing how a rule would have done in it."""
