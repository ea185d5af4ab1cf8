"""The command line: gather input, call one function, print the result."""

from typing import Any

Output = tuple[str, dict[str, Any]]  # as text, and as a JSON document
