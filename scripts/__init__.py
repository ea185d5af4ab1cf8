"""Commands for maintainers, run from the checkout as `python -m scripts.NAME`."""
