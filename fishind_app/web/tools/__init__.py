"""The views under Indicators that are made from what each tool declares."""
