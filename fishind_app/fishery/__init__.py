"""What a fishery is, and how its file is read."""
