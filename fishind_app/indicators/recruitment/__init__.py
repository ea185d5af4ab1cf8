"""Effort, spawners and recruits (Die et al. 2001)."""
