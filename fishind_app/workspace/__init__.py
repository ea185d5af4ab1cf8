"""The user's folder: saved fisheries, data, scenarios and results, and the caches."""
