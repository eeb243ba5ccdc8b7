"""Holds the R package to the first release. tests/compatibility/README.md describes the guard."""
