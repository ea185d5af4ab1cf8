"""Where fishing happens: grids, how concentrated they are, and their species."""
