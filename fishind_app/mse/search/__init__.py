"""Searching the levers for the best procedure, and tuning one option to an objective."""
