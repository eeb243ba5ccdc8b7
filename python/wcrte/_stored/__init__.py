"""Stored results: pickles of this release, and of the first."""
