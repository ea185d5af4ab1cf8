"""Feedback rules. Simulations and the Quota page both call `deciding.decide`."""
