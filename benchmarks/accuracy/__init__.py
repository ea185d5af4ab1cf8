"""Bias and interval coverage, on simulated data whose truth is known."""
