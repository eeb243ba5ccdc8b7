"""Goodness-of-fit statistics and tests."""
