"""The dynamics of the operating models that a fishery file can state."""
