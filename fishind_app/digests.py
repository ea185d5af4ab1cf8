"""Names for things, from what they are made of."""

import hashlib


def digest(*parts: str) -> str:
    """Workspaces keep some of these, so the same parts must always give the same digest."""
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()
