"""The Growth page: growth from tags, and the length of recruits."""
