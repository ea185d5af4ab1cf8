"""How much monitoring is enough (O'Neill et al. 2011, sections 6.3, 6.4, 6.6 and 7.5)."""
