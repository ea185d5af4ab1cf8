"""The dashboard: gather input, call one function, show the result."""
