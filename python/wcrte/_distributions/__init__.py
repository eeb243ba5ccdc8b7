"""The adapter to SciPy, and the named distributions."""
