"""Holds the R package to the releases. tests/compatibility/README.md describes the guard."""
