"""Standardised catch rates and fishing power. docs/catch-rates.md has the methods."""
