"""Stock status from ages, by the equilibrium catch curve (O'Neill et al. 2011, section 6.5)."""
