"""Fitting stock models to observations, and judging the fit."""
