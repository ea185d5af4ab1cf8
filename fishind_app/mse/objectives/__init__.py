"""Objectives in plain words, and whether a procedure meets them."""
