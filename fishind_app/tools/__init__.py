"""Analyses that are declared once, and so get both a view under Indicators and a command."""
