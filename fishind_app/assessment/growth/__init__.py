"""Growth from tag recaptures, and the length of recruits from length samples."""
