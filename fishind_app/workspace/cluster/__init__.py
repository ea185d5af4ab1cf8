"""Several machines, joined by Redis. Only `connection` imports the optional libraries."""
