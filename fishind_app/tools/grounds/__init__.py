"""What the tools that work by grid share."""
