"""The kinds of stock model that can be fitted. A new one is a file, and an entry in `kinds`."""
