"""The closed loop: each year a limit is decided, the fleet fishes, and the stock is observed."""
