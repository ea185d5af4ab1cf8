"""The page on which one manages the fishery oneself."""
