"""Survival, growth and stock status from age samples."""
