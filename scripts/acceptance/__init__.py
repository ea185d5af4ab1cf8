"""Published values beside computed ones, for docs/validation.md. Each module has a `section`."""
