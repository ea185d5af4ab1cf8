"""The command line: gather input, call one function, print the result."""
